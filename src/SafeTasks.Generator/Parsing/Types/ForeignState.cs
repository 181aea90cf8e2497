using Microsoft.CodeAnalysis;

namespace SafeTasks.Generator.Parsing.Types;

/// <summary>Lists the state of one class or struct in another assembly, whose private fields the compiler does not show.</summary>
internal static class ForeignState
{
    public static List<StateMember> Read(INamedTypeSymbol type, ShippingRules rules)
    {
        // An IDE shows a sibling project's private members, and a build does not. Both must give the same result.
        bool IsVisible(ISymbol member) => member.DeclaredAccessibility is Accessibility.Public or Accessibility.Protected or Accessibility.ProtectedOrInternal
            || rules.IsAccessible(member);

        // Reference assemblies keep a struct's private fields, though the framework's hold only placeholders.
        var showsAllFields = type.IsValueType && !rules.Origins.IsFramework(type);
        var properties = Instance(type).OfType<IPropertySymbol>()
            .Where(property => IsVisible(property) && (SourceState.IsAutomatic(property.GetMethod) || SourceState.IsAutomatic(property.SetMethod)) && !property.IsIndexer
                && property.Name != "EqualityContract")
            .Select(property => FromProperty(property, $"<{property.MetadataName}>k__BackingField")).ToList();
        var fields = Instance(type).OfType<IFieldSymbol>()
            .Where(field => (showsAllFields || (IsVisible(field) && !field.IsImplicitlyDeclared)) && properties.All(property => property.FieldName != field.Name))
            .Select(field => new StateMember(field, type, field.Type, field.Name)
            {
                Name = field.Name.TrimStart('<').Split('>')[0],
                DeclaredType = field.OriginalDefinition.Type,
                Attributes = field.GetAttributes(),
                HasPlainGetter = field.CanBeReferencedByName,
                HasPlainSetter = field.CanBeReferencedByName && !field.IsReadOnly,
            });
        return [.. fields, .. properties];
    }

    /// <summary>A member that someone wrote by hand, and so may use a private field; null if there is none.</summary>
    public static ISymbol? HandWrittenMember(INamedTypeSymbol type) => Instance(type).OfType<IMethodSymbol>()
        .Where(method => method.MethodKind != MethodKind.Constructor && !method.IsAbstract)
        .Where(method => method.DeclaredAccessibility != Accessibility.Private || !method.ExplicitInterfaceImplementations.IsEmpty)
        .Where(method => method.AssociatedSymbol is IEventSymbol || !method.ExplicitInterfaceImplementations.IsEmpty
            || !(method.IsImplicitlyDeclared || SourceState.IsAutomatic(method)))
        .Select(method => method.AssociatedSymbol ?? method)
        .FirstOrDefault();

    /// <summary>
    /// For a type with hand-written members, the best guess at its private state: the properties that can be set, or that
    /// a constructor takes. Adds those to <paramref name="members"/>, and returns the constructor.
    /// </summary>
    public static ConstructorCall? AddComputedProperties(INamedTypeSymbol type, List<StateMember> members, ShippingRules rules)
    {
        var computed = type.SelfAndBases().SelectMany(Instance).OfType<IPropertySymbol>()
            .Where(property => !property.IsIndexer && property.GetMethod is { } getter && rules.IsAccessible(getter))
            .GroupBy(property => property.Name).Select(overrides => overrides.First())
            .Where(property => members.All(member => member.Name != property.Name))
            .Select(property => FromProperty(property, fieldName: null)).ToList();
        var best = type.InstanceConstructors.Where(constructor => rules.IsAccessible(constructor) && constructor.Parameters.All(p => p.RefKind == RefKind.None))
            .Select(constructor => (Method: constructor, Arguments: constructor.Parameters.Select(p => members.Concat(computed).FirstOrDefault(member => Matches(p, member))).ToList()))
            .Where(call => call.Arguments.All(argument => argument is not null))
            .OrderByDescending(call => call.Arguments.Count(argument => argument is { FieldName: null, HasPlainSetter: false }))
            .ThenBy(call => call.Arguments.Count)
            .FirstOrDefault();
        members.AddRange(computed.Where(member => best.Arguments?.Contains(member) == true
            || (member.Symbol is IPropertySymbol { SetMethod: { } setter } && rules.IsAccessible(setter) && (best.Method is not null || !setter.IsInitOnly))));
        return best.Method is null ? null : new ConstructorCall(best.Method, [.. best.Arguments.OfType<StateMember>()], IsProvenToStore: false);
    }

    private static bool Matches(IParameterSymbol parameter, StateMember member) =>
        string.Equals(parameter.Name, member.Name, StringComparison.OrdinalIgnoreCase) && parameter.Type.IsSameAs(member.Type);

    private static IEnumerable<ISymbol> Instance(INamedTypeSymbol type) => type.GetMembers().Where(member => !member.IsStatic);

    private static StateMember FromProperty(IPropertySymbol property, string? fieldName) => new(property, property.ContainingType, property.Type, fieldName)
    {
        DeclaredType = property.OriginalDefinition.Type,
        Parameter = property.ContainingType.InstanceConstructors.SelectMany(constructor => constructor.Parameters)
            .FirstOrDefault(parameter => parameter.Name == property.Name && parameter.Type.IsSameAs(property.Type)),
        Attributes = property.GetAttributes(),
        HasPlainGetter = fieldName is null || SourceState.IsAutomatic(property.GetMethod),
        HasPlainSetter = fieldName is null ? property.SetMethod is not null : SourceState.IsAutomatic(property.SetMethod),
    };
}
