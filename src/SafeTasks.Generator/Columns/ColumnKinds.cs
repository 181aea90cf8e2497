using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Columns;

/// <summary>The types that one column can hold, each with the name of its <c>ColumnKind</c> in the runtime.</summary>
internal static class ColumnKinds
{
    public const string Text = "Text";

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

    /// <summary>Null if no column can hold the type.</summary>
    public static string? Of(ITypeSymbol type)
    {
        var value = type.NullableUnderlying() ?? type;
        return value.TypeKind == TypeKind.Enum
            ? Enumeration
            : Array.Find(Table, row => row.Types.Any(name => value.Is($"System.{name}"))).Kind;
    }

    /// <summary>Whether the kind's methods take the type as an argument.</summary>
    public static bool IsGeneric(string kind) => kind is Whole or Real or Enumeration;

    /// <summary>Without annotations, any string may be null.</summary>
    public static bool IsNullable(ITypeSymbol type) =>
        type.IsValueType ? type.NullableUnderlying() is not null : type.NullableAnnotation != NullableAnnotation.NotAnnotated;
}
