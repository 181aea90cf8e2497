using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Lowering;

/// <summary>Prints types for one generated file, and remembers what the file then depends on.</summary>
/// <param name="compilation">The one that the file goes into.</param>
/// <param name="isOblivious">Whether the file has nullable annotations off, as the code that it completes does.</param>
internal sealed class TypeNamer(Compilation compilation, bool isOblivious = false) : TypeNames(isOblivious)
{
    public HashSet<Import> Used { get; } = [];

    /// <summary>The extern aliases that names start with.</summary>
    public SortedSet<string> Aliases { get; } = new(StringComparer.Ordinal);

    /// <summary>Whether something is obsolete as an error, so that only code that is itself obsolete may name it.</summary>
    public bool NamesRetiredCode { get; private set; }

    /// <summary>Gives the type parameter that stands for a type which this file cannot name, or null.</summary>
    public Func<ITypeSymbol, string?>? StandIn { get; init; }

    /// <summary>Whether some type could not be bound: it is misspelt, or another generator writes it.</summary>
    public bool HasUnboundType { get; private set; }

    /// <summary>A static method that generated code calls.</summary>
    public string Method(IMethodSymbol method)
    {
        NoteUseOf(method);
        var arguments = method.IsGenericMethod ? $"<{string.Join(", ", method.TypeArguments.Select(Plain))}>" : "";
        return $"{Plain(method.ContainingType)}.{Identifiers.Escape(method.Name)}{arguments}";
    }

    public string Use(Import import)
    {
        Used.Add(import);
        return import.FullName;
    }

    public string Constraints(IEnumerable<ITypeParameterSymbol> parameters) => Constraints(parameters, Plain, allowsRefs: true);

    /// <summary>With nullable annotations. A closure keeps its values in fields, so it cannot allow a ref struct.</summary>
    public string DeclaredConstraints(IEnumerable<ITypeParameterSymbol> parameters, bool allowsRefs = false) =>
        Constraints(parameters, Annotated, allowsRefs, marksNull: true);

    public override void NoteUseOf(ISymbol symbol) =>
        NamesRetiredCode |= symbol.FindAttribute(KnownTypes.Obsolete)?.ConstructorArguments is [_, { Value: true }];

    protected override string? Replace(ITypeSymbol type)
    {
        var standIn = StandIn?.Invoke(type);
        HasUnboundType |= standIn is null && type is IErrorTypeSymbol;
        return standIn;
    }

    protected override string TopLevel(INamedTypeSymbol type)
    {
        var root = compilation.RootOf(type.ContainingAssembly);
        if (root == ExternAliases.Global)
            return Use(new Import(NamespaceOf(type), Identifiers.Escape(type.Name)));

        Aliases.Add(root);
        return root + base.TopLevel(type)[ExternAliases.Global.Length..];
    }

    private static string Constraints(
        IEnumerable<ITypeParameterSymbol> parameters, Func<ITypeSymbol, string> print, bool allowsRefs, bool marksNull = false) =>
        string.Concat(parameters.Select(parameter =>
        {
            // An override inherits its constraints with type arguments put in, so they may be out of order or say a thing twice.
            var bounds = parameter.ConstraintTypes.Where(bound => !bound.IsObject()).OrderBy(bound => bound.TypeKind != TypeKind.Class);
            string?[] constraints =
            [
                parameter switch
                {
                    { HasUnmanagedTypeConstraint: true } => "unmanaged",
                    { HasValueTypeConstraint: true } => "struct",
                    _ when bounds.Any(bound => bound is { TypeKind: TypeKind.Class, SpecialType: not SpecialType.System_Enum }) => null,
                    { ReferenceTypeConstraintNullableAnnotation: NullableAnnotation.Annotated } when marksNull => "class?",
                    { HasReferenceTypeConstraint: true } => "class",
                    { HasNotNullConstraint: true } => "notnull",
                    _ => null,
                },
                .. bounds.Select(print),
                parameter.HasConstructorConstraint ? "new()" : null,
                parameter.AllowsRefLikeType && allowsRefs ? "allows ref struct" : null,
            ];
            var list = string.Join(", ", constraints.OfType<string>());
            return list.Length == 0 ? "" : $" where {parameter.DistinctName()} : {list}";
        }));
}
