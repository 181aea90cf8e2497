using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace SafeTasks.Generator.Flow.Changes;

/// <summary>Says whether a method uses what it keeps. One that only tests and stores is collecting, and not remembering.</summary>
internal sealed class ReadBack(MethodBody body, IReadOnlyList<Guard> guards, ILookup<Origin, Effect> reads)
{
    private readonly Dictionary<SyntaxNode, bool> _isInTest = [];

    /// <summary>Whether the read asks only how many entries there are.</summary>
    public static bool IsOfSize(SyntaxNode read) =>
        IsSize(read) || (read.Parent is MemberAccessExpressionSyntax access && access.Expression == read && IsSize(access));

    public bool Finds(Guard guard, IReadOnlyList<IOperation> tests, IReadOnlyList<Write> guarded) =>
        (guard.Owner is ICoalesceOperation && guard.Owner.IsConsumed())
        || guarded.Any(write => YieldsWhatItStores(write.Operation) || IsReadElsewhere(write, tests) || UsesWhatTestsFound(tests, write));

    /// <summary>Whether a variable that got the location's value for the test is used after it.</summary>
    public bool UsesWhatTestsFound(IReadOnlyList<IOperation> tests, Write write)
    {
        var found = reads[write.Target].Where(read => tests.Any(test => body.Feeds(read.Site, test))).ToList();
        return found.Count > 0 && body.Operations.Any(use => use.Referenced() is (ILocalSymbol or IParameterSymbol) and var variable
            && !IsInTest(use.Syntax)
            && (variable is IParameterSymbol || !write.Operation.Contains(use.Syntax))
            && body.SourcesOf(variable, use.Syntax.SpanStart).Any(source => found.Exists(read => body.Feeds(read.Site, source))));
    }

    private static bool IsSize(SyntaxNode node) => node is MemberAccessExpressionSyntax { Name.Identifier.Text: "Count" };

    private static bool YieldsWhatItStores(IOperation write) =>
        write.IsConsumed() && write is not IInvocationOperation { TargetMethod.OriginalDefinition.ReturnType.Name: nameof(Boolean) };

    private bool IsReadElsewhere(Write write, IReadOnlyList<IOperation> tests) => reads[write.Target].Any(read =>
        !write.Operation.Contains(read.Site) && !IsInTest(read.Site) && !IsOfSize(read.Site)
        && !tests.Any(test => body.Feeds(read.Site, test)));

    private bool IsInTest(SyntaxNode site) => _isInTest.TryGetValue(site, out var known)
        ? known
        : _isInTest[site] = guards.Any(guard => guard.Tests.Any(test => test.Contains(site)));
}
