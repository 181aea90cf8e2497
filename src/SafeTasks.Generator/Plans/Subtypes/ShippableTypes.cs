using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>Lists the types that may be behind <see cref="object"/> besides the plain ones: those that are <c>[Shippable]</c>.</summary>
internal static class ShippableTypes
{
    public static List<Candidate> In(ShippingRules rules)
    {
        var own = rules.Compilation.Assembly;
        List<IAssemblySymbol> users = [own, .. rules.Compilation.SourceModule.ReferencedAssemblySymbols.Where(UsesSafeTasks)];
        var marked = users.SelectMany(assembly => DerivedTypes.TypesIn(assembly.GlobalNamespace))
            .Where(type => type.HasAttribute(KnownTypes.Shippable) && !rules.Origins.IsGenerated(type));
        var named = own.GetAttributes().Where(attribute => attribute.AttributeClass.Is(KnownTypes.Shippable))
            .Select(attribute => attribute.ConstructorArguments.FirstOrDefault().Value).OfType<ITypeSymbol>();

        // It is as plain as the bytes that it holds, but comes in a package that the runtime does not reference.
        var bytes = rules.Compilation.GetTypesByMetadataName("System.BinaryData").Where(rules.Origins.HasKnownName).Take(1);
        return
        [
            .. marked.Concat(named).Concat(bytes).SelectMany(FormsOf).Where(type => type.IsStorable() && !type.IsObject())
                .GroupBy(TypeNames.UniqueKey, (_, same) => new Candidate(same.First(), SubtypeKeys.NameOf(same.First())))
                .OrderBy(candidate => candidate.Name, StringComparer.Ordinal),
        ];

        IEnumerable<ITypeSymbol> FormsOf(ITypeSymbol type) =>
            type is INamedTypeSymbol { IsGenericType: true } and ({ IsUnboundGenericType: true } or { IsDefinition: true })
                ? users.SelectMany(assembly => rules.Constructions.In(assembly, (INamedTypeSymbol)type.OriginalDefinition))
                : [type];
    }

    private static bool UsesSafeTasks(IAssemblySymbol assembly) => assembly.References(KnownTypes.RuntimeAssembly);
}
