using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Analyzers.Flow;
using SafeTasks.Generator.Parsing;
using SafeTasks.Generator.Parsing.Types;

namespace SafeTasks.Generator.Analyzers.HiddenCaptures;

/// <summary>SAFE104: a capture travels one way.</summary>
internal sealed class CaptureWriteRule : IWorkerRule
{
    public const string Id = "SAFE104";

    public DiagnosticDescriptor Descriptor { get; } = Rule.Error(
        Id,
        "A task changes a capture or a broadcast",
        "{0} changes the {1}{2}. {3}, and the driver never sees the change. Return the result, or change a copy.");

    public IEnumerable<Finding> Find(WorkerCode code)
    {
        foreach (var write in code.Effects(EffectKind.Write, ParameterRole.Capture))
        {
            var (capture, path) = (write.Target!.Root, write.Target.Path);

            // A capture that cannot ship at all has been reported for that.
            if (path.Steps.Any(IsLeftBehind)
                || ShippingRules.For(code.Facts.Source.Compilation).PlanFor(capture.ValueType()!) is RefusedPlan)
            {
                continue;
            }

            var members = string.Concat(path.Steps.TakeWhile(step => !step.IsElement).Select(step => $".{step.Name}"));
            yield return capture.ValueType().Is(KnownTypes.Broadcast)
                ? new(write, $"broadcast '{capture.Name}'") { Detail = "All tasks on a worker share it" }
                : new(write, $"capture '{capture.Name}'") { Detail = $"Each partition has its own '{capture.Name}{members}'" };
        }
    }

    private static bool IsLeftBehind(Step step) => step.Member is { ContainingType: { } owner } member
        && (member.HasAttribute(KnownTypes.IgnoreMember)
            || (member.Locations is [{ IsInSource: true }, ..] && SourceState.Read(owner).Any(m => m.IsLeftBehind && m.Name == step.Name)));
}
