using System.Collections.Concurrent;
using System.Data.Common;
using System.IO.Compression;
using System.Net.Sockets;

public sealed class PaperClient : IDisposable
{
    public void Dispose() { }
}

public sealed class Store : IDisposable
{
    private readonly TcpClient _socket = new();

    public void Dispose() => _socket.Dispose();
}

public sealed record Client(string Name);

public sealed class Ledger
{
    public void Close() { }
}

public sealed class Api
{
    private readonly HttpClient _http = new();

    public Uri? Address => _http.BaseAddress;
}

public sealed class Session(HttpClient http) : IDisposable
{
    public void Dispose() => http.Dispose();
}

public sealed class Sheet(TextWriter writer, bool leaveOpen = false) : IDisposable
{
    public bool CloseOutput { get; init; } = true;

    public void Dispose()
    {
        if (!leaveOpen && CloseOutput)
            writer.Dispose();
    }
}

public static partial class PerRow
{
    [WorkerLocal] private static HttpClient? s_client;
    [WorkerLocal] private static readonly ConcurrentDictionary<string, HttpClient> Clients = [];
    private static readonly SocketsHttpHandler Handler = new();
    private static readonly Lazy<HttpClient> Lazy = new(() => new());

    private static HttpClient Connect() => new();

    private static void SendAll(IEnumerable<string> urls)
    {
        foreach (var url in urls)
            Connect().Dispose();
    }

    [DistributedTask] public static void Http(string url) => new HttpClient().Dispose(); // warning SAFE302
    [DistributedTask] public static void WithHandler(string url) => new HttpClient(new HttpClientHandler()).Dispose(); // warning SAFE302
    [DistributedTask] public static void Tcp(string host) => new TcpClient().Dispose(); // warning SAFE302
    [DistributedTask] public static void Own(string host) => new Store().Dispose(); // warning SAFE302
    [DistributedTask] public static void Helper(string url) => Connect().Dispose(); // warning SAFE302
    [DistributedTask] public static Uri? Wrapped(string url) => new Api().Address; // warning SAFE302
    [DistributedTask] public static void Provider(int x, [Resource] DbProviderFactory db) =>
        db.CreateConnection()?.Dispose(); // warning SAFE302
    [DistributedTask] public static void LoopInHelper([Partition] IEnumerable<string> urls) => SendAll(urls); // warning SAFE302

    [DistributedTask]
    public static void Loops([Partition] IEnumerable<string> urls)
    {
        using var once = new HttpClient();
        for (var shard = 0; shard < 3; shard++)
            Connect().Dispose();
        foreach (var url in urls.Select(url => url.Trim()))
            new HttpClient().Dispose(); // warning SAFE302
        var all = urls.ToList();
        for (var i = 0; i < all.Count; i++)
            Connect().Dispose(); // warning SAFE302
        using var rows = urls.GetEnumerator();
        while (rows.MoveNext())
            Connect().Dispose(); // warning SAFE302
        _ = urls.Select(url => new HttpClient().BaseAddress).ToList(); // warning SAFE302
        foreach (var batch in urls.Chunk(1000))
        {
            Connect().Dispose();
            foreach (var url in batch)
                Connect().Dispose(); // warning SAFE302
        }

        _ = (from url in urls let client = new HttpClient() select client.BaseAddress).ToList(); // warning SAFE302
        Parallel.ForEach(urls, url => Connect().Dispose()); // warning SAFE302
    }

    [DistributedTask]
    public static async Task AsyncLoop([Partition] IAsyncEnumerable<string> urls, CancellationToken token)
    {
        await foreach (var url in urls.WithCancellation(token))
            Connect().Dispose(); // warning SAFE302
    }

    [DistributedTask]
    public static void OnFirstUse([Partition] IEnumerable<string> hosts)
    {
        HttpClient? first = null, second = null;
        var byHost = new Dictionary<string, HttpClient>();
        foreach (var host in hosts)
        {
            first ??= Connect();
            if (second is null)
                second = new();
            if (!byHost.ContainsKey(host))
                byHost[host] = new();
        }
    }

    [DistributedTask] public static void Job() => Connect().Dispose();
    [DistributedTask] public static Uri? Cached(string url) => (s_client ??= Connect()).BaseAddress ?? Lazy.Value.BaseAddress;
    [DistributedTask] public static Uri? CachedByHost(string host) => Clients.GetOrAdd(host, _ => new()).BaseAddress;
    [DistributedTask] public static void SharedHandler(string url) => new HttpClient(Handler, disposeHandler: false).Dispose();
    [DistributedTask] public static void Pooled(int x, [Resource] DbDataSource source) => source.OpenConnection().Dispose();
    [DistributedTask] public static Client NotAConnection(string name) => new(name);
    [DistributedTask] public static void OnlyNamedSo(string name) => new PaperClient().Dispose();
    [DistributedTask] public static void Files(string path) => new FileStream(path, FileMode.Open).Dispose();
}

public static partial class Disposal
{
    private static HttpClient Connect() => new();
    private static Stream Open() => new MemoryStream();
    private static void Finish(IDisposable item) => item.Dispose();

    [DistributedTask] public static void Direct(int x, [Resource(nameof(Connect))] HttpClient c) => c.Dispose(); // error SAFE303
    [DistributedTask] public static void Service(int x, [Resource] HttpClient c) => c?.Dispose(); // error SAFE303
    [DistributedTask] public static ValueTask Async(int x, [Resource(nameof(Open))] Stream s) => s.DisposeAsync(); // error SAFE303
    [DistributedTask] public static void Close(int x, [Resource] DbConnection db) => db.Close(); // error SAFE303
    [DistributedTask] public static void Helper(int x, [Resource(nameof(Connect))] HttpClient c) => Finish(c); // error SAFE303

    [DistributedTask]
    public static async Task Using(int x, [Resource(nameof(Open))] Stream stream, [Resource] HttpClient client)
    {
        using (stream) // error SAFE303
            stream.WriteByte(1);
        await using (stream.ConfigureAwait(false)) // error SAFE303
            stream.WriteByte(1);
        using var alias = stream; // error SAFE303
        using var writer = new StreamWriter(stream); // error SAFE303
        using var session = new Session(client); // error SAFE303
    }

    [DistributedTask]
    public static void LeftOpen(int x, [Resource(nameof(Open))] Stream stream, [Resource] DbConnection db)
    {
        using var writer = new StreamWriter(stream, leaveOpen: true);
        using var zip = new GZipStream(stream, CompressionMode.Compress, true);
        db.Open();
        using var command = db.CreateCommand();
        using var reader = command.ExecuteReader();
        reader.Close();
        db.Close();
    }

    [DistributedTask]
    public static void OwnWrapper(int x, [Resource] TextWriter writer, [Resource(nameof(Open))] Stream stream)
    {
        using var told = new Sheet(writer, leaveOpen: true);
        using var set = new Sheet(writer) { CloseOutput = false };
        using var nested = new Sheet(new StreamWriter(stream, leaveOpen: true));
        using var outer = new Sheet(new StreamWriter(stream), leaveOpen: true);
        using var closing = new Sheet(writer, leaveOpen: false); // warning SAFE303
    }

    [DistributedTask] public static void NotADisposal(int x, [Resource] Ledger ledger) => ledger.Close();
    [DistributedTask] public static void OwnRow(Stream row) => row.Dispose();
}
