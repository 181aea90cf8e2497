using Microsoft.CodeAnalysis;

namespace SafeTasks.Generator.Symbols;

/// <summary>What keeps generated code from naming a symbol, besides its accessibility.</summary>
internal static class DeclarationFacts
{
    public static bool IsDeprecated(this ISymbol symbol) =>
        symbol.HasAttribute("System.ObsoleteAttribute") || symbol.HasAttribute("System.Diagnostics.CodeAnalysis.ExperimentalAttribute");

    public static bool IsInFileLocalType(this ISymbol symbol) =>
        symbol is INamedTypeSymbol { IsFileLocal: true } || symbol.ContainingType?.IsInFileLocalType() == true;
}
