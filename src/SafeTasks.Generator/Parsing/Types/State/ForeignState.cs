using Microsoft.CodeAnalysis;

namespace SafeTasks.Generator.Parsing.Types;

/// <summary>Lists the state of one class or struct in another assembly, whose private fields the compiler does not show.</summary>
internal static class ForeignState
{
    private const string FSharpMapping = "Microsoft.FSharp.Core.CompilationMappingAttribute";

    public static List<StateMember> Read(INamedTypeSymbol type, ShippingRules rules)
    {
        // An IDE shows a sibling project's private members, and a build does not. Both must give the same result.
        bool IsVisible(ISymbol member) => rules.IsAccessible(member)
            || member.DeclaredAccessibility is Accessibility.Public or Accessibility.Protected or Accessibility.ProtectedOrInternal;

        var properties = Instance(type).OfType<IPropertySymbol>()
            .Where(property => IsVisible(property) && !property.IsIndexer && property.Name != "EqualityContract")
            .Where(property => SourceState.IsAutomatic(property.GetMethod) || SourceState.IsAutomatic(property.SetMethod))
            .Select(property => FromProperty(property, BackingFieldOf(property))).ToList();
        var fields = Instance(type).OfType<IFieldSymbol>()
            .Where(field => ShowsAllFields(type, rules.Origins) || (IsVisible(field) && !field.IsImplicitlyDeclared))
            .Where(field => properties.All(property => property.FieldName != field.Name))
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

    /// <summary>Reference assemblies keep a struct's private fields, though the framework's hold only placeholders.</summary>
    public static bool ShowsAllFields(INamedTypeSymbol type, TypeOrigins origins) => type.IsValueType && !origins.IsFramework(type);

    /// <summary>The compiler writes the properties of an F# union too, but they have no fields of their own.</summary>
    public static bool IsFSharpUnion(INamedTypeSymbol type)
    {
        const int KindMask = 31, SumType = 1;
        return type.FindAttribute(FSharpMapping)?.ConstructorArguments is [{ Value: int flags }, ..] && (flags & KindMask) == SumType;
    }

    /// <summary>A member that someone wrote by hand, and so may use a private field; null if there is none.</summary>
    public static ISymbol? HandWrittenMember(INamedTypeSymbol type) => Instance(type).OfType<IMethodSymbol>()
        .Where(method => method.MethodKind != MethodKind.Constructor && !method.IsAbstract)
        .Where(method => method.DeclaredAccessibility != Accessibility.Private || !method.ExplicitInterfaceImplementations.IsEmpty)
        .Where(method => method switch
        {
            // The compiler's accessors for these use a field that Read does not list.
            { AssociatedSymbol: IEventSymbol } or { AssociatedSymbol: not null, DeclaredAccessibility: Accessibility.Private } => true,
            _ => !method.IsImplicitlyDeclared && !SourceState.IsAutomatic(method),
        })
        .Select(method => method.AssociatedSymbol ?? method)
        .FirstOrDefault();

    /// <summary>
    /// The best guess at the private state of the <paramref name="opaque"/> classes of a hierarchy: the properties that can be set,
    /// or that a constructor takes. Returns those, and the constructor.
    /// </summary>
    public static (List<StateMember> Properties, ConstructorCall? Constructor) GuessState(
        INamedTypeSymbol type, IEnumerable<INamedTypeSymbol> opaque, List<StateMember> known, ShippingRules rules)
    {
        bool CanCall(IMethodSymbol? method) => method is not null && rules.IsAccessible(method) && !method.IsDeprecated();

        var computed = opaque.SelectMany(Instance).OfType<IPropertySymbol>()
            .Where(property => !property.IsIndexer && !property.IsDeprecated() && CanCall(property.GetMethod))
            .GroupBy(property => property.Name).Select(overrides => overrides.First())
            .Where(property => known.All(member => member.Name != property.Name))
            .Select(property => FromProperty(property, fieldName: null)).ToList();
        var call = type.InstanceConstructors.Where(CanCall)
            .Select(constructor => Match(constructor, [.. known, .. computed])).OfType<ConstructorCall>()
            .OrderByDescending(candidate => candidate.Arguments.Count(argument => argument is { FieldName: null, HasPlainSetter: false }))
            .ThenBy(candidate => candidate.Arguments.Count)
            .FirstOrDefault();
        return (computed.FindAll(member => call?.Arguments.Contains(member) == true || CanSet((IPropertySymbol)member.Symbol)), call);

        bool CanSet(IPropertySymbol property) => CanCall(property.SetMethod) && (call is not null || !property.SetMethod!.IsInitOnly);
    }

    private static ConstructorCall? Match(IMethodSymbol constructor, List<StateMember> members)
    {
        var arguments = constructor.Parameters.Where(parameter => parameter.RefKind == RefKind.None)
            .Select(parameter => members.Find(member =>
                string.Equals(parameter.Name, member.Name, StringComparison.OrdinalIgnoreCase) && parameter.Type.IsSameAs(member.Type)))
            .OfType<StateMember>().ToList();
        return arguments.Count == constructor.Parameters.Length ? new(constructor, arguments, IsProvenToStore: false) : null;
    }

    private static IEnumerable<ISymbol> Instance(INamedTypeSymbol type) => type.GetMembers().Where(member => !member.IsStatic);

    private static string BackingFieldOf(IPropertySymbol property) =>
        property.ContainingType.HasAttribute(FSharpMapping) ? $"{property.MetadataName}@"
        : IsVisualBasic(property.ContainingType) ? $"_{property.MetadataName}"
        : $"<{property.MetadataName}>k__BackingField";

    // Metadata does not name its language. These are the traces that Visual Basic leaves.
    private static bool IsVisualBasic(INamedTypeSymbol type) =>
        type.GetMembers().Any(member => member is IPropertySymbol { SetMethod.Parameters: [{ Name: "AutoPropertyValue" }] })
        || (type.DeclaringSyntaxReferences.IsEmpty
            && !type.ContainingModule.HasAttribute("System.Runtime.CompilerServices.RefSafetyRulesAttribute")
            && type.ContainingModule.ReferencedAssemblies.Any(assembly => assembly.Name == "Microsoft.VisualBasic.Core"));

    private static StateMember FromProperty(IPropertySymbol property, string? fieldName) =>
        new(property, property.ContainingType, property.Type, fieldName)
        {
            DeclaredType = property.OriginalDefinition.Type,
            Parameter = property.ContainingType.InstanceConstructors.SelectMany(constructor => constructor.Parameters)
                .FirstOrDefault(parameter => parameter.Name == property.Name && parameter.Type.IsSameAs(property.Type)),
            Attributes = [.. property.GetAttributes(), .. BorrowedAttributes.FromOverridden(property)],
            HasPlainGetter = fieldName is null || SourceState.IsAutomatic(property.GetMethod),
            HasPlainSetter = fieldName is null ? property.SetMethod is not null : SourceState.IsAutomatic(property.SetMethod),
        };
}
