namespace SafeTasks.Serialization.Tests;

/// <summary>What widely used packages do, each in the smallest type that does it.</summary>
public sealed class SdkTests
{
    // Both packages compile this file.
    private const string SharedSource = """
        namespace Common
        {
            internal sealed class Segments(int only) : IEnumerable<int>
            {
                public IEnumerator<int> GetEnumerator() { yield return only; }
                System.Collections.IEnumerator System.Collections.IEnumerable.GetEnumerator() => GetEnumerator();
            }
        }
        """;

    private static readonly BuildResult Core = Package("Core", """
        using System.Runtime.Serialization;
        public sealed class Body(IEnumerable<int> data)
        {
            public static Body Of(int only) => new(new Common.Segments(only));
            public override string ToString() => $"{data.GetType().Assembly.GetName().Name}{data.Single()}";
        }
        public readonly struct Variant
        {
            private static readonly object IsNumber = new(), IsNothing = new();
            private readonly object? _held;
            private Variant(object? held) => _held = held;
            public static Variant[] All => [new(IsNumber), new(IsNothing), new("text")];
            public override string ToString() => _held == IsNumber ? "number" : _held == IsNothing ? "nothing" : $"{_held}";
        }
        public sealed class Note
        {
            [NonSerialized] private MemoryStream _live = new();
            private byte[]? _saved;
            public long Length => _live.Length;
            public Note Add() { _live.WriteByte(1); return this; }
            [OnSerializing] private void Save(StreamingContext _) => _saved = _live.ToArray();
            [OnDeserialized] private void Load(StreamingContext _) => _live = new(_saved!);
        }
        public abstract class Shape;
        public class Ring : Shape;
        public sealed class Halo : Ring;
        [Microsoft.FSharp.Core.CompilationMapping(1)]
        public sealed class Option(int value) { internal readonly int item = value; public int Item => item; }
        namespace Microsoft.FSharp.Core
        {
            public sealed class CompilationMappingAttribute(int flags) : Attribute { public int Flags => flags; }
        }
        namespace Pay
        {
            public sealed record Card(int Number);
            public sealed record Wallet(Issuing.Card Issued);
            namespace Issuing { public sealed record Card(string Holder); }
        }
        """);

    private static readonly BuildResult Bus = Package(
        "Bus", "public static class Messages { public static Body Of(int only) => new(new Common.Segments(only)); }", Core);

    [Fact]
    public async Task Their_values_arrive_unchanged()
    {
        var build = new TestProject("""
            public static partial class Test
            {
                [DistributedTask] static void Copied([Capture] Body[] bodies) { }
                [DistributedTask] static void Marked([Capture] Variant[] variants) { }
                [DistributedTask] static void Saved([Capture] Note note, [Capture] Option option) { }
                [DistributedTask] static void Narrow([Capture] Shape?[] rings, [Capture] Shape?[] same, [Capture] Shape[] shapes) { }
                [DistributedTask] static void Namesakes([Capture] Pay.Wallet wallet, [Capture] Pay.Card card) { }

                public static string[] Run()
                {
                    Ring?[] rings = [null, new Halo(), new Ring()];
                    var arrays = Trip(new NarrowClosure(rings, rings, [new Halo()]));
                    var saved = Trip(new SavedClosure(new Note().Add().Add(), new(3)));
                    return
                    [
                        string.Join<Body>(" ", Trip(new CopiedClosure([Body.Of(1), Messages.Of(2)])).Bodies),
                        string.Join(" ", Trip(new MarkedClosure(Variant.All)).Variants),
                        $"{saved.Note.Length} {saved.Option.Item}",
                        $"{arrays.Rings} {arrays.Rings == arrays.Same} {arrays.Rings[1]} {arrays.Shapes}",
                        Trip(new NamesakesClosure(new(new("Ann")), new(1))).Wallet.Issued.Holder,
                    ];
                }

                static T Trip<T>(T closure) where T : ITaskClosure<T> => SafeTaskSerializer.Deserialize<T>(SafeTaskSerializer.Serialize(closure));
            }
            """).Referencing(Core, Bus).Build().Verify();

        Assert.Equal(["Core1 Bus2", "number nothing text", "2 3", "Ring[] True Halo Shape[]", "Ann"], await build.RunAsync<string[]>(Core, Bus));
    }

    [Fact]
    public async Task A_member_may_hold_one_of_the_frameworks_comparers()
    {
        var maps = Package("Maps", "public sealed record Map<T>(IEqualityComparer<T> Same, IComparer<T> Order);");
        var build = new TestProject("""
            public static partial class Test
            {
                [DistributedTask] static void Numbers([Capture] Map<int> map) { } // warning SAFE206
                [DistributedTask] static void Texts([Capture] Map<string> map) { } // warning SAFE206

                public static string Run()
                {
                    var numbers = new NumbersClosure(new(EqualityComparer<int>.Default, Comparer<int>.Default));
                    var texts = new TextsClosure(new(StringComparer.OrdinalIgnoreCase, Comparer<string>.Default));
                    var kept = $"{Trip(numbers).Map == numbers.Map} {Trip(texts).Map == texts.Map}";
                    try { return $"{Trip(new NumbersClosure(numbers.Map with { Order = Comparer<int>.Create((a, b) => b - a) }))}"; }
                    catch (SafeTaskSerializationException refusal) { return $"{kept} {refusal.Path}"; }
                }

                static T Trip<T>(T closure) where T : ITaskClosure<T> => SafeTaskSerializer.Deserialize<T>(SafeTaskSerializer.Serialize(closure));
            }
            """).Referencing(maps).Build().Verify();

        Assert.Equal("True True Map.Order", await build.RunAsync<string>(maps));
    }

    [Theory]
    [InlineData("Made++;", "// warning SAFE206")]
    [InlineData("Ids.Next();", "// warning SAFE206")]
    [InlineData("Ids.All.Add(this);", "// warning SAFE206")]
    [InlineData("Ids.ByName[name] = this;", "// warning SAFE206")]
    [InlineData("peers.Add(name);", "// warning SAFE206")]
    [InlineData("File.AppendAllText(name, \"\");", "// warning SAFE206")]
    [InlineData("Test = text => { Console.WriteLine(Made++); peers.Add(text); return true; };", "")]
    [InlineData("Ids.ByName[name] = Ids.Shared;", "")]
    public void A_constructor_that_must_run_again_is_reported_if_it_does_more_than_fill_the_object(string statement, string expected)
    {
        var rules = Package("Rules", $$"""
            public sealed class Rule
            {
                public static int Made;
                public Rule(string name, List<string> peers) { (Name, Peers, Test) = (name, peers, text => text == name); {{statement}} }
                public string Name { get; }
                public List<string> Peers { get; }
                [System.Text.Json.Serialization.JsonIgnore] public Func<string, bool> Test { get; }
            }
            public static class Ids
            {
                private static int s_last;
                private static object? s_shared;
                public static readonly List<object> All = [];
                public static readonly Dictionary<string, object> ByName = [];
                public static object Shared => s_shared ??= new();
                public static int Next() => Interlocked.Increment(ref s_last);
            }
            """);

        new TestProject($$"""
            public static partial class Test
            {
                [DistributedTask] static string Name([Capture] Rule rule) => rule.Name; {{expected}}
            }
            """).Referencing(rules).Build().Verify();
    }

    [Theory]
    [InlineData("Tools = [() => { }]", "// warning SAFE209")]
    [InlineData("Model = 2", "")]
    public void An_option_that_stays_behind_is_reported_if_the_project_sets_it_for_a_client(string setting, string expected)
    {
        var chat = Package("Chat", """
            public interface IClient { int Ask(Options options); }
            public sealed class Options
            {
                public int Model { get; set; }
                [System.Text.Json.Serialization.JsonIgnore] public List<Action>? Tools { get; set; }
            }
            """);

        new TestProject($$"""
            public static partial class Test
            {
                static Options Make() => new() { {{setting}} };
                [DistributedTask] static int Ask([Capture] Options options, [Resource] IClient client) => client.Ask(options); {{expected}}
                [DistributedTask] static int Model([Capture] Options options) => options.Model;
            }
            """).Referencing(chat).Build().Verify();
    }

    [Theory]
    [InlineData("List<Address>", true)]
    [InlineData("Dictionary<string, object>", true)]
    [InlineData("List<Mailbox>", false)]
    public void The_advice_to_vouch_names_the_data_that_would_stay_behind_too(string items, bool isLost)
    {
        var mail = Package("Mail", $$"""
            public abstract class Address;
            public sealed class Mailbox : Address;
            public sealed class Addresses { public {{items}} Items = []; public Action? Changed; }
            """);

        var build = new TestProject("""
            public static partial class Test
            {
                [DistributedTask] static void Send([Capture] Addresses to) { } // warning SAFE206
            }
            """).Referencing(mail).Build().Verify();

        Assert.Equal(isLost, build.Messages.Single().Contains("leaves Items behind too", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("", "// warning SAFE206", "")]
    [InlineData("[assembly: Shippable(typeof(Address))]", "", "ann")]
    public async Task Vouching_leaves_data_behind_only_with_a_warning(string vouching, string expected, string names)
    {
        var mail = Package("Mail", """
            public abstract class Address { public string Name = ""; public Action? Changed; }
            public sealed class Mailbox : Address;
            public sealed class Addresses
            {
                public List<Address> Items = [];
                public Action? Changed;
                public void Add(Address address) { address.Changed += () => Changed?.Invoke(); Items.Add(address); }
            }
            """);

        var build = new TestProject($$"""
            [assembly: Shippable(typeof(Addresses))]
            {{vouching}}
            public static partial class Test
            {
                [DistributedTask] static void Send([Capture] Addresses to) { } {{expected}}
                public static string Run()
                {
                    var to = new Addresses { Changed = () => { } };
                    to.Add(new Mailbox { Name = "ann" });
                    var arrived = SafeTaskSerializer.Deserialize<SendClosure>(SafeTaskSerializer.Serialize(new SendClosure(to))).To;
                    return string.Concat(arrived.Items.ConvertAll(address => address.Name));
                }
            }
            """).Referencing(mail).Build().Verify();

        Assert.All(build.Messages, message => Assert.Contains("add [assembly: Shippable(typeof(Address))]", message));
        Assert.Equal(names, await build.RunAsync<string>(mail));
    }

    [Fact]
    public void It_leaves_services_behind_without_one()
    {
        var mail = Package("Mail", """
            public interface ISender;
            public sealed class NoSender : ISender;
            public sealed class WireSender(System.IO.Stream wire) : ISender { public readonly System.IO.Stream Wire = wire; }
            public sealed class Draft { public ISender? Sender; public IFormatProvider? Format; public object? Tag; }
            """);

        new TestProject("""
            [assembly: Shippable(typeof(Draft))]
            public static partial class Test
            {
                [DistributedTask] static void Send([Capture] Draft draft) { }
            }
            """).Referencing(mail).Build().Verify();
    }

    private static BuildResult Package(string name, string source, params BuildResult[] used) =>
        new TestProject(source, SharedSource) { Name = name, GlobalUsings = [], Generators = [] }.Referencing(used).Build().Verify();
}
