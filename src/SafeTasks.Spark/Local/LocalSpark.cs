using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.RegularExpressions;

namespace SafeTasks.Spark;

/// <summary>A private Spark on loopback, which ends with this object or with this process.</summary>
internal sealed partial class LocalSpark : IAsyncDisposable
{
    public const string Host = "127.0.0.1";

    // Runs Spark in a process group of its own until our end of standard input closes, as it does however this process ends.
    // The watcher has its own group too, so that it outlives a signal to ours. $0 is the folder to remove.
    // Workers see Spark go, and get five seconds to dispose their resources.
    private const string Supervisor = """
        exec 2>&1
        stop() {
          kill -KILL "$spark"
          for _ in {1..50}; do kill -0 -- "-$spark" && sleep 0.1; done
          kill -KILL -- "-$spark"
          rm -rf -- "$0"
        } 2>/dev/null
        set -m
        "$@" </dev/null &
        spark=$!
        { read -r; stop; } &
        watcher=$!
        set +m
        wait "$spark"
        disown "$watcher"
        kill -KILL "$watcher"
        stop
        """;

    private const int KeptLines = 200;
    private static readonly TimeSpan StartTimeout = TimeSpan.FromMinutes(5);

    private readonly string _token;
    private readonly ConcurrentQueue<string> _output = new();
    private readonly TaskCompletionSource<string?> _port = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Process _supervisor;
    private int _disposed;

    private LocalSpark(string home, string folder, string token)
    {
        _token = token;
        string[] submit = [SparkInstallation.Submit(home), "--class", LocalSparkSettings.ServerClass, "spark-internal"];
        var start = new ProcessStartInfo("bash", ["-c", Supervisor, folder, .. submit])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            Environment =
            {
                ["SPARK_HOME"] = SparkInstallation.Mirror(home, folder),
                ["SPARK_CONF_DIR"] = folder,
                ["SPARK_LOCAL_DIRS"] = folder,
                ["SPARK_LOCAL_IP"] = Host,
                ["SPARK_LOCAL_HOSTNAME"] = Host,
                ["SPARK_CONNECT_AUTHENTICATE_TOKEN"] = _token,
            },
        };

        // With this, spark-submit would take itself for a client of that server.
        start.Environment.Remove("SPARK_REMOTE");
        _supervisor = Process.Start(start)!;
        _supervisor.OutputDataReceived += (_, output) => Hear(output.Data);
        _supervisor.BeginOutputReadLine();
    }

    /// <summary>Holds the token, so it belongs in no message.</summary>
    public string ConnectionString { get; private set; } = "";

    /// <summary>Starts Spark from a folder, or else from SPARK_HOME. The settings in <paramref name="config"/> override ours.</summary>
    public static async Task<LocalSpark> StartAsync(
        string? sparkHome, int parallelism, int maxAttempts, IReadOnlyDictionary<string, string> config,
        CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        var home = SparkInstallation.Find(sparkHome);
        var folder = Directory.CreateTempSubdirectory("safetasks-spark-").FullName;
        LocalSparkSettings.Write(folder, parallelism, maxAttempts, config);
        var token = config.GetValueOrDefault("spark.connect.authenticate.token") ?? LocalSparkSettings.NewSecret();
        var spark = new LocalSpark(home, folder, token);
        try
        {
            await spark.WaitForPortAsync(home, cancellationToken).ConfigureAwait(false);
            return spark;
        }
        catch
        {
            await spark.DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref _disposed, 1) == 1)
            return;

        _supervisor.StandardInput.Close();

        // WaitForExitAsync would also wait for the end of the output, which a process that a task started may hold open.
        await Task.Run(() => _supervisor.WaitForExit(SparkChannel.Patience)).ConfigureAwait(false);
        _supervisor.Dispose();
    }

    private async Task WaitForPortAsync(string home, CancellationToken cancellationToken)
    {
        try
        {
            var port = await _port.Task.WaitAsync(StartTimeout, cancellationToken).ConfigureAwait(false) ?? throw Failure("exited");
            ConnectionString = $"sc://{Host}:{port}/;token={Uri.EscapeDataString(_token)}";
        }
        catch (TimeoutException)
        {
            throw Failure($"was not ready after {StartTimeout.TotalMinutes} minutes");
        }

        SparkException Failure(string what) => new(
            $"Spark in '{home}' {what} while starting. Check that it is Spark 4.0 or 4.1, that Java is 17 or 21, and the settings " +
            $"that it was given. It said:\n{string.Join('\n', _output.Where(line => !line.StartsWith('\t')).TakeLast(10))}",
            serverText: string.Join('\n', _output));
    }

    private void Hear(string? line)
    {
        if (_port.Task.IsCompleted)
            return;

        if (line is null)
            _port.SetResult(null);
        else if (Started().Match(line) is { Success: true } started)
            _port.SetResult(started.Groups[1].Value);
        else
            _output.Enqueue(line.Replace(_token, "***"));

        if (_output.Count > KeptLines)
            _output.TryDequeue(out _);
    }

    [GeneratedRegex(@"Spark Connect server started at: \S+:([0-9]+)")]
    private static partial Regex Started();
}
