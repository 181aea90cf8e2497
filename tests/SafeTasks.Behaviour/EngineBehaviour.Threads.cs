using System.Globalization;
using static SafeTasks.Behaviour.Threads;

namespace SafeTasks.Behaviour;

public abstract partial class EngineBehaviour
{
    [Fact]
    public async Task Tasks_see_neither_the_callers_culture_nor_its_ambient_state_and_stay_off_the_thread_pool()
    {
        var commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        commas.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo.CurrentCulture = commas;
        Ambient.Value = "caller";

        var seen = await Numbers(8, 4).FlatMap(new LookAroundClosure()).CollectAsync();

        Assert.Equal(Enumerable.Repeat("1.5 none dedicated", 16), seen);
        Assert.Equal("caller", Ambient.Value);
    }

    [Fact]
    public async Task Ambient_state_set_by_one_attempt_does_not_reach_the_next()
    {
        await Numbers(16, 16).ForEachAsync(new LitterClosure());
        Assert.Equal(["1.5 none dedicated"], (await Numbers(16, 16).FlatMap(new LookAroundClosure()).CollectAsync()).Distinct());
    }

    [Fact]
    public async Task A_task_can_block_on_its_own_async_helpers_at_any_depth()
    {
        Assert.Equal([8, 8, 8, 8], await Engine.Parallelize([8, 8, 8, 8], 4).Map(new BlockClosure()).CollectAsync());
    }

    [Fact]
    public async Task Partitions_run_at_the_same_time()
    {
        await Numbers(2, 2).ForEachAsync(new MeetClosure());
        Assert.Equal(2, Probe.Count("arrived"));
    }
}

public static partial class Threads
{
    [WorkerLocal] public static readonly AsyncLocal<string> Ambient = new();

    [DistributedTask]
    public static async Task<string[]> LookAround(int x)
    {
        var before = Surroundings();
        await Task.Delay(1);
        return [before, Surroundings()];
    }

    [DistributedTask]
    public static void Litter(int x) => Ambient.Value = "litter";

    [DistributedTask]
    public static int Block(int depth) => depth == 0 ? 0 : BlockLater(depth).Result;

    [DistributedTask]
    public static async Task Meet(int x, [Resource] Probe probe)
    {
        probe.Record("arrived");
        await Probe.UntilAsync(() => probe.Count("arrived") == 2);
    }

    private static string Surroundings() =>
        $"{1.5} {Ambient.Value ?? "none"} {(Thread.CurrentThread.IsThreadPoolThread ? "pool" : "dedicated")}";

    private static async Task<int> BlockLater(int depth)
    {
        await Task.Yield();
        return Block(depth - 1) + 1;
    }
}
