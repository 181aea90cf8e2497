using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Analyzers.HiddenCaptures;
using SafeTasks.Generator.Flow;

namespace SafeTasks.CodeFixes.Captures;

/// <summary>A place where a method reaches hidden state: a read of a member, or a call to a helper that reads some.</summary>
/// <param name="Operation">The read or call.</param>
/// <param name="Member">What is read or called; null if the use cannot be turned into a parameter.</param>
internal sealed record StateUse(IOperation Operation, ISymbol? Member);

/// <summary>The two kinds of state that a task can reach without declaring it.</summary>
internal static class HiddenState
{
    public static IEnumerable<StateUse> ThroughThis(IOperation body, IMethodSymbol method) =>
        InstanceUse.FindIn(body).Select(use => new StateUse(use.Operation, use.Member switch
        {
            IMethodSymbol helper when !SymbolEqualityComparer.Default.Equals(helper.ContainingType, method.ContainingType) => null,
            IPropertySymbol { IsIndexer: true } => null,
            _ when use.Syntax.ToString().StartsWith("base.", StringComparison.Ordinal) => null,
            _ => use.Member,
        }));

    public static IEnumerable<StateUse> ThroughStatic(
        IOperation body, ISymbol state, CompilationFacts facts, CancellationToken cancellationToken)
    {
        foreach (var operation in body.Evaluated())
        {
            var member = (operation as IInvocationOperation)?.TargetMethod ?? (operation as IObjectCreationOperation)?.Constructor
                ?? (operation as IMemberReferenceOperation)?.Member;
            if (member is null or IMethodSymbol { MethodKind: MethodKind.LocalFunction })
                continue;

            var isState = SymbolEqualityComparer.Default.Equals(SourceCode.Canonical(member), state);
            if (isState
                || Reaches(member is IPropertySymbol property && facts.Source.HasBody(property.GetMethod) ? property.GetMethod! : member))
            {
                yield return new(operation, member.IsStatic || member is IMethodSymbol ? member : null);
            }
        }

        bool Reaches(ISymbol code) =>
            (code is IMethodSymbol method ? facts.Source.HasBody(method) : code.IsStatic && facts.Source.Declares(code))
            && facts.Summaries.Of(code, cancellationToken) is var summary
            && summary.DistinctEffects.Select(effect => effect.Target).Concat(summary.Returns)
                .Any(origin => origin?.HasRoot(state) == true);
    }
}
