using System.Text.Json.Nodes;
using Hangfire;
using Hangfire.States;

namespace SafeTasks.Hangfire.Tests;

/// <summary>What a continuation gets from its parent, and what becomes of a result that is lazy.</summary>
public sealed partial class ResultTests : IAsyncLifetime
{
    private JobHost _host = null!;

    private IEnumerable<string> Notes => _host.Journal.Where(line => line != "scope ended");

    public async Task InitializeAsync() => _host = await JobHost.StartAsync(Chores.Catalog);

    public async Task DisposeAsync() => await _host.DisposeAsync();

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_result_arrives_unchanged_whenever_the_continuation_is_added(bool isParentDone)
    {
        var parent = _host.Jobs.Schedule(new PackClosure("hidden-state"), TimeSpan.FromDays(1));
        if (isParentDone)
            await RunNowAsync(parent);
        var child = _host.Jobs.ContinueJobWith(parent, new UnpackClosure(null));
        if (!isParentDone)
            await RunNowAsync(parent);

        await _host.Storage.ReachedAsync(child, "Succeeded");

        Assert.Equal(["hidden-state 3 True True", "resource hidden-state"], Notes);
        Assert.DoesNotContain("SafeTasks.Result", await _host.PageAsync($"jobs/details/{parent}"), StringComparison.Ordinal);
        Assert.DoesNotContain("ParentResult", await _host.PageAsync($"jobs/details/{child}"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_protector_also_hides_what_the_JSON_of_a_result_leaves_out()
    {
        using var keys = new KeyRing();
        GlobalConfiguration.Configuration.UseSafeTaskSerializer(keys.Options());
        try
        {
            var parent = _host.Jobs.Enqueue(new PackClosure("hidden-state"));
            await ChainAsync(parent, new UnpackClosure(null));

            var stored = JsonNode.Parse(_host.Storage.ParameterOf(parent, "DBG_SafeTasks.Result")!)!["Bytes"]!.GetValue<string>();
            Assert.Equal(-1, Convert.FromBase64String(stored).AsSpan().IndexOf("hidden-state"u8));
            Assert.Contains("resource hidden-state", Notes);
            Assert.True(SafeTaskJob.From(new EchoClosure("a")).Runs(new EchoClosure("a")));
        }
        finally
        {
            GlobalConfiguration.Configuration.UseSafeTaskSerializer(null);
        }
    }

    [Fact]
    public async Task A_result_is_read_though_the_build_that_stored_it_tracked_its_objects()
    {
        var parent = _host.Jobs.Enqueue(new EchoClosure("json"));
        await _host.Storage.ReachedAsync(parent, "Succeeded");
        var stored = JsonNode.Parse(_host.Storage.ParameterOf(parent, "DBG_SafeTasks.Result")!)!;
        stored["Bytes"] = Convert.ToBase64String([0x92, 0xc7, 0, 80, 0xa5, .. "graph"u8]);
        using (var connection = _host.Storage.GetConnection())
            connection.SetJobParameter(parent, "DBG_SafeTasks.Result", stored.ToJsonString());

        await ChainAsync(parent, new PrintClosure("own"));

        Assert.Equal(["graph"], Notes);
    }

    [Fact]
    public async Task Null_is_a_result_but_a_deleted_parent_has_none()
    {
        var parent = _host.Jobs.Enqueue(new EchoClosure(null));
        await ChainAsync(parent, new PrintClosure("own"));
        _host.Jobs.Delete(parent);

        var late = _host.Jobs.ContinueJobWith(parent, new PrintClosure("own"), JobContinuationOptions.OnAnyFinishedState);

        await _host.Storage.ReachedAsync(late, "Succeeded");
        Assert.Equal(["null", "own"], Notes);
    }

    [Fact]
    public async Task A_result_names_the_continuations_lock()
    {
        using var connection = _host.Storage.GetConnection();
        using var held = connection.AcquireDistributedLock("text:held", TimeSpan.Zero);

        await ChainAsync(_host.Jobs.Enqueue(new EchoClosure("free")), new PrintClosure("held"));
        var blocked = _host.Jobs.ContinueJobWith(_host.Jobs.Enqueue(new EchoClosure("held")), new PrintClosure("free"));

        await _host.Storage.ReachedAsync(blocked, "Failed");
        Assert.Equal(["free"], Notes);
    }

    [Fact]
    public async Task A_result_of_another_type_is_converted_by_its_JSON()
    {
        await ChainAsync(_host.Jobs.Enqueue(new CountClosure(Fails: false)), new AddClosure([]));

        Assert.Equal(["started", "ended", "sum 3"], Notes);
    }

    [Fact]
    public async Task A_result_that_cannot_ship_goes_as_JSON_with_a_warning()
    {
        var log = RecordedLog.Start();

        await ChainAsync(_host.Jobs.Enqueue(new DeriveClosure()), new NumberClosure(new()));

        Assert.Equal(["5"], Notes);
        Assert.Contains(log.Lines, line => line.Contains("from its JSON", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public async Task An_iterator_runs_once_within_its_scope(bool isAsync, bool fails)
    {
        var id = _host.Jobs.Create(isAsync ? new CountSlowlyClosure(fails) : new CountClosure(fails), new EnqueuedState());

        var end = await _host.Storage.ReachedAsync(id, fails ? "Failed" : "Succeeded");

        Assert.Equal(fails ? "System.TimeoutException" : "[1,2]", end[fails ? "ExceptionType" : "Result"]);
        Assert.Equal(["started", "ended", "scope ended"], _host.Journal);
    }

    private Task<IDictionary<string, string>> RunNowAsync(string id)
    {
        _host.Jobs.Requeue(id);
        return _host.Storage.ReachedAsync(id, "Succeeded");
    }

    private Task<IDictionary<string, string>> ChainAsync(string parent, IJobTask next) =>
        _host.Storage.ReachedAsync(_host.Jobs.ContinueJobWith(parent, next), "Succeeded");

    [DistributedTask]
    private static Parcel Pack([Capture] string secret)
    {
        var parcel = new Parcel(secret) { Layers = new([1, 2, 3]), Tags = new(["A"], StringComparer.OrdinalIgnoreCase) };
        parcel.Self = parcel;
        return parcel;
    }

    [DistributedTask]
    private static void Unpack([Capture, FromResult] Parcel? parcel, [Resource, FromResult] Parcel again, [Resource] Unit unit)
    {
        unit.Note($"{parcel} {parcel!.Layers.Peek()} {parcel.Tags.Contains("a")} {parcel.Self == parcel}");
        unit.Note($"resource {again}");
    }

    [DistributedTask]
    private static string? Echo([Capture] string? text) => text;

    [DistributedTask]
    [DisableConcurrentExecution("text:{text}", 0)]
    private static void Print([Capture, FromResult] string? text, [Resource] Unit unit) => unit.Note(text ?? "null");

    [DistributedTask]
    private static void Add([Capture, FromResult] long[] numbers, [Resource] Unit unit) => unit.Note($"sum {numbers.Sum()}");

    [DistributedTask]
    private static Task<Chores.Node> Derive() => Task.FromResult(Chores.UnseenNode(5));

    [DistributedTask]
    private static void Number([Capture, FromResult] Chores.Node node, [Resource] Unit unit) => unit.Note($"{node.Number}");

    [DistributedTask]
    private static IEnumerable<int> Count([Capture] bool fails, [Resource] Unit unit)
    {
        unit.Note("started");
        yield return 1;
        unit.Note("ended");
        yield return fails ? throw new TimeoutException() : 2;
    }

    [DistributedTask]
    private static async IAsyncEnumerable<int> CountSlowly([Capture] bool fails, [Resource] Unit unit)
    {
        await Task.Yield();
        foreach (var number in Count(fails, unit))
            yield return number;
    }

    private sealed class Parcel(string secret)
    {
        public Stack<int> Layers { get; init; } = [];

        public HashSet<string> Tags { get; init; } = [];

        public Parcel? Self { get; set; }

        public override string ToString() => secret;
    }
}
