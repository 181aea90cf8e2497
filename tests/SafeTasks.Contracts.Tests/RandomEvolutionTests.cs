namespace SafeTasks.Contracts.Tests;

/// <summary>Seeded graphs of classes with shared objects, edited at random.</summary>
public class RandomEvolutionTests
{
    private const int TypeCount = 4;

    private static readonly (string Type, string Value)[] Wrappers =
    [
        ("{0}", "{1}"),
        ("List<{0}>", "[{1}, {1}]"),
        ("IReadOnlyList<{0}>", "new {0}[] {{ {1} }}"),
        ("Dictionary<string, {0}>", "new(StringComparer.OrdinalIgnoreCase) {{ [\"k\"] = {1} }}"),
        ("Tuple<int, {0}>", "new(4, {1})"),
    ];

    private static readonly Func<List<Member>, Random, bool>[] Edits =
    [
        (members, random) => Insert(members, random, new("New" + random.Next(), "bool", "false")),
        (members, random) => Insert(members, random, new("New" + random.Next(), "int", "7") { Initializer = " = 7;" }),
        (members, random) => Insert(members, random, new("New" + random.Next(), $"T{random.Next(TypeCount)}?", "null")),
        (members, random) => Take(members, random) is var moved && Insert(members, random, moved),
        (members, random) => Take(members, random) is var moved && Insert(members, random, moved),
        (members, random) => members.Count > 2 && members.Remove(members.FindLast(member => member.Type.StartsWith("int", StringComparison.Ordinal))),
        (members, random) => Retype(members, random.GetItems(["long", "int?", "decimal", "double?"], 1)[0]),
        (members, random) => random.Next(3) == 0 && Retype(members, random.GetItems(["short", "uint", "float"], 1)[0]),
        (members, random) => random.Next(3) == 0 && Insert(members, random, new("Needed" + random.Next(), "required int", "1")),
    ];

    public static TheoryData<int> Seeds =>
        [.. Enumerable.Range(0, 24 * int.Parse(Environment.GetEnvironmentVariable("SAFETASKS_SEEDS") ?? "1", provider: null))];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_compiler_reports_an_edit_exactly_when_a_worker_refuses_it_and_otherwise_every_value_arrives(int seed)
    {
        var random = new Random(seed);
        var types = Enumerable.Range(0, TypeCount).Select(type => MembersOf(type, random)).ToList();
        var isLarge = seed % 2 == 0;
        var old = ReleaseOf(types, isLarge);
        for (var edits = random.Next(1, 7); edits > 0;)
            edits -= Edits[random.Next(Edits.Length)](types[random.Next(TypeCount)], random) ? 1 : 0;
        var (stored, after) = (new Deployed(old).Write(), new Deployed(ReleaseOf(types, isLarge).After(old)));

        if (after.Built.Diagnostics.Any(diagnostic => diagnostic.Id == "SAFE401"))
            Assert.Contains("does not fit this build", after.Refuse(stored).Message, StringComparison.Ordinal);
        else
            Assert.Equal(after.Write(), after.Rewrite(stored));
    }

    // Each type holds the next, so that the value has them all, and perhaps any other, which makes cycles.
    private static List<Member> MembersOf(int type, Random random) =>
    [
        new("A", "int", $"{random.Next(100)}"),
        .. new[] { (type + 1) % TypeCount, random.Next(TypeCount) }.Select((inner, index) =>
        {
            var wrapper = Wrappers[random.Next(Wrappers.Length)];
            var name = $"T{inner}";
            return new Member($"M{index}", string.Format(null, wrapper.Type, name) + "?", string.Format(null, wrapper.Value, name, $"t{inner}"));
        }),
        new("B", "int", $"{random.Next(100)}"),
    ];

    private static bool Insert(List<Member> members, Random random, Member member)
    {
        members.Insert(random.Next(members.Count + 1), member);
        return true;
    }

    private static Member Take(List<Member> members, Random random)
    {
        var member = members[random.Next(members.Count)];
        members.Remove(member);
        return member;
    }

    private static bool Retype(List<Member> members, string type)
    {
        var index = members.FindIndex(member => member.Type == "int");
        if (index >= 0)
            members[index] = members[index] with { Type = type };
        return index >= 0;
    }

    private static Release ReleaseOf(List<List<Member>> types, bool isLarge)
    {
        var declarations = types.Select((members, type) =>
            $"public class T{type} {{ {string.Concat(members.Select(m => $"public {m.Type} {m.Name} {{ get; set; }}{m.Initializer} "))} }}");
        var blanks = types.Select((_, type) => $"var t{type} = Blank<T{type}>();");
        var stores = types.SelectMany((members, type) => members.Select(member => $"t{type}.{member.Name} = {member.Value};"));

        // A large type that the value does not hold makes the closure list only those that it does.
        var unused = string.Concat(Enumerable.Range(0, isLarge ? 100 : 0).Select(n => $"public int Column{n}; "));
        return Release.OfTask("[Capture] T0 root, [Capture] Unused? unused", arguments: "Values.Make(), null", types: $$"""
            public class Unused { {{unused}} }
            {{string.Join("\n", declarations)}}
            static class Values
            {
                public static T0 Make() { {{string.Concat(blanks.Concat(stores))}} return t0; }
                static T Blank<T>() => Activator.CreateInstance<T>();
            }
            """);
    }

    private sealed record Member(string Name, string Type, string Value)
    {
        public string Initializer { get; init; } = "";
    }
}
