using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;

namespace SafeTasks.Serialization.Tests;

/// <summary>What code does decides what becomes of a member, alike whether it is read as source, as debug IL or as optimized IL.</summary>
public sealed class EvidenceTests
{
    // «a|b» is a where the types are the project's own, and b where they are a library's.
    private const string Program = """
        using System.Runtime.InteropServices;
        using Evidence;
        public static partial class Test
        {
            [DistributedTask] static void Lazy([Capture] LazyUnnamed a, [Capture] LazyFlagged b, [Capture] LazyThroughProperty c) { }
            [DistributedTask] static void Eager([Capture] EagerUnnamed a, [Capture] EagerInBase b, [Capture] EagerStruct[] c, [Capture] Trimmed d) { }
            [DistributedTask] static void Data([Capture] Saved a, [Capture] Numbered b, [Capture] Sharded c, [Capture] Striped d, [Capture] Slots<int> e) { }
            [DistributedTask] static void Helped([Capture] EagerBlended blended, [Capture] Ticketed ticketed) { }
            [DistributedTask] static void More([Capture] SortsCopy a, [Capture] GivenId b, [Capture] Stamped c, [Capture] Role d) { }
            [DistributedTask] static void Sized([Capture] SizedKey key) { } // warning SAFE206
            [DistributedTask] static void Adding([Capture] Adds adds) { } // warning SAFE206
            [DistributedTask] static void Adopting([Capture] Child child) { } // warning SAFE206
            [DistributedTask] static void Counting([Capture] Counts counts) { } // warning SAFE206
            [DistributedTask] static void Filling([Capture] Fills fills) { } // warning SAFE206
            [DistributedTask] static void Once([Capture] Ticket ticket) { } // warning SAFE206
            [DistributedTask] static void Stale([Capture] Noted noted) { } // warning SAFE206
            [DistributedTask] static void Table([Capture] Buckets buckets) { } // warning SAFE206
            [DistributedTask] static void Codes([Capture] ByCode byCode) { } // warning SAFE206
            [DistributedTask] static void Generic([Capture] Slots<string> slots) { } // warning SAFE206
            [DistributedTask] static void Locks([Capture] Guarded guarded) { }
            [DistributedTask] static void NoLock([Capture] NotGuarded data) { } // «warning SAFE210|no warning»
            [DistributedTask] static void NoMutex([Capture] Signal signal) { } // «error SAFE201|warning SAFE206»
            [DistributedTask] static void MaybeLock([Capture] Overwritten maybe) { } // warning SAFE206
            [DistributedTask] static void Constant([Capture] Labelled labelled) { } // warning SAFE206
            [DistributedTask] static void Zero([Capture] Zeroed zeroed) { }
            [DistributedTask] static void Statics([Capture] Role[] roles, [Capture] Setting setting, [Capture] Tier tier) { }
            [DistributedTask] static void Memory([Capture] Variant variant, [Capture] Padded padded) { }
            [DistributedTask] static void Fields([Capture] Overlaid overlaid) { } // warning SAFE206

            [DistributedTask] static int Reads([Capture] Feed feed) => feed.Count(); // warning SAFE209
            [DistributedTask] static Task<int> ReadsLater([Capture] List<Feed> feeds) => feeds[0].CountLaterAsync(); // warning SAFE209
            [DistributedTask] static int ReadsRow(Feed feed) => ((ISource)feed).Count(); // warning SAFE209
            [DistributedTask] static int ReadsView([Capture] Feed feed) => feed.Waiting.Count; // warning SAFE209
            [DistributedTask] static long FillsItself(Feed feed) { feed.Raise(); return feed.Id + feed.Measure(); }
            static Dataset<int> Inline(Dataset<Feed> feeds) => feeds.Map(feed => feed.Count()); // warning SAFE209
            static Dataset<int> InlineOther(Dataset<Feed> feeds) => feeds.Map(feed => feed.Id);

            static T Trip<T>(T closure, Action? between = null) where T : ITaskClosure<T>
            {
                var bytes = SafeTaskSerializer.Serialize(closure);
                Salted.Salt = 2;
                between?.Invoke();
                try { return SafeTaskSerializer.Deserialize<T>(bytes); }
                finally { Salted.Salt = 1; }
            }

            static string There(params object[] values)
            {
                Salted.Salt = 2;
                try { return string.Join(" ", values.Select(value => value is Func<bool> ask ? $"{ask()}" : $"{value.GetHashCode()}")); }
                finally { Salted.Salt = 1; }
            }

            static T Hashed<T>(T value) where T : notnull => value.GetHashCode() == 0 ? throw new ArgumentException() : value;

            static string Refusal(ITaskClosure closure)
            {
                try { return $"accepted {SafeTaskSerializer.Serialize(closure).Length}"; }
                catch (SafeTaskSerializationException refusal) { return refusal.Path; }
            }

            public static async Task<string[]> Run()
            {
                var part = new Salted("abc");
                var lazy = Trip(new LazyClosure(Hashed(new LazyUnnamed(part)), Hashed(new LazyFlagged(part)), Hashed(new LazyThroughProperty(part))));
                var eager = Trip(new EagerClosure(new(part), new(part), [new(part), default], new("ab")));
                var data = Trip(new DataClosure(new Saved(1).Mark(), Hashed(new Numbered()), new(part), new(), new()));
                var helped = Trip(new HelpedClosure(new(part), new("ab")));
                var more = Trip(new MoreClosure(new([part]), new("a", 42), Hashed(new Stamped(part)), Keys.Guest));
                var adds = new Adds(new(), part);
                var added = Trip(new AddingClosure(adds)).Adds;
                Tier.Paid.Reprice(12);
                var statics = Trip(new StaticsClosure([Whatever.Admin, Office.Hire(), new("admin")], new(), Tier.Paid), () => Tier.Paid.Reprice(9));
                var listed = Trip(new StaticsClosure([Crew.Pilot, Ground.Mechanic], new(), Tier.Free)).Roles;
                var padded = MemoryMarshal.Read<Padded>([1, 2, 3, 4]);
                var memory = Trip(new MemoryClosure(new() { Number = -42 }, padded));
                return
                [
                    There(lazy.A, lazy.B, lazy.C),
                    There(eager.A, eager.B, () => eager.C[0].Matches(part), eager.D, helped.Blended, helped.Ticketed),
                    Refusal(new EagerClosure(new(part), new(part), [], new(" ab "))),
                    $"{data.A} {There(data.B)} {data.C.Hash}",
                    await Trip(new LocksClosure(new(new object(), width: 3))).Guarded.UseAsync(),
                    Refusal(new MaybeLockClosure(new("data"))),
                    $"{Refusal(new ConstantClosure(new(isNamed: true)))} {Refusal(new ZeroClosure(new(isZero: true)))}",
                    $"{string.Join(" ", statics.Roles.Select(role => (object)role == Whatever.Admin || role == Office.Hire()))} {Alarm.Woken} {statics.Tier.Price}",
                    $"{memory.Variant.Number} {Convert.ToHexString(MemoryMarshal.AsBytes([memory.Padded]))}",
                    $"{There(more.A, more.B, more.C)} {Keys.LevelOf(more.D)} {adds.Cart.Items.Count} {added.Cart.Items.Count}",
                    $"{Crew.Aboard.Contains(listed[0])} {new[] { Ground.Mechanic }.Contains(listed[1])}",
                ];
            }
        }
        """;

    private static readonly string[] Expected =
    [
        "5 50 5", "50 5 True 4 5 3", "D._w", "453 77 True 501 4", "1 2", "Maybe._gate", "Labelled._tag Zeroed._tag",
        "True True False 0 12", "-42 01020304", "5 42 5 9 1 1", "True True"
    ];

    private static readonly string Types = SampleProgram.Text("Evidence");

    [Fact]
    public async Task It_decides_from_source() =>
        Assert.Equal(Expected, await new TestProject(Side("$1"), Types).Build().Verify().RunAsync<string[]>());

    [Theory]
    [InlineData(OptimizationLevel.Debug)]
    [InlineData(OptimizationLevel.Release)]
    public async Task It_decides_from_IL(OptimizationLevel level)
    {
        var library = SampleProgram.PlainLibrary(Types);
        library = library with { Compilation = library.Compilation.WithOptions(library.Compilation.Options.WithOptimizationLevel(level)) };

        Assert.Equal(Expected, await new TestProject(Side("$2")).Referencing(library).Build().Verify().RunAsync<string[]>(library));
    }

    [Fact]
    public void An_editor_that_sees_a_librarys_source_decides_as_a_build_does()
    {
        var (library, project) = (SampleProgram.PlainLibrary(Types), new TestProject(Side("$2")));
        var inEditor = project with { References = project.References.Add(library.Compilation.ToMetadataReference()) };

        Assert.Equal(project.Referencing(library).Build().GeneratedCode, inEditor.Build().Verify().GeneratedCode);
    }

    [Theory]
    [InlineData("public Shelf(int first) => _sizes.Add(first);", "// warning SAFE209")]
    [InlineData("public Shelf(List<int> given) => _sizes = given;", "// warning SAFE209")]
    [InlineData("public void Stock(int[] more) => _sizes.InsertRange(0, more);", "// warning SAFE209")]
    [InlineData("public Shelf(int id) => Id = id + _sizes.Count;", "")]
    public void An_initializer_serves_only_if_nothing_else_fills_the_member(string member, string expected) => new TestProject($$"""
        public sealed class Shelf
        {
            [MessagePack.IgnoreMember] private readonly List<int> _sizes = new() { 1, 2 };
            public int Id { get; set; }
            public int Count() => _sizes.Count;
            {{member}}
        }
        public static partial class Test
        {
            [DistributedTask] static int Count([Capture] Shelf shelf) => shelf.Count(); {{expected}}
        }
        """).Build().Verify();

    [Fact]
    public async Task No_automatic_setter_or_constructor_runs()
    {
        var build = new TestProject("""
            public sealed class Draft { public Draft(int id) => Id = id; public int Id { get; set; } public required string Title { get; init; } }
            public static partial class Test
            {
                [DistributedTask] static void Save([Capture] Draft draft) { }
                public static ITaskClosure Run() => new SaveClosure(new(1) { Title = "a" });
            }
            """).Build().Verify();

        Assert.DoesNotMatch(@"new (global::)?Draft|(Id|Title) = (id|title)", build.GeneratedCode);
        Wire.AssertShips(await build.RunAsync<ITaskClosure>());
    }

    [Fact]
    public async Task A_constructor_fills_a_librarys_fixed_list_again_but_not_what_is_pending()
    {
        var library = SampleProgram.PlainLibrary("""
            public interface IItem;
            public sealed class Policy
            {
                private readonly List<IItem?> _preventionEvents = [null, null];
                private readonly List<IItem?> _rules = [];
                public Policy() => _rules.Add(null);
                public void Flush() => _rules.Clear();
                public int Fixed => _preventionEvents.Count;
                public int Pending => _rules.Count;
            }
            """);
        var build = new TestProject("""
            [assembly: Shippable(typeof(Policy))]
            public static partial class Test
            {
                [DistributedTask] static int Fixed([Capture] Policy policy) => policy.Fixed;
                [DistributedTask] static int Pending([Capture] Policy policy) => policy.Pending; // warning SAFE209
                public static string Run() => SafeTaskSerializer.Deserialize<FixedClosure>(SafeTaskSerializer.Serialize(new FixedClosure(new())))
                    .Policy is var arrived ? $"{arrived.Fixed} {arrived.Pending}" : "";
            }
            """).Referencing(library).Build().Verify();

        Assert.Equal("2 0", await build.RunAsync<string>(library));
    }

    [Fact]
    public void A_member_that_the_task_fills_or_that_is_made_anew_gets_no_warning() => new TestProject("""
        using System.Text.RegularExpressions;
        using MessagePack;
        public sealed class Rule(string pattern)
        {
            [IgnoreMember] private readonly Dictionary<string, bool> _memo = [];
            [IgnoreMember] private readonly Regex _digits = new("[0-9]");
            [IgnoreMember] private Regex? _compiled;
            [IgnoreMember] public List<string> Notes { get; } = [];
            [field: IgnoreMember] public event Action? Matched;
            public bool Matches(string text)
            {
                Matched?.Invoke();
                return _memo.TryGetValue(text, out var known) ? known : _memo[text] = (_compiled ??= new(pattern)).IsMatch(text) || _digits.IsMatch(text);
            }
        }

        public static partial class Test
        {
            [DistributedTask] static bool Quiet([Capture] Rule rule) { rule.Notes.Add("tried"); return rule.Matches("a"); }
            [DistributedTask] static int Loud([Capture] Rule rule) => rule.Notes.Count; // warning SAFE209
        }
        """).Build().Verify();

    [Fact]
    public void Comparing_with_an_enumeration_value_that_can_change_gets_a_warning() => new TestProject(Types, """
        public static partial class Test
        {
            [DistributedTask] static bool IsPaid([Capture] Evidence.Tier tier) => tier == Evidence.Tier.Paid; // warning SAFE206
        }
        """).Build().Verify();

    [Fact]
    public async Task A_type_ships_beside_another_of_its_full_name()
    {
        var library = SampleProgram.PlainLibrary("""
            namespace Billing;
            public sealed record Address(string Town);
            public sealed record Parcel(Address Address) { public static Parcel To(string town) => new(new Address(town)); }
            """);
        var build = new TestProject("""
            namespace Billing { public sealed record Address(int Number); }
            public static partial class Test
            {
                [DistributedTask] static void Post([Capture] Billing.Parcel parcel, [Capture] List<Holder> own) { }
                public static ITaskClosure Run() => new PostClosure(Billing.Parcel.To("Ulm"), [new(new(7))]);
            }
            #pragma warning disable CS0436
            public sealed record Holder(Billing.Address Address);
            """).Referencing(library).Build().Verify();

        Wire.AssertShips(await build.RunAsync<ITaskClosure>(library));
    }

    [Fact]
    public Task A_library_is_not_the_framework_for_being_named_like_it() => SampleProgram.ShipAsync(
        "public static partial class Samples { static System.Shop.Tally Tally => new System.Shop.Tally().Add(); }",
        new TestProject("namespace System.Shop; public sealed class Tally { int _n; public Tally Add() { _n++; return this; } }")
        { Name = "System.Shop", GlobalUsings = [], Generators = [] }.Build().Verify());

    private static string Side(string which) => Regex.Replace(Program, "«(.*?)\\|(.*?)»", which);
}
