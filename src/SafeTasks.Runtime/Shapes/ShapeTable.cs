using System.Globalization;

namespace SafeTasks.Shapes;

/// <summary>Composites as <see cref="ShapeText"/> prints them. Each is parsed when a shape first leads to it, and then shared.</summary>
internal sealed class ShapeTable(string text)
{
    private const int DeepestType = 100;

    private readonly Queue<(Composite Composite, Entry Entry, Scope Scope)> _unfilled = new();
    private Scope? _shared;

    /// <summary>Reads a shape that has all its types in it.</summary>
    /// <exception cref="ShapeFormatException">The text is not a shape.</exception>
    public static Shape Parse(string shape) => new ShapeTable("").Resolve(shape);

    /// <summary>Reads a shape whose first composite is the root, and which takes from the table those that it lacks.</summary>
    /// <exception cref="ShapeFormatException">The text is not a shape.</exception>
    public Shape Resolve(string shape)
    {
        var own = Index(shape, out var first);
        lock (_unfilled)
        {
            _shared ??= new(Index(text, out _), outer: null);
            var root = Find(first ?? throw new ShapeFormatException(0, "the shape is empty"), new(own, _shared))!;
            while (_unfilled.Count > 0)
            {
                var (composite, entry, scope) = _unfilled.Dequeue();
                foreach (var line in entry.Lines)
                    Add(line, composite, scope);
            }

            return new(root);
        }
    }

    private static Dictionary<string, Entry> Index(string source, out string? first)
    {
        var entries = new Dictionary<string, Entry>();
        var lines = source.Split('\n');
        Entry? current = null;
        first = null;
        for (var index = 0; index < lines.Length; index++)
        {
            var line = new ShapeLine(lines[index], index);
            if (line.AtEnd)
                continue;
            if (!line.IsHeader)
            {
                (current ?? throw line.Fault("a member comes before any type")).Lines.Add(line);
                continue;
            }

            if (!Enum.TryParse<CompositeKind>(line.Word(), ignoreCase: true, out var kind) || !line.Take('@'))
                throw line.Fault("expected 'object', 'map', 'union' or 'enum', then '@' and a name");
            var id = line.Word();
            if (entries.ContainsKey(id))
                throw line.Fault($"@{id} is declared twice");

            entries[id] = current = new(kind, kind == CompositeKind.Enum ? line.Word() : "", []);
            first ??= id;
            line.RequireEnd();
        }

        return entries;
    }

    private Composite? Find(string id, Scope scope)
    {
        if (scope.Made.TryGetValue(id, out var composite))
            return composite;
        if (!scope.Entries.TryGetValue(id, out var entry))
            return scope.Outer is { } outer ? Find(id, outer) : null;

        var name = ShapeText.Unescape(id);
        scope.Made[id] = composite = new Composite(entry.Kind, name.Split('.')[0], entry.UnderlyingType) { Id = name };
        _unfilled.Enqueue((composite, entry, scope));
        return composite;
    }

    private void Add(ShapeLine line, Composite owner, Scope scope)
    {
        if (line.Take('='))
            owner.Instances.Add(ShapeText.Unescape(line.Word()));
        else if (line.Take('~'))
            owner.Removed.Add(ShapeText.Unescape(line.Word()));
        else
            owner.Members.Add(ReadMember(ref line, owner, scope));
        line.RequireEnd();
    }

    private ShapeMember ReadMember(ref ShapeLine line, Composite owner, Scope scope)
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

        var name = ShapeText.Unescape(line.Word());
        if (owner.Kind == CompositeKind.Enum)
            return new(key, name, type: null);

        var type = line.Take(':') ? ReadType(ref line, scope, depth: 0) : throw line.Fault("expected ':' and a type");
        var whenAbsent = owner.HasFields ? line.Word() : "";
        return whenAbsent is "" or ShapeText.Optional or ShapeText.Zero
            ? new(key, name, type, isOptional: whenAbsent.Length > 0) { DefaultsToZero = whenAbsent == ShapeText.Zero }
            : throw line.Fault("unexpected text");
    }

    private WireType ReadType(ref ShapeLine line, Scope scope, int depth)
    {
        if (line.Take('@'))
            return ReadReference(ref line, scope);

        var name = line.Word();
        if (name.Length == 0 || depth > DeepestType)
            throw line.Fault("expected a type");

        var arguments = new List<WireType>();
        if (line.Take('<'))
        {
            do
                arguments.Add(ReadType(ref line, scope, depth + 1));
            while (line.Take(','));
            line.Require('>');
        }

        return new(name, [.. arguments]) { MayBeNull = line.Take('?') };
    }

    private WireType ReadReference(ref ShapeLine line, Scope scope)
    {
        var isPublished = line.Take('!');
        var id = line.Word();
        var composite = Find(id, isPublished ? scope.Within(id) : scope) ?? throw line.Fault($"@{id} is not declared");
        var items = new List<string>();
        if (line.Take('('))
        {
            do
                items.Add(ShapeText.Unescape(line.Word()));
            while (line.Take(','));
            line.Require(')');
        }

        return new(composite) { IsPublished = isPublished, ItemNames = items, MayBeNull = line.Take('?') };
    }

    private sealed record Entry(CompositeKind Kind, string UnderlyingType, List<ShapeLine> Lines);

    /// <summary>Within one of these, an entry is one composite.</summary>
    private sealed class Scope(Dictionary<string, Entry> entries, Scope? outer)
    {
        private readonly Dictionary<string, Scope> _published = [];

        public Dictionary<string, Entry> Entries => entries;

        public Scope? Outer => outer;

        public Dictionary<string, Composite> Made { get; } = [];

        public Scope Within(string publishedId) => outer?.Within(publishedId)
            ?? (_published.TryGetValue(publishedId, out var known) ? known : _published[publishedId] = new(entries, outer: null));
    }
}
