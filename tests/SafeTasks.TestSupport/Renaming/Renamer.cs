using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Text;

namespace SafeTasks.TestSupport;

/// <summary>Renames all that the author of a program named, and keeps each token on its line. A library goes before its user.</summary>
public sealed partial class Renamer(bool isMisleading, int seed)
{
    private const string Closure = "Closure";

    private readonly NewNames _names = new(isMisleading, seed);
    private readonly HashSet<string> _assemblies = [];
    private readonly HashSet<string> _spellings = [];
    private readonly HashSet<string> _kept = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>How many different names it has changed.</summary>
    public int Count => _names.Given.Count;

    /// <summary>The sources of the project with new names, given the project as it is with its generated code.</summary>
    public TestProject Rename(TestProject project, Compilation original)
    {
        _assemblies.Add(project.Name);
        var identifiers = new UserIdentifiers(_assemblies);
        var trees = original.SyntaxTrees.Take(project.Sources.Length).ToList();
        var uses = (
            from tree in trees
            let model = original.GetSemanticModel(tree)
            from token in tree.GetRoot().DescendantTokens()
            where token.IsKind(SyntaxKind.IdentifierToken)
            select (Token: token, Symbol: identifiers.SymbolAt(token, model))).ToList();
        _spellings.UnionWith(uses.Select(use => use.Token.ValueText));
        _kept.UnionWith(trees.SelectMany(tree => UserIdentifiers.NamedInAttributes(tree.GetRoot())));

        bool IsGenerated(ISymbol symbol) => symbol.Locations.All(at => at.SourceTree is { } tree && !trees.Contains(tree));

        // What a generator declares is named after the author's declarations, so it comes last.
        var changes = uses.Where(use => use.Symbol is not null && !_kept.Contains(use.Symbol.Name))
            .OrderBy(use => IsGenerated(use.Symbol!))
            .Select(use => (use.Token, Name: IsGenerated(use.Symbol!) ? Derived(use.Symbol!) : _names.For(use.Symbol!, _spellings)))
            .ToLookup(use => use.Token.SyntaxTree, use => new TextChange(use.Token.Span, use.Name));
        return project with
        {
            Sources = [.. trees.Select(tree => tree.GetText().WithChanges(changes[tree].OrderBy(change => change.Span.Start)).ToString())],
        };
    }

    /// <summary>A program's output with the former names. Case is lost, since a closure capitalises the names of its captures.</summary>
    public string Restore(string text)
    {
        var former = _names.Given.ToDictionary(name => name.Value.TrimStart('_'), name => name.Key, StringComparer.OrdinalIgnoreCase);
        return Word().Replace(text, word => former.GetValueOrDefault(word.Value.TrimStart('_'), word.Value).TrimStart('_'))
            .ToUpperInvariant();
    }

    [GeneratedRegex(@"\w+?(?=Closure\b)|\w+")]
    private static partial Regex Word();

    private static string Capitalized(string name) => char.ToUpperInvariant(name.TrimStart('_')[0]) + name.TrimStart('_')[1..];

    private string Derived(ISymbol generated)
    {
        string New(string name) => _names.Given.GetValueOrDefault(name, name);

        var closure = generated as INamedTypeSymbol ?? generated.ContainingType;
        if (closure is null || !closure.Name.EndsWith(Closure, StringComparison.Ordinal))
            return New(generated.Name);
        if (generated is INamedTypeSymbol)
            return New(closure.Name[..^Closure.Length]) + Closure;

        var capture = closure.ContainingType.GetMembers().OfType<IMethodSymbol>().SelectMany(method => method.Parameters)
            .FirstOrDefault(parameter => Capitalized(parameter.Name) == generated.Name);
        return capture is null ? generated.Name : Capitalized(New(capture.Name));
    }
}
