using System.Reflection;

namespace SafeTasks.Generator.Tests;

public class ClosureRecordTests
{
    [Fact]
    public void Holds_the_captures_of_the_task_and_then_of_its_factories()
    {
        var closure = Load("""
            [DistributedTask]
            public static partial int Run(
                int row, [Resource(nameof(Wrap))] Stream stream, [Capture] int size, [Capture] string _name, CancellationToken token) => row;
            private static Stream Wrap([Capture] bool flush, [Resource(nameof(Open))] Stream inner, [Capture] int size) => inner;
            private static Stream Open([Capture] string path, [Capture] bool flush) => Stream.Null;
            """);

        Assert.Equal(["Size", "Name", "Flush", "Path"], closure.GetProperties().Select(property => property.Name));
        Assert.Equal(4, closure.GetFields(BindingFlags.Instance | BindingFlags.NonPublic | BindingFlags.Public).Length);
    }

    [Fact]
    public void Shows_no_values()
    {
        var closure = Load("[DistributedTask] public static partial void Run([Capture] string password, [Capture] int pin) { }");

        Assert.Equal("RunClosure { Password, Pin }", Activator.CreateInstance(closure, "secret", 1234)!.ToString());
    }

    [Theory]
    [InlineData("public", TypeAttributes.NestedPublic)]
    [InlineData("internal", TypeAttributes.NestedAssembly)]
    [InlineData("private", TypeAttributes.NestedPrivate)]
    public void Is_as_accessible_as_the_method(string accessibility, TypeAttributes expected) =>
        Assert.Equal(
            expected, Load($"[DistributedTask] {accessibility} static partial void Run() {{ }}").Attributes & TypeAttributes.VisibilityMask);

    [Theory]
    [InlineData("")]
    [InlineData(", [Resource(nameof(Open))] Stream stream = null!")]
    public async Task Keeps_default_values_also_before_a_required_capture(string resource)
    {
        const string Defaults = """
            string a = "\"global::System.Memory\" \\ \n \ud800 \u2028", char b = '\'', double c = -0.0, double d = double.NaN,
            float e = 0.1f, double f = 5e-324, decimal g = -1.50m, decimal? h = 79228162514264337593543950335m, long i = long.MinValue,
            ulong j = ulong.MaxValue, sbyte k = -1, DayOfWeek l = DayOfWeek.Friday, DayOfWeek? m = (DayOfWeek)(-9), TimeSpan n = default,
            int? o = null, byte? p = 7, bool q = true, string? r = null,
            nint s = -4, float t = float.NegativeInfinity
            """;
        var names = Enumerable.Range('a', 20).Select(c => ((char)c).ToString()).ToList();
        var captures = System.Text.RegularExpressions.Regex.Replace(Defaults, @"(\w+\?? [a-t] =)", "[Capture] $1");
        var result = Projects.Job($$"""
            [DistributedTask] public static object?[] Run({{captures}}{{resource}}) => [{{string.Join(", ", names)}}];
            private static Stream Open([Capture] int required) => Stream.Null;
            """, $$"""
            public static class Test
            {
                public static object?[][] Run()
                {
                    var closure = new Job.RunClosure({{(resource.Length > 0 ? "Required: 1" : "")}});
                    return [Job.Run(), [{{string.Join(", ", names.Select(name => "closure." + name.ToUpperInvariant()))}}]];
                }
            }
            """).BuildClean();

        var values = await result.RunAsync<object?[][]>();
        Assert.Equal(values[0], values[1]);
        Assert.Equal(values[0].Select(value => $"{value}"), values[1].Select(value => $"{value}"));
    }

    [Fact]
    public async Task The_catalog_lists_every_task_by_its_id()
    {
        var result = new TestProject("""
            namespace Shop
            {
                public static partial class Job
                {
                    [DistributedTask] public static partial int Open(int x) => x;
                    [DistributedTask("a \"quoted\" \\ global::System.Memory <id>")] private static partial void Pinned() { }
                    private static partial class Hidden { [DistributedTask] private static void Deep() { } }
                }
            }

            public static class Test { public static string[] Run() => [.. SafeTasks.Generated.AppTasks.Catalog.Select(task => task.Id)]; }
            """).BuildClean();

        Assert.Equal(
            ["Shop.Job.Hidden.Deep", "Shop.Job.Open", "a \"quoted\" \\ global::System.Memory <id>"], await result.RunAsync<string[]>());
    }

    [Fact]
    public async Task Factories_are_found_in_outer_base_and_named_types()
    {
        var result = new TestProject("""
            using Microsoft.Extensions.DependencyInjection;
            using static Imported;

            public static class Imported { public static string FromUsing() => "using"; }
            public static class Other { public static ValueTask<string> Named([Capture] string name) => new(name); }
            public class Base { protected static string Inherited() => "base"; }
            public static partial class Outer
            {
                private static string Around() => "outer";
                public partial class Job : Base
                {
                    private static string Named() => "wrong";

                    [DistributedTask]
                    public static partial string Run([Resource(nameof(Around))] string a, [Resource("Inherited")] string b,
                        [Resource(nameof(Other.Named))] string c,
                        [Resource(nameof(FromUsing))] object d, [Resource] IComparable? missing,
                        [Resource, FromKeyedServices("key")] IComparable? keyed) =>
                        $"{a} {b} {c} {d} {missing is null}";
                }
            }

            public static class Test
            {
                public static async Task<string> Run()
                {
                    await using var engine = new LocalEngine();
                    return await engine.RunAsync(new Outer.Job.RunClosure("named"));
                }
            }
            """).BuildClean();

        Assert.Equal("outer base named using True", await result.RunAsync<string>());
        Assert.Contains("GetService<IComparable>(\"key\")", result.GeneratedCode, StringComparison.Ordinal);
    }

    [Fact]
    public void A_project_without_tasks_gets_no_code() =>
        Assert.Empty(new TestProject("public record Row(int X);").Build().Verify().GeneratedCode);

    private static Type Load(string members) => Projects.Job(members).BuildClean().Load().GetType("Job+RunClosure", throwOnError: true)!;
}
