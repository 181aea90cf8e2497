using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.VisualBasic;

namespace SafeTasks.Serialization.Tests;

public sealed class OtherAssemblyTests
{
    private const string PartlyShipping = """
        using Library;
        [assembly: Shippable(typeof(Rules))]
        public static partial class Test
        {
            [DistributedTask] static partial void Pending([Capture] Aggregate value) { } // warning SAFE206
            [DistributedTask] static partial void Vouched([Capture] Rules rules, [Capture] Quiet quiet) { }
            [DistributedTask] static partial void Leaks([Capture] Secret secret) { } // warning SAFE208
            [DistributedTask] static partial void Live([Capture] (Aggregate, Client) both) { } // error SAFE201
            [DistributedTask] static partial void Open([Capture] IRule rule) { } // error SAFE203
            static Dataset<Aggregate> Rows(SafeTaskEngine engine) => engine.Parallelize(new Aggregate[0]); // warning SAFE206

            public static string[] Run()
            {
                var vouched = Trip(new VouchedClosure(new("pre"), new Quiet().Raise()));
                return
                [
                    Send(_ => { }), Send(a => a.Raise()), Send(a => a.Stop()), Send(a => a.Keep()), Send(a => a.PropertyChanged += (_, _) => { }),
                    vouched.Rules.ToString(), vouched.Quiet.ToString(),
                ];
            }

            static T Trip<T>(T closure) where T : ITaskClosure<T> => SafeTaskSerializer.Deserialize<T>(SafeTaskSerializer.Serialize(closure));

            static string Send(Action<Aggregate> change)
            {
                var sent = new Aggregate { Id = 7 };
                change(sent);
                try { return Trip(new PendingClosure(sent)).Value is var got ? $"{got.Id} {got.Raise()}" : ""; }
                catch (SafeTaskSerializationException refusal) { return refusal.Path; }
            }
        }
        """;

    private static readonly Lazy<BuildResult> UsingItem = new(() => new TestProject("""
        public static partial class Test
        {
            [DistributedTask] static partial void Use([Capture] Item item) { }
            public static ITaskClosure Run() => new UseClosure(new());
        }
        """).Referencing(Unchecked("public class Base; public class Item : Base { int _n; public int N => _n; }")).Build().Verify());

    private static readonly BuildResult Library = SampleProgram.PlainLibrary(SampleProgram.Text("Library"));

    [Fact]
    public Task Its_types_arrive_whole_with_no_attribute() => SampleProgram.ShipAsync(SampleProgram.Text("FromLibrary"), Library);

    [Fact]
    public void An_editor_that_sees_the_source_generates_the_same_code_as_a_build()
    {
        var samples = SampleProgram.Project(SampleProgram.Text("FromLibrary"));
        var project = samples with { Sources = [.. samples.Sources, PartlyShipping.Replace("class Test", "class Other")] };

        var inEditor = project with { References = project.References.Add(Library.Compilation.ToMetadataReference()) };

        Assert.Equal(project.Referencing(Library).Build().GeneratedCode, inEditor.Build().Verify().GeneratedCode);
    }

    [Fact]
    public async Task A_member_that_cannot_ship_is_named_and_must_be_empty_unless_it_may_stay_behind()
    {
        var build = new TestProject(PartlyShipping).Referencing(Library).Build().Verify();

        var outcomes = await build.RunAsync<string[]>(Library);

        Assert.Equal(
            ["7 1", "Value._events[0]", "Value._token", "Value._bag[0]", "Value.PropertyChanged", "True False 1", "0 True True"], outcomes);
        Assert.Contains(
            "The capture 'value' may not ship whole: value._events (List<IEvent>) cannot ship: IEvent is an interface, and no "
            + "implementation can ship. A value is refused unless this is null or empty. If the task does not need it, "
            + "leave it behind with [assembly: Shippable(typeof(Aggregate))]. This also concerns value._bag, value._untyped, value._token, value._later, "
            + "value.PropertyChanged.",
            build.Messages);
        Assert.DoesNotContain(build.Messages, message => message.Contains("[Union") || message.Contains("IgnoreMember"));
    }

    [Theory]
    [InlineData("public class Base; public class Item : Base { int _n; int _added; public int N => _n + _added; }", "has the field _added")]
    [InlineData("public class Base; public class Item : Base { public int N => 0; }", "no longer has the field _n")]
    [InlineData("public class Base { int _added; public int M => _added; } public class Item : Base { int _n; public int N => _n; }", "Base in")]
    [InlineData("public class Base; public class Between : Base; public class Item : Between { int _n; public int N => _n; }", "other base")]
    public async Task A_swapped_assembly_is_refused(string swapped, string reason)
    {
        var closure = await UsingItem.Value.RunAsync<ITaskClosure>(Unchecked(swapped));

        Assert.Contains(reason, Wire.Refusal(closure).Reason);
    }

    [Fact]
    public async Task A_reference_assembly_gets_a_warning_and_its_types_are_refused_if_they_hide_anything()
    {
        var project = new TestProject("""
            using Library;
            [assembly: Shippable(typeof(Tracked<>))]
            public sealed class Parcel : Tracked<int>;
            public static partial class Test
            {
                [DistributedTask] static partial void Hides([Capture] Account account) { } // warning SAFE206
                [DistributedTask] static partial void Shows([Capture] Order order, [Capture] Day day, [Capture] Parcel parcel) { }
                public static ITaskClosure[] Run() =>
                    [new HidesClosure(new("a") { Code = "c" }), new ShowsClosure(new(1, new() { Name = "n" }, []), new(2), new() { Size = 3 })];
            }
            """);

        var build = (project with { References = project.References.Add(Library.ToReferenceAssembly()) }).Build().Verify();
        var closures = await build.RunAsync<ITaskClosure[]>(Library);

        Assert.Contains("has the field", Wire.Refusal(closures[0]).Reason);
        Wire.AssertShips(closures[1]);
    }

    [Fact]
    public async Task A_member_whose_assembly_is_not_referenced_here_must_be_null()
    {
        var dependency = new TestProject("public sealed class Engine;") { Name = "Dependency", GlobalUsings = [], Generators = [] }.Build();
        var library = new TestProject("""
            public sealed class Car
            {
                private readonly List<Engine> _spares = [];
                public Engine? Engine { get; set; }
                public int Seats { get; set; }
                public Car Built() { _spares.Add(new()); return this; }
            }
            """) { Name = "Library", GlobalUsings = [], Generators = [] }.Referencing(dependency).Build().Verify();

        var closures = await new TestProject("""
            public static partial class Test
            {
                [DistributedTask] static partial void Drive([Capture] Car car) { } // warning SAFE206
                public static ITaskClosure[] Run() => [new DriveClosure(new() { Seats = 4 }), new DriveClosure(new Car().Built())];
            }
            """).Referencing(library).Build().Verify().RunAsync<ITaskClosure[]>(library, dependency);

        Wire.AssertShips(closures[0]);
        Assert.Equal("Car._spares[0]", Wire.Refusal(closures[1]).Path);
    }

    [Fact]
    public Task Shippable_there_carries_private_state() => SampleProgram.ShipAsync(
        """
        using SafeTasks.Domain;
        public static partial class Samples
        {
            static Dictionary<string, Tally?> Tallies => new() { ["a"] = new Tally().Add(3).Add(4), ["b"] = null };
            static IRule Rule => Rules.Above(2);
            static Pair<Tally> Generic => new(new Tally().Add(1)) { Boxed = new Tally().Add(2) };
            static Cell<int> GenericStruct => new(5);
            static (Mine, Bag<int>) NotPublished => ((Mine)new Mine().Add(6), new());
        }

        public sealed class Mine : Tally;
        """,
        ShippableLibrary());

    [Fact]
    public async Task Visual_Basic_auto_properties_arrive_unchanged()
    {
        const string Source = """
            Public Class Invoice
                Public Sub New(number As Integer)
                    Me.Number = number + 1
                End Sub
                Public ReadOnly Property Number As Integer
                Public Property Note As String = "none"
            End Class

            Public Class Stamp
                Public Sub New(text As String)
                    Length = Microsoft.VisualBasic.Len(text)
                End Sub
                Public ReadOnly Property Length As Integer
                Public Shared ReadOnly Property Style As Microsoft.VisualBasic.CompareMethod
            End Class
            """;
        using var image = new MemoryStream();
        var options = new VisualBasicCompilationOptions(OutputKind.DynamicallyLinkedLibrary);
        var library = VisualBasicCompilation.Create(
            "Basic", [VisualBasicSyntaxTree.ParseText(Source)], TestProject.DefaultReferences, options);
        Assert.True(library.Emit(image).Success);
        var project = SampleProgram.Project(
            """public static partial class Samples { static (Invoice, Stamp) Both => (new(1) { Note = null }, new("abc")); }""");

        var references = project.References.Add(MetadataReference.CreateFromImage(image.ToArray()));
        var build = (project with { References = references }).Build().Verify();

        Wire.AssertShips(await build.RunAsync<ITaskClosure>(build with { Compilation = library }));
    }

    private static BuildResult Unchecked(string source) => SampleProgram.PlainLibrary("#pragma warning disable CS0649\n" + source);

    private static BuildResult ShippableLibrary() => new TestProject("""
        using MessagePack;
        namespace SafeTasks.Domain;

        [Shippable]
        public partial class Tally
        {
            private readonly List<Entry> _entries = [];
            [IgnoreMember] private readonly object _gate = new();
            public Tally Add(int n) { lock (_gate) _entries.Add(new(n)); return this; }
            private sealed record Entry(int Amount);
        }

        [Shippable, Union(0, typeof(AboveRule))] public interface IRule;
        internal sealed class AboveRule(int limit) : IRule { public bool Holds(int n) => n > limit; }
        public static class Rules { public static IRule Above(int limit) => new AboveRule(limit); }

        [Shippable]
        public sealed class Pair<T>(T first)
        {
            public T First { get; } = first;
            public T? Second { get; set; }
            public object? Boxed { get => Second; set => Second = (T?)value; }
        }

        [Shippable] public readonly struct Cell<T>(T value) { public T Value => value; }
        [Shippable] public sealed class Bag<T> { private readonly List<T> _items = []; public int Count => _items.Count; }
        """) { Name = "SafeTasks.Domain" }.Build().Verify();
}
