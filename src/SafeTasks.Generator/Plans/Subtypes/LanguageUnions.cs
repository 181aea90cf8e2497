using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>Reads C#'s own unions. One keeps its value as an <c>object</c>, and has a constructor for each case.</summary>
internal static class LanguageUnions
{
    /// <summary>The union whose value the edge leads to, or null.</summary>
    public static INamedTypeSymbol? Behind(Edge edge) =>
        edge is { Type.SpecialType: SpecialType.System_Object, Member.Owner: var owner } && IsUnion(owner) ? owner : null;

    public static IEnumerable<Candidate> CasesOf(INamedTypeSymbol union) => union.InstanceConstructors
        .Where(constructor => constructor is { DeclaredAccessibility: Accessibility.Public, Parameters.Length: 1 })
        .Select(constructor => constructor.Parameters[0].Type).Select(type => type.NullableUnderlying() ?? type)
        .GroupBy(TypeNames.UniqueKey, (_, same) => new Candidate(same.First(), SubtypeKeys.NameOf(same.First())));

    // A union declaration gets its attribute only when it is compiled.
    private static bool IsUnion(INamedTypeSymbol type) =>
        type.HasAttribute("System.Runtime.CompilerServices.UnionAttribute") || type.IsOrInherits("System.Runtime.CompilerServices.IUnion");
}
