using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Columns;

/// <summary>The types that one column can hold, each with the name of its <c>ColumnKind</c> in the runtime.</summary>
internal static class ColumnKinds
{
    public const string Text = "Text";
    public const string Bytes = "Bytes";
    public const string Record = "Record";
    public const string List = "List";
    public const string Map = "Map";

    private const string Whole = "WholeNumber";
    private const string Real = "RealNumber";
    private const string Enumeration = "Enumeration";

    private static readonly (string Kind, string[] Types)[] Table =
    [
        (Text, ["String"]),
        ("Character", ["Char"]),
        ("Boolean", ["Boolean"]),
        (Whole, ["SByte", "Byte", "Int16", "UInt16", "Int32", "UInt32", "Int64", "UInt64", "Int128", "UInt128"]),
        (Whole, ["IntPtr", "UIntPtr", "Numerics.BigInteger"]),
        (Real, ["Half", "Single", "Double", "Decimal"]),
        ("Uuid", ["Guid"]),
        ("Date", ["DateOnly"]),
        ("DateTime", ["DateTime"]),
        ("DateTimeOffset", ["DateTimeOffset"]),
        ("Time", ["TimeOnly"]),
        ("Duration", ["TimeSpan"]),
    ];

    private static readonly string[] Lists =
    [
        "Generic.List", "Generic.IList", "Generic.IReadOnlyList", "Generic.ICollection", "Generic.IReadOnlyCollection",
        "Generic.IEnumerable", "Immutable.ImmutableArray", "Immutable.ImmutableList",
    ];

    private static readonly string[] Maps = ["Generic.Dictionary", "Generic.IDictionary", "Generic.IReadOnlyDictionary"];

    /// <summary>Null if the type is not a plain value.</summary>
    public static string? Of(ITypeSymbol type)
    {
        var value = type.NullableUnderlying() ?? type;
        return value.TypeKind == TypeKind.Enum
            ? Enumeration
            : Array.Find(Table, row => row.Types.Any(name => value.Is($"System.{name}"))).Kind;
    }

    /// <summary>Also knows bytes, lists and maps, if the format has them. Whether a type is a record takes a plan to say.</summary>
    public static string? Of(ITypeSymbol type, bool nests) => !nests ? Of(type) : (type.NullableUnderlying() ?? type) switch
    {
        IArrayTypeSymbol { IsSZArray: true, ElementType: var item } => item.SpecialType == SpecialType.System_Byte ? Bytes : List,
        var other when Lists.Any(name => other.Is($"System.Collections.{name}")) => List,
        var other when Maps.Any(name => other.Is($"System.Collections.{name}")) => Map,
        var other => Of(other),
    };

    /// <summary>The items of a list, or the keys and values of a map.</summary>
    public static IReadOnlyList<ITypeSymbol> ItemsOf(ITypeSymbol type) =>
        type is IArrayTypeSymbol array ? [array.ElementType] : ((INamedTypeSymbol)(type.NullableUnderlying() ?? type)).TypeArguments;

    public static bool IsNumber(string kind) => kind is Whole or Real;

    /// <summary>Whether the kind's methods take the type as an argument.</summary>
    public static bool IsGeneric(string kind) => kind is Whole or Real or Enumeration;

    /// <summary>Without annotations, any string may be null.</summary>
    public static bool IsNullable(ITypeSymbol type) =>
        type.IsValueType ? type.NullableUnderlying() is not null : type.NullableAnnotation != NullableAnnotation.NotAnnotated;
}
