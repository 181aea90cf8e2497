namespace SafeTasks.Contracts.Tests;

/// <summary>Seeded graphs of records, each with members appended at random and perhaps one more change.</summary>
public class RandomEvolutionTests
{
    private const int TypeCount = 5;

    private static readonly (string Type, string Value)[] Wrappers =
    [
        ("{0}", "{1}"),
        ("{0}?", "null"),
        ("List<{0}>", "new List<{0}> {{ {1}, {1} }}"),
        ("IReadOnlyList<{0}>", "new {0}[] {{ {1} }}"),
        ("Dictionary<string, {0}>", "new Dictionary<string, {0}>(StringComparer.OrdinalIgnoreCase) {{ [\"k\"] = {1} }}"),
        ("Tuple<int, {0}>", "new Tuple<int, {0}>(4, {1})"),
        ("Broadcast<{0}>", "Broadcast.Of<{0}>({1})"),
    ];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 12)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Appended_members_never_disturb_the_others(int seed) => CompatibleChangeTests.Grows(Graph(new Random(seed), changed: null));

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_compiler_names_a_change_exactly_when_a_worker_would_refuse_it(int seed)
    {
        var random = new Random(seed);
        var (old, @new) = Graph(random, changed: random.Next(TypeCount)).Versions();
        var (before, after) = (new Deployed(old), new Deployed(@new.After(old)));

        var isRefused = Record.Exception(() => after.Rewrite(before.Write())) is SafeTaskSerializationException;

        Assert.Equal(isRefused ? "SAFE401" : "SAFE402", Assert.Single(after.Built.Diagnostics).Id);
        Assert.Equal(isRefused, after.Built.Messages.Single().Contains(".Changed' in '", StringComparison.Ordinal));
    }

    // A type holds only later types, so values are finite and some types are out of reach. Appended members may refer to any type.
    private static Release Graph(Random random, int? changed)
    {
        var (declarations, values) = (new string[TypeCount], new string[TypeCount]);
        for (var type = TypeCount - 1; type >= 0; type--)
        {
            var members = Enumerable.Range(0, random.Next(1, 4)).Select(_ =>
            {
                var inner = random.Next(type + 1, TypeCount + 1);
                var (name, value) = inner == TypeCount ? ("long", $"{random.Next()}L") : ($"T{inner}", values[inner]);
                var wrapper = Wrappers[random.Next(Wrappers.Length)];
                return (Type: string.Format(null, wrapper.Type, name), Value: string.Format(null, wrapper.Value, name, value));
            }).ToList();
            string[] changes = ["«int→long» Changed", "int «Changed→Renamed»", "«int→int?» Changed"];
            var appended = Enumerable.Range(0, random.Next(type == 0 ? 1 : 0, 3))
                .Select(i => random.Next(2) == 0 ? $", T{random.Next(TypeCount)}? New{i} = null" : $", int New{i} = {random.Next()}");
            declarations[type] = $"public record T{type}({(type == changed ? changes[random.Next(changes.Length)] : "int Kept")}, "
                + $"{string.Join(", ", members.Select((member, i) => $"{member.Type} M{i}"))}«→{string.Concat(appended)}»);";
            values[type] = $"new T{type}({type}, {string.Join(", ", members.Select(member => member.Value))})";
        }

        return Release.OfTask("[Capture] T0 root", string.Join("\n", declarations), values[0]);
    }
}
