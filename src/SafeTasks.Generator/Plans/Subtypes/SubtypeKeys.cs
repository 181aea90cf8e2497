using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>What stored bytes call a subtype. It follows from that type alone, so no other subtype can change it.</summary>
internal static class SubtypeKeys
{
    private const string Global = "global::";

    /// <summary>The full name, as <c>[ShipsAs]</c> may give it. Stored bytes have its hash, so its spelling never changes.</summary>
    /// <param name="type">The subtype.</param>
    /// <param name="isInferred">Whether its base fixes its type arguments, which can then be renamed or widened freely.</param>
    public static string NameOf(ITypeSymbol type, bool isInferred = false)
    {
        if (type is IArrayTypeSymbol array)
            return $"{NameOf(array.ElementType)}[{new string(',', array.Rank - 1)}]";
        if (type is not INamedTypeSymbol named)
            return typeof(object).FullName!;

        var arguments = named.WithContainers().SelectMany(level => level.TypeArguments).ToList();
        return NameOfDefinition(named)
            + (arguments.Count == 0 ? "" : $"<{string.Join(",", arguments.Select(argument => isInferred ? "" : NameOf(argument)))}>");
    }

    public static int KeyOf(string name) => (int)(Identifiers.HashCodeOf(name) & int.MaxValue);

    private static string NameOfDefinition(ISymbol symbol) => ((symbol as ITypeSymbol)?.ShipsAs() ?? symbol.Name) switch
    {
        var name when name.StartsWith(Global, StringComparison.Ordinal) => name[Global.Length..],
        var name when name.Contains('.') || symbol.ContainingSymbol is null or INamespaceSymbol { IsGlobalNamespace: true } => name,
        var name => $"{NameOfDefinition(symbol.ContainingSymbol)}.{name}",
    };
}
