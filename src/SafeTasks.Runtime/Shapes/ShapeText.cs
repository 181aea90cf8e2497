using System.Globalization;
using System.Text;

namespace SafeTasks.Shapes;

/// <summary>The readable form of a shape: a header line for each composite, and under it an indented line for each member.</summary>
internal static class ShapeText
{
    private const string Optional = "optional";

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

        var lines = new List<string>();
        foreach (var composite in composites)
        {
            lines.Add($"{composite.Kind.ToString().ToLowerInvariant()} @{labels[composite]} {composite.UnderlyingType}".TrimEnd());
            foreach (var member in composite.Members)
            {
                var line = $"  {FormatKey(composite, member.Key)} {Escape(member.Name)}".TrimEnd();
                if (member.Type is not null)
                    line += $": {Format(member.Type, c => "@" + labels[c], showsNull: true)}";
                lines.Add(member.IsOptional ? $"{line} {Optional}" : line);
            }

            lines.AddRange(composite.Instances.Select(name => $"  = {Escape(name)}"));
        }

        return string.Join("\n", lines);
    }

    public static string Format(WireType type, Func<Composite, string> reference, bool showsNull = false) => type switch
    {
        { Composite: { } composite } => reference(composite),
        { Arguments.Count: 0 } => type.Name,
        _ => $"{type.Name}<{string.Join(", ", type.Arguments.Select(argument => Format(argument, reference, showsNull)))}>",
    } + (showsNull && type.MayBeNull ? "?" : "");

    /// <exception cref="ShapeFormatException">The text is not a shape.</exception>
    public static Shape Parse(string text)
    {
        var lines = text.Split('\n').Select((line, index) => new Scanner(line.TrimEnd(), index)).Where(line => !line.AtEnd).ToList();
        var composites = new Dictionary<string, Composite>();
        var owners = new List<(Scanner Line, Composite Owner)>();
        Composite? root = null, current = null;
        foreach (var line in lines)
        {
            if (line.StartsWithNumber)
            {
                owners.Add((line, current ?? throw line.Fault("a member comes before any type")));
                continue;
            }

            if (line.Take('='))
            {
                (current ?? throw line.Fault("an instance comes before any type")).Instances.Add(Unescape(line.Word()));
                line.RequireEnd();
                continue;
            }

            if (!Enum.TryParse<CompositeKind>(line.Word(), ignoreCase: true, out var kind) || !line.Take('@'))
                throw line.Fault("expected 'object', 'map', 'union' or 'enum', then '@' and a name");
            var label = line.Word();
            if (composites.ContainsKey(label))
                throw line.Fault($"@{label} is declared twice");
            composites[label] = current = new Composite(kind, Unescape(label), kind == CompositeKind.Enum ? line.Word() : "");
            root ??= current;
            line.RequireEnd();
        }

        foreach (var (line, owner) in owners)
            owner.Members.Add(ParseMember(line, owner, composites));
        return new Shape(root ?? throw new ShapeFormatException(0, "the shape is empty"));
    }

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

    public static string Unescape(string text) => System.Text.RegularExpressions.Regex.Replace(
        text, "%([0-9A-F]{4})", match => ((char)Convert.ToInt32(match.Groups[1].Value, 16)).ToString());

    private static string FormatKey(Composite owner, long key) => owner.HasFields && key >= ShapeMember.GroupSize
        ? FormattableString.Invariant($"{key / ShapeMember.GroupSize}.{key % ShapeMember.GroupSize}")
        : key.ToString(CultureInfo.InvariantCulture);

    private static ShapeMember ParseMember(Scanner line, Composite owner, Dictionary<string, Composite> composites)
    {
        var key = 0L;
        foreach (var part in line.Word().Split('.'))
        {
            if (!long.TryParse(part, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var number))
                throw line.Fault("expected a member's number");
            key = (key * ShapeMember.GroupSize) + number;
        }

        if (owner.Members.Count > 0 && key <= owner.Members[owner.Members.Count - 1].Key)
            throw line.Fault("the members' numbers must ascend");

        var name = Unescape(line.Word());
        WireType? type = null;
        if (owner.Kind != CompositeKind.Enum)
            type = line.Take(':') ? ParseType(line, composites, depth: 0) : throw line.Fault("expected ':' and a type");
        var isOptional = owner.HasFields && !line.AtEnd && (line.Word() == Optional ? true : throw line.Fault("unexpected text"));
        line.RequireEnd();
        return new ShapeMember(key, name, type, isOptional);
    }

    private static WireType ParseType(Scanner line, Dictionary<string, Composite> composites, int depth)
    {
        var isReference = line.Take('@');
        var name = line.Word();
        if (name.Length == 0 || depth > 100)
            throw line.Fault("expected a type");
        if (isReference)
        {
            var composite = composites.TryGetValue(name, out var declared) ? declared : throw line.Fault($"@{name} is not declared");
            return new WireType(composite) { MayBeNull = line.Take('?') };
        }

        var arguments = new List<WireType>();
        if (line.Take('<'))
        {
            do
                arguments.Add(ParseType(line, composites, depth + 1));
            while (line.Take(','));
            if (!line.Take('>'))
                throw line.Fault("expected '>'");
        }

        return new WireType(name, [.. arguments]) { MayBeNull = line.Take('?') };
    }

    private sealed class Scanner(string line, int index)
    {
        private int _position;

        public bool AtEnd => Peek() == '\0';

        public bool StartsWithNumber => Peek() is '-' or (>= '0' and <= '9');

        public bool Take(char expected)
        {
            if (Peek() != expected)
                return false;
            _position++;
            return true;
        }

        public string Word()
        {
            Peek();
            var start = _position;
            while (_position < line.Length && (char.IsLetterOrDigit(line[_position]) || line[_position] is '_' or '.' or '-' or '%'))
                _position++;
            return line[start.._position];
        }

        public void RequireEnd()
        {
            if (!AtEnd)
                throw Fault("unexpected text");
        }

        public ShapeFormatException Fault(string reason) => new(index, reason);

        private char Peek()
        {
            while (_position < line.Length && char.IsWhiteSpace(line[_position]))
                _position++;
            return _position < line.Length ? line[_position] : '\0';
        }
    }
}

internal sealed class ShapeFormatException(int line, string reason) : FormatException(reason)
{
    /// <summary>Counted from zero.</summary>
    public int Line { get; } = line;
}
