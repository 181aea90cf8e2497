using System.Xml.Linq;
using MessagePack;
using MessagePack.Formatters;
using Microsoft.Extensions.Logging;

namespace SafeTasks.Runtime.Tests;

/// <summary>Rows that lead to many objects. Some of these count all that the process allocates, so nothing runs beside them.</summary>
[CollectionDefinition(nameof(LinkedRowTests), DisableParallelization = true), Collection(nameof(LinkedRowTests))]
public sealed partial class LinkedRowTests
{
    private readonly Warnings _warnings = [];

    [Fact]
    public async Task A_query_over_one_graph_costs_in_step_with_its_rows()
    {
        await using var engine = NewEngine();

        await AssertLinearAsync(count => engine.Parallelize(Orders(count).Where(order => order.Id >= 0)).Map(order => order.Id));
        await AssertLinearAsync(count => engine.Parallelize(Orders(count).ToAsyncEnumerable()).Map(order => order.Id));
        await AssertLinearAsync(count => engine.Parallelize(Orders(count).Select(order => (order, order.Id))).Map(pair => pair.Id));
        await AssertLinearAsync(count => engine.Parallelize(InTurns(count)).Map(order => order.Id));
        await AssertLinearAsync(count => engine.Parallelize(Catalog(count).Elements()).Map(book => (int)book.Attribute("id")!));
        Assert.Empty(_warnings);

        // Finding the graph must not cost more than it spares, as against a job that is just too small for that.
        Dataset<int> Ids(int count) => engine.Parallelize(Orders(count).Where(order => order.Id >= 0)).Map(order => order.Id);
        Assert.InRange(await AllocatedAsync(Ids, 2000), 1, 6 * await AllocatedAsync(Ids, 500));

        static XElement Catalog(int count) =>
            new("all", Enumerable.Range(0, count).Select(id => new XElement("a", new XAttribute("id", id))));

        // Both sizes pass the 2 MiB after which a graph is found. Below that, the cost is another curve.
        static async Task AssertLinearAsync(Func<int, Dataset<int>> idsOf) =>
            Assert.InRange(await AllocatedAsync(idsOf, 8000), 1, 6 * await AllocatedAsync(idsOf, 2000));

        static async Task<long> AllocatedAsync(Func<int, Dataset<int>> idsOf, int count)
        {
            var before = GC.GetTotalAllocatedBytes(precise: true);
            Assert.Equal(Enumerable.Range(0, count), await idsOf(count).CollectAsync());
            return GC.GetTotalAllocatedBytes(precise: true) - before;
        }
    }

    [Fact]
    public async Task Tasks_get_copies_from_a_query_of_several_blocks()
    {
        await using var engine = NewEngine();
        var orders = Orders(300);

        var ids = await engine.Parallelize(Enumerable.Range(0, 70_000).Select(i => orders[i % 300])).Map(new VisitClosure()).CollectAsync();

        Assert.Equal(Enumerable.Range(0, 70_000).Select(i => i % 300), ids);
        Assert.Equal(0, orders[0].Customer.Visits);
    }

    [Theory]
    [InlineData(900, 2)]
    [InlineData(12_000, 1)]
    public async Task A_block_grows_with_the_graph_that_it_pays_for(int graphSize, int blocks)
    {
        await using var engine = NewEngine();
        var orders = InTurns(graphSize).ToList();

        var query = Enumerable.Range(0, 66_000).Select(i => orders[i % graphSize]);
        var sizes = await engine.Parallelize(query, 1).MapPartitions(rows => new[] { rows.Count() }).CollectAsync();

        Assert.Equal((66_000, blocks), (sizes.Sum(), sizes.Count));
    }

    [Fact]
    public async Task Time_spent_on_copying_ends_no_block()
    {
        await using var engine = NewEngine();

        var query = Enumerable.Range(0, 3).Select(_ => new[] { new SlowAtFirst() });

        Assert.Equal([3], await engine.Parallelize(query, 1).MapPartitions(rows => new[] { rows.Count() }).CollectAsync());
    }

    [Fact]
    public async Task A_source_that_keeps_changing_the_graph_gives_each_row_its_own_and_is_warned_of()
    {
        await using var engine = NewEngine();

        var visits = await engine.Parallelize(Visited(Orders(1000), from: 0)).Map(order => order.Customer.Visits).CollectAsync();

        Assert.Equal(Enumerable.Range(1, 1000), visits);
        Assert.Contains("copied with every row", Assert.Single(_warnings), StringComparison.Ordinal);
    }

    [Fact]
    public async Task So_does_one_that_changes_several_graphs_in_turn()
    {
        await using var engine = NewEngine();

        var visits = await engine.Parallelize(Visited([.. InTurns(1500)], from: 0)).Map(order => order.Customer.Visits).CollectAsync();

        Assert.Equal(Enumerable.Range(0, 1500).Select(i => (i / 3) + 1), visits);
        Assert.Single(_warnings);
    }

    [Fact]
    public async Task A_flat_table_in_every_row_is_warned_of()
    {
        await using var engine = NewEngine();
        var table = new double[1000];

        await engine.Parallelize(Enumerable.Range(0, 1000).Select(id => (id, table))).Map(row => row.table[row.id]).CountAsync();

        Assert.Single(_warnings);
    }

    [Fact]
    public async Task A_source_that_starts_to_change_the_graph_late_is_refused()
    {
        await using var engine = NewEngine();
        var visits = engine.Parallelize(Visited(Orders(1000), from: 999)).Map(order => order.Customer.Visits);

        var refusal = await Assert.ThrowsAsync<SafeTaskSerializationException>(() => visits.CollectAsync());

        Assert.Contains("ToList()", refusal.Reason, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_buffer_that_is_first_refilled_late_is_no_graph()
    {
        await using var engine = NewEngine();
        var buffer = new byte[100_000];
        var chunks = Enumerable.Range(0, 30).Select(i => (Mark: buffer[^1] = (byte)(i / 29), Bytes: buffer));

        Assert.Equal([.. new byte[29], 1], await engine.Parallelize(chunks).Map(chunk => chunk.Bytes[^1]).CollectAsync());
    }

    [Fact]
    public async Task Rows_that_cross_are_warned_of_only_if_they_share_their_bulk()
    {
        await using var engine = NewEngine(strict: true);

        await engine.Parallelize(Enumerable.Range(0, 1000).Select(_ => new byte[10_000])).Map(bytes => bytes.Length).CountAsync();
        Assert.Empty(_warnings);

        await engine.Parallelize(Orders(1000)).Map(order => order.Id).CountAsync();
        Assert.Single(_warnings);
    }

    [Fact]
    public async Task So_are_rows_that_are_saved_for_another_try()
    {
        await using var engine = NewEngine();

        await engine.Parallelize(Orders(1000), 1).Map(new RetriedClosure()).CountAsync();

        Assert.Single(_warnings);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Long_chains_are_rows_like_any_other(bool strict)
    {
        await using var engine = NewEngine(strict);
        int[] lengths = [3, 10_000, 2, 10_000];
        var chains = lengths.Select(length => Enumerable.Range(1, length - 1).Aggregate(new Link(), (next, _) => new Link { Next = next }));

        var arrived = await engine.Parallelize(chains, 1).Map(chain => chain).ToAsyncEnumerable().ToListAsync();

        Assert.Equal(lengths, arrived.Select(chain => chain.Length()));
    }

    [DistributedTask(RowAttempts = 2)]
    private static int Retried(Order order) => order.Id;

    [DistributedTask]
    private static int Visit(Order order)
    {
        order.Customer.Visits++;
        return order.Id;
    }

    private static List<Order> Orders(int count)
    {
        var customer = new Customer();
        customer.Orders.AddRange(Enumerable.Range(0, count).Select(id => new Order { Id = id, Customer = customer }));
        return customer.Orders;
    }

    private static IEnumerable<Order> InTurns(int count)
    {
        Customer[] customers = [new(), new(), new()];
        foreach (var id in Enumerable.Range(0, count))
            customers[id % 3].Orders.Add(new() { Id = id, Customer = customers[id % 3] });

        return Enumerable.Range(0, count).Select(id => customers[id % 3].Orders[id / 3]);
    }

    private static IEnumerable<Order> Visited(List<Order> orders, int from)
    {
        foreach (var order in orders)
        {
            order.Customer.Visits += order.Id >= from ? 1 : 0;
            yield return order;
        }
    }

    private LocalEngine NewEngine(bool strict = false) => new(new() { Strict = strict, Serializer = new() { Logger = _warnings } });

    internal sealed class Customer
    {
        public int Visits { get; set; }

        public List<Order> Orders { get; } = [];
    }

    internal sealed class Order
    {
        public int Id { get; set; }

        public required Customer Customer { get; init; }
    }

    internal sealed class Link
    {
        public Link? Next { get; set; }

        public int Length()
        {
            var length = 0;
            for (var link = this; link is not null; link = link.Next)
                length++;
            return length;
        }
    }

    [MessagePackFormatter(typeof(SlowFormatter))]
    internal sealed class SlowAtFirst;

    internal sealed class SlowFormatter : IMessagePackFormatter<SlowAtFirst?>
    {
        private static int s_writes;

        public void Serialize(ref MessagePackWriter writer, SlowAtFirst? value, MessagePackSerializerOptions options)
        {
            Thread.Sleep(Interlocked.Increment(ref s_writes) == 1 ? 1100 : 0);
            writer.Write(true);
        }

        public SlowAtFirst? Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options) =>
            reader.ReadBoolean() ? new() : null;
    }

    private sealed class Warnings : List<string>, ILogger
    {
        IDisposable? ILogger.BeginScope<TState>(TState state) => null;

        public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Warning;

        void ILogger.Log<TState>(LogLevel level, EventId id, TState state, Exception? error, Func<TState, Exception?, string> format) =>
            Add(format(state, error));
    }
}
