using Microsoft.CodeAnalysis;

namespace SafeTasks.Generator.Symbols;

/// <summary>Spells types as C# does, in full.</summary>
/// <param name="isOblivious">Whether nullable annotations are off where the text goes.</param>
internal class TypeNames(bool isOblivious)
{
    private static readonly SymbolDisplayFormat Short = SymbolDisplayFormat.MinimallyQualifiedFormat
        .RemoveMiscellaneousOptions(SymbolDisplayMiscellaneousOptions.EscapeKeywordIdentifiers);

    private static readonly TypeNames Anywhere = new(isOblivious: false);

    /// <summary>Equal for types that the runtime does not tell apart.</summary>
    public static string Key(ITypeSymbol type) => Anywhere.Plain(type);

    /// <summary>The same, and different for types of one name in two assemblies.</summary>
    public static string UniqueKey(ITypeSymbol type) =>
        Key(type) + string.Concat(type.Parts().Select(part => " " + part.ContainingAssembly?.Name).Distinct());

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

    /// <summary>Notes a type or member that the text names.</summary>
    public virtual void NoteUseOf(ISymbol symbol)
    {
    }

    /// <summary>What to write in place of the type, if anything.</summary>
    protected virtual string? Replace(ITypeSymbol type) => null;

    protected virtual string TopLevel(INamedTypeSymbol type) =>
        $"global::{(NamespaceOf(type) is { Length: > 0 } space ? space + "." : "")}{Identifiers.Escape(type.Name)}";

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

        if (Replace(type) is { } replacement)
            return replacement;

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
                    : TopLevel(named);
                return named.Arity == 0 ? name + mark
                    : named.IsUnboundGenericType ? $"{name}<{new string(',', named.Arity - 1)}>"
                    : $"{name}<{string.Join(", ", named.TypeArguments.Select(Inner))}>{mark}";
            default:
                return type.ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat);
        }
    }
}
