using System.Reflection;
using System.Reflection.Emit;

namespace SafeTasks.Serialization.Tests;

/// <summary>Subtypes ship with no list, and what cannot is named.</summary>
public sealed class SubtypeTests
{
    private const string Trips = """
        public static partial class Test
        {
            static string Try<T>(T closure) where T : ITaskClosure<T>
            {
                try { return SafeTaskSerializer.Deserialize<T>(SafeTaskSerializer.Serialize(closure)).ToString() is null ? "" : "ships"; }
                catch (SafeTaskSerializationException error) { return error.Message; }
            }
        }
        """;

    [Fact]
    public Task Subtypes_of_two_assemblies_arrive_unchanged() => SampleProgram.ShipAsync(
        SampleProgram.Text("Hierarchies"), SampleProgram.PlainLibrary(SampleProgram.Text("HierarchyLibrary")));

    [Fact]
    public async Task A_subtype_that_cannot_ship_is_named_and_refused_when_it_is_met()
    {
        var build = new TestProject(Trips, """
            public interface IStep;
            public sealed record Pause(int Seconds) : IStep;
            public sealed record Upload(Stream Body) : IStep;
            public sealed record Call(Action Run) : IStep;
            public class Note;
            public sealed class Live : Note { public Stream? Body { get; set; } }
            public static partial class Test
            {
                [DistributedTask] static void Take([Capture] IStep step) { } // warning SAFE206
                [DistributedTask] static void Keep([Capture] Note note) { } // warning SAFE206
                public static string[] Run() =>
                [
                    Try(new TakeClosure(new Pause(1))), Try(new TakeClosure(new Upload(Stream.Null))),
                    Try(new KeepClosure(new Note())), Try(new KeepClosure(new Live())),
                ];
            }
            """).Build().Verify();

        Assert.Contains(build.Messages, message => message.Contains("refused: Call, Upload.", StringComparison.Ordinal));
        Assert.Collection(
            await build.RunAsync<string[]>(),
            pause => Assert.Equal("ships", pause),
            upload => Assert.Contains("it holds a Upload, which cannot ship: Upload.Body (Stream)", upload),
            note => Assert.Equal("ships", note),
            live => Assert.Contains("Live.Body (Stream", live));
    }

    [Fact]
    public async Task A_subtype_that_generated_code_cannot_name_stops_neither_its_base_nor_its_other_forms()
    {
        var library = SampleProgram.PlainLibrary("""
            public interface ITopic { static abstract string Name { get; } }
            public sealed class Inbox { public ITopic? Last { get; set; } public ITopic[]? All; }
            """);
        var build = new TestProject(Trips, """
            public class Note;
            public sealed class Tagged<T> : Note;
            public sealed class Held<T> : Note { public T? Value { get; set; } }
            public sealed class News : ITopic { public static string Name => "news"; }
            public sealed class About : Note { public ITopic? Topic { get; set; } }
            public sealed class Mail : Note { public Inbox Inbox { get; } = new(); }
            file sealed class Local;
            public static partial class Test
            {
                [DistributedTask] static void Keep([Capture] Note note) { } // warning SAFE206
                [DistributedTask] static void Post([Capture] ITopic topic) { } // error SAFE201
                static Note Tag<T>(T value) => new Tagged<T>();
                public static unsafe string[] Run() => Array.ConvertAll(
                    [
                        new Note(), Tag(1), new Mail(), Tag(new { Id = 1 }), new Tagged<Local>(), new Tagged<int*[]>(), new About(),
                        new Held<Action>(), (Note)Activator.CreateInstance(typeof(Held<>).MakeGenericType(typeof(int)))!,
                    ],
                    note => Try(new KeepClosure(note)));
            }
            """).Referencing(library).Build().Verify();

        Assert.All(
            (await build.RunAsync<string[]>(library)).Zip(
            [
                "ships", "ships", "ships", "such as an anonymous one", "type argument of Tagged<Local>", "argument of Tagged<int*[]>",
                "has static abstract members", "Held.Value (Action", "typeof(Held<Int32>)",
            ]),
            pair => Assert.Contains(pair.Second, pair.First));
    }

    [Fact]
    public async Task A_static_that_is_declared_with_a_base_arrives_as_the_workers_own()
    {
        var library = SampleProgram.PlainLibrary("""
            public interface IRule { static IRule Default { get; } = new Never(); }
            internal sealed class Never : IRule;
            public class Limit(int most) : IRule { public int Most => most; }
            public static class Rules { public static readonly IRule None = new Never(), Few = new Limit(3); }
            """);
        var build = new TestProject("""
            public sealed class Tight() : Limit(1);
            public static class Mine { public static Limit One { get; } = new Tight(); public static readonly IRule Two = new Limit(2); }
            public static partial class Test
            {
                [DistributedTask] static void Use([Capture] IRule[] rules) { }
                static IRule[] Sent { get; } = [IRule.Default, Rules.None, Rules.Few, Mine.One, Mine.Two, new Limit(3)];
                public static bool[] Run() =>
                    [.. SafeTaskSerializer.Deserialize<UseClosure>(SafeTaskSerializer.Serialize(new UseClosure(Sent)))
                        .Rules.Zip(Sent, ReferenceEquals)];
            }
            """).Referencing(library).Build().Verify();

        bool[] expected = [true, true, true, true, true, false];
        Assert.Equal(expected, await build.RunAsync<bool[]>(library));
    }

    [Fact]
    public void A_key_is_an_error_only_if_no_found_subtype_spares_it() => new TestProject("""
        public record Place(string City);
        public sealed record Route(List<string> Stops) : Place("");
        public interface IMixed;
        public interface IPlain;
        public sealed record Code(int Id) : IMixed;
        public sealed class Token : IMixed, IPlain;
        public static partial class Test
        {
            [DistributedTask] static int Add(int a, int b) => a + b;
            static object A(Dataset<(Place, int)> pairs) => pairs.ReduceByKey(new AddClosure()); // warning SAFE206
            static object B(Dataset<((int, IMixed), int)> pairs) => pairs.ReduceByKey(new AddClosure()); // warning SAFE206
            static object C(Dataset<(IPlain, int)> pairs) => pairs.ReduceByKey(new AddClosure()); // error SAFE205
            static object D(Dataset<((Place, Token), int)> pairs) => pairs.ReduceByKey(new AddClosure()); // error SAFE205
        }
        """).Build().Verify();

    [Fact]
    public void A_project_that_an_editor_gives_as_source_has_its_generic_subtypes_found_too()
    {
        var library = new TestProject("""
            public interface IEvent;
            internal sealed record Changed<T>(T Value) : IEvent;
            public static class Events { public static IEvent Of<T>(T value) => new Changed<T>(value); }
            """) { Name = "Library", Generators = [] }.CreateCompilation();

        new TestProject("""
            public sealed record Order(int Id);
            public static partial class Test
            {
                [DistributedTask] static void Raise([Capture] IEvent happened) { }
                public static object Run() => new RaiseClosure(Events.Of(new Order(1)));
            }
            """) { References = TestProject.DefaultReferences.Add(library.ToMetadataReference()) }.Build().Verify();
    }

    [Fact]
    public void A_service_is_an_error_and_data_that_holds_its_own_kind_is_none()
    {
        var library = SampleProgram.PlainLibrary("""
            public interface IStore;
            internal sealed class Session(HttpClient http) { public HttpClient Http => http; }
            internal sealed class Store(Session session) : IStore { public Session Session => session; }
            public interface IPart;
            internal sealed class Part : IPart { public Stream? Cached { get; set; } }
            public sealed class Holder { public IStore? Store { get; set; } }
            """);
        var build = new TestProject("""
            public interface IMailer;
            public sealed class Mailer(HttpClient http) : IMailer { public HttpClient Http => http; }
            public sealed class Retrying(IMailer inner) : IMailer { public IMailer Inner => inner; }
            public interface INothing;
            public interface ICategory;
            public sealed record Category(ICategory? Parent, List<ICategory> Children) : ICategory;
            public interface IJob;
            public sealed record Wait : IJob;
            public sealed record Mail(IMailer Mailer) : IJob;
            public sealed class ByLength : IComparer<string> { public int Compare(string? x, string? y) => 0; }
            public static partial class Test
            {
                [DistributedTask] static void Send([Capture] IMailer mailer) { } // error SAFE203
                [DistributedTask] static void Save([Capture] IStore store) { } // error SAFE203
                [DistributedTask] static void None([Capture] INothing nothing) { } // error SAFE203
                [DistributedTask] static void Tree([Capture] ICategory category) { }
                [DistributedTask] static void Jobs([Capture] IJob job) { } // warning SAFE206
                [DistributedTask] static void Parts([Capture] IPart part) { } // warning SAFE206
                [DistributedTask] static void Hold([Capture] Holder holder) { } // warning SAFE206
                [DistributedTask] static void Sort([Capture] IComparer<string> order) { } // warning SAFE206
                [DistributedTask] static void Other([Capture] IProgress<int> told) { } // error SAFE201
            }
            """).Referencing(library).Build().Verify();

        var mailer = Assert.Single(build.Messages, message => message.Contains("'mailer'", StringComparison.Ordinal));
        Assert.Contains("no implementation can ship: Mailer.http (HttpClient) is a connection", mailer);
        Assert.Contains("Retrying always holds IMailer. Take a service as a [Resource].", mailer);
        Assert.Contains(build.Messages, message => message.Contains("Store always holds Session", StringComparison.Ordinal));
    }

    [Fact]
    public async Task What_the_compiler_did_not_see_is_refused_with_a_remedy_that_fits()
    {
        var build = new TestProject(Trips, """
            using MessagePack;
            public class Entity;
            public sealed class Grade : IComparable { public int CompareTo(object? other) => 0; }
            public interface IEvent;
            public sealed record Plain : IEvent;
            public sealed record Changed<T> : IEvent;
            [Union(0, typeof(Listed))] public interface IClosed;
            public record Listed : IClosed;
            public sealed record Unlisted : IClosed;
            public sealed record Below : Listed;
            public static partial class Test
            {
                [DistributedTask] static void Save([Capture] Entity entity) { }
                [DistributedTask] static void Raise([Capture] IEvent happened) { }
                [DistributedTask] static void Close([Capture] IClosed value) { }
                [DistributedTask] static void Rank([Capture] IComparable value) { } // warning SAFE206
                public static Func<Type, string[]> Run() => proxy =>
                [
                    Try(new SaveClosure((Entity)Activator.CreateInstance(proxy)!)),
                    Try(new RaiseClosure((IEvent)Activator.CreateInstance(typeof(Changed<>).MakeGenericType(typeof(int)))!)),
                    Try(new CloseClosure(new Unlisted())), Try(new CloseClosure(new Below())), Try(new RankClosure(5)),
                ];
            }
            """).Build().Verify();
        var run = await build.RunAsync<Func<Type, string[]>>();
        var proxy = AssemblyBuilder.DefineDynamicAssembly(new("Proxies"), AssemblyBuilderAccess.Run).DefineDynamicModule("Proxies")
            .DefineType("EntityProxy", TypeAttributes.Public, run.Method.Module.GetType("Entity")).CreateType();

        Assert.Collection(
            run(proxy),
            message => Assert.Contains("Load the value without proxies", message),
            message => Assert.Contains("typeof(Changed<Int32>)", message),
            message => Assert.Contains("If IClosed lists its subtypes", message),
            message => Assert.Contains("it holds a Below", message),
            message => Assert.EndsWith("Declare the value with its real type.", message));
    }

    [Fact]
    public async Task A_class_keeps_its_bytes_when_it_gains_a_subtype()
    {
        const string Program = """
            public record Notice(int Id, List<int> Seen);
            public static partial class Test
            {
                [DistributedTask] static void Use([Capture] Notice notice) { }
                public static byte[] Run() => SafeTaskSerializer.Serialize(new UseClosure(new(1, [2])), new() { MaxFormat = 2 });
            }
            """;
        const string Subtypes = "public sealed record Sms() : Notice(0, []); public sealed class Numbers : List<int>;";

        var before = await new TestProject(Program).Build().Verify().RunAsync<byte[]>();

        Assert.Equal(before, await new TestProject(Program, Subtypes).Build().Verify().RunAsync<byte[]>());
    }

    [Fact]
    public async Task A_hidden_member_behind_an_interface_stays_behind()
    {
        var build = new TestProject("""
            public interface IEvent;
            public sealed record Paid : IEvent;
            public sealed class Order
            {
                [System.Text.Json.Serialization.JsonIgnore] public List<IEvent> Pending { get; } = [];
                [System.Text.Json.Serialization.JsonIgnore, ShipsAs("Past")] public List<IEvent> Past { get; } = [];
            }
            public static partial class Test
            {
                [DistributedTask] static void Use([Capture] Order order) { }
                public static (int, int) Run() => SafeTaskSerializer.Deserialize<UseClosure>(SafeTaskSerializer.Serialize(
                    new UseClosure(new() { Pending = { new Paid() }, Past = { new Paid() } }))).Order is var order
                    ? (order.Pending.Count, order.Past.Count) : default;
            }
            """).Build().Verify();

        Assert.Equal((0, 1), await build.RunAsync<(int, int)>());
    }

    [Fact]
    public async Task A_published_type_holds_the_subtypes_of_the_project_that_uses_it()
    {
        var library = new TestProject("""
            [Shippable] public record Notice(int Id);
            [Shippable] public abstract record Payment;
            public sealed record Cash : Payment;
            [Shippable] public sealed record Order(List<Notice> Notices, Payment Payment);
            """) { Name = "Library" }.Build().Verify();

        await SampleProgram.ShipAsync("""
            public sealed record Sms(string Phone) : Notice(1);
            public sealed record Card(int Number) : Payment;
            public static partial class Samples
            {
                static Notice[] Notices => [new(2), new Sms("5")];
                static Payment[] Payments => [new Cash(), new Card(3)];
                static Order Order => new([new Sms("6")], new Card(4));
            }
            """, library);
    }

    [Fact]
    public Task A_union_of_the_language_holds_its_cases_and_their_subtypes() => SampleProgram.ShipAsync("""
        public record Cat(string Name);
        public sealed record Lion(int Age) : Cat("Leo");
        [System.Runtime.CompilerServices.Union]
        public readonly struct Pet
        {
            public Pet(Cat value) => Value = value;
            public Pet(int? value) => Value = value;
            public Pet(string value) => Value = value;
            public Pet(IEnumerable<long> value) => Value = value;
            public object? Value { get; }
        }
        public static partial class Samples
        {
            static Pet[] Pets => [new(new Cat("Tom")), new(new Lion(3)), new(4), new("five"), new(new[] { 6L }), default];
        }
        namespace System.Runtime.CompilerServices { public sealed class UnionAttribute : Attribute; }
        """);
}
