using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Changes;

/// <summary>Says whether a method uses what it keeps. One that only tests and stores is collecting, and not remembering.</summary>
internal sealed class ReadBack(MethodBody body, IReadOnlyList<Guard> guards, ILookup<Origin, Effect> reads)
{
    private readonly Dictionary<SyntaxNode, bool> _isInTest = [];

    /// <summary>Whether it counts a collection. To get at one entry of the project's own collection takes a key.</summary>
    public static bool IsSize(IOperation? use, Origin location) => use switch
    {
        IPropertyReferenceOperation { Arguments: [], Type.SpecialType: SpecialType.System_Int32, Property: var property } =>
            property.FrameworkName() is { } name ? name == "Count" : location.Path.Steps is [.., { IsElement: true }],
        _ => use?.FrameworkCall() == "Count",
    };

    /// <summary>Whether the read asks only how many entries there are.</summary>
    public bool IsOfSize(Effect read) => body.At(read.Site) is { } use
        && (IsSize(use, read.Target!) || (use is IMemberReferenceOperation { Member.IsStatic: true } && IsSize(UserOf(use), read.Target!)));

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

    private static IOperation? UserOf(IOperation use) => use.Consumer() is IArgumentOperation argument ? argument.Parent : use.Consumer();

    private static bool YieldsWhatItStores(IOperation write) =>
        write.IsConsumed()
        && write is not IInvocationOperation { TargetMethod.OriginalDefinition.ReturnType.SpecialType: SpecialType.System_Boolean };

    private bool IsReadElsewhere(Write write, IReadOnlyList<IOperation> tests) => reads[write.Target].Any(read =>
        !write.Operation.Contains(read.Site) && !IsInTest(read.Site) && !IsOfSize(read)
        && !tests.Any(test => body.Feeds(read.Site, test)));

    private bool IsInTest(SyntaxNode site) => _isInTest.TryGetValue(site, out var known)
        ? known
        : _isInTest[site] = guards.Any(guard => guard.Tests.Any(test => test.Contains(site)));
}
