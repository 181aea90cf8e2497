using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Statics;

/// <summary>Turns a task's faults into one finding for each cause, however many statics and paths lead to it.</summary>
internal static class Causes
{
    private const int MaxNamed = 2;

    public static IEnumerable<Finding> Find(IEnumerable<StaticFault> faults, Func<StaticFault, string> detailOf)
    {
        var causes = new List<List<StaticFault>>();
        var seen = new HashSet<ISymbol>(SymbolEqualityComparer.Default);
        foreach (var fault in faults.OrderBy(fault => (!fault.IsCertain, fault.Use.Site.SpanStart, fault.Use.Via?.Length ?? 0)))
        {
            if (!seen.Add(fault.Static))
                continue;
            if (causes.Find(cause => HaveOneCause(cause[0], fault)) is { } known)
                known.Add(fault);
            else
                causes.Add([fault]);
        }

        return causes.Select(cause => new Finding(cause[0].Use, CallChain.NameOf(cause[0].Static))
        {
            Detail = detailOf(cause[0]),
            Others = Describe([.. cause.Skip(1).Select(other => $"'{CallChain.NameOf(other.Static)}'")]),
            IsCertain = cause[0].IsCertain,
            Symbol = cause[0].Static,
        });
    }

    // Statics that the task names in different statements each need an edit of their own.
    private static bool HaveOneCause(StaticFault first, StaticFault other) =>
        first.Use.Site == other.Use.Site
        || (first.Partner is { } partner
            && partner.IsSameAs(other.Partner)
            && ((first.Use.Via is not null && other.Use.Via is not null) || StatementOf(first) == StatementOf(other)));

    private static SyntaxNode? StatementOf(StaticFault fault) =>
        fault.Use.Site.FirstAncestorOrSelf<SyntaxNode>(node => node is StatementSyntax or ArrowExpressionClauseSyntax);

    private static string Describe(List<string> names) => names.Count switch
    {
        0 => "",
        <= MaxNamed => $" The same holds for {string.Join(" and ", names)}.",
        _ => $" The same holds for {string.Join(", ", names.Take(MaxNamed))} and {names.Count - MaxNamed} more.",
    };
}
