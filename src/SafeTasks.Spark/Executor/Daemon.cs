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
    private readonly ConcurrentDictionary<int, WorkerProcess> _busy = [];
    private readonly FinalFailures _failures = new();

    // With the id that each was told. A connection stays open until Spark's task ends, when its worker may be on another.
    private readonly ConcurrentDictionary<Socket, int> _connections = [];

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

        await new Daemon(Encoding.UTF8.GetBytes(secret)).ListenAsync(IsOn("SPARK_PREFER_IPV6") ? IPAddress.IPv6Loopback : IPAddress.Loopback);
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

            var executor = OnOwnThread(ObeyKills);
            for (var next = listener.AcceptSocketAsync(); !executor.IsCompleted;)
            {
                var wasIdle = _connections.IsEmpty;
                await ((Task)Task.WhenAny(next, executor)).WaitAsync(IdleLifetime).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                if (next.IsCompleted)
                {
                    var socket = await next;
                    _connections[socket] = 0;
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

    /// <summary>Returns when the executor has gone.</summary>
    private void ObeyKills()
    {
        using var requests = Console.OpenStandardInput();
        var request = new byte[sizeof(int)];
        while (requests.ReadAtLeast(request, request.Length, throwOnEndOfStream: false) == request.Length)
        {
            // If it could mean either of two tasks, the closing of its socket will tell.
            var id = BinaryPrimitives.ReadInt32BigEndian(request);
            if (_connections.Values.Count(told => told == id) == 1)
                _busy.GetValueOrDefault(id)?.Stop();
        }
    }

    private void Serve(Socket connection)
    {
        using var spark = new SparkSocket(connection);
        try
        {
            var worker = Borrow();
            _connections[connection] = worker.Id;
            string? error;
            try
            {
                if (!spark.Greet(worker.Id, secret))
                    return;

                error = Run(spark, worker);
            }
            finally
            {
                // Before Spark hears of the end, so that its next task finds the worker free.
                Return(worker);
            }

            if (error is null)
                spark.Succeed();
            else
                spark.Fail(error);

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
            _connections.TryRemove(connection, out _);
        }
    }

    /// <summary>Gives the error, if the task failed.</summary>
    private string? Run(SparkSocket spark, WorkerProcess worker)
    {
        var task = spark.ReadTask();
        var failure = _failures.Find(task) ?? _failures.Note(task, Relay.Run(task, spark, worker));
        return failure is null ? null : FailureNote.Write(failure, task.Step.Key);
    }

    private WorkerProcess Borrow()
    {
        WorkerProcess? worker;
        while (_idle.TryPop(out worker) && !worker.IsUsable)
            worker.Dispose();

        worker ??= new WorkerProcess();
        return _busy[worker.Id] = worker;
    }

    private void Return(WorkerProcess worker)
    {
        _busy.TryRemove(worker.Id, out _);
        if (worker.IsUsable)
            _idle.Push(worker);
        else
            _ = OnOwnThread(worker.Dispose);
    }
}
