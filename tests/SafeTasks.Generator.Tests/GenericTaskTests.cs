using SafeTasks.TestSupport;

namespace SafeTasks.Generator.Tests;

public sealed class GenericTaskTests
{
    private const string Checks = """
        public static class Checks
        {
            public static readonly LocalEngine Engine = new(new() { Strict = true });

            public static Dataset<T> Rows<T>(params T[] rows) => Engine.Parallelize(rows, partitions: 2);

            public static async Task<string> Show<T>(this Dataset<T> rows) => string.Join(",", await rows.CollectAsync());

            public static string Refusal(Action act)
            {
                try { act(); return "no refusal"; }
                catch (Exception error) { return error.GetBaseException().Message; }
            }
        }
        """;

    private const string Library = """
        namespace Lib;

        public interface IStep { Dataset<T> Apply<T>(Dataset<T> rows, T value); }

        internal sealed record Wrapped<T>(T Value);

        public static partial class Tools
        {
            [DistributedTask("show")] public static string Show<T>([Capture] T value) => $"{value}";

            [DistributedTask] private static string Tag<T>(int row, [Capture] Wrapped<T> tag) => $"{row}{tag.Value}";

            public static Dataset<string> Tagged<T>(this Dataset<int> rows, T tag) => rows.Map(new TagClosure<T>(new(tag)));

            public static Dataset<T> Except<T>(this Dataset<T> rows, T value) => rows.Filter(value, (row, v) => !Equals(row, v));

            public static IJobTask ShowLater<T>(T value) => new ShowClosure<List<T>>([value]);

            public static IJobTask One() => new ShowClosure<int>(1);

            public static IStep Step() => new Dropping();

            private sealed class Dropping : IStep
            {
                Dataset<T> IStep.Apply<T>(Dataset<T> rows, T value) => rows.Filter(value, (row, v) => Equals(row, v));
            }
        }
        """;

    private static readonly Lazy<BuildResult> Lib = new(() => new TestProject(Library) { Name = "Lib" }.Build().Verify());

    [Fact]
    public async Task Every_kind_of_task_runs_with_its_type_arguments()
    {
        var lines = await Run("""
            using System.Numerics;
            using MessagePack;
            using MessagePack.Formatters;
            using static Checks;

            public static partial class Job
            {
                [DistributedTask]
                public static partial bool IsAbove<T>(T row, [Capture] T limit) where T : IComparable<T> => row.CompareTo(limit) > 0;

                [DistributedTask] public static partial T Add<T>(T a, T b) where T : unmanaged, INumber<T> => a + b;
                [DistributedTask] public static List<T> Gather<T>(List<T> total, T row) => [.. total, row];
                [DistributedTask] public static List<T> Join<T>(List<T> a, List<T> b) => [.. a, .. b];
                [DistributedTask] public static IEnumerable<T> Twice<T>(T row) => [row, row];
                [DistributedTask] public static (T, int) Pair<T>(T row) => (row, 1);
                [DistributedTask] public static IEnumerable<T> First<T>([Partition] IEnumerable<T> rows) => rows.Take(1);
                [DistributedTask] public static void Drop<T>(T row) { }
                [DistributedTask] public static Task DropAll<T>([Partition] IAsyncEnumerable<T> rows) => Task.CompletedTask;
                [DistributedTask] public static string NameOf<T>() where T : allows ref struct => typeof(T).Name;
                [DistributedTask] public static bool Same<T>([Capture] T t, [Capture] T definition) => ReferenceEquals(t, definition);

                [DistributedTask]
                public static async Task<T?> Later<T>([Capture] T? value = default) where T : class?, IComparable<T>?
                {
                    await Task.Yield();
                    return value;
                }

                [DistributedTask]
                public static string Store<T>([Resource(nameof(Open), Scope = ResourceScope.Worker)] IList<T> all) => $"{all[0]}";

                [DistributedTask]
                public static string Loud<T>([Capture] T value, [Capture, MessagePackFormatter(typeof(Upper))] string text) => text + value;

                private static List<TItem> Open<TItem>([Capture] TItem seed) => [seed];
            }

            public sealed class Upper : IMessagePackFormatter<string>
            {
                public void Serialize(ref MessagePackWriter w, string value, MessagePackSerializerOptions o) => w.Write(value.ToUpper());
                public string Deserialize(ref MessagePackReader r, MessagePackSerializerOptions o) => r.ReadString()!;
            }

            public partial class Table<TKey> where TKey : notnull
            {
                [DistributedTask]
                public static string Name([Resource(nameof(Describe), Scope = ResourceScope.Worker)] string name) => name;

                [DistributedTask] private static TValue Find<TValue>(TKey row, [Capture] Dictionary<TKey, TValue> table) => table[row];

                public Dataset<TValue> Look<TValue>(Dataset<TKey> keys, TKey key, TValue value) =>
                    keys.Map(new FindClosure<TValue>(new() { [key] = value }));

                private static string Describe() => typeof(TKey).Name;
            }

            public static class Test
            {
                private sealed record Secret(int N);

                public static async Task<string[]> Run()
                {
                    var list = new List<int>();
                    await Rows(1).ForEachAsync(new Job.DropClosure<int>());
                    await Rows("a").ForEachPartitionAsync(new Job.DropAllClosure<string>());
                    return
                    [
                        await Rows(1, 5, 9).Filter(new Job.IsAboveClosure<int>(Limit: 4)).Show(),
                        $"{await Rows(1L, 2L).ReduceAsync(new Job.AddClosure<long>())}",
                        string.Concat(await Rows('a', 'b').AggregateAsync([], new Job.GatherClosure<char>(), new Job.JoinClosure<char>())),
                        await Rows("a").FlatMap(new Job.TwiceClosure<string>()).Map(new Job.PairClosure<string>())
                            .ReduceByKey(new Job.AddClosure<int>()).Show(),
                        await Rows(new Secret(1)).MapPartitions(new Job.FirstClosure<Secret>()).Show(),
                        await Engine.RunAsync(new Job.NameOfClosure<Stream>()) + await Engine.RunAsync(new Job.NameOfClosure<Local>()),
                        $"{await Engine.RunAsync(new Job.SameClosure<List<int>>(TValue: list, list))}",
                        await Engine.RunAsync(new Job.LaterClosure<string?>("x")) + await Engine.RunAsync(new Job.LaterClosure<string>()),
                        await Engine.RunAsync(new Job.StoreClosure<int>(Seed: 3)),
                        await Engine.RunAsync(new Job.LoudClosure<int>(1, "a")),
                        await Engine.RunAsync(new Table<int>.NameClosure()) + await Engine.RunAsync(new Table<char>.NameClosure()),
                        await new Table<int>().Look(Rows(1), 1, new Secret(2)).Show(),
                    ];
                }
            }

            internal sealed class Local : MemoryStream;
            """);

        Assert.Equal(
            ["5,9", "3", "ab", "(a, 2)", "Secret { N = 1 }", "StreamLocal", "True", "x", "3", "A1", "Int32Char", "Secret { N = 2 }"],
            lines);
    }

    [Fact]
    public async Task Lambdas_and_method_groups_take_the_type_arguments_of_their_caller()
    {
        var lines = await Run("""
            using System.Numerics;
            using static Checks;

            public partial class Outer<TA> where TA : struct
            {
                private static readonly string Prefix;

                static Outer() => Prefix = typeof(TA).Name;

                public Dataset<string> Field { get; } = Rows(1).Map(x => Prefix + x);

                public static Dataset<string> Both<TB>(TA? a) => Rows(1).Map(a, (x, c) => $"{Prefix}{typeof(TB).Name}{c}");

                public static Dataset<string> Group() => Rows(default(TA)).Map(Describe);

                private static string Describe(TA row) => $"{Prefix}{row}";
            }

            public class Closed<T>
            {
                public static string Name = typeof(T).Name;

                public Dataset<string> NeverNamed { get; } = Rows(1).Map(_ => typeof(T).Name);

                public Dataset<string> Names() => Rows(1).Map(x => typeof(T).Name + x);
            }

            public static class Test
            {
                public static async Task<string[]> Run() =>
                [
                    await Above(Rows("fig", "pear"), "kiwi", new { Unused = 1 }).Show(),
                    $"{await Sum(Rows(1.5, 2))}",
                    await Parse<short>(Rows("07")).Show() + await Parse<bool>(Rows("true")).Show(),
                    await Nested<int>().Show(),
                    await new Outer<int>().Field.Show() + await Outer<char>.Both<Uri>('c').Show() + await Outer<long>.Group().Show(),
                    await new Closed<byte>().Names().Show(),
                    await Groups(Rows(1)).Show() + await Groups(Rows("a")).Show(),
                ];

                public static string Text<T>(T row) => typeof(T).Name;

                public static string Any(object? row) => "any";

                static Dataset<T> Above<T, TOther>(Dataset<T> rows, T limit, TOther other) where T : IComparable<T> =>
                    rows.Filter(limit, (row, l) => row.CompareTo(l) > 0);

                static async Task<int> Sum<T>(Dataset<T> rows) where T : INumber<T> =>
                    await rows.AggregateAsync(0, (total, row) => total + int.CreateTruncating(row), (a, b) => a + b);

                static Dataset<string> Parse<T>(Dataset<string> rows) where T : IParsable<T> => rows.Map(text => $"{T.Parse(text, null)}");

                static Dataset<string> Groups<T>(Dataset<T> rows) => rows.Map(Text).Map(Text<string>).Map(x => x + typeof(T).Name);

                static Dataset<string> Nested<TA>()
                {
                    return Middle<char>();

                    static Dataset<string> Middle<TB>()
                    {
                        return Inner<TB[]>();

                        static Dataset<string> Inner<TC>() => Rows(1).Map(x => typeof(TA).Name + typeof(TB).Name + typeof(TC).Name);
                    }
                }
            }
            """);

        Assert.Equal(["pear", "3", "7True", "Int32CharChar[]", "Int321CharUricInt640", "Byte1", "StringInt32StringString"], lines);
    }

    [Fact]
    public async Task An_app_chooses_the_type_arguments_of_a_librarys_tasks()
    {
        var app = new TestProject(Checks, """
            using Lib;
            using SafeTasks.Generated;
            using static Checks;

            public sealed record Sale(int Cents);

            public static class Test
            {
                public static async Task<string[]> Run()
                {
                    var joined = new TaskCatalog([.. LibTasks.Catalog, .. AppTasks.Catalog]);
                    var byReflection = typeof(Tools).GetMethod("ShowLater")!.MakeGenericMethod(typeof(Guid));
                    var unseen = (IJobTask)byReflection.Invoke(null, [Guid.Empty])!;
                    return
                    [
                        await Rows(1).Tagged(new Sale(3)).Show(),
                        await Rows("a", "b").Except("a").Show(),
                        await Tools.Step().Apply(Rows('a', 'b'), 'a').Show(),
                        string.Join(" ", joined.Where(task => !task.IsInline).Select(task => task.Id).Order(StringComparer.Ordinal)),
                        $"{joined.TryGet("show<System.Int32>", out var one) && one == Tools.One().Definition}",
                        Refusal(() => SafeTaskSerializer.Serialize(unseen)),
                    ];
                }

                public static byte[] Store() => SafeTaskSerializer.Serialize(Tools.ShowLater((Name: "a", new Sale?[] { new(3) })));

                public static Type[] Named => [typeof(Tools.ShowClosure<int>), typeof(Tools.ShowClosure<int?[,]>)];
            }
            """).Referencing(Lib.Value).Build().Verify();

        var lines = await app.RunAsync<string[]>(Lib.Value);

        Assert.Equal(["1Sale { Cents = 3 }", "b", "a"], lines[..3]);
        Assert.Equal(
            "Lib.Tools.Tag<Sale> show<System.Collections.Generic.List<System.ValueTuple<System.String,Sale[]>>> show<System.Int32> "
            + "show<System.Nullable<System.Int32>[,]>",
            lines[3]);
        Assert.Equal("True", lines[4]);
        Assert.Contains("show<List<Guid>>", lines[5], StringComparison.Ordinal);
        Assert.Contains("Name the closure", lines[5], StringComparison.Ordinal);

        // A second copy of both assemblies has run no code that makes a closure.
        var stored = (byte[])app.Load(Lib.Value).GetType("Test")!.GetMethod("Store")!.Invoke(null, [])!;
        var catalog = (TaskCatalog)app.Load(Lib.Value).GetType("SafeTasks.Generated.AppTasks")!.GetProperty("Catalog")!.GetValue(null)!;
        Assert.Equal(stored, SafeTaskSerializer.Serialize(SafeTaskSerializer.Deserialize(stored, catalog)));
        await using var worker = new SafeTaskWorker(catalog);
        await worker.RunAsync(stored);
    }

    [Fact]
    public void A_type_argument_is_judged_where_it_is_chosen() => new TestProject("""
        using Lib;

        public static partial class Job
        {
            [DistributedTask] public static void Two<TA, TB>([Capture] TA a, [Capture] TB b) { }
            [DistributedTask] public static void Broken<T>([Capture] (T, Stream) value) { } // error SAFE201
            [DistributedTask] public static string Name<T>() => typeof(T).Name;
            [DistributedTask] public static object? Again<T>([Capture] T value) => null;
            [DistributedTask] public static void Chain<T>() => _ = new TwoClosure<T, int>(default!, 1);

            public static IJobTask Half<T>(T value) => new TwoClosure<T, Action>(value, () => { }); // error SAFE201
            public static IJobTask Whole<T>(T value) => new TwoClosure<T, T[]>(value, []);
            public static IJobTask Swap<TA, TB>(int n) => n == 0 ? new NameClosure<(TA, TB)>() : Swap<TB, TA>(n - 1);
            public static IJobTask Grow<T>(int n) => n == 0 ? new NameClosure<T>() : n == 1 ? Grow<List<T>>(n - 1) : Grow<T[]>(n - 1);

            public static void Use(Dataset<int> rows, Stream stream)
            {
                _ = new TwoClosure<int, Stream>(1, stream); // error SAFE201
                _ = new BrokenClosure<int>(default);
                _ = new NameClosure<Stream>();
                _ = new ChainClosure<Stream>(); // error SAFE201
                Half(1);
                Whole(1);
                Whole<object>(1); // error SAFE201
                Whole(new List<object>()); // warning SAFE210
                Whole(stream); // error SAFE201
                Whole(new { A = 1 }); // error SAFE004
                Swap<int, Stream>(3);
                Grow<int>(3); // error SAFE004
                Again(stream);
                rows.Tagged(stream); // error SAFE201
                Tools.ShowLater(stream); // error SAFE201
                Tools.Step().Apply<Stream>(null!, stream); // warning SAFE206
                new Holder<Stream>().Keep(stream);
                _ = nameof(Sender<object>.Dispose);
                new Holder<Stream>().Send(stream); // error SAFE201
                _ = new Either<Stream>(stream); // error SAFE201
                _ = new Either<Stream>(); // warning SAFE206
                Always<Stream> always = new(stream); // error SAFE201
            }
        }

        public sealed class Holder<T>
        {
            public T Keep(T value) => value;

            public IJobTask Send(T value) => Job.Whole(value);
        }

        public sealed class Either<T>()
        {
            public Either(T value) : this() => Job.Whole(value);
        }

        public sealed class Always<T>
        {
            public Always(T value) => Job.Whole(value);
        }

        public abstract class Sender<T> : IDisposable
        {
            public void Dispose() => Job.Whole<T>(default!);
        }

        public sealed class Fine : Sender<int>;

        public sealed class Faulty : Sender<Stream> // warning SAFE206
        {
            public void Close() => Dispose(); // error SAFE201
        }

        public partial class Twice<T>
        {
        #pragma warning disable CS0693
            [DistributedTask] public static void Run<T>() { } // error SAFE004

            public void Lambda<T>(Dataset<T> rows) => rows.Map(x => x); // error SAFE105
        }

        public class Shut<T>
        {
            private static int Secret() => 1;

            public void Run(Dataset<int> rows) => rows.Map(x => Secret()); // error SAFE002
        }
        """).Referencing(Lib.Value).Build().Verify();

    [Fact]
    public async Task Calls_are_followed_through_interfaces_and_base_classes()
    {
        var lines = await Run("""
            using static Checks;

            public interface IFlow<T> { Dataset<T> Data { get; } IFlow<T> Except(T value); IFlow<(T, int)> Pair(); IFlow<T[]> Wrap(); }

            public sealed record Flow<T>(Dataset<T> Data) : IFlow<T>
            {
                public IFlow<T> Except(T value) => new Flow<T>(Data.Filter(value, (row, v) => !Equals(row, v)));
                public IFlow<(T, int)> Pair() => new Flow<(T, int)>(Data.Map(row => (row, 1)));
                public IFlow<T[]> Wrap() => new Flow<T[]>(Data.Map(row => new[] { row }));
            }

            public interface ISend<T> { Dataset<string> Send(T value); }
            public interface IStep { Dataset<string> Apply<T>(T value); }

            public class Plain<TA>
            {
                public Dataset<string> Send(TA value) => Rows(1).Map(value, (_, v) => $"{v}");
                public Dataset<string> Apply<T>(T value) => Rows(1).Map(value, (_, v) => typeof(TA).Name + v);
            }

            public sealed class Sender<T> : Plain<T>, ISend<T>;
            public sealed class Step : Plain<byte>, IStep;

            public sealed class Tag<TA>(TA tag) : IStep
            {
                public Dataset<string> Apply<T>(T value) => Rows(1).Map((tag, value), (_, both) => $"{both}");
            }

            public class Stage<TA> { public virtual Dataset<string> Go<T>() where T : class, TA => Rows("base"); }

            public sealed class Strict<TA> : Stage<TA> where TA : Exception
            {
                public override Dataset<string> Go<T>() => Rows(1).Map(_ => typeof(T).Name);
            }

            public sealed class Errors : Stage<Exception>
            {
                public override Dataset<string> Go<T>() => Rows(1).Map(_ => default(T)?.Message ?? typeof(T).Name);
            }

            public static class Test
            {
                public static async Task<string[]> Run() =>
                [
                    await ((IFlow<int>)new Flow<int>(Rows(1, 2))).Pair().Pair().Except(((1, 1), 1)).Data.Show(),
                    await ((ISend<char>)new Sender<char>()).Send('a').Show(),
                    await ((IStep)new Step()).Apply(1).Show() + await ((IStep)new Tag<char>('t')).Apply(2L).Show(),
                    await Go(new Strict<Exception>()).Show() + await Go(new Errors()).Show(),
                    await new Stage<object>().Go<string>().Show(),
                ];

                static Dataset<string> Go(Stage<Exception> stage) => stage.Go<IOException>();
            }
            """);

        Assert.Equal(["((2, 1), 1)", "a", "Byte1(t, 2)", "IOExceptionIOException", "base"], lines);
    }

    [Fact]
    public async Task An_open_service_has_the_uses_that_the_program_asks_for()
    {
        var services = new TestProject("""
            public interface IQueue<T> { IJobTask<string> Put(T value); }

            public sealed class Jobs<T> : IQueue<T> where T : class
            {
                public IJobTask<string> Put(T value) => new Lib.Tools.ShowClosure<T>(value);
            }

            public sealed record Sale(int Cents);

            public static class Shop
            {
                public static IJobTask<string> Sell(object queue) => (queue as IQueue<int>)?.Put(1) ?? ((IQueue<Sale>)queue).Put(new(3));
            }
            """) { Name = "Services" }.Referencing(Lib.Value).Build().Verify();
        var app = new TestProject(Checks, """
            public static class Test
            {
                public static async Task<string[]> Run() =>
                [
                    await Checks.Engine.RunAsync(Shop.Sell(Resolve(typeof(Sale)))),
                    await Checks.Engine.RunAsync(((IQueue<string>)Resolve(typeof(string))).Put("a")),
                ];

                static object Resolve(Type item) => Activator.CreateInstance(typeof(Jobs<>).MakeGenericType(item))!;
            }
            """).Referencing(Lib.Value, services).Build().Verify();

        Assert.Equal(["Sale { Cents = 3 }", "a"], await app.RunAsync<string[]>(Lib.Value, services));

        // A project that lacks the task's own assembly could not make the use.
        new TestProject("public sealed class Other(Jobs<Uri> jobs) { public object All => jobs; } // warning SAFE004")
            .Referencing(services).Build().Verify();
    }

    [Fact]
    public async Task A_subtype_that_a_generic_task_makes_is_found()
    {
        var events = new TestProject("""
            public interface IEvent;

            public sealed record Changed<T>(T Value) : IEvent;

            public static partial class Events
            {
                [DistributedTask] private static IEvent Raise<T>(T row) => new Changed<T>(row);

                public static Dataset<IEvent> Of<T>(Dataset<T> rows) => rows.Map(new RaiseClosure<T>());
            }
            """) { Name = "Events" }.Build().Verify();
        var app = new TestProject(Checks, """
            using static Checks;

            public static partial class Test
            {
                [DistributedTask] public static IEvent Raise<T>(T row) => new Changed<T>(row);
                [DistributedTask] public static string Text(IEvent row) => $"{row}";

                public static async Task<string[]> Run() =>
                [
                    await Rows(1).Map(new RaiseClosure<int>()).Map(new TextClosure()).Show(),
                    await Events.Of(Rows('a')).Show(),
                ];

                // This call binds only once the closure is generated.
                static object Late() => Events.Of(Rows(default(IEvent)!).Map(new TextClosure()));
            }
            """).Referencing(events).Build().Verify();

        Assert.Equal(["Changed { Value = 1 }", "Changed { Value = a }"], await app.RunAsync<string[]>(events));
    }

    [Fact]
    public async Task A_generic_factory_is_called_once_for_its_type_arguments()
    {
        var lines = await Run("""
            using static Checks;

            public static partial class Job
            {
                [DistributedTask]
                public static int Plain([Resource(nameof(Shared.Make), Scope = ResourceScope.Worker)] Counter counter) => counter.Next();
            }

            public static partial class Job<T> where T : Counter, new()
            {
                [DistributedTask]
                public static int Plain([Resource(nameof(Shared.Make), Scope = ResourceScope.Worker)] T counter) => counter.Next();
            }

            public static class Shared { public static T Make<T>() where T : new() => new(); }

            public class Counter { private int _count; public int Next() => Interlocked.Increment(ref _count); }

            public sealed class Other : Counter;

            public static class Test
            {
                public static async Task<string[]> Run() =>
                [
                    $"{await Engine.RunAsync(new Job.PlainClosure())}",
                    $"{await Engine.RunAsync(new Job<Counter>.PlainClosure())}",
                    $"{await Engine.RunAsync(new Job<Other>.PlainClosure())}",
                ];
            }
            """);

        Assert.Equal(["1", "2", "1"], lines);
    }

    [Fact]
    public async Task A_type_parameter_may_have_the_name_of_a_generated_class()
    {
        var library = new TestProject("""
            public static partial class Staff<Definition>
            {
                [DistributedTask]
                public static string Hire<Worker>(Worker row, [Capture] Definition definition2) => $"{row}{definition2}";

                [DistributedTask]
                public static IEnumerable<Worker> First<Worker>([Partition] IEnumerable<Worker> rows) => rows.Take(1);
            }

            public static class Jobs
            {
                public static Dataset<Definition> Fill<Worker, Definition>(this Dataset<Worker> rows, Definition value) =>
                    rows.Map(value, (_, given) => given);
            }
            """) { Name = "Staff" }.Build().Verify();
        var app = new TestProject(Checks, """
            using static Checks;

            public static class Test
            {
                public static async Task<string[]> Run() =>
                [
                    await Rows(1).Map(new Staff<string>.HireClosure<int>("a")).Show(),
                    await Rows(2).MapPartitions(new Staff<string>.FirstClosure<int>()).Show(),
                    await Rows(3).Fill("b").Show(),
                ];
            }
            """).Referencing(library).Build().Verify();

        Assert.Equal(["1a", "2", "b"], await app.RunAsync<string[]>(library));
    }

    [Fact]
    public async Task What_cannot_be_a_use_is_named_and_stops_no_other()
    {
        var app = new TestProject(Checks, """
            using static Checks;

            public sealed record Note(int Number);

            [ShipsAs("Note")] public sealed record Memo(int Number);

            public sealed class Tagged<T> { [System.Text.Json.Serialization.JsonIgnore] public T? Tag; public int Number; }

            public class Stage<TA> { public virtual void Go<T>() where T : TA { } }

            public sealed class Texts : Stage<string>
            {
                public override void Go<T>() => Rows(1).Map(_ => typeof(T).Name); // error SAFE105
            }

            public static partial class Test
            {
                [DistributedTask] public static string Name<T>() => typeof(T).Name;
                [DistributedTask] public static void Loose<T>([Resource(nameof(Open))] List<T> all) { } // error SAFE301
                [DistributedTask] public static void Deep<T>([Resource(nameof(Nest))] List<T> all) { }

                public static async Task<string[]> Run() => [await Named<int>().Show(), await Engine.RunAsync(new NameClosure<dynamic>())];

                static List<T> Open<T>() where T : class => [];
                static List<T> Nest<T>([Resource(nameof(Nest))] List<T[]> inner) => []; // error SAFE301
                static Dataset<string> Named<Run>() where Run : allows ref struct => Rows(1).Map(_ => typeof(Run).Name);
                static void Tag<T>(Tagged<T> value) => Rows(1).Map(value, (_, v) => $"{v.Tag}");
                static void Number<T>(Tagged<T> value) => Rows(1).Map(value, (_, v) => v.Number);

                static unsafe void Faults()
                {
                    Named<Span<int>>(); // error SAFE004
                    _ = new NameClosure<int*[]>(); // error SAFE004
                    _ = new NameClosure<Note>(); // error SAFE004
                    _ = new NameClosure<Memo>(); // error SAFE004
                    _ = new NameClosure<object>();
                    Tag<Stream>(new()); // warning SAFE209
                    Number<Stream>(new());
                }
            }
            """).Build().Verify();

        Assert.Equal(["Int32", "Object"], await app.RunAsync<string[]>());
    }

    [Fact]
    public async Task An_assembly_that_is_out_of_date_stops_only_its_own_uses()
    {
        const string Old = """
            public static partial class Old
            {
                [DistributedTask] public static void Gone<T>() { }
            }
            """;
        var stale = new TestProject("""
            public static class Stale
            {
                public static string Start() => "started";

                public static object Use() => new Old.GoneClosure<int>();
            }
            """) { Name = "Stale" }.Referencing(new TestProject(Old) { Name = "Old" }.Build()).Build().Verify();
        var newer = new TestProject(Old.Replace("Gone", "Kept", StringComparison.Ordinal)) { Name = "Old" }.Build().Verify();
        var app = new TestProject(Checks, """
            public static class Test
            {
                public static string[] Run() => [Stale.Start(), TaskDefinition.Of<Old.KeptClosure<int>>().Id];
            }
            """).Referencing(newer, stale).Build().Verify();

        Assert.Equal(["started", "Old.Kept<System.Int32>"], await app.RunAsync<string[]>(newer, stale));
    }

    private static Task<string[]> Run(string source) => new TestProject(Checks, source).Build().Verify().RunAsync<string[]>();
}
