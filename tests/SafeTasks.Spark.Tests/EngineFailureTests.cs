using System.Buffers.Binary;
using System.Diagnostics;
using System.IO.Compression;
using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using SafeTasks.Behaviour;
using SafeTasks.Engine;
using SafeTasks.Engine.Remote;

namespace SafeTasks.Spark.Tests;

[Collection(nameof(SparkServer))]
public sealed partial class EngineFailureTests(SparkServer server) : IDisposable
{
    private readonly SparkEngine _spark = server.CreateEngine(options => options.MaxAttempts = 2);

    public void Dispose() => _spark.Dispose();

    [Fact, Trait("Spark", "Short")]
    public async Task Spark_retries_a_task_and_each_attempt_knows_its_number()
    {
        Assert.Equal([(0, 2), (1, 2)], await _spark.Parallelize([0, 0], 2).Map(new FailOnceClosure()).CollectAsync());
    }

    [Theory, Trait("Spark", "Short")]
    [InlineData(0, "exit code 3")]
    [InlineData(1, "Stack overflow")]
    [InlineData(2, "was killed")]
    public async Task A_worker_that_dies_is_explained_and_the_engine_goes_on(int way, string cause)
    {
        var error = await Assert.ThrowsAsync<SafeTaskFailedException>(() => _spark.RunAsync(new DieClosure(way)));

        Assert.Equal(("WorkerLost", 2), (error.ExceptionType, error.Attempts));
        Assert.Contains(cause, error.Message);
        Assert.DoesNotContain("a row", error.ToString());
        Assert.Equal(1, await _spark.Parallelize([1]).Map(n => n).CountAsync());
    }

    [Fact]
    public async Task A_setting_that_workers_rely_on_cannot_be_changed()
    {
        var options = new SparkEngineOptions { Config = { ["spark.sql.session.timeZone"] = "Asia/Tokyo" } };
        var error = await Assert.ThrowsAsync<ArgumentException>(() => SparkEngine.ConnectAsync(server.ConnectionString, options));
        Assert.Contains("spark.sql.session.timeZone", error.Message);
    }

    [LocalSparkFact]
    public async Task A_private_Spark_lets_its_workers_dispose_their_resources()
    {
        using var folder = new TempFolder();
        await using (var spark = await SparkEngine.StartLocalAsync())
            await spark.RunAsync(new LogClosure(folder["log"]));

        Assert.Equal("buffered", File.ReadAllText(folder["log"]));
    }

    [Fact]
    public async Task A_task_that_prints_or_reads_the_console_disturbs_nothing()
    {
        var read = await _spark.Parallelize([1]).Map(_ =>
        {
            Console.WriteLine(new string('x', 200_000));
            return Console.ReadLine();
        }).CollectAsync();

        Assert.Equal([null], read);
    }

    [Fact]
    public async Task A_cancelled_task_that_never_stops_is_ended_although_its_input_is_unread()
    {
        using var folder = new TempFolder();
        using var cancellation = new CancellationTokenSource();
        var job = _spark.Sql<long>($"SELECT id FROM range(0, 50000000, 1, 1)").ForEachAsync(new HangClosure(folder["id"]), cancellation.Token);
        await Probe.UntilAsync(() => File.Exists(folder["id"]) && File.ReadAllText(folder["id"]).Length > 0);
        using var worker = Process.GetProcessById(int.Parse(File.ReadAllText(folder["id"]), null));

        await cancellation.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => job);
        await Probe.UntilAsync(() => worker.HasExited);
    }

    [Fact]
    public async Task A_failure_before_the_shuffle_is_the_tasks_own_and_nothing_after_it_runs()
    {
        server.Probe.Reset();
        var totals = _spark.Parallelize([1, 0], 2).Map(n => (n, 1 / n)).ReduceByKey((a, b) => a + b).Map(total => total.Value);

        var error = await Assert.ThrowsAsync<SafeTaskFailedException>(() => totals.ForEachAsync(new Basics.NoteClosure()));

        Assert.Equal(("System.DivideByZeroException", 1), (error.ExceptionType, error.PartitionIndex));
        Assert.Empty(server.Probe.Events);
    }

    [Fact]
    public void What_Spark_logs_of_a_failure_shows_no_row()
    {
        var key = new byte[32];
        var result = AttemptResult.Failed("worker", TaskFailure.Lost("task", "gone"));
        var report = new Report(3, 1, 0, result with { Skipped = [new(Guid.Empty, new() { Text = "secret" })] });

        var note = FailureNote.Write(report, key);

        Assert.DoesNotContain("secret", note);
        Assert.Equal("secret", FailureNote.Find($"Job aborted: {note}", key).Result.Skipped[0].Row.Text);
        Assert.Null(FailureNote.Find(note, [1, .. key[1..]]));
    }

    [Fact]
    public async Task An_executor_without_dotnet_is_named_with_the_remedy()
    {
        // The real launcher, on a machine where it finds nothing.
        var script = Launcher.ForDotnet(new("App.dll", "App.runtimeconfig.json", null), driversDotnet: null);
        using var archive = new MemoryStream();
        using (var zip = new ZipArchive(archive, ZipArchiveMode.Create, leaveOpen: true))
            AppArchive.AddExecutable(zip, Launcher.FileName, script.Replace("#!/bin/sh\n", "#!/bin/sh\nPATH=/nowhere DOTNET_ROOT=\n"));

        await using var spark = await SparkEngine.ConnectAsync(server.ConnectionString);
        archive.Position = 0;
        await new Uploads(spark.Session).SendAppAsync(archive, default);

        var error = await Assert.ThrowsAsync<SparkException>(() => spark.Parallelize([1]).Map(n => n).CountAsync());
        Assert.StartsWith("An executor has no .NET. Install the .NET 10 runtime", error.Message);
    }

    [Fact]
    public async Task The_daemon_listens_on_loopback_and_ends_with_its_executor()
    {
        var app = WorkerApp.Find("test");
        using var daemon = Process.Start(new ProcessStartInfo(app.Program, app.Files.Arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            Environment = { ["DOTNET_STARTUP_HOOKS"] = "SafeTasks.Spark", ["PYTHON_WORKER_FACTORY_SECRET"] = "right" },
        });
        var number = new byte[4];
        await daemon.StandardOutput.BaseStream.ReadExactlyAsync(number);
        var port = BinaryPrimitives.ReadInt32BigEndian(number);
        var listeners = IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners();
        Assert.Equal(IPAddress.Loopback, Assert.Single(listeners, listener => listener.Port == port).Address);

        daemon.StandardInput.Close();
        await daemon.WaitForExitAsync();
        Assert.Equal(0, daemon.ExitCode);
    }

    [Theory]
    [InlineData("right", true)]
    [InlineData("wrong", false)]
    public void Only_a_caller_with_Sparks_secret_is_served(string secret, bool isServed)
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        using var client = new TcpClient("127.0.0.1", ((IPEndPoint)listener.LocalEndpoint).Port);
        client.GetStream().Write([0, 0, 0, 5, .. secret.Select(letter => (byte)letter)]);

        using (var socket = new SparkSocket(listener.AcceptSocket()))
            Assert.Equal(isServed, socket.Greet("right"u8.ToArray()));

        Assert.EndsWith(isServed ? "ok" : "err", new StreamReader(client.GetStream()).ReadToEnd());
    }

    [DistributedTask]
    internal static void Log([Resource(nameof(OpenLog), Scope = ResourceScope.Worker)] TextWriter log) => log.Write("buffered");

    internal static StreamWriter OpenLog([Capture] string path) => new(path);

    [DistributedTask]
    internal static (int, int) FailOnce(int row, TaskContext context) =>
        context.Attempt == 1 ? throw new IOException() : (context.PartitionIndex, context.Attempt);

    [DistributedTask]
    internal static void Die([Capture] int way)
    {
        Console.Error.WriteLine("a row");

        // It lives on for a moment, and must not hide the worker's end.
        using var child = Process.Start("sleep", "5");
        if (way == 0)
            Environment.Exit(3);
        else if (way == 1)
            Recurse(0);
        else
            Process.GetCurrentProcess().Kill();

        static int Recurse(int depth) => Recurse(depth + 1) + 1;
    }

#pragma warning disable SAFE106 // The test wants the worker's process.
    [DistributedTask]
    internal static void Hang(long row, [Capture] string file)
    {
        File.WriteAllText(file, $"{Environment.ProcessId}");
        Thread.Sleep(Timeout.Infinite);
    }
}
