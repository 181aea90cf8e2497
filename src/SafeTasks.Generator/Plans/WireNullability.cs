using Microsoft.CodeAnalysis;
using SafeTasks.Shapes;

namespace SafeTasks.Generator.Plans;

internal static class WireNullability
{
    /// <summary>Adds the <c>?</c> marks and tuple names of one declaration. A plan has none, since all declarations share it.</summary>
    public static WireType DeclaredAs(this WireType wire, ITypeSymbol declared)
    {
        if (wire.Name == WireType.Open)
            return wire with { Arguments = [wire.Exact.DeclaredAs(declared), wire.Subtypes] };

        var mayBeNull = !declared.IsValueType && declared.NullableAnnotation == NullableAnnotation.Annotated;
        if (wire.Composite is not null)
            return wire with { MayBeNull = mayBeNull, ItemNames = ItemNamesOf(declared) };

        IReadOnlyList<ITypeSymbol> inner = declared switch
        {
            IArrayTypeSymbol array => [array.ElementType],
            INamedTypeSymbol named => named.TypeArguments,
            _ => [],
        };
        var arguments = inner.Count == wire.Arguments.Count ? wire.Arguments.Zip(inner, DeclaredAs) : wire.Arguments;
        return wire with { Arguments = [.. arguments], MayBeNull = mayBeNull };
    }

    private static string[] ItemNamesOf(ITypeSymbol type) =>
        type is INamedTypeSymbol { IsTupleType: true, TupleElements: var items } && items.Any(item => item.IsExplicitlyNamedTupleElement)
            ? [.. items.Select(item => item.Name)]
            : [];
}
