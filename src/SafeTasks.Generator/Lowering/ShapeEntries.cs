using System.Runtime.CompilerServices;
using SafeTasks.Generator.Lowering.Formatters;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Plans;
using SafeTasks.Shapes;

namespace SafeTasks.Generator.Lowering;

/// <summary>What a task or a published type adds to its assembly's table of shapes.</summary>
internal static class ShapeEntries
{
    private static readonly ConditionalWeakTable<Composite, string> Printed = new();

    public static string ClassOf(ShippingRules rules) =>
        $"global::{Names.GeneratedNamespace}.{FormatterSite.AssemblyName(rules.Compilation)}{rules.Version}Shapes";

    public static EquatableArray<string> Behind(IEnumerable<Shape> shapes) =>
        [.. shapes.SelectMany(shape => shape.Walk().Skip(1)).Select(composite => Printed.GetValue(composite, ShapeText.Entry))];

    /// <summary>Each entry once, in an order that does not depend on the tasks.</summary>
    public static EquatableArray<string> Merge(IEnumerable<string> entries) =>
        [.. entries.Distinct(SameText.Instance).Distinct().OrderBy(entry => entry[entry.IndexOf('@')..], StringComparer.Ordinal)];

    /// <summary>Most repeats are one string, which saves hashing it.</summary>
    private sealed class SameText : IEqualityComparer<string>
    {
        public static readonly SameText Instance = new();

        public bool Equals(string x, string y) => ReferenceEquals(x, y);

        public int GetHashCode(string text) => RuntimeHelpers.GetHashCode(text);
    }
}
