using System.Net;
using System.Net.Sockets;

namespace SafeTasks.Spark.Tests.Connect;

/// <summary>A network on loopback between a client and a real Spark, which a test can cut or point at another server.</summary>
internal sealed class Relay : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private CancellationTokenSource _connections = new();

    public Relay(string connectionString)
    {
        Target = connectionString;
        _listener.Start();
        ConnectionString = $"sc://{_listener.LocalEndpoint}{new Uri(connectionString).AbsolutePath}";
        _ = AcceptAsync();
    }

    public string ConnectionString { get; }

    public string Target { get; set; }

    public void Cut() => Interlocked.Exchange(ref _connections, new()).Cancel();

    public void Dispose()
    {
        _listener.Dispose();
        _connections.Cancel();
    }

    private async Task AcceptAsync()
    {
        while (true)
            _ = CarryAsync(await _listener.AcceptTcpClientAsync(), _connections.Token);
    }

    private async Task CarryAsync(TcpClient accepted, CancellationToken cut)
    {
        using var client = accepted;
        var target = SparkAddress.Parse(Target).Uri;
        using var server = new TcpClient(target.Host, target.Port);
        var (near, far) = (client.GetStream(), server.GetStream());
        await Task.WhenAny(near.CopyToAsync(far, cut), far.CopyToAsync(near, cut));
    }
}
