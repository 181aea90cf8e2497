using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace SafeTasks.Shapes;

/// <summary>The readable form of a shape: a header line for each composite, and under it an indented line for each member.</summary>
internal static class ShapeText
{
    public const string Optional = "optional", Zero = "zero";

    /// <summary>A whole shape, as the contracts file has it.</summary>
    public static string Format(Shape shape)
    {
        var composites = shape.Walk();
        var labels = new Dictionary<Composite, string>();
        var taken = new HashSet<string>();
        foreach (var composite in composites)
        {
            var label = Escape(composite.Label);
            for (var n = 2; !taken.Add(label); n++)
                label = FormattableString.Invariant($"{Escape(composite.Label)}.{n}");
            labels[composite] = label;
        }

        return string.Join("\n", composites.SelectMany(composite =>
            LinesOf(composite, labels[composite], type => labels[type.Composite!], _ => Optional)));
    }

    /// <summary>One composite, as a <see cref="ShapeTable"/> has it.</summary>
    public static string Entry(Composite composite) => string.Join("\n",
    [
        .. LinesOf(
            composite,
            Escape(composite.Id),
            type => (type.IsPublished ? "!" : "") + Escape(type.Composite!.Id),
            member => member.DefaultsToZero ? Zero : Optional),
        .. composite.Removed.Select(name => $"  ~ {Escape(name)}"),
    ]);

    public static string Format(WireType type, Func<WireType, string> reference, bool showsNull = false) => type switch
    {
        { Composite: not null } => reference(type),
        { Arguments.Count: 0 } => type.Name,
        _ => $"{type.Name}<{string.Join(", ", type.Arguments.Select(argument => Format(argument, reference, showsNull)))}>",
    } + (showsNull && type.MayBeNull ? "?" : "");

    /// <summary>A type as a message shows it.</summary>
    public static string Display(WireType type) => Format(
        WithoutSubtypes(type),
        named => named.Composite!.Label is { Length: > 0 } label ? label + ItemNamesOf(named) : "another type",
        showsNull: true);

    public static string ItemNamesOf(WireType type) =>
        type.ItemNames.Count == 0 ? "" : $"({string.Join(", ", type.ItemNames.Select(Escape))})";

    /// <summary>Keeps a user's text from being read as punctuation.</summary>
    public static string Escape(string text)
    {
        var escaped = new StringBuilder();
        foreach (var c in text)
        {
            if (char.IsLetterOrDigit(c) || c is '_' or '.' or '-')
                escaped.Append(c);
            else
                escaped.Append('%').Append(((int)c).ToString("X4", CultureInfo.InvariantCulture));
        }

        return escaped.ToString();
    }

    public static string Unescape(string text) => text.Contains('%')
        ? Regex.Replace(text, "%([0-9A-F]{4})", match => ((char)Convert.ToInt32(match.Groups[1].Value, 16)).ToString())
        : text;

    private static WireType WithoutSubtypes(WireType type) =>
        type.Exact with { Arguments = [.. type.Exact.Arguments.Select(WithoutSubtypes)] };

    private static IEnumerable<string> LinesOf(
        Composite composite, string name, Func<WireType, string> nameOf, Func<ShapeMember, string> whenAbsent)
    {
        yield return $"{composite.Kind.ToString().ToLowerInvariant()} @{name} {composite.UnderlyingType}".TrimEnd();
        foreach (var member in composite.Members)
        {
            var line = $"  {FormatKey(composite, member.Key)} {Escape(member.Name)}".TrimEnd();
            if (member.Type is not null)
                line += $": {Format(member.Type, type => $"@{nameOf(type)}{ItemNamesOf(type)}", showsNull: true)}";
            yield return member.IsOptional ? $"{line} {whenAbsent(member)}" : line;
        }

        foreach (var instance in composite.Instances)
            yield return $"  = {Escape(instance)}";
    }

    private static string FormatKey(Composite owner, long key) => owner.HasFields && key >= ShapeMember.GroupSize
        ? FormattableString.Invariant($"{key / ShapeMember.GroupSize}.{key % ShapeMember.GroupSize}")
        : key.ToString(CultureInfo.InvariantCulture);
}
