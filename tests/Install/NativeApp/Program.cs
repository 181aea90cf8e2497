using System.Collections.Frozen;
using System.Globalization;
using System.IO.Compression;
using System.Text;
using MessagePack;
using Microsoft.Extensions.Logging;
using SafeTasks;

// Reaches each part of the runtime that could need reflection, so that publishing shows any trim or AOT warning.
await using var engine = new LocalEngine(new LocalEngineOptions { Strict = true });
var stopWords = Broadcast.Of(new[] { "the" }.ToFrozenSet(StringComparer.OrdinalIgnoreCase));
var counts = await engine.Parallelize(["The cat saw", "the cat"], partitions: 2)
    .FlatMap(new Job.WordsClosure(stopWords, Separator: ' '))
    .ReduceByKey(new Job.AddClosure())
    .CollectAsync();
Console.WriteLine(string.Join(" ", counts.Select(count => $"{count.Key}={count.Value}")));

var fees = await engine.RunAsync(Model.Fees.All(4L), all => all);
Console.WriteLine($"{fees[0] == Model.Fees.None} {fees[1..].SequenceEqual(Model.Fees.All(4L)[1..])}");

var box = new Box<int>();
box.Add(7);
var sent = new Job.DescribeClosure(new Circle(2), box, new[,] { { 1, 2 } }, [4, 5]);
var catalog = SafeTasks.Generated.NativeAppTasks.Catalog;
var arrived = (Job.DescribeClosure)SafeTaskSerializer.Deserialize(SafeTaskSerializer.Serialize(sent), catalog);
Console.WriteLine(await engine.RunAsync(arrived));
Console.WriteLine(SafeTaskSerializer.Describe(sent).Members[0].Name);

var folder = Directory.CreateTempSubdirectory();
var windows1252 = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
File.WriteAllText(Path.Combine(folder.FullName, "a.txt"), "1 €\r\n2 €\r\n", windows1252);
using (var gzip = new GZipStream(File.Create(Path.Combine(folder.FullName, "b.txt.gz")), CompressionMode.Compress))
    gzip.Write("3 $"u8);

var (sign, factor) = ('€', 10);
var total = await engine.ReadLines(folder.FullName, windows1252, partitions: 3)
    .Map((sign, factor), (line, c) => new Circle(line.EndsWith(c.sign) ? c.factor * (line[0] - '0') : 1))
    .AggregateAsync(0, (sum, circle) => sum + circle.Radius, (a, b) => a + b);
Console.WriteLine(total);

var (sales, copy) = (Path.Combine(folder.FullName, "sales.csv"), Path.Combine(folder.FullName, "copy"));
File.WriteAllText(sales, "item;unit price;weekday;sold on\n\"Tea\";12,5;MONDAY;25.03.2024\n");
await engine.ReadCsv<Sale>(sales, partitions: 3).WriteCsvAsync(copy);
var sale = (await engine.ReadCsv<Sale>(copy).CollectAsync())[0];
var cells = (await engine.ReadCsv<Dictionary<string, string>>(copy).CollectAsync())[0];
Console.WriteLine(FormattableString.Invariant($"{sale.Item} {sale.UnitPrice} {sale.Weekday} {cells["SoldOn"] == "2024-03-25"}"));
folder.Delete(recursive: true);

var above = await Job.Above(engine.Parallelize([1L, 5L, 9L]), 4L).Map(new Job.ShowClosure<long, Circle>(new(3))).CollectAsync();
var stored = SafeTaskSerializer.Serialize(new Job.ShowClosure<string, Box<int>>(box));
Console.WriteLine($"{above[1]} {await Job.Above(engine.Parallelize(["a", "c"]), "b").CountAsync()}");
Console.WriteLine(SafeTaskSerializer.Deserialize(stored, catalog).Definition.Id);

IEnumerable<IShape>[] narrow = [new List<Circle>(), new HashSet<Circle> { new(1) }, new Circle[1], new List<Circle>().AsReadOnly()];
var (lists, grid) = await engine.RunAsync((narrow, (IShape[,])new Circle[1, 1]), same => same);
Console.WriteLine(lists.Select(list => list.GetType()).SequenceEqual(narrow.Select(list => list.GetType())) && grid is Circle[,]);

internal sealed record Sale(string Item, decimal UnitPrice, DayOfWeek Weekday, DateOnly? SoldOn);

internal static partial class Job
{
    [DistributedTask]
    public static partial IEnumerable<(string, int)> Words(string line, [Capture] Broadcast<FrozenSet<string>> stopWords,
        [Resource(nameof(Separators), Scope = ResourceScope.Worker)] char[] separators, [Resource] ILogger<Circle> log) =>
        line.Split(separators).Where(word => !stopWords.Value.Contains(word)).Select(word => (word, 1));

    [DistributedTask]
    public static partial int Add(int a, int b) => a + b;

    [DistributedTask]
    public static partial string Describe(
        [Capture] IShape shape, [Capture] Box<int> box, [Capture] int[,] grid, [Capture] IReadOnlyList<int> ids) =>
        string.Create(CultureInfo.InvariantCulture, $"{shape} {box.First} {grid[0, 1]} {ids[1]}");

    [DistributedTask]
    public static string Show<TRow, TTag>(TRow row, [Capture] TTag tag) => $"{row} {tag}";

    public static Dataset<T> Above<T>(Dataset<T> rows, T limit)
        where T : IComparable<T>
    {
        return Keep<T[]>().Map(Same);

        Dataset<T> Keep<TOther>() => rows.Filter(limit, (row, limit) => row.CompareTo(limit) > 0 && typeof(TOther).IsArray);
    }

    public static T Same<T>(T row) => row;

    private static char[] Separators([Capture] char separator) => [separator];
}

[Union(0, typeof(Circle))]
internal interface IShape;

internal sealed record Circle(int Radius) : IShape;

internal sealed class Box<T>
{
    private readonly List<T> _items = [];

    public T First => _items[0];

    public void Add(T item) => _items.Add(item);
}
