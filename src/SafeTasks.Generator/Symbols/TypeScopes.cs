using Microsoft.CodeAnalysis;

namespace SafeTasks.Generator.Symbols;

/// <summary>Numbers the type parameters that are in scope somewhere, from the outermost type to the innermost local function.</summary>
internal static class TypeScopes
{
    /// <summary>The type arguments of the symbol and of all that is around it. For a definition, those are its type parameters.</summary>
    public static List<ITypeSymbol> AllTypeArguments(this ISymbol? symbol) => symbol switch
    {
        null or INamespaceSymbol => [],
        INamedTypeSymbol type => [.. type.ContainingSymbol.AllTypeArguments(), .. type.TypeArguments],
        IMethodSymbol method => [.. method.ContainingSymbol.AllTypeArguments(), .. method.TypeArguments],
        _ => symbol.ContainingSymbol.AllTypeArguments(),
    };

    public static int Position(this ITypeParameterSymbol parameter) =>
        parameter.ContainingSymbol.ContainingSymbol.AllTypeArguments().Count + parameter.Ordinal;

    public static bool IsOpen(this ITypeSymbol type) => type.Parts().Any(part => part is ITypeParameterSymbol);

    /// <summary>The type parameters that the types name, and those that their constraints do, outermost first.</summary>
    public static List<ITypeParameterSymbol> ParametersIn(IEnumerable<ITypeSymbol> types)
    {
        var found = new SortedDictionary<int, ITypeParameterSymbol>();
        for (var pending = new Queue<ITypeSymbol>(types); pending.Count > 0;)
        {
            foreach (var parameter in pending.Dequeue().Parts().OfType<ITypeParameterSymbol>())
            {
                if (found.ContainsKey(parameter.Position()))
                    continue;

                found[parameter.Position()] = parameter;
                foreach (var constraint in parameter.ConstraintTypes)
                    pending.Enqueue(constraint);
            }
        }

        return [.. found.Values];
    }

    /// <summary>The type parameters that generated code could not name, since another hides them.</summary>
    public static IEnumerable<string> HiddenTypeParameters(this ISymbol symbol) =>
        symbol.OriginalDefinition.AllTypeArguments().GroupBy(type => type.Name).Where(same => same.Count() > 1).Select(same => same.Key);

    /// <summary>Whether C# allows no class inside the type.</summary>
    public static bool IsVariant(this INamedTypeSymbol type) =>
        type.TypeParameters.Any(parameter => parameter.Variance != VarianceKind.None);
}
