namespace SafeTasks.Generator.Tests;

/// <summary>Generated code compiles and works however the project refers to a library, and whichever version it has.</summary>
public class ReferencedLibraryTests
{
    [Theory]
    [InlineData("global")]
    [InlineData("Vendor")]
    public async Task The_adapters_work_with_the_oldest_libraries(string alias)
    {
        var project = new TestProject($$"""
            {{(alias == "global" ? "" : $"extern alias {alias};")}}
            using {{alias}}::Google.Protobuf;
            using {{alias}}::Google.Protobuf.Collections;
            using {{alias}}::Google.Protobuf.WellKnownTypes;
            using {{alias}}::Newtonsoft.Json.Linq;
            using {{alias}}::NodaTime;

            public sealed record Parcel(
                Timestamp Time, Value Tree, ByteString Bytes, RepeatedField<int> List, MapField<int, int> Map, JObject Json,
                DateTimeZone Zone, CalendarSystem Calendar, {{alias}}::NodaTime.Calendars.Era Era);

            public static class Test
            {
                public static async Task<string> Run()
                {
                    await using var engine = new LocalEngine(new() { Strict = true });
                    var parcel = new Parcel(
                        new() { Seconds = 5 }, Value.ForList(Value.ForBool(true)), ByteString.CopyFrom(1, 2), [3], new() { [4] = 6 },
                        JObject.Parse("{ a: [7] }"), DateTimeZoneProviders.Tzdb["Asia/Tokyo"], CalendarSystem.Julian,
                        CalendarSystem.Coptic.Eras[0]);
                    return await engine.RunAsync(parcel, p =>
                        $"{p.Time.Seconds} {p.Tree} {p.Bytes[1]} {p.List[0]} {p.Map[4]} {p.Json["a"]![0]} {p.Zone} {p.Calendar} {p.Era}");
                }
            }
            """);

        var answer = await project.WithOldestLibraries(alias).BuildClean().RunWithOldestLibrariesAsync();

        Assert.Equal("5 [ true ] 2 3 6 7 Asia/Tokyo Julian AM", answer);
    }

    [Fact]
    public async Task Types_behind_an_extern_alias_can_be_captures_rows_resources_and_members()
    {
        var library = new TestProject("""
            public sealed record Loose(int X);

            namespace Stock
            {
                public enum Size { Small, Large }
                public sealed record Item(int Count, Size Size = Size.Large) { public sealed record Part(int Id); }
                public sealed class Box<T>(T value) { private readonly T _value = value; public T Open() => _value; }
                public sealed class Counter { public static Counter Create() => new(); public int Next() => 100; }
                public class Base { public const Size Usual = Size.Large; public static int Twice(int x) => 2 * x; }
            }
            """)
        { Name = "Stock" }.Build().Verify();
        var project = new TestProject("""
            extern alias Old;
            using Old::Stock;

            [Shippable]
            public sealed record Order(Item Item, Box<Item.Part> Box, List<Size?> Sizes, Old::Loose Loose);

            public static partial class Jobs
            {
                [DistributedTask]
                public static Item Add(
                    Item row,
                    [Capture] Order order,
                    [Resource(nameof(Counter.Create))] Counter counter,
                    [Resource] Counter? service,
                    [Capture] Size size = Size.Large) => new(row.Count + order.Box.Open().Id + order.Loose.X + counter.Next(), size);

                public static Dataset<Item> Make(Dataset<int> rows) => rows.Map(x => new Item(x));
            }

            public class Derived : Base
            {
                public static Dataset<string> Show(Dataset<Item> rows) => rows.Map(item => $"{Twice(item.Count)} {item.Size == Usual}");
            }

            public static class Test
            {
                public static async Task<string> Run()
                {
                    await using var engine = new LocalEngine(new() { Strict = true });
                    var order = new Order(new(0), new(new(20)), [null], new(3000));
                    var rows = Other.Pass(Jobs.Make(engine.Parallelize([1])).Map(new Jobs.AddClosure(order)));
                    return (await Derived.Show(rows).CollectAsync())[0];
                }
            }
            """, """
            // This file does not know the alias.
            public static class Other
            {
                public static Dataset<T> Pass<T>(Dataset<T> rows) => rows;

                public static object Count(Dataset<int> rows) => Jobs.Make(rows).Filter(item => item.Count > 0).Map(item => item.Size);
            }
            """);
        var aliased = project with { References = project.References.Add(library.ToReference().WithAliases(["Old"])) };

        Assert.Equal("6242 True", await aliased.BuildClean().RunAsync<string>(library));
    }
}
