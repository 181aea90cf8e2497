using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace SafeTasks.Generator.Tests;

/// <summary>A project's folders, each with those that it stands on. A folder may use those, and whatever they may use.</summary>
/// <remarks>A file belongs to the innermost folder that is listed. The empty name is the project's own folder.</remarks>
internal sealed class Layering : Dictionary<string, string[]>
{
    /// <summary>Every use the wrong way, and whatever would hide one: a file in no layer, or a name that does not bind.</summary>
    /// <param name="project">Sources whose paths start at the project's folder. Any with a path that leaves it is not checked.</param>
    public List<string> FindFaults(Compilation project) =>
        [.. project.SyntaxTrees.Where(IsOwn).SelectMany(file => FaultsOf(project.GetSemanticModel(file))).Distinct()];

    private static bool IsOwn(SyntaxTree file) => !file.FilePath.StartsWith("..", StringComparison.Ordinal);

    private static bool NamesASymbol(SyntaxNode node) =>
        node is SimpleNameSyntax or BaseObjectCreationExpressionSyntax or ElementAccessExpressionSyntax or ConstructorInitializerSyntax;

    private static bool IsKeyword(SimpleNameSyntax name) => name.Identifier.Text is "nameof" or "notnull" or "unmanaged";

    private IEnumerable<string> FaultsOf(SemanticModel model)
    {
        var file = model.SyntaxTree;
        if (LayerOf(file) is not { } layer)
        {
            yield return $"{file.FilePath} is in no layer";
            yield break;
        }

        var allowed = Below(layer).ToHashSet();
        foreach (var node in file.GetRoot().DescendantNodes().Where(NamesASymbol))
        {
            var symbol = model.GetSymbolInfo(node).Symbol;
            if (symbol is null && node is SimpleNameSyntax name && !IsKeyword(name) && model.GetTypeInfo(name).Type is IErrorTypeSymbol)
                yield return $"{file.FilePath} names {name.Identifier}, which does not bind";
            if (symbol is null or INamespaceSymbol)
                continue;

            // A partial type is at home in each folder that has a part of it. Each of its members has one home.
            var homes = symbol.Locations.Select(location => location.SourceTree).OfType<SyntaxTree>().Where(IsOwn).Select(LayerOf).ToList();
            if (homes.Count > 0 && !homes.Exists(allowed.Contains))
                yield return $"{file.FilePath} uses {Describe(symbol)} of {homes[0]}";
        }
    }

    private static string Describe(ISymbol symbol) =>
        symbol is INamedTypeSymbol ? symbol.Name : $"{symbol.ContainingType.Name}.{symbol.Name}";

    private string? LayerOf(SyntaxTree file) => Keys
        .Where(folder => folder == "" ? !file.FilePath.Contains('/') : file.FilePath.StartsWith($"{folder}/", StringComparison.Ordinal))
        .MaxBy(folder => folder.Length);

    private IEnumerable<string> Below(string layer) => this[layer].SelectMany(Below).Append(layer);
}
