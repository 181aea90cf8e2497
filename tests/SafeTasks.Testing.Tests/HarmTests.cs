using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using SafeTasks.Behaviour;
using static SafeTasks.Isolation.Tests.Harms;

namespace SafeTasks.Isolation.Tests;

/// <summary>Tasks that misuse their process. Each test has workers of its own, since it ends them.</summary>
public sealed class HarmTests : IDisposable
{
    /// <summary>Only there to end a test that has failed.</summary>
    private static readonly TimeSpan Limit = TimeSpan.FromMinutes(1);

    private readonly TempFolder _folder = new();
    private readonly ConcurrentQueue<string> _printed = [];
    private readonly WorkersProbe _probe;

    public HarmTests() => _probe = new(_folder["probe"]);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_task_may_print_a_lot_and_finds_nothing_to_read()
    {
        await using (var engine = CreateEngine())
            Assert.Null(await engine.RunAsync(new PrintAndReadClosure(Lines: 20_000)));

        Assert.Equal(40_000, _printed.Count);
    }

    [Fact]
    public async Task A_line_that_does_not_end_is_passed_on_in_pieces()
    {
        await using (var engine = CreateEngine())
            await engine.RunAsync(3_000_000, length => Console.Write(new string('x', length)));

        Assert.Equal((3, 3_000_000), (_printed.Count, _printed.Sum(line => line.Length)));
    }

    [Fact]
    public async Task An_output_that_throws_does_not_block_the_task()
    {
        await using var engine = CreateEngine(options => options.Output = _ => throw new IOException());
        Assert.Null(await engine.RunAsync(new PrintAndReadClosure(Lines: 10_000)).WaitAsync(Limit));
    }

    [Theory]
    [InlineData(Harm.Exit, "exit code 3.*Environment.Exit")]
    [InlineData(Harm.Overflow, "Stack overflow")]
    [InlineData(Harm.ThrowOnAThread, "Unhandled exception.*IOException: stray")]
    [InlineData(Harm.FailFast, "Process terminated.*gave up")]
    public async Task A_task_that_ends_its_process_fails_only_its_own_job_with_the_cause(Harm harm, string cause)
    {
        await using var engine = CreateEngine();
        var innocent = engine.RunAsync(new WaitClosure());
        await Probe.UntilAsync(() => _probe.Count("waiting") == 1);

        var error = await Assert.ThrowsAsync<SafeTaskFailedException>(() => engine.RunAsync(new EndProcessClosure(harm)));
        _probe.Record("go");

        Assert.Matches(cause, error.Message);
        Assert.DoesNotContain("secret", error.ToString());
        Assert.Equal(harm != Harm.Exit, error.WorkerStackTrace.Contains("Harms.", StringComparison.Ordinal));
        await innocent;
    }

    [Fact]
    public async Task A_partition_whose_process_ended_is_retried_in_a_new_one()
    {
        await using var engine = CreateEngine(options => options.MaxAttempts = 2);
        Assert.Equal([2], await engine.Parallelize([0]).Map(new ExitOnceClosure()).CollectAsync());
    }

    [Fact]
    public async Task Tasks_that_hang_in_every_worker_hold_up_no_other_job_and_end_with_their_own()
    {
        await using var engine = CreateEngine();
        using var cancellation = new CancellationTokenSource();
        var hung = engine.Parallelize(new int[8], 8).ForEachAsync(new BlockClosure(), cancellation.Token);
        await Probe.UntilAsync(() => _probe.Count("blocked") == 2);

        Assert.Equal(20, await engine.Parallelize(new int[20], 20).Map(x => x).CountAsync().WaitAsync(Limit));
        await cancellation.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => hung);
        Assert.Equal([false, false], BlockedProcesses().Select(IsRunning));
    }

    [Fact]
    public async Task Disposing_the_engine_ends_its_processes_whether_idle_or_hung()
    {
        var engine = CreateEngine();
        var hung = engine.Parallelize([0]).ForEachAsync(new BlockClosure());
        await Probe.UntilAsync(() => _probe.Count("blocked") == 1);
        var idle = await engine.RunAsync(new LeaveAThreadClosure());

        await engine.DisposeAsync();

        Assert.Equal([false, false], BlockedProcesses().Append(idle).Select(IsRunning));
        await Assert.ThrowsAsync<ObjectDisposedException>(() => hung);
    }

    [Fact]
    public async Task A_hung_worker_ends_when_its_driver_is_killed()
    {
        await using var engine = CreateEngine();

        await Assert.ThrowsAsync<SafeTaskFailedException>(() => engine.RunAsync(new DriveAndDieClosure()));

        var orphan = Assert.Single(BlockedProcesses());
        await Probe.UntilAsync(() => !IsRunning(orphan));
    }

    private static bool IsRunning(int processId)
    {
        try
        {
            // An orphan that has ended stays listed, with no memory, until the system collects it.
            using var process = Process.GetProcessById(processId);
            return process.WorkingSet64 > 0;
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException)
        {
            return false;
        }
    }

    private IEnumerable<int> BlockedProcesses() =>
        _probe.Events.Select(text => int.Parse(text.Split(' ')[1], CultureInfo.InvariantCulture));

    private IsolatedEngine CreateEngine(Action<IsolatedEngineOptions> configure = null)
    {
        var options = _probe.NewOptions();
        options.MaxAttempts = 1;
        options.Output = _printed.Enqueue;
        configure?.Invoke(options);
        return new IsolatedEngine(options);
    }
}
