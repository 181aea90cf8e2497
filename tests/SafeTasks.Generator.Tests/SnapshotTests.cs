using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace SafeTasks.Generator.Tests;

/// <summary>The generated code is there to be read, so a change to it is reviewed as a diff.</summary>
public class SnapshotTests
{
    [ModuleInitializer]
    internal static void Initialize() => VerifySourceGenerators.Initialize();

    [Fact]
    public Task Resources() => Snapshot("""
        using Microsoft.Extensions.Logging;
        namespace Shop;

        public sealed record Order(int Id, List<string> Skus, string? Note = null);

        public partial class Pricing
        {
            [DistributedTask]
            public static partial decimal Price(
                Order order,
                [Capture] decimal taxRate,
                [Capture] Broadcast<Dictionary<string, decimal>> prices,
                [Resource(nameof(OpenAudit))] TextWriter audit,
                [Resource(nameof(Connect), Scope = ResourceScope.Worker)] HttpClient client,
                [Resource] ILogger<Pricing> log) => taxRate;

            private static async Task<StreamWriter> OpenAudit([Capture] string folder, TaskContext context) => new(await Task.FromResult(folder));

            private static HttpClient Connect([Capture] Uri address) => new() { BaseAddress = address };
        }
        """);

    [Fact]
    public Task Shapes() => Snapshot("""
        namespace Text;

        public static partial class Words
        {
            [DistributedTask] public static partial string[] Split(string line) => line.Split(' ');
            [DistributedTask] public static async partial Task Save((string Word, int Count) row, CancellationToken token) => await Task.Delay(1, token);
            [DistributedTask] public static partial bool IsLong(string word, [Capture] int minLength) => word.Length >= minLength;
            [DistributedTask] public static partial int Add(int a, int b) => a + b;
            [DistributedTask] public static partial IEnumerable<Stream> Open([Partition] IEnumerable<string> paths) => paths.Select(File.OpenRead);
            [DistributedTask] private static void Clean([Capture] int days = 30) { }
        }
        """);

    [Fact]
    public Task Formatters() => Snapshot("""
        using MessagePack;
        namespace Drawing;

        [Union(0, typeof(Circle))]
        public interface IShape;

        [Shippable]
        public sealed class Circle : IShape
        {
            private readonly double _radius;
            [IgnoreMember] private readonly List<double> _cache = [];

            public Circle(double radius) => _radius = Math.Abs(radius);

            public double Area => _cache.Count + (_radius * _radius);
        }

        public static partial class Canvas
        {
            [DistributedTask] public static partial void Draw([Capture] IShape shape) { }
        }
        """);

    [Fact]
    public Task Dispositions() => Snapshot(new TestProject("""
        using System.Text.Json.Serialization;
        using MessagePack;
        namespace Store;

        public sealed class Basket
        {
            private readonly object _gate = new();
            private int _code;

            public required Sku Item { get; init; }
            public Stock.Shelf? Shelf { get; set; }
            [IgnoreMember] public List<string> Notes { get; } = [];
            [JsonIgnore] public Stream? Receipt { get; set; }

            public override int GetHashCode() { lock (_gate) return _code != 0 ? _code : _code = Item.GetHashCode(); }
        }

        public sealed class Sku(string text)
        {
            public static readonly Sku None = new("");
            private readonly int _code = text.GetHashCode();

            public string Text { get; } = text;

            public override int GetHashCode() => _code;
        }

        #pragma warning disable SAFE206
        public static partial class Till
        {
            [DistributedTask] public static void Ring([Capture] Basket basket) { }
        }
        """).Referencing(new TestProject("namespace Stock; public sealed class Shelf { public Action? Emptied { get; set; } }")
    { Name = "Stock", Generators = [] }.Build()));

    [Fact]
    public Task Inline() => Snapshot("""
        using System.Globalization;
        namespace Shop;

        public class Report
        {
            public Dataset<string> Prices(Dataset<decimal> amounts, decimal rate) =>
                amounts.Map(rate, (amount, rate) => (amount * rate).ToString(CultureInfo.InvariantCulture));
        }
        """);

    private static Task Snapshot(string source) => Snapshot(new TestProject(source));

    private static async Task Snapshot(TestProject project) =>
        await Verify(project.BuildClean().NeedsNoPragma().Driver).UseDirectory("Snapshots")
            .ScrubLinesWithReplace(line => Regex.Replace(line, @"(?<=GeneratedCode\(""SafeTasks.Generator"", "")[\d.]+", "version"))
            .ScrubLinesWithReplace(line => Regex.Replace(line, @"(?<=InterceptsLocation\(1, ).*(?=\))", "checksum and position"));
}
