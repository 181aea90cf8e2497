using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Changes;

/// <summary>Finds where a method fills a location that it has just found empty, and explains the writes that go with that.</summary>
internal sealed class Fills(ISymbol code, MethodBody body, IReadOnlyList<Write> writes, ILookup<Origin, Effect> reads)
{
    // In an interpreter or a parser, every call writes hundreds of locations that every test reads, and none of it is a cache.
    private const int MaxFillsThroughCalls = 32;

    private int _fillsThroughCalls;

    public void Explain()
    {
        var guards = body.Operations.SelectMany(Guard.MadeBy).Where(guard => guard.Tests.Count > 0).ToList();
        if (guards.Count == 0)
            return;

        var readBack = new ReadBack(body, guards, reads);
        foreach (var guard in guards)
        {
            var guarded = WritesUnder(guard);

            // A flag that is held while an object is taken out of its slot is a lock, and marks no set-up.
            if (guarded.Exists(write => SetsFlagInTest(write, guard)) && guarded.Exists(Pools.IsRemoval))
                continue;

            foreach (var write in guarded)
            {
                var isThroughCall = write.Effect.Via is not null && !guard.IsOneStep;
                if (write.Plain is Change.Update or Change.Remove
                    || (isThroughCall && _fillsThroughCalls >= MaxFillsThroughCalls)
                    || TestsOf(write, guard) is not { Count: > 0 } tests)
                {
                    continue;
                }

                _fillsThroughCalls += isThroughCall ? 1 : 0;
                var fill = new Fill(code, body, guard, tests, write, guarded, reads, readBack);
                if (fill.Judge() is { } change)
                    Explain(fill, change, guarded);
            }
        }
    }

    // Interlocked.Exchange tests a flag and sets it in one step.
    private static bool SetsFlagInTest(Write write, Guard guard) =>
        write.Plain == Change.Mark
        && write.Operation.IsCallOn("System.Threading.Interlocked")
        && guard.Owner is IConditionalOperation
        && guard.Tests.Any(test => test.Contains(write.Effect.Site));

    private List<Write> WritesUnder(Guard guard)
    {
        var functions = body.LocalFunctions.Where(function => body.Operations.OfType<IInvocationOperation>()
            .Any(call => call.TargetMethod.OriginalDefinition.IsSameAs(function.Symbol) && guard.Covers(call.Syntax))).ToList();
        return [.. writes.Where(write => IsGuarded(write.Effect.Site) || SetsFlagInTest(write, guard))];

        bool IsGuarded(SyntaxNode site) => guard.Covers(site) || functions.Exists(function => function.Contains(site));
    }

    /// <summary>The guard's tests that look at the location that is written.</summary>
    private IReadOnlyList<IOperation> TestsOf(Write write, Guard guard)
    {
        if (guard.IsOneStep)
            return write.Operation == guard.Owner ? guard.Tests : [];
        return [.. guard.Tests.Where(test => reads[write.Target].Any(read => body.Feeds(read.Site, test)))];
    }

    private void Explain(Fill fill, Change change, List<Write> guarded)
    {
        fill.Write.Explain(change);
        var isGuarded = new HashSet<Write>(guarded);

        // Only a memo has bookkeeping outside the code that fills it.
        foreach (var other in (change == Change.Memo ? writes : guarded).Where(other => other.Change < change))
        {
            if (Accompanying(other, isGuarded.Contains(other), fill, change) is { } explanation)
                other.Explain(explanation);
        }
    }

    private Change? Accompanying(Write other, bool isGuarded, Fill fill, Change change)
    {
        var isPartOfValue = other.Target.IsAtOrBelow(fill.Write.Target);
        var followsFromKey = isGuarded && (change == Change.Doubtful || fill.FollowsFromKey(other));
        if (isPartOfValue)
            return followsFromKey ? change : null;

        // One set-up may fill the statics of many types. An object's own set-up runs for each object, so it explains only itself.
        var isSetUp = !fill.IsKeyed && fill.Write.Target.IsStatic;
        if (!isSetUp && !other.HasOwnerOf(fill.Write))
            return null;

        // A counter or a buffer that the value is taken from is no bookkeeping.
        if ((other.Plain == Change.Update || fill.IsKeyed) && fill.IsFedBy(other))
            return null;
        if (followsFromKey && other.Plain != Change.Update && (!fill.IsKeyed || other.Plain is Change.Store or Change.Mark))
            return change == Change.Lazy && other.Target.IsStatic ? Change.Once : change;

        var isBookkeeping = fill.IsKeyed ? change == Change.Memo && !AffectsResult(other) : followsFromKey;
        return isBookkeeping ? Change.Upkeep : null;
    }

    private bool AffectsResult(Write other) =>
        !other.KeepsOrder && body.Returns.Any(exit => reads[other.Target].Any(read => body.Feeds(read.Site, exit)));
}
