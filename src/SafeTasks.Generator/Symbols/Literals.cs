using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace SafeTasks.Generator.Symbols;

/// <summary>Prints constants so that they mean the same under any culture.</summary>
internal static class Literals
{
    /// <summary>A parameter's default value, or null if it has none.</summary>
    public static string? DefaultOf(IParameterSymbol parameter, TypeNames namer) =>
        parameter.HasExplicitDefaultValue ? Constant(parameter.ExplicitDefaultValue, parameter.Type, namer) : null;

    public static string Constant(object? value, ITypeSymbol type, TypeNames namer)
    {
        if (value is null)
            return type.IsReferenceType || type.NullableUnderlying() is not null ? "null" : "default";
        if ((type.NullableUnderlying() ?? type) is not { TypeKind: TypeKind.Enum } enumType)
            return value is ITypeSymbol named ? $"typeof({namer.Plain(named)})" : Primitive(value);

        var member = enumType.GetMembers().OfType<IFieldSymbol>().FirstOrDefault(field => value.Equals(field.ConstantValue));
        if (member is null)
            return $"({namer.Plain(enumType)})({Primitive(value)})";
        namer.NoteUseOf(member);
        return $"{namer.Plain(enumType)}.{Identifiers.Escape(member.Name)}";
    }

    public static string Primitive(object value) => value switch
    {
        string text => StringLiteral.Of(text),
        char c => SymbolDisplay.FormatLiteral(c, quote: true),
        bool flag => flag ? "true" : "false",
        double number => Real(number, "double", Digits(number), "d"),
        float number => Real(number, "float", number.ToString("R", CultureInfo.InvariantCulture), "f"),
        decimal number => number.ToString(CultureInfo.InvariantCulture) + "m",
        _ => Integer(value, Convert.ToString(value, CultureInfo.InvariantCulture)),
    };

    private static string Integer(object value, string digits) => value switch
    {
        uint => digits + "u",
        long => digits + "L",
        ulong => digits + "UL",
        byte => $"(byte){digits}",
        sbyte => $"(sbyte){digits}",
        short => $"(short){digits}",
        ushort => $"(ushort){digits}",
        _ => digits,
    };

    // .NET Framework, where Visual Studio runs the generator, drops the sign of zero and can lose a digit with "R".
    private static string Real(double value, string type, string digits, string suffix) => value switch
    {
        double.NaN => $"{type}.NaN",
        double.PositiveInfinity => $"{type}.PositiveInfinity",
        double.NegativeInfinity => $"{type}.NegativeInfinity",
        0 => (1 / value < 0 ? "-0" : "0") + suffix,
        _ => digits + suffix,
    };

    private static string Digits(double value) =>
        value.ToString("R", CultureInfo.InvariantCulture) is var shortest
        && double.TryParse(shortest, NumberStyles.Float, CultureInfo.InvariantCulture, out var parsed) && parsed == value
            ? shortest
            : value.ToString("G17", CultureInfo.InvariantCulture);
}
