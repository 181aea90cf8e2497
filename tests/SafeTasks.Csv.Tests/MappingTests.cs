using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using SafeTasks.TestSupport;

namespace SafeTasks.Csv.Tests;

public sealed class MappingTests : CsvTest
{
    [Fact]
    public async Task Each_way_to_declare_a_row_is_read_and_written()
    {
        (string Type, string Declaration, string Written)[] kinds =
        [
            ("A", "class A { public int Id { get; set; } public required string Name { get; init; } }", "Id,Name|7,Ann"),
            ("B", "struct B { public int Id; internal string Name; }", "Id,Name|7,Ann"),
            ("C", "readonly record struct C(string Name, int Id) { public int Twice => 2 * Id; public int[] All => [Id]; }",
                "Name,Id,Twice|Ann,7,14"),
            ("D", "class D(int id) { public int Id => id; public string? Name { get; set; } }", "Id,Name|7,Ann"),
            ("E", "class E { public E() { } public E(int id) => Id = id; public int Id { get; private set; } }", "Id|7"),
            ("F", "record F([property: Column(\"Name\")] string Who, int Age = 3) { [NotMapped] public List<int>? More { get; set; } }",
                "Name,Age|Ann,3"),
            ("G", "class G : Base { public override int Id { get => base.Id; } public string @class => \"c\"; }", "Id,class|7,c"),
            ("H<long>", "class H<T> { private T _id = default!; public T Id { get => _id; set => _id = value; } }", "Id|7"),
            ("I", "class I { public I(int id) => Id = id; public required int Id { get; init; } }", "Id|7"),
            ("J", "record J(int Id, [property: NotMapped] int Rank = 0, DayOfWeek? reader = DayOfWeek.Monday);", "Id,reader|7,Monday"),
            ("K", "class K { int _id; public K() { } public K(int id) => _id = id; public int Id => +_id; public string? Name; }",
                "Id,Name|7,Ann"),
            ("Column", "record Column(int Id) { [Column(\"a\\\"\\n*/ global::System.Int32\")] public int X => 1; }",
                "Id,\"a\"\"|*/ global::System.Int32\"|7,1"),
            ("(string Name, int Id)", "", "Name,Id|Ann,7"),
            ("(int Id, string? Name)", "", "Id,Name|7,Ann"),
            ("Dictionary<string, string?>", "", "Id,Name|7,Ann"),
        ];
        var (input, output) = (Save("Id,Name\n7,Ann\n"), NewPath());
        var steps = kinds.Select(kind => $"""
            await engine.ReadCsv<{kind.Type}>(@"{input}", 1).WriteCsvAsync(@"{output}", overwrite: true);
            written.Add(string.Join("|", await engine.ReadLines(@"{output}").CollectAsync()));
            """);

        var written = await Project($$"""
            using System.ComponentModel.DataAnnotations.Schema;
            public static class Test
            {
                public static async Task<List<string>> Run()
                {
                    await using var engine = new LocalEngine();
                    var written = new List<string>();
                    {{string.Concat(steps)}}
                    return written;
                }
            }
            class Base { public virtual int Id { get; set; } }
            {{string.Join('\n', kinds.Select(kind => kind.Declaration))}}
            """).Build().Verify().RunAsync<List<string>>();

        Assert.Equal(kinds.Select(kind => kind.Written), written);
    }

    [Fact]
    public void A_type_that_cannot_be_columns_is_an_error_with_a_remedy()
    {
        var build = Project("""
            using System.ComponentModel.DataAnnotations.Schema;
            class Jobs
            {
                void Read<T>(LocalEngine engine)
                {
                    engine.ReadCsv<T>("a"); // error SAFE211
                    engine.ReadCsv<(int, T)>("a"); // error SAFE211
                    engine.ReadCsv<string>("a"); // error SAFE211
                    engine.ReadCsv<string[]>("a"); // error SAFE211
                    engine.ReadCsv<Dictionary<string, int>>("a"); // error SAFE211
                    engine.ReadCsv<object>("a"); // error SAFE211
                    engine.ReadCsv<dynamic>("a"); // error SAFE211
                    engine.ReadCsv<IDisposable>("a"); // error SAFE211
                    engine.ReadCsv<(int, int)?>("a"); // error SAFE211
                    engine.ReadCsv<Hidden>("a"); // error SAFE211
                    engine.ReadCsv<Nested>("a"); // error SAFE211
                    engine.ReadCsv<Closed>("a"); // error SAFE211
                    engine.ReadCsv<Behind>("a"); // error SAFE211
                    engine.ReadCsv<Twice>("a"); // error SAFE211
                    engine.ReadCsv<Secret>("a");
                }

                void Write(Dataset<Nested> nested, Dataset<Secret> secret, Dataset<Closed> closed, Dataset<Behind> behind)
                {
                    nested.WriteCsvAsync("a"); // error SAFE211
                    secret.WriteCsvAsync("a"); // error SAFE211
                    closed.WriteCsvAsync("a");
                    behind.WriteCsvAsync("a");
                }

                private record Hidden(int Id);
            }
            record Nested(int Id, List<string> Tags);
            class Closed { public int Id { get; set; } public int Rank { get; private set; } }
            class Behind { int _rank; public int Id { get; set; } public int Rank => _rank; public void Raise() => _rank++; }
            record Twice(int Id, [property: Column("Id")] int Other);
            class Secret(int id, int pin) { public int Id => id; public bool Opens(int tried) => tried == pin; }
            """).Build().Verify();

        Assert.Contains(build.Messages, message => message.Contains("'Tags' is List<string>") && message.Contains("[NotMapped]"));
        Assert.Contains(build.Messages, message => message.Contains("'Rank' would not be read"));
        Assert.Contains(build.Messages, message => message.Contains("'pin' would not be written"));
    }

    [Fact]
    public void Calls_are_found_however_they_are_written()
    {
        var library = Project("public sealed record Item(int Id, string Name) { public int Twice => 2 * Id; }") with { Name = "Library" };
        var project = Project("""
            namespace Shop;
            static partial class Jobs
            {
                [DistributedTask] public static partial Item Make(int id) => new(id, "");

                static async Task Run<T>(LocalEngine engine, LocalEngine? maybe, IEnumerable<string> paths)
                {
                    await engine.Parallelize([1]).Map(new MakeClosure()).Filter(item => item.Id > 0).WriteCsvAsync("a");
                    await CsvExtensions.WriteCsvAsync(CsvExtensions.ReadCsv<Item>(engine, paths), "a", exactText: true);
                    _ = maybe?.ReadCsv<Item>(partitions: 2, path: "a");
                    _ = engine.ReadCsv<Item>(["a", "b"], new CsvOptions());
                    _ = engine.ReadCsv<Item?>("a", new CsvOptions { HasHeader = false });
                    _ = engine.ReadCsv<KeyValuePair<string, int>>("a");
                    _ = ReadCsv<T>("mine");
                }

                static T? ReadCsv<T>(string path) => default;
            }
            """) with { ParseOptions = new(LanguageVersion.CSharp12) };

        project.Referencing(library.Build()).Build().Verify().Emit();
    }

    [Fact]
    public void A_call_that_was_not_mapped_says_so()
    {
        Func<string, int?, Dataset<Note>> read = Engine.ReadCsv<Note>;

        Assert.Contains("not through a delegate", Assert.Throws<InvalidOperationException>(() => read("a", 1)).Message);
    }

    private static TestProject Project(string source) => new(source)
    {
        References = [.. TestProject.DefaultReferences, MetadataReference.CreateFromFile(typeof(CsvOptions).Assembly.Location)],
    };
}
