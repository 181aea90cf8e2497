namespace SafeTasks.Contracts.Tests;

/// <summary><c>«old→new»</c> marks what differs. The new version's arguments are what its build must read from old bytes.</summary>
public class CompatibleChangeTests
{
    private const string Item = "public record Item(int Id«→, string Unit = \"kg\"»);";

    [Theory]
    [InlineData("[Capture] int a«→, [Capture] int b = 7»", "1«→, 7»")]
    [InlineData("[Capture] int a«→, [Capture] string? b, [Capture] Guid? c»", "1«→, null, null»")]
    [InlineData("«→[Capture] decimal a = 1.50m, [Capture] DayOfWeek b = DayOfWeek.Friday»", "«→1.50m, DayOfWeek.Friday»")]
    [InlineData("[Capture] string? a«→, [Capture] string? b = \"x\"»", "null«→, \"x\"»")]
    [InlineData("[Capture] int a, «→[Capture] int b = 2, »CancellationToken token = default", "1«→, 2»")]
    [InlineData("[Capture] int a«→, [Capture] Broadcast<int[]>? b = null, [Capture] List<int>? c = null»", "1«→, null, null»")]
    public void A_capture_is_appended(string parameters, string arguments) => Grows(Release.OfTask(parameters, "", arguments));

    [Theory]
    [InlineData("public record T(int A«→, int B = 2, string? C = null»);", "new T(1«→, 2, null»)")]
    [InlineData("public record T(int A«→, int? B») { public int Z { get; init; } }", "new T(1«→, null») { Z = 9 }")]
    [InlineData("public record T(int A) { «→public int B { get; init; } = 4;» }", "new T(1) { «→B = 4» }")]
    [InlineData("public class T { public int A; «→public string? B;» }", "new T { A = 1 }")]
    [InlineData("public class T { «→public bool A; public decimal B; public DayOfWeek C; public float D; public ulong E;» }", "new T()")]
    [InlineData("public class T { «→public Guid A; public DateTime B; public char C; public (int, string) D; public int[] E = null!;» }", "new T()")]
    [InlineData("public class T { public T() { «→B = [1]; C = 2;» } «→public List<int> B { get; } public int C = 1;» }", "new T()")]
    [InlineData("public class T { «→public int B = Usual(); static int Usual() => 4;» }", "new T()")]
    [InlineData("public class T { public T(int a) { A = a; } public int A; «→public bool B { get; private set; }» }", "new T(1)")]
    [InlineData("public class T { «→public int A { get; set; } = 3;» }", "new T()")]
    [InlineData("public class T { public int A; «→public List<string> B { get; } = [\"x\", \"y\"];» }", "new T { A = 1 }")]
    [InlineData("public class T { public int A; «→public Dictionary<string, int> B = new(StringComparer.OrdinalIgnoreCase);» }", "new T()")]
    [InlineData("public class T { public int A; «→public TimeSpan B { get; private set; } = TimeSpan.FromMinutes(5);» }",
        "new T { A = 1 }")]
    [InlineData("public class T { public int A; «→const int Most = 8; int _b = Most * 2; public int B => _b;» }", "new T { A = 1 }")]
    [InlineData("public class T { public int A; «→public string? B { get; set; } = \"set\";» }", "new T { A = 1 }")]
    [InlineData("public class T { public T(int a) { A = Math.Abs(a); } public int A { get; } «→public int B { get; } = 6;» }", "new T(1)")]
    [InlineData("public class T(int a«→, int b = 5») { public int Sum => a«→ + b»; }", "new T(1)")]
    [InlineData("public class T { public int A; «→public U B = new(3);» } public record U(int C);", "new T { A = 1 }")]
    [InlineData("public class T { public int A; «→public T? Next;» }", "new T { A = 1 }")]
    [InlineData("public record struct T(int A«→, double B = 0.5»);", "new T(1)")]
    [InlineData("public struct T() { public int A; «→public int B = 2;» }", "new T { A = 1 }")]
    [InlineData("public record T(int A, T? Next«→, int B = 2»);", "new T(1, new T(2, new T(3, null)))")]
    [InlineData("public record T(Box<int> A, Box<Box<string>> B); public record Box<V>(V Value«→, int N = 1»);",
        "new T(new(1), new(new(\"x\")))")]
    [InlineData("public record T(U A«→, V? New = null»); public record U(int X); public record V(int Required, U Shared);",
        "new T(new(1))")]
    [InlineData("public record T(U A, V B); public record U(int X«→, V? Early = null»); public record V(int Y);", "new T(new(1), new(2))")]
    public void A_member_is_appended(string types, string value) =>
        Grows(Release.OfTask("[Capture] T t, [Capture] int end", types, value + ", 99"));

    [Theory]
    [InlineData("public class B { public int X; «→public int Y = 2;» } public class T : B { public int Z; }", "new T { X = 1, Z = 3 }")]
    [InlineData("public class B { «→public int Y = 2;» } public class T : B { public int Z; «→public int? W;» }", "new T { Z = 3 }")]
    [InlineData("public record B(int X) { «→public int Y = 2;» } public record T(int X, int Z«→, int W = 4») : B(X);", "new T(1, 3)")]
    [InlineData("public class T { [Key(0)] public int A; «→[Key(1)] public int B = 2;» [Key(3)] public int C; }", "new T { A = 1, C = 3 }")]
    [InlineData("public class T { «→[Key(9)] public int B = 2;» [Key(4)] public int A; }", "new T { A = 1 }")]
    [InlineData("public class T { «→[Key(0)] public string? B = \"b\";» [Key(4)] public int A; }", "new T { A = 1 }")]
    [InlineData("public class T { [Key(1)] public int A; «→[Key(5)] public int B = 2;» public int C; }", "new T { A = 1, C = 3 }")]
    [InlineData("public class B { [Key(0)] public int X; «→[Key(2)] public int Y = 2;» } public class T : B { [Key(1)] public int Z; }",
        "new T { Z = 3 }")]
    [InlineData("public class T { [Key(\"a\")] public int A; «→[Key(\"é b\")] public int B = 2;» }", "new T { A = 1 }")]
    [InlineData("[MessagePackObject(true)] public class B { public int X; «→public int Y = 2;» }"
        + "[MessagePackObject(true)] public class T : B { public int Z; }",
        "new T { X = 1, Z = 3 }")]
    public void Keys_and_base_classes_keep_their_places(string types, string value) => A_member_is_appended(types, value);

    [Theory]
    [InlineData("public enum T { A, B«→, C» }", "T.B")]
    [InlineData("public enum T : long { «→Least = long.MinValue, »A = -1, B = 5«→, C = 2, Most = long.MaxValue» }", "T.A")]
    [InlineData("[Flags] public enum T : ulong { A = 1, B = 1UL << 63«→, C = 2» }", "T.A | T.B")]
    [InlineData("public enum T { «→A» }", "(T)3")]
    [InlineData("[Union(1, typeof(A))«→, Union(0, typeof(B))»] public interface T; public record A(int X) : T; public record B(int Y) : T;",
        "new A(1)")]
    [InlineData("[Union(0, typeof(A))] public abstract record T { «→public int Y = 2;» } public record A(int X«→, int Z = 3») : T;",
        "new A(1)")]
    [InlineData("[Union(0, typeof(A))«→, Union(1, typeof(B))»] public record T(int X«→, int Y = 2»);"
        + "public record A() : T(0); public record B() : T(0);",
        "new T(1)")]
    [InlineData("[Union(0, typeof(U))] public interface T; [Union(0, typeof(A))] public interface U : T;"
        + "public record A(T? In«→, int Y = 2») : U;",
        "new A(new A(null))")]
    public void An_enum_or_union_grows(string types, string value) => A_member_is_appended(types, value);

    [Theory]
    [InlineData("Item[]", "[new(1), null!, new(2)]")]
    [InlineData("Item[,]", "new Item[,] { { new(1), new(2) }, { new(3), new(4) } }")]
    [InlineData("List<List<Item>?>", "[[new(1), new(2)], null, []]")]
    [InlineData("List<Item>", "[.. Enumerable.Range(0, 70_000).Select(i => new Item(i))]")]
    [InlineData("(IReadOnlyList<Item>, IEnumerable<Item>)", "(new Item[] { new(1), new(2) }, new Queue<Item>([new(3)]))")]
    [InlineData("(HashSet<Item>, Stack<Item>, LinkedList<Item>)", "([new(1), new(2)], new([new(3), new(4)]), new([new(5)]))")]
    [InlineData("(ImmutableArray<Item>, ImmutableArray<Item>?, ImmutableList<Item>)",
        "([new(1)], default(ImmutableArray<Item>), [new(2)])")]
    [InlineData("(Memory<Item>, ArraySegment<Item>, ArraySegment<Item>)", "(new Item[] { new(1) }, new([new(2), new(3)], 1, 1), default)")]
    [InlineData("Dictionary<string, Item>", "new(StringComparer.OrdinalIgnoreCase) { [\"a\"] = new(1), [\"b\"] = new(2) }")]
    [InlineData("Dictionary<Item, int[]>", "new() { [new(1)] = new int[100], [new(2)] = [] }")]
    [InlineData("IReadOnlyDictionary<int, Item>", "new SortedDictionary<int, Item> { [1] = new(1) }")]
    [InlineData("IEnumerable<KeyValuePair<string, Item>>", "new Dictionary<string, Item> { [\"a\"] = new(1), [\"b\"] = new(2) }")]
    [InlineData("IEnumerable<KeyValuePair<string, Item>>", "new List<KeyValuePair<string, Item>> { new(\"a\", new(1)) }")]
    [InlineData("PriorityQueue<Item, int>", "new([(new(1), 2), (new(2), 1)])")]
    [InlineData("Tuple<Item, int, int, int, int, int, int, Tuple<Item>>", "new(new(1), 2, 3, 4, 5, 6, 7, new(new(8)))")]
    [InlineData("(Item, int)?", "(new Item(1), 2)")]
    [InlineData("Broadcast<Dictionary<int, Broadcast<Item>>>",
        "Broadcast.Of(new Dictionary<int, Broadcast<Item>> { [1] = Broadcast.Of(new Item(1)) })")]
    [InlineData("(DateTime, DateTimeOffset, decimal, System.Numerics.Complex, string, byte[], Item)",
        "(new(5, DateTimeKind.Utc), default, 1.0m, new(1, 2), \"\\ud800\", [1], new(1))")]
    public void A_member_is_appended_inside_a_container(string type, string value) =>
        Grows(Release.OfTask($"[Capture] {type} items, [Capture] int end", Item, value + ", 99"));

    [Theory]
    [InlineData("[Capture] int a«→, [Capture] int b = 2»", "[Capture] string path", "1«→, 2», \"p\", 5")]
    [InlineData("[Capture] int a", "[Capture] string path«→, [Capture] int size = 3»", "1, \"p\"«→, 3», 5")]
    [InlineData("«→[Capture] int a = 1, »[Resource] TimeProvider? clock = null", "[Capture] string path", "«→1, »\"p\", 5")]
    [InlineData("[Capture] int a«→, [Capture] int size = 3»", "«→[Capture] int size»", "1«→, 3», 5")]
    public void Tasks_and_factories_grow_apart(string task, string factory, string arguments) => Grows(Release.OfTask(
        $"[Resource(nameof(First))] Stream first, [Resource(nameof(Second))] Stream second, {task}",
        arguments: arguments,
        factories: $"static Stream First({factory}) => Stream.Null; static Stream Second([Capture] int port) => Stream.Null;"));

    [Theory]
    [InlineData("[Capture«→, ShipsAs(\"taxRate\")»] int «taxRate→vat»", "", "1")]
    [InlineData("[Capture] T t", "public record T(«int A→[ShipsAs(\"A\")] int B»);", "new(1)")]
    [InlineData("[Capture] T t", "public class T { «public int A→[ShipsAs(\"A\")] public int B» { get; set; } = 3; }", "new()")]
    [InlineData("[Capture] T t", "[MessagePackObject(true)] public class T { «public int A→[Key(\"A\")] public int B» = 3; }", "new()")]
    [InlineData("[Capture] T t", "public enum T { «A→[ShipsAs(\"A\")] B» }", "0")]
    [InlineData("[Capture] «T→U» t", "public «record T→record struct U»(int A);", "new(1)")]
    [InlineData("[Capture] I t", "[Union(0, typeof(«A→B»))] public interface I; public record «A→B» : I;", "new «A→B»()")]
    [InlineData("[Capture] T t", "public class T { public int A; «→public int B => A; [IgnoreMember] public int C;» }", "new()")]
    [InlineData("«→[Resource] TimeProvider clock, CancellationToken token, »[Capture] int a« = 1→»", "", "1")]
    public void A_change_that_leaves_the_bytes_alone_needs_no_update(string parameters, string types, string arguments)
    {
        var (old, @new) = Release.OfTask(parameters, types, arguments).Versions();

        var deployed = new Deployed(@new.After(old));

        Assert.Empty(deployed.Built.Diagnostics);
        Assert.Equal(deployed.Write(), deployed.Rewrite(new Deployed(old).Write()));
    }

    [Theory]
    [InlineData("[Shippable] public class Money(int c) { «→int _s = 2; public int S => _s;» public int C => c; }")]
    [InlineData("public record Money(int Cents«→, string Currency = \"EUR\"») { public int Scale { get; init; } }")]
    [InlineData("public record Money(int Cents) { public int Scale { get; init; } «→public string? Note { get; init; }» }")]
    [InlineData("public record struct Money(int Cents«→, int Scale = 2»);")]
    [InlineData("public class Money(int c) { public int Cents { get; } = c; «→public bool IsNet { get; set; }» }")]
    [InlineData("public class Money() { public Money(int c) : this() => Cents = c; public int Cents; «→public int Scale { get; } = 2;» }")]
    public void A_type_of_a_library_grows(string type)
    {
        var (old, @new) = new Release(type).Versions();

        Grows(UserOf(old), UserOf(@new));
    }

    [Theory]
    [InlineData("public record Money(int Cents) { public int Scale { get; init; } }")]
    [InlineData("[Shippable] public record Money(int Cents) { public int Scale { get; init; } = 2; }")]
    [InlineData("public record struct Money(int Cents);")]
    public void A_record_moves_to_a_library(string type)
    {
        var old = Release.OfTask("[Capture] List<Money> prices", type, "[new(5)]");

        var deployed = new Deployed(UserOf(new Release(type)).After(old));

        Assert.Empty(deployed.Built.Diagnostics);
        Assert.Equal(new Deployed(old).Write(), deployed.Write());
    }

    [Fact]
    public void Damaged_old_bytes_are_refused_or_read_and_nothing_else()
    {
        var (old, @new) = Release.OfTask(
            "[Capture] Dictionary<string, List<I>> map, [Capture] Item[,] grid, [Capture] string text",
            Item + "[Union(0, typeof(A))] public interface I; public record A(Item Item, I? Next«→, int? More = null») : I;",
            "new(StringComparer.Ordinal) { [\"k\"] = [new A(new(1), new A(new(2), null))] }, new Item[,] { { new(3) } }, \"t\"").Versions();
        var (writer, reader) = (new Deployed(old), new Deployed(@new));
        var (bytes, named) = (writer.Write(StoredForm.Unchecked), writer.Write());

        for (var length = 0; length < bytes.Length; length++)
            reader.Refuse(bytes[..length]);
        reader.Refuse([.. bytes, 0]);
        reader.Refuse([.. bytes[..^2], .. Enumerable.Repeat<byte>(0x91, 1_000_000), 0]);
        byte[] codes = [0, 0x7f, 0x81, 0x92, 0xc0, 0xc7, 0xdd, 0xff];
        IEnumerable<byte[]> Damaged(byte[] whole) =>
            from index in Enumerable.Range(0, whole.Length) from code in codes select (byte[])[.. whole[..index], code, .. whole[(index + 1)..]];
        foreach (var damaged in Damaged(bytes).Concat(Damaged(named).Select(StoredForm.Reseal)))
        {
            var error = Record.Exception(() => SafeTaskSerializer.Deserialize(damaged, reader.Catalog));
            Assert.True(error is null or SafeTaskSerializationException, error?.ToString());
        }
    }

    internal static void Grows(Release both)
    {
        var (old, @new) = both.Versions();
        Grows(old, @new);
    }

    private static Release UserOf(Release library) => Release.OfTask("[Capture] List<Money> prices", arguments: "[new(5)]") with
    {
        Libraries = [(library.Project with { Name = "Library" }).Build().Verify()],
    };

    private static void Grows(Release old, Release @new)
    {
        var (before, after) = (new Deployed(old), new Deployed(@new.After(old)));

        Assert.Empty(before.Built.Diagnostics);
        Assert.Contains("new shape", Assert.Single(after.Built.Messages), StringComparison.Ordinal);
        Assert.Equal(after.Write(), after.Rewrite(before.Write()));
        Assert.Equal(after.Write(), after.Rewrite(before.Write(StoredForm.Unchecked)));
    }
}
