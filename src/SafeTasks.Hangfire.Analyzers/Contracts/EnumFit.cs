using System.Globalization;
using Microsoft.CodeAnalysis;
using SafeTasks.Hangfire.Analyzers.Json;

namespace SafeTasks.Hangfire.Analyzers.Contracts;

/// <summary>Holds the values of a stored enum against the type that reads them now.</summary>
internal static class EnumFit
{
    public static bool IsReadAs(StoredPart stored, string scalar) => stored.Kind == JsonShapes.Names
        ? scalar == "String"
        : stored.Members.TrueForAll(value => Scalars.Holds(scalar, decimal.Parse(value.Value, CultureInfo.InvariantCulture)));

    public static IEnumerable<JobFault> Faults(StoredPart stored, ITypeSymbol type)
    {
        var values = JsonForms.ValuesOf(type).ToList();
        return stored.Members
            .Select(old => stored.Kind == JsonShapes.Names ? ByName(old.Name, type, values) : ByNumber(old.Name, old.Value, type, values))
            .OfType<JobFault>();
    }

    private static JobFault? ByName(string name, ITypeSymbol type, List<IFieldSymbol> values) =>
        values.SelectMany(value => new[] { value.Name, JsonForms.TextOf(value) }).Contains(name, StringComparer.OrdinalIgnoreCase)
            ? null
            : new($"'{type.Name}' has no value '{name}' any more", $"Keep it, or mark its successor [EnumMember(Value = \"{name}\")]");

    private static JobFault? ByNumber(string name, string number, ITypeSymbol type, List<IFieldSymbol> values) =>
        values.Find(value => value.Name == name) is { } same
            ? JsonForms.NumberOf(same) == number
                ? null
                : new($"'{type.Name}.{name}' was stored as {number}, and is {JsonForms.NumberOf(same)} now", $"Write '{name} = {number}'")
            : values.Exists(value => JsonForms.NumberOf(value) == number)
                ? null
                : new($"'{type.Name}' has no value {number} any more, which was '{name}'", $"Keep '{name} = {number}'");
}
