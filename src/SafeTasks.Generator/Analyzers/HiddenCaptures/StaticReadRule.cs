using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Analyzers.Flow;

namespace SafeTasks.Generator.Analyzers.HiddenCaptures;

/// <summary>SAFE102: a static that changes at run time is a capture that nobody declared.</summary>
internal sealed class StaticReadRule : IWorkerRule
{
    public const string Id = "SAFE102";

    public DiagnosticDescriptor Descriptor { get; } = Rule.Error(
        Id,
        "A task reads a static that changes at run time",
        "{0} reads the static '{1}'{2}, which '{3}' changes at run time. A worker has its own copy and never sees that change. "
        + "Pass the value as a [Capture] parameter, or mark the static [WorkerLocal] if each worker is meant to have its own.");

    public IEnumerable<Finding> Find(WorkerCode code)
    {
        // A static that the task changes itself is reported for that, once.
        var changedHere = new HashSet<ISymbol>(
            StaticWriteRule.WritesOf(code).Select(write => write.Target!.Root), SymbolEqualityComparer.Default);
        var returned = code.Summary.Returns.Where(origin => origin.Site is not null)
            .Select(origin => new Effect(EffectKind.ReadAll, origin, origin.Site!) { Via = origin.Via });

        foreach (var read in code.Effects(EffectKind.Read).Concat(code.Effects(EffectKind.ReadAll)).Concat(returned))
        {
            if (read.Target is { IsStatic: true, Root: var root }
                && !changedHere.Contains(root)
                && code.Facts.StaticWriters.FindWriter(read, code.CancellationToken) is { } writer)
            {
                yield return new(read, CallChain.NameOf(root)) { Detail = CallChain.NameOf(writer), Symbol = root };
            }
        }
    }
}
