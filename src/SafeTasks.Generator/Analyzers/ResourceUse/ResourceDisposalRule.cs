using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Analyzers.ResourceUse;

/// <summary>SAFE303: the rows that follow still need the resource.</summary>
internal sealed class ResourceDisposalRule : IWorkerRule
{
    public const string Id = "SAFE303";

    public DiagnosticDescriptor Descriptor { get; } = Rule.Error(
        Id,
        "A task disposes a resource that the engine owns",
        "{0} {3} the resource '{1}'{2}, but later rows still need it. Leave it open: the engine disposes it after the last row.");

    public IEnumerable<Finding> Find(WorkerCode code)
    {
        // Opening and closing a pooled connection around each use leaves it fit for the next one.
        var reopened = code.Effects(EffectKind.Open).Select(open => open.Target).ToList();
        return code.Effects(EffectKind.Dispose, ParameterRole.Resource)
            .Concat(code.Effects(EffectKind.Close, ParameterRole.Resource).Where(close => !reopened.Contains(close.Target)))
            .Where(end => end.Target!.Path.IsEmpty
                && (end.Kind == EffectKind.Dispose || end.Target.Root.ValueType()!.IsDisposable()))
            .Select(end => new Finding(end, end.Target!.Root.Name) { Detail = end.Kind == EffectKind.Close ? "closes" : "disposes" });
    }
}
