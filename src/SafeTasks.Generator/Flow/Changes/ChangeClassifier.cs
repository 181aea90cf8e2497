using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Changes;

/// <summary>Tells the writes of one method that carry a value from those that keep a memo, a lazy field or a pool.</summary>
internal static class ChangeClassifier
{
    public static ImmutableArray<Effect> Classify(ISymbol code, IReadOnlyList<IOperation> bodies, IReadOnlyList<Effect> effects)
    {
        if (!effects.Any(NeedsExplaining))
            return [.. effects];

        var body = new MethodBody(bodies);
        var all = effects.Select(AsWrite).ToList();
        var writes = all.OfType<Write>().ToList();
        var reads = effects.Where(effect => effect.Kind == EffectKind.Read).ToLookup(read => read.Target!);

        new Fills(code, body, writes, reads).Explain();
        foreach (var write in writes)
        {
            if (Pools.IsLending(write, writes, code, body))
                write.Explain(Change.Pool);
            else if (IsStateOfCache(write, code))
                write.Explain(Change.Doubtful);
        }

        return [.. effects.Select((effect, i) => all[i] is { } write ? effect with { Change = write.Change } : effect)];

        Write? AsWrite(Effect effect) => NeedsExplaining(effect) && body.At(effect.Site) is { } operation ? new(effect, operation) : null;
    }

    // A method's own copy of an argument is no state.
    private static bool NeedsExplaining(Effect effect) =>
        effect is { Kind: EffectKind.Write, Change: <= Change.Doubtful }
        and not { Target: { Root: IParameterSymbol { RefKind: RefKind.None }, StepsToOwner: null } };

    // Caches come in more shapes than Fills knows, so a type that calls itself one gets the benefit of the doubt,
    // for all but a counter that it hands out.
    private static bool IsStateOfCache(Write write, ISymbol code) =>
        !write.HandsOutCount
        && code.Containers().Any(type => type.Name.EndsWith("Cache", StringComparison.Ordinal) && write.Target.BelongsTo(type));
}
