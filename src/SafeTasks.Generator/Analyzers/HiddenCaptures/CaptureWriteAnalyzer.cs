using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using SafeTasks.Generator.Analyzers.Flow;
using SafeTasks.Generator.Parsing;

namespace SafeTasks.Generator.Analyzers.HiddenCaptures;

/// <summary>SAFE104: a capture travels one way.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
internal sealed class CaptureWriteAnalyzer() : WorkerCodeAnalyzer(Descriptor)
{
    public const string Id = "SAFE104";

    private static readonly DiagnosticDescriptor Descriptor = Rule.Error(
        Id,
        "A task changes a capture or a broadcast",
        "{0} changes the {1}{2}. {3}, and the driver never sees the change. Return the result, or change a copy.");

    protected override IEnumerable<Finding> Find(WorkerCode code)
    {
        foreach (var write in code.Effects(EffectKind.Write, ParameterRole.Capture))
        {
            var (capture, path) = (write.Target!.Root, write.Target.Path);
            if (path.Passes(KnownTypes.IgnoreMember))
                continue;

            var members = string.Concat(path.Steps.TakeWhile(step => !step.IsElement).Select(step => $".{step.Name}"));
            yield return capture.ValueType().Is(KnownTypes.Broadcast)
                ? new(write, $"broadcast '{capture.Name}'") { Detail = "All tasks on a worker share it" }
                : new(write, $"capture '{capture.Name}'") { Detail = $"Each partition has its own '{capture.Name}{members}'" };
        }
    }
}
