using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace SafeTasks.Spark;

/// <summary>
/// Stands in for PySpark's daemon, of which an executor starts one for each session. It runs no task itself: it lends each connection
/// a <see cref="WorkerProcess"/>. Spark never ends it while the executor lives, so it ends itself when idle, and Spark starts another.
/// </summary>
internal sealed class Daemon(byte[] secret)
{
    private static readonly TimeSpan IdleLifetime = TimeSpan.FromMinutes(1);

    private readonly ConcurrentStack<WorkerProcess> _idle = [];
    private readonly FinalFailures _failures = new();
    private int _connections;

    public static async Task<int> RunAsync()
    {
        if (Environment.GetEnvironmentVariable("PYTHON_WORKER_FACTORY_SECRET") is not { Length: > 0 } secret
            || Environment.GetEnvironmentVariable("PYTHON_WORKER_FACTORY_PORT") is not null
            || IsOn("PYTHON_UNIX_DOMAIN_ENABLED"))
        {
            await Console.Error.WriteLineAsync(
                "SafeTasks needs Spark's defaults: spark.python.use.daemon=true and spark.python.unix.domain.socket.enabled=false.");
            return 1;
        }

        var loopback = IsOn("SPARK_PREFER_IPV6") ? IPAddress.IPv6Loopback : IPAddress.Loopback;
        await new Daemon(Encoding.UTF8.GetBytes(secret)).ListenAsync(loopback);
        return 0;

        static bool IsOn(string name) => bool.TryParse(Environment.GetEnvironmentVariable(name), out var isOn) && isOn;
    }

    private static Task OnOwnThread(Action action) =>
        Task.Factory.StartNew(action, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private async Task ListenAsync(IPAddress loopback)
    {
        using (var listener = new TcpListener(loopback, port: 0))
        {
            listener.Start();
            var port = new byte[sizeof(int)];
            BinaryPrimitives.WriteInt32BigEndian(port, ((IPEndPoint)listener.LocalEndpoint).Port);
            await Console.OpenStandardOutput().WriteAsync(port);

            // Spark writes its requests to kill a worker here, but closes that task's socket too. The end of it is the executor's.
            var executor = OnOwnThread(() => Console.OpenStandardInput().CopyTo(Stream.Null));
            for (var next = listener.AcceptSocketAsync(); !executor.IsCompleted;)
            {
                var wasIdle = Volatile.Read(ref _connections) == 0;
                await ((Task)Task.WhenAny(next, executor)).WaitAsync(IdleLifetime).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                if (next.IsCompleted)
                {
                    var socket = await next;
                    Interlocked.Increment(ref _connections);
                    _ = OnOwnThread(() => Serve(socket));
                    next = listener.AcceptSocketAsync();
                }
                else if (wasIdle)
                {
                    break;
                }
            }
        }

        // Workers that are still busy stop when this process has gone.
        await Task.WhenAll(_idle.Select(worker => OnOwnThread(worker.Dispose)));
    }

    private void Serve(Socket connection)
    {
        try
        {
            using var spark = new SparkSocket(connection);
            if (!spark.Greet(secret))
                return;

            var task = spark.ReadTask();
            if ((_failures.Find(task) ?? _failures.Note(task, Run(task, spark))) is { } failure)
                spark.Fail(FailureNote.Write(failure, task.Step.Key));
            else
                spark.Succeed();

            spark.WaitForClose();
        }
        catch (Exception error)
        {
            // Spark closes the socket of a task that it no longer wants.
            if (error is not IOException)
                Console.Error.WriteLine(error);
        }
        finally
        {
            Interlocked.Decrement(ref _connections);
        }
    }

    /// <summary>The worker is free again before Spark hears of the end, so that Spark's next task finds it.</summary>
    private Report? Run(SparkTask task, SparkSocket spark)
    {
        WorkerProcess? worker;
        while (_idle.TryPop(out worker) && !worker.IsUsable)
            worker.Dispose();

        worker ??= new WorkerProcess();
        try
        {
            return Relay.Run(task, spark, worker);
        }
        finally
        {
            if (worker.IsUsable)
                _idle.Push(worker);
            else
                _ = OnOwnThread(worker.Dispose);
        }
    }
}
