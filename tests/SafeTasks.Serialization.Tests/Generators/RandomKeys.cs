using CsCheck;

namespace SafeTasks.Serialization.Tests;

/// <summary>
/// Declares types that are found by their own code. Each has <c>Make</c>, which builds one as a program would, and <c>Twin</c>, which
/// gives an equal one that was made in the process that asks.
/// </summary>
internal static class RandomKeys
{
    // In these, @ is the type and ~ a field whose name says nothing.
    private const string Members = """
            public static @ Make(string name, int n) => new(name, n);
            public @ Twin() => new(new string(Name.AsSpan()), N);
            public int CompareTo(@ other) =>
                Equals(other, null) ? 1 : string.CompareOrdinal(Name, other.Name) is var order and not 0 ? order : N.CompareTo(other.N);

        """;

    private const string Equality = """
            public string Name { get; } = name;
            public int N { get; } = n;
            public override bool Equals(object obj) => obj is @ other && other.Name == Name && other.N == N;

        """;

    private const string Operators = """
            public static bool operator ==(@ a, @ b) => Equals(a, b);
            public static bool operator !=(@ a, @ b) => !Equals(a, b);

        """;

    private const string Enumeration = """
        public sealed class @ : IComparable<@>
        {
            public static readonly @ Low = new("low"), High = new("high"), Top = new("top");
            private @(string name) => Name = name;
            public string Name { get; }
            public static @ Make(string name, int n) => n == 0 ? Low : n == 1 ? High : Top;
            public @ Twin() => Name == "low" ? Low : Name == "high" ? High : Top;
            public int CompareTo(@ other) => string.CompareOrdinal(Name, other?.Name);
        }

        """;

    private static readonly string[] Hashes =
    [
        "public override int GetHashCode() => HashCode.Combine(Name, N);",
        "private int ~; public override int GetHashCode() => ~ != 0 ? ~ : ~ = HashCode.Combine(Name, N);",
        "private int? ~; public override int GetHashCode() => ~ ??= Name.GetHashCode() ^ N;",
        "private readonly int ~ = HashCode.Combine(name, n); public override int GetHashCode() => ~;",
        "public static readonly @ Default = new(\"a\", 0); public override int GetHashCode() => Name.GetHashCode();",
        """
        private readonly HashSet<@Tag> _tags = [];
        private int ~;
        public void Label() => _tags.Add(new @Tag { Text = Name, Owner = this });
        public override int GetHashCode() => ~ != 0 ? ~ : ~ = string.Concat(_tags.Select(tag => tag.Text)).GetHashCode();
        """,
    ];

    /// <summary>Collections that lead back to the key, and that <see cref="RandomValues"/> fills once the key can be hashed.</summary>
    private static readonly string[] Links =
    [
        "HashSet<@>", "Dictionary<@, @>", "SortedSet<@>", "ConcurrentDictionary<@, int>", "FrozenSet<@>", "IReadOnlyDictionary<@, string>",
    ];

    public static string Declare(string name, PCG random)
    {
        var declaration = random.Below(8) switch
        {
            0 => $"public {random.Pick("sealed record", "record struct")} @(string Name, int N) : IComparable<@>\n{{\n{Members}}}\n",
            1 => Enumeration,
            _ => Class(random),
        };
        return declaration.Replace("@", name).Replace("~", random.Pick("_hash", "_memo", "_total"));
    }

    private static string Class(PCG random)
    {
        var hash = random.Pick(Hashes);
        var members = Members;
        var tag = "";
        if (hash.Contains("Label"))
        {
            members = members.Replace("new(", "Labelled(")
                + "static @ Labelled(string name, int n) { var key = new @(name, n); key.Label(); return key; }\n";
            tag = "public sealed class @Tag { public string Text; public @ Owner; }\n";
        }
        else if (hash.Contains("Default"))
        {
            members = members.Replace("=> new(name, n)", "=> n == 0 ? Default : new(name, n)");
        }

        var links = random.Below(3) == 0 || hash.Contains("Default") ? "" : $"    public {random.Pick(Links)} Links {{ get; set; }}\n";
        var operators = random.Below(2) == 0 ? Operators : "";
        var body = $"{members}{Equality}{operators}{links}    {hash}";
        return $"public sealed class @(string name, int n) : IComparable<@>\n{{\n{body}\n}}\n{tag}";
    }
}
