namespace SafeTasks.Serialization.Tests;

/// <summary>An immutable record keeps its identity where code can tell, and costs nothing where none can.</summary>
public sealed class EqualObjectTests
{
    private const string Harness = """
        public static partial class Test
        {
            [DistributedTask] static void Both([Capture] Stop from, [Capture] Stop to, [Capture] Stop other) { }

            // By objects, which shows nothing about any type.
            public static string Run()
            {
                var stop = new Stop(1);
                var got = SafeTaskSerializer.Deserialize<BothClosure>(SafeTaskSerializer.Serialize(new BothClosure(stop, stop, new(1))));
                object from = got.From, to = got.To, other = got.Other;
                return $"{from == to} {from == other}";
            }
        }
        """;

    private const string Listed = "[System.Text.Json.Serialization.JsonDerivedType(typeof(Stop), 1)]";

    private const string Comparers = """
        class Strict<T> : IEqualityComparer<T>
        {
            public bool Equals(T? a, T? b) => ReferenceEquals(a, b);
            public int GetHashCode(T a) => System.Runtime.CompilerServices.RuntimeHelpers.GetHashCode(a!);
        }
        class Strict : IEqualityComparer<object>
        {
            public new bool Equals(object? a, object? b) => a == b;
            public int GetHashCode(object a) => System.Runtime.CompilerServices.RuntimeHelpers.GetHashCode(a);
        }
        """;

    [Theory]
    [InlineData(true, "static bool Is(Stop a, Stop b) => ReferenceEquals(a, b);")]
    [InlineData(true, "static bool Is(Stop a, Stop b) => (object)a != b;")]
    [InlineData(true, "static bool Is(Stop a, Stop b) => a.Same(b); static bool Same<T>(this T a, T b) => ReferenceEquals(a, b);")]
    [InlineData(true, "static HashSet<Stop> Seen() => new(ReferenceEqualityComparer.Instance);")]
    [InlineData(true, "static int Count(Stop[] all) => all.Distinct(ReferenceEqualityComparer.Instance).Count();")]
    [InlineData(true, "static IEqualityComparer<Stop> Strict => ReferenceEqualityComparer.Instance;")]
    [InlineData(true, "static int Id(Stop a) => System.Runtime.CompilerServices.RuntimeHelpers.GetHashCode(a);")]
    [InlineData(true, "static System.Runtime.CompilerServices.ConditionalWeakTable<Stop, string> Notes() => [];")]
    [InlineData(true, "static Action Later() => () => { IEqualityComparer<Stop> strict = ReferenceEqualityComparer.Instance; };")]
    [InlineData(true, "static HashSet<Stop> Seen() => new(new Strict<Stop>());" + Comparers)]
    [InlineData(true, "static HashSet<Stop> Seen() => new(new Strict());" + Comparers)]
    [InlineData(false, "static HashSet<Uri> Seen(Stop a) => new(new Strict<Uri>()); static int Of(Stop a) => a.GetHashCode();" + Comparers)]
    [InlineData(false, "static bool Is(Stop a, Stop b) => a == b || ReferenceEquals(a, null) || (object)b == null;")]
    [InlineData(false, "static bool Is(object a, Stop b) => (Stop)a == b || ReferenceEquals(\"a\", a);")]
    [InlineData(false, "class Order : IComparer<Stop> { public int Compare(Stop? a, Stop? b) => ReferenceEquals(a, b) ? 0 : 1; }")]
    public async Task The_projects_code_decides(bool isKept, string code)
    {
        var build = new TestProject($"public sealed record Stop(int Id); static class Uses {{ {code} }}", Harness).Build().Verify();

        Assert.Equal($"{isKept} False", await build.RunAsync<string>());
    }

    [Theory]
    [InlineData(true, "public sealed record Route(Stop From, Stop To) { public bool IsLoop => ReferenceEquals(From, To); }")]
    [InlineData(true, "public static class Stops { public static bool Has(Stop[] all, Stop a) => all.Any(b => (object)a == b); }")]
    [InlineData(true, "partial record Stop { public bool Is(object other) => ReferenceEquals(this, other); }")]
    [InlineData(false, "public sealed record Route(Stop From, Stop To) { public bool IsLoop => From == To && From.Id == To.Id; }")]
    [InlineData(false, "public sealed record Route(Stop? From) { public bool IsOpen => From is null; }")]
    public async Task So_does_that_of_the_records_library(bool isKept, string code)
    {
        var library = new TestProject($"public sealed partial record Stop(int Id); {code}") { Name = "Maps", Generators = [] }.Build().Verify();
        var build = new TestProject(Harness).Referencing(library).Build().Verify();

        Assert.Equal($"{isKept} False", await build.RunAsync<string>(library));
    }

    [Fact]
    public async Task A_published_record_keeps_it_for_a_project_that_can_tell()
    {
        var library = new TestProject("[Shippable] public sealed record Stop(int Id);") { Name = "Maps" }.Build().Verify();
        var build = new TestProject("static class Uses { static bool Is(Stop a, Stop b) => ReferenceEquals(a, b); }", Harness)
            .Referencing(library).Build().Verify();

        Assert.Equal("True False", await build.RunAsync<string>(library));
    }

    [Theory]
    [InlineData("", "", false)]
    [InlineData("", "", true)]
    [InlineData(Listed, "", false)]
    [InlineData(Listed, "", true)]
    [InlineData("", "public static readonly Stop One = new(1), Two = new(2);", false)]
    [InlineData("", "public int Visits { get; set; }", true)]
    [InlineData("", "public Stop? Next { get; set; }", true)]
    public async Task It_is_kept_behind_an_interface_and_object(string list, string member, bool isPublished)
    {
        var types = $"{list} public interface IPlace; [Shippable] public sealed record Stop(int Id) : IPlace {{ {member} }}";
        BuildResult[] libraries = isPublished ? [new TestProject(types) { Name = "Maps" }.Build().Verify()] : [];
        var build = new TestProject(isPublished ? "" : types, """
            public static partial class Test
            {
                [DistributedTask] static void Places([Capture] IPlace from, [Capture] IPlace to, [Capture] IPlace other) { }
                [DistributedTask] static void Things([Capture] Stop a, [Capture] object[] all, [Capture] Stop z) { } // warning SAFE210

                public static string Run()
                {
                    var stop = new Stop(1);
                    var places = Trip(new PlacesClosure(stop, stop, new Stop(1)));
                    var things = Trip(new ThingsClosure(stop, [stop, new Stop(1), stop], stop)).All;
                    return $"{places.From == places.To} {places.From == places.Other} {things[0] == things[2]} {things[0] == things[1]}";
                }

                static T Trip<T>(T closure) where T : ITaskClosure<T> => SafeTaskSerializer.Deserialize<T>(SafeTaskSerializer.Serialize(closure));
            }
            """).Referencing(libraries).Build().Verify();

        Assert.Equal("True False True False", await build.RunAsync<string>(libraries));
    }
}
