using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.State;

/// <summary>Lists the state of one class or struct in this compilation, where every field can be seen.</summary>
internal static class SourceState
{
    public static IMethodSymbol? PrimaryConstructor(INamedTypeSymbol type) => type.InstanceConstructors.FirstOrDefault(constructor =>
        !constructor.IsImplicitlyDeclared
        && constructor.DeclaringSyntaxReferences.Any(reference => reference.GetSyntax() is TypeDeclarationSyntax));

    /// <summary>What the primary constructor stores comes first, in the order of its parameters.</summary>
    public static List<StateMember> Read(INamedTypeSymbol type)
    {
        var parameters = PrimaryConstructor(type)?.Parameters ?? [];
        var members = type.GetMembers().Where(member => !member.IsStatic).Select(member => member switch
        {
            IFieldSymbol { AssociatedSymbol: IPropertySymbol property } field => FromProperty(field, property, parameters),
            IFieldSymbol { IsImplicitlyDeclared: true } field
                when parameters.FirstOrDefault(p => field.Name == $"<{p.Name}>P") is { } parameter =>
                new StateMember(parameter, type, field.Type, field.Name)
                {
                    DeclaredType = field.OriginalDefinition.Type,
                    Parameter = parameter,
                    Attributes = parameter.GetAttributes(),
                    IsInSource = true,
                },
            IFieldSymbol { AssociatedSymbol: null } field => FromField(field, parameters),
            IEventSymbol { IsAbstract: false, AddMethod.IsImplicitlyDeclared: true } fieldLike =>
                new StateMember(fieldLike, type, fieldLike.Type, fieldLike.Name) { IsInSource = true },
            _ => null,
        });
        return [.. members.OfType<StateMember>().OrderBy(member => member.Parameter?.Ordinal ?? int.MaxValue)];
    }

    /// <summary>Whether the compiler wrote the accessor's body.</summary>
    public static bool IsAutomatic(IMethodSymbol? accessor) =>
        accessor is { IsAbstract: false, IsExtern: false } && (accessor.PartialImplementationPart ?? accessor) switch
        {
            { DeclaringSyntaxReferences: [var reference, ..] } =>
                reference.GetSyntax() is ParameterSyntax or AccessorDeclarationSyntax { Body: null, ExpressionBody: null },
            _ => accessor.IsImplicitlyDeclared || accessor.HasAttribute(KnownTypes.CompilerGenerated),
        };

    private static StateMember FromProperty(IFieldSymbol field, IPropertySymbol property, IReadOnlyList<IParameterSymbol> parameters)
    {
        var declarations = new[] { property.PartialImplementationPart, property }
            .SelectMany(part => part?.DeclaringSyntaxReferences ?? []).Select(reference => reference.GetSyntax()).ToList();
        var initializer = declarations.OfType<PropertyDeclarationSyntax>()
            .Select(declaration => declaration.Initializer?.Value).FirstOrDefault(value => value is not null);
        var parameter = declarations is [ParameterSyntax]
            ? parameters.FirstOrDefault(p => p.Name == property.Name)
            : StoredParameter(initializer, field.Type, parameters);
        return new StateMember(property, field.ContainingType, field.Type, field.Name)
        {
            DeclaredType = property.OriginalDefinition.Type,
            Parameter = parameter,
            Initializer = parameter is null ? initializer : null,
            Attributes =
            [
                .. property.GetAttributes(), .. field.GetAttributes(), .. parameter?.GetAttributes() ?? [],
                .. BorrowedAttributes.FromOverridden(property),
            ],
            IsInSource = true,
            IsReadOnly = field.IsReadOnly,
            HasPlainGetter = IsAutomatic(property.GetMethod),
        };
    }

    private static StateMember FromField(IFieldSymbol field, IReadOnlyList<IParameterSymbol> parameters)
    {
        var initializer = (field.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax() as VariableDeclaratorSyntax)?.Initializer?.Value;
        var parameter = StoredParameter(initializer, field.Type, parameters);
        return new StateMember(field, field.ContainingType, field.Type, field.Name)
        {
            DeclaredType = field.OriginalDefinition.Type,
            Parameter = parameter,
            Initializer = parameter is null ? initializer : null,
            Attributes = [.. field.GetAttributes(), .. BorrowedAttributes.FromWrappers(field), .. parameter?.GetAttributes() ?? []],
            IsInSource = true,
            IsReadOnly = field.IsReadOnly,
            HasPlainGetter = true,
        };
    }

    private static IParameterSymbol? StoredParameter(
        ExpressionSyntax? initializer, ITypeSymbol type, IReadOnlyList<IParameterSymbol> parameters) =>
        initializer is IdentifierNameSyntax name
            ? parameters.FirstOrDefault(p => p.Name == name.Identifier.ValueText && p.Type.IsSameAs(type))
            : null;
}
