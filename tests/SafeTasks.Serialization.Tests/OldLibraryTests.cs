using MessagePack;

namespace SafeTasks.Serialization.Tests;

/// <summary>Today's task holds a type whose formatter is from version 0.1, which holds one whose formatter is today's again.</summary>
public sealed class OldLibraryTests
{
    private static readonly Lazy<ITaskClosure[]> Closures = new(() =>
    {
        var inner = new TestProject("[Shippable] public sealed record Money(decimal Amount, string Currency);") { Name = "Inner" };
        BuildResult[] libraries = [inner.Build().Verify()];
        var old = new TestProject(SampleProgram.Text("CompiledWithVersion01")) { Name = "Old", Generators = [] };
        libraries = [.. libraries, old.Referencing(libraries).Build().Verify()];
        var app = new TestProject("""
            public static partial class Test
            {
                [DistributedTask]
                private static int File([Capture] int before, [Capture] IDocument[] documents, [Capture] string after) => before;

                public static ITaskClosure[] Run()
                {
                    // Long enough that the buffer grows in the hands of both kinds of writer.
                    var many = Enumerable.Range(0, 3_000).Select(i => new Invoice($"№{i}", new(i, new string('€', i % 40)), []));
                    var large = new Invoice("large", new(1.50m, "EUR"), [.. many, null!]);
                    var small = new Invoice("7", new(2, "CHF"), []);
                    return
                    [
                        new Billing.SendClosure(large, 2), new FileClosure(1, [large, small], "end"),
                        new FileClosure(1, [small], "end"), new FileClosure(1, [small with { Attached = [new Stray()] }], ""),
                    ];
                }

                private sealed class Stray : IDocument;
            }
            """);
        return app.Referencing(libraries).Build().Verify().RunAsync<ITaskClosure[]>(libraries).Result;
    });

    [Fact]
    public void Its_own_task_ships() => Wire.AssertShips(Closures.Value[0]);

    [Fact]
    public void Its_types_ship_inside_a_new_task() => Wire.AssertShips(Closures.Value[1]);

    [Fact]
    public void Its_bytes_are_as_they_were() => Assert.Equal(
        """[[0,{"Number":"7","Total":["2","CHF"],"Attached":[]}]]""",
        MessagePackSerializer.ConvertToJson(Wire.Captures(Closures.Value[2])[1]));

    [Fact]
    public void A_refusal_has_the_path_through_both_kinds_of_formatter()
    {
        var bytes = SafeTaskSerializer.Serialize(Closures.Value[2], StoredForm.Unchecked);
        bytes[bytes.AsSpan().IndexOf("CHF"u8)] = 0xFF;
        var catalog = new TaskCatalog([Closures.Value[2].Definition]);

        var damaged = Assert.Throws<SafeTaskSerializationException>(() => SafeTaskSerializer.Deserialize(bytes, catalog));

        Assert.Equal("Documents[0].Total.Currency", damaged.Path);
        Assert.Equal("Documents[0].Attached[0]", Wire.Refusal(Closures.Value[3]).Path);
    }
}
