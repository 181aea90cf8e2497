using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Model;

namespace SafeTasks.Generator.Parsing.Naming;

/// <summary>Prints types for one generated file, and remembers what the file then depends on.</summary>
/// <param name="isOblivious">Whether the file has nullable annotations off, as the code that it completes does.</param>
internal sealed class TypeNamer(bool isOblivious = false)
{
    private static readonly SymbolDisplayFormat Short = SymbolDisplayFormat.MinimallyQualifiedFormat
        .RemoveMiscellaneousOptions(SymbolDisplayMiscellaneousOptions.EscapeKeywordIdentifiers);

    public HashSet<Import> Used { get; } = [];

    /// <summary>Whether something is obsolete as an error, so that only code that is itself obsolete may name it.</summary>
    public bool NamesRetiredCode { get; private set; }

    /// <summary>Gives the type parameter that stands for a type which this file cannot name, or null.</summary>
    public Func<ITypeSymbol, string?>? StandIn { get; init; }

    /// <summary>Whether some type could not be bound: it is misspelt, or another generator writes it.</summary>
    public bool HasUnboundType { get; private set; }

    /// <summary>Equal for types that the runtime does not tell apart.</summary>
    public static string Key(ITypeSymbol type) => new TypeNamer().Plain(type);

    /// <summary>The type as a message or a comment shows it.</summary>
    public static string Display(ITypeSymbol type) => type.ToDisplayString(Short);

    public static string NamespaceOf(ISymbol symbol) => symbol.ContainingNamespace is { IsGlobalNamespace: false } ns
        ? NamespaceOf(ns) is { Length: > 0 } outer ? $"{outer}.{Identifiers.Escape(ns.Name)}" : Identifiers.Escape(ns.Name)
        : "";

    /// <summary>With nullable annotations and tuple names.</summary>
    public string Annotated(ITypeSymbol type) => Print(type, annotated: true, keepDynamic: false);

    /// <summary>Exactly as declared, which the other half of a partial method has to be.</summary>
    public string Declared(ITypeSymbol type) => Print(type, annotated: true, keepDynamic: true);

    public string Plain(ITypeSymbol type) => Print(type, annotated: false, keepDynamic: false);

    /// <summary>A static method that generated code calls.</summary>
    public string Method(IMethodSymbol method)
    {
        NoteUseOf(method);
        return $"{Plain(method.ContainingType)}.{Identifiers.Escape(method.Name)}";
    }

    public string Use(Import import)
    {
        Used.Add(import);
        return import.FullName;
    }

    public string Constraints(IEnumerable<ITypeParameterSymbol> parameters) => string.Concat(parameters.Select(parameter =>
    {
        string?[] constraints =
        [
            parameter switch
            {
                { HasUnmanagedTypeConstraint: true } => "unmanaged",
                { HasValueTypeConstraint: true } => "struct",
                { HasReferenceTypeConstraint: true } => "class",
                { HasNotNullConstraint: true } => "notnull",
                _ => null,
            },
            .. parameter.ConstraintTypes.Select(Plain),
            parameter.HasConstructorConstraint ? "new()" : null,
            parameter.AllowsRefLikeType ? "allows ref struct" : null,
        ];
        var list = string.Join(", ", constraints.OfType<string>());
        return list.Length == 0 ? "" : $" where {parameter.DistinctName()} : {list}";
    }));

    /// <summary>Notes a type or member that the file names.</summary>
    public void NoteUseOf(ISymbol symbol) =>
        NamesRetiredCode |= symbol.FindAttribute(KnownTypes.Obsolete)?.ConstructorArguments is [_, { Value: true }];

    private static string? Keyword(SpecialType type) => type switch
    {
        SpecialType.System_Void => "void",
        SpecialType.System_Object => "object",
        SpecialType.System_Boolean => "bool",
        SpecialType.System_Char => "char",
        SpecialType.System_SByte => "sbyte",
        SpecialType.System_Byte => "byte",
        SpecialType.System_Int16 => "short",
        SpecialType.System_UInt16 => "ushort",
        SpecialType.System_Int32 => "int",
        SpecialType.System_UInt32 => "uint",
        SpecialType.System_Int64 => "long",
        SpecialType.System_UInt64 => "ulong",
        SpecialType.System_Decimal => "decimal",
        SpecialType.System_Single => "float",
        SpecialType.System_Double => "double",
        SpecialType.System_String => "string",
        _ => null,
    };

    private string Print(ITypeSymbol type, bool annotated, bool keepDynamic)
    {
        string Inner(ITypeSymbol inner) => Print(inner, annotated, keepDynamic);

        if (StandIn?.Invoke(type) is { } standIn)
            return standIn;

        var mark = annotated && !isOblivious && type.NullableAnnotation == NullableAnnotation.Annotated && !type.IsValueType ? "?" : "";
        switch (type)
        {
            case IArrayTypeSymbol:
                // C# lists the ranks of a jagged array outermost first, and starts again after each '?'.
                var ranks = "";
                var element = type;
                while (element is IArrayTypeSymbol level && (ranks.Length == 0 || !annotated || !level.IsDeclaredNullable()))
                    (ranks, element) = ($"{ranks}[{new string(',', level.Rank - 1)}]", level.ElementType);
                return Inner(element) + ranks + mark;
            case IDynamicTypeSymbol:
                return (keepDynamic ? "dynamic" : "object") + mark;
            case ITypeParameterSymbol parameter:
                return (annotated ? Identifiers.Escape(parameter.Name) : parameter.DistinctName()) + mark;
            case IErrorTypeSymbol:
                HasUnboundType = true;
                return type.ToDisplayString();
            case INamedTypeSymbol { OriginalDefinition.SpecialType: SpecialType.System_Nullable_T } nullable:
                return Inner(nullable.TypeArguments[0]) + "?";
            case INamedTypeSymbol { IsTupleType: true, TupleElements.Length: > 1 } tuple:
                return "(" + string.Join(", ", tuple.TupleElements.Select(item => Inner(item.Type)
                    + (annotated && item.IsExplicitlyNamedTupleElement ? " " + Identifiers.Escape(item.Name) : ""))) + ")";
            case INamedTypeSymbol named:
                if (Keyword(named.SpecialType) is { } keyword)
                    return keyword + mark;

                NoteUseOf(named);
                var name = named.ContainingType is { } outer
                    ? $"{Inner(outer.WithNullableAnnotation(NullableAnnotation.None))}.{Identifiers.Escape(named.Name)}"
                    : Use(new Import(NamespaceOf(named), Identifiers.Escape(named.Name)));
                return named.Arity == 0 ? name + mark
                    : named.IsUnboundGenericType ? $"{name}<{new string(',', named.Arity - 1)}>"
                    : $"{name}<{string.Join(", ", named.TypeArguments.Select(Inner))}>{mark}";
            default:
                return type.ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat);
        }
    }
}
