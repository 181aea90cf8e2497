using System.Collections.Immutable;
using System.Data.Common;
using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Net.Http.Json;
using System.Numerics;
using Microsoft.Extensions.Logging;

public sealed record Node(int Value, List<Node> Children)
{
    public int Sum() => Value + Children.Sum(child => child.Sum());
}

public static partial class Numbers
{
    private static readonly ImmutableArray<int> Primes = [2, 3, 5];
    private static readonly long[] Factorials = new long[20];

    static Numbers()
    {
        for (var i = 0; i < Factorials.Length; i++)
            Factorials[i] = i == 0 ? 1 : i * Factorials[i - 1];
    }

    [DistributedTask] public static long Factorial(int n) => Factorials[n];
    [DistributedTask] public static bool IsSmooth(int n) => Primes.Add(7).Any(p => n % p == 0);
    [DistributedTask] public static double Dot(double[] row, [Capture] Broadcast<double[]> weights) =>
        row.Zip(weights.Value, (a, b) => a * b).Sum();
    [DistributedTask] public static BigInteger Power(int n, [Capture] BigInteger modulus) => BigInteger.ModPow(n, n, modulus);
    [DistributedTask] public static bool Sample(int n, [Capture] double share) => Random.Shared.NextDouble() < share;
    [DistributedTask] public static double Seeded(int n, [Capture] int seed, TaskContext context) =>
        new Random(seed + context.PartitionIndex).NextDouble();
    [DistributedTask] public static int Subtree(int i, [Capture] Node root) => root.Children[i].Sum();
    [DistributedTask] public static DateTime Due(DateTime at, [Capture] TimeSpan term) => at.Add(term).AddDays(1);
    [DistributedTask] public static string Tag(int n) => $"{Guid.NewGuid()}{Environment.NewLine}{DateTime.UtcNow:O}";

    [DistributedTask]
    public static double Median(double x, [Capture] double[] known)
    {
        double[] all = [.. known, x];
        Array.Sort(all);
        return all[all.Length / 2];
    }

    [DistributedTask]
    public static int Smallest(int x, [Capture] int[] known)
    {
        Span<int> scratch = stackalloc int[known.Length];
        known.CopyTo(scratch);
        scratch.Sort();
        return scratch[0];
    }

    [DistributedTask]
    public static int Reachable(int start, [Capture] Broadcast<Dictionary<int, List<int>>> graph)
    {
        var (seen, queue) = (new HashSet<int>(), new Queue<int>([start]));
        while (queue.TryDequeue(out var at))
        {
            foreach (var next in graph.Value[at].Where(seen.Add))
                queue.Enqueue(next);
        }

        return seen.Count;
    }

    [DistributedTask]
    public static int Depth(int x, [Capture] Node root)
    {
        var (stack, deepest) = (new Stack<(Node Node, int Depth)>(), 0);
        stack.Push((root, 1));
        while (stack.TryPop(out var top))
        {
            deepest = Math.Max(deepest, top.Depth);
            top.Node.Children.ForEach(child => stack.Push((child, top.Depth + 1)));
        }

        return deepest;
    }

    [DistributedTask]
    public static Dictionary<string, int> Merge(Dictionary<string, int> left, Dictionary<string, int> right)
    {
        foreach (var (key, count) in right)
            left[key] = left.GetValueOrDefault(key) + count;
        return left;
    }

    [DistributedTask]
    public static IEnumerable<int> Top([Partition] IEnumerable<int> rows, [Capture] int count)
    {
        var best = new PriorityQueue<int, int>();
        foreach (var row in rows)
        {
            best.Enqueue(row, row);
            if (best.Count > count)
                best.Dequeue();
        }

        return best.UnorderedItems.Select(item => item.Element);
    }

    [DistributedTask]
    public static Order Discount(Order order, [Capture] Dictionary<string, decimal> rates, [Capture] Order standard)
    {
        var lines = from line in order.Lines.Concat(standard.Lines)
                    let rate = rates.GetValueOrDefault(line.Sku, 1)
                    orderby line.Price
                    select line with { Price = line.Price * rate };
        var result = standard with { Id = order.Id, Lines = [.. lines], Notes = [] };
        result.Notes.Add("discounted");
        result.Lines.RemoveAll(line => line.Price == 0);
        return result;
    }
}

public static partial class Services
{
    private static readonly HttpClient Http = new() { Timeout = TimeSpan.FromSeconds(5) };
    private static readonly SemaphoreSlim Throttle = new(4);
    private static readonly ActivitySource Tracing = new("orders");
    private static readonly Counter<long> Rows = new Meter("orders").CreateCounter<long>("rows");
    private static readonly ILogger Fallback = Microsoft.Extensions.Logging.Abstractions.NullLogger.Instance;

    static Services() => Http.DefaultRequestHeaders.Add("Accept", "application/json");

    private static DbConnection Connect([Resource] DbProviderFactory provider, [Capture] string address)
    {
        var connection = provider.CreateConnection()!;
        connection.ConnectionString = address;
        connection.Open();
        return connection;
    }

    private static StreamWriter Output([Capture] string folder, TaskContext context) =>
        new(Path.Combine(folder, $"{context.PartitionIndex}.txt"));

    [LoggerMessage(LogLevel.Information, "Priced {Id}")]
    private static partial void Priced(ILogger logger, int id);

    [DistributedTask] public static Task<Order?> Fetch(string url, CancellationToken token) => Http.GetFromJsonAsync<Order>(url, token);
    [DistributedTask] public static void Print(string line) => Console.Error.WriteLine(line);
    [DistributedTask] public static void Warn(string line) => Fallback.LogWarning("Odd line {Line}", line);
    [DistributedTask] public static void Save(string line, [Resource(nameof(Output))] StreamWriter output) => output.WriteLine(line);

    [DistributedTask]
    public static decimal Price(Order order, [Resource] ILogger<Order> log)
    {
        using var scope = log.BeginScope("Order {Id}", order.Id);
        using var activity = Tracing.StartActivity();
        activity?.SetTag("id", order.Id);
        Rows.Add(1);
        Priced(log, order.Id);
        return order.Total;
    }

    [DistributedTask]
    public static async Task<int> Post(Order order, [Capture] Uri address, [Capture] Dictionary<string, string> headers)
    {
        await Throttle.WaitAsync();
        try
        {
            using var request = new HttpRequestMessage(HttpMethod.Post, address) { Content = JsonContent.Create(order) };
            foreach (var header in headers)
                request.Headers.Add(header.Key, header.Value);
            using var response = await Http.SendAsync(request);
            return (int)response.StatusCode;
        }
        finally
        {
            Throttle.Release();
        }
    }

    [DistributedTask]
    public static string? LookUp(int id, [Resource(nameof(Connect))] DbConnection db)
    {
        using var command = db.CreateCommand();
        command.CommandText = "select name from customers where id = @id";
        var parameter = command.CreateParameter();
        (parameter.ParameterName, parameter.Value) = ("@id", id);
        command.Parameters.Add(parameter);
        using var reader = command.ExecuteReader();
        return reader.Read() ? reader.GetString(0) : null;
    }

    [DistributedTask]
    public static async Task Store([Partition] IAsyncEnumerable<Order> orders, [Resource(nameof(Connect))] DbConnection db)
    {
        await using var transaction = await db.BeginTransactionAsync();
        await foreach (var order in orders)
        {
            await using var command = db.CreateCommand();
            command.Transaction = transaction;
            await command.ExecuteNonQueryAsync();
        }

        await transaction.CommitAsync();
    }
}
