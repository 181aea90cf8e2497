using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Flow.Changes;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Analyzers.HiddenCaptures;

/// <summary>SAFE104: a capture travels one way.</summary>
internal sealed class CaptureWriteRule : IWorkerRule
{
    public const string Id = "SAFE104";

    public DiagnosticDescriptor Descriptor { get; } =
        Rule.Error(Id, "A task changes a capture or a broadcast", "{0} changes the {1}{2}. {3}.");

    // A call that changes many parts of a capture makes one mistake, and so does a helper that is called twice.
    public IEnumerable<Finding> Find(WorkerCode code) => code.Effects(EffectKind.Write, ParameterRole.Capture)
        .Where(write => IsLost(write, code))
        .GroupBy(write => (write.Target!.Root.Name, (object?)write.Via?.Callee ?? write.Site), (_, same) => Describe(same.First(), code));

    private static bool IsJob(WorkerCode code) => code.IsTask && !code.Has(ParameterRole.Input) && !code.Has(ParameterRole.Partition);

    private static bool IsLost(Effect write, WorkerCode code)
    {
        var target = write.Target!;

        // A capture that cannot ship at all has been reported for that.
        var plan = ShippingRules.For(code.Facts.Source.Compilation).PlanFor(target.Root.ValueType()!);
        if (plan is RefusedPlan || target.Path.Steps.Any(IsLeftBehind))
            return false;

        // Each call gets the parameter itself by value, on a worker as anywhere.
        var uses = new LaterUses(code.Facts, code.CancellationToken);
        if (target.StepsToOwner is null)
            return !uses.OfParameter(write);

        // Threads share a broadcast, and they can race only harmlessly to fill a field.
        var change = write.Among(code.Summary.Effects);
        if (target.IsInBroadcast && !(change is Change.Lazy or Change.Once || (change == Change.Memo && IsThreadSafe(target))))
            return true;
        if (change.Carries())
            return !(IsJob(code) && uses.OfLocation(write, code.Summary));

        // A call that prepares something on first use is told from "order.MarkSent()" by what it prepared being used.
        return change < Change.Memo && !code.Effects(EffectKind.Write).Any(other =>
            other.Site == write.Site && other.Target!.HasRoot(target.Root) && IsOwnState(other, code, uses));
    }

    private static bool IsOwnState(Effect write, WorkerCode code, LaterUses uses) =>
        write.Change >= Change.Memo
        || (!write.Change.Carries() && (write.Via is not null || IsJob(code)) && uses.OfLocation(write, code.Summary));

    private static Finding Describe(Effect write, WorkerCode code)
    {
        const string Unseen = "the driver never sees the change. Return the result, or change a copy";
        var target = write.Target!;
        var detail = target switch
        {
            { IsInBroadcast: true } => $"All tasks on a worker share it, and {Unseen}",
            _ when IsJob(code) => $"The job has its own copy of '{target.Name}' and does not use it afterwards, "
                + "and its caller never sees the change. Return or store the result",
            { StepsToOwner: null } => $"Each call has its own '{target.Name}' and does not use it afterwards. Return the result",
            _ => $"Each partition has its own '{target.Name}', and {Unseen}",
        };
        var subject = $"{(target.IsInBroadcast ? "broadcast" : "capture")} '{target.Root.Name}'";
        return new(write, subject) { Detail = detail, IsCertain = !write.IsPresumed && !MayBeCache(write, code) };
    }

    // An object that changes its own state and goes on to use it may keep a cache or a pool in a form that is not recognised.
    private static bool MayBeCache(Effect write, WorkerCode code) =>
        write.Via is { Callee.ContainingType: var type }
        && write.Target!.BelongsTo(type.OriginalDefinition)
        && new LaterUses(code.Facts, code.CancellationToken).OfLocation(write, code.Summary);

    private static bool IsThreadSafe(Origin entry) =>
        entry.TypesOnTheWay.Reverse().Skip(1).FirstOrDefault() is { } table
        && (table is IArrayTypeSymbol || table.SelfAndBases().Any(IsConcurrent));

    private static bool IsConcurrent(INamedTypeSymbol type) => type.ContainingNamespace.Name == "Concurrent" && type.IsInFramework();

    private static bool IsLeftBehind(Step step) => step.Member is { ContainingType: { } owner } member
        && (member.HasAttribute(KnownTypes.IgnoreMember)
            || (member.Locations is [{ IsInSource: true }, ..] && SourceState.Read(owner).Any(m => m.IsIgnored && m.Name == step.Name)));
}
