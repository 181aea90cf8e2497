using Microsoft.CodeAnalysis;

namespace SafeTasks.Generator.Parsing.Types;

/// <summary>A static of a class, or of one of its bases, that may hold one of its objects.</summary>
/// <param name="WireName">What the bytes call it.</param>
/// <param name="Owner">The class that declares it.</param>
/// <param name="FieldName">The field's name in metadata.</param>
/// <param name="Symbol">The field or auto-property, if this compilation can see it.</param>
internal sealed record StaticInstance(string WireName, INamedTypeSymbol Owner, string FieldName, ISymbol? Symbol);

/// <summary>Finds the instances that a class keeps of itself: the values of an enumeration class, or a sentinel.</summary>
internal static class StaticInstances
{
    public static List<StaticInstance> Of(INamedTypeSymbol type, ShippingRules rules)
    {
        var instances = new List<StaticInstance>();
        if (type.TypeKind != TypeKind.Class)
            return instances;

        foreach (var level in type.SelfAndBases().TakeWhile(level => level is not IErrorTypeSymbol && !rules.Origins.IsFramework(level)))
        {
            var isForeign = rules.Origins.IsForeign(level);
            var whole = isForeign ? rules.WholeTypes.Of(level) ?? level.OriginalDefinition : level;
            foreach (var field in whole.GetMembers().OfType<IFieldSymbol>().Where(field => field.IsStatic && field.Type.IsReferenceType))
            {
                var name = field.Name.TrimStart('<').Split('>')[0];
                var declaration = field.Name == name ? field : whole.GetMembers(name).OfType<IPropertySymbol>().FirstOrDefault<ISymbol>();
                if (declaration is null || !IsKept(declaration) || (!isForeign && rules.Origins.IsGenerated(field))
                    || !MayHold(isForeign ? rules.WholeTypes.Import(field.Type, level) : field.Type, type))
                {
                    continue;
                }

                var wireName = declaration.ShipsAs() ?? name;
                var symbol = level.GetMembers(name).FirstOrDefault(member => member is IFieldSymbol or IPropertySymbol);
                instances.Add(new(
                    instances.Exists(other => other.WireName == wireName) ? $"{level.Name}.{wireName}" : wireName, level, field.Name, symbol));
            }
        }

        return instances;
    }

    /// <summary>Whether the class is a closed list of values: others cannot make one or change one.</summary>
    public static bool IsEnumeration(INamedTypeSymbol type, IReadOnlyCollection<StaticInstance> instances) =>
        instances.Count >= 2
        && (type.IsAbstract || !type.InstanceConstructors.Any(constructor => constructor.DeclaredAccessibility == Accessibility.Public))
        && !type.SelfAndBases().SelectMany(level => level.GetMembers()).Any(member => !member.IsStatic && IsOpenToChange(member));

    private static bool IsOpenToChange(ISymbol member) => member
        is IFieldSymbol { DeclaredAccessibility: Accessibility.Public, IsReadOnly: false }
        or IPropertySymbol { SetMethod: { DeclaredAccessibility: Accessibility.Public, IsInitOnly: false } };

    // Many enumeration classes forget readonly. A private variable is more likely a cache or a pool.
    private static bool IsKept(ISymbol declaration) => declaration switch
    {
        IFieldSymbol field => !field.HasAttribute("System.ThreadStaticAttribute")
            && (field.IsReadOnly || field.DeclaredAccessibility == Accessibility.Public),
        IPropertySymbol property => SourceState.IsAutomatic(property.GetMethod)
            && (property.SetMethod is null || property.DeclaredAccessibility == Accessibility.Public),
        _ => false,
    };

    private static bool MayHold(ITypeSymbol declared, INamedTypeSymbol type) =>
        declared.SpecialType != SpecialType.System_Object
        && (type.SelfAndBases().Concat(type.AllInterfaces).Any(declared.IsSameAs) || declared.SelfAndBases().Any(type.IsSameAs));
}
