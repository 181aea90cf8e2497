using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.State;

/// <summary>Lists the state that the compiler shows of one class or struct in another assembly.</summary>
internal static class VisibleState
{
    private const string FSharpMapping = "Microsoft.FSharp.Core.CompilationMappingAttribute";

    /// <param name="type">The class or struct.</param>
    /// <param name="rules">The rules of this compilation.</param>
    /// <param name="realFields">The names of all its fields, if they can be read.</param>
    public static List<StateMember> Read(INamedTypeSymbol type, StateRules rules, ICollection<string>? realFields = null)
    {
        // An IDE shows a sibling project's private members, and a build does not. Both must give the same result.
        bool IsVisible(ISymbol member) => rules.IsAccessible(member)
            || member.DeclaredAccessibility is Accessibility.Public or Accessibility.Protected or Accessibility.ProtectedOrInternal;

        var properties = Instance(type).OfType<IPropertySymbol>()
            .Where(property => IsVisible(property) && !property.IsIndexer && property.Name != "EqualityContract")
            .Where(property => SourceState.IsAutomatic(property.GetMethod) || SourceState.IsAutomatic(property.SetMethod))
            .Select(property => FromProperty(property, BackingFieldOf(property, realFields))).ToList();
        var fields = Instance(type).OfType<IFieldSymbol>()
            .Where(field => ShowsAllFields(type, rules.Origins) || (IsVisible(field) && !field.IsImplicitlyDeclared))
            .Where(field => properties.All(property => property.FieldName != field.Name))
            .Select(field => new StateMember(field, type, field.Type, field.Name)
            {
                Name = field.Name.TrimStart('<').Split('>')[0],
                DeclaredType = field.OriginalDefinition.Type,
                Attributes = field.GetAttributes(),
                IsReadOnly = field.IsReadOnly,
                HasPlainGetter = field.CanBeReferencedByName,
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

    /// <summary>The members that someone wrote by hand, and that so may use a private field.</summary>
    public static IEnumerable<ISymbol> HandWrittenMembers(INamedTypeSymbol type) => Instance(type).OfType<IMethodSymbol>()
        .Where(method => method.MethodKind != MethodKind.Constructor && !method.IsAbstract)
        .Where(method => method.DeclaredAccessibility != Accessibility.Private || !method.ExplicitInterfaceImplementations.IsEmpty)
        .Where(method => method switch
        {
            // The compiler's accessors for these use a field that Read does not list.
            { AssociatedSymbol: IEventSymbol } or { AssociatedSymbol: not null, DeclaredAccessibility: Accessibility.Private } => true,
            _ => !method.IsImplicitlyDeclared && !SourceState.IsAutomatic(method),
        })
        .Select(method => method.AssociatedSymbol ?? method);

    private static IEnumerable<ISymbol> Instance(INamedTypeSymbol type) => type.GetMembers().Where(member => !member.IsStatic);

    private static string BackingFieldOf(IPropertySymbol property, ICollection<string>? realFields)
    {
        var cSharp = $"<{property.MetadataName}>k__BackingField";
        var fSharp = $"{property.MetadataName}@";
        var visualBasic = $"_{property.MetadataName}";
        return new[] { cSharp, fSharp, visualBasic }.FirstOrDefault(name => realFields?.Contains(name) == true)
            ?? (property.ContainingType.HasAttribute(FSharpMapping) ? fSharp
                : IsVisualBasic(property.ContainingType) ? visualBasic
                : cSharp);
    }

    // Metadata does not name its language. These are the traces that Visual Basic leaves.
    private static bool IsVisualBasic(INamedTypeSymbol type) =>
        type.GetMembers().Any(member => member is IPropertySymbol { SetMethod.Parameters: [{ Name: "AutoPropertyValue" }] })
        || (type.DeclaringSyntaxReferences.IsEmpty
            && !type.ContainingModule.HasAttribute("System.Runtime.CompilerServices.RefSafetyRulesAttribute")
            && type.ContainingModule.ReferencedAssemblies.Any(assembly => assembly.Name == "Microsoft.VisualBasic.Core"));

    public static StateMember FromProperty(IPropertySymbol property, string? fieldName) =>
        new(property, property.ContainingType, property.Type, fieldName)
        {
            DeclaredType = property.OriginalDefinition.Type,
            Parameter = property.ContainingType.InstanceConstructors.SelectMany(constructor => constructor.Parameters)
                .FirstOrDefault(parameter => parameter.Name == property.Name && parameter.Type.IsSameAs(property.Type)),
            Attributes = [.. property.GetAttributes(), .. BorrowedAttributes.FromOverridden(property)],
            IsReadOnly = property.SetMethod is null or { IsInitOnly: true },
            HasPlainGetter = fieldName is null || SourceState.IsAutomatic(property.GetMethod),
        };
}
