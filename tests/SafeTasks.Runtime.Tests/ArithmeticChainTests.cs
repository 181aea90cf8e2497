namespace SafeTasks.Runtime.Tests;

/// <summary>Far into a partition, tasks that cannot throw no longer note their row. Any that can must still do so.</summary>
public sealed class ArithmeticChainTests
{
    private const int Count = 200_000, At = 190_001;

    private static readonly int[] Numbers = [.. Enumerable.Range(0, Count)];

    [Fact]
    public async Task Counts_and_totals_are_those_of_linq()
    {
        await using var engine = new LocalEngine();
        var rows = engine.Parallelize(Numbers, 1).Map(3L, (x, factor) => x * factor).Filter(x => x % 2 == 0).Map(x => x + 7);
        var expected = Numbers.Select(x => x * 3L).Where(x => x % 2 == 0).Select(x => x + 7).ToList();

        Assert.Equal(expected.Count, await rows.CountAsync());
        Assert.Equal(expected.Sum(), await rows.ReduceAsync((a, b) => a + b));
    }

    [Fact]
    public async Task A_late_failure_names_its_row()
    {
        await using var engine = new LocalEngine(new() { MaxAttempts = 1 });
        var odd = engine.Parallelize(Numbers, 1).Filter(x => x % 2 == 1);

        await AssertFailsAsync(odd.Map(x => 1 / (x - At)));
        await AssertFailsAsync(odd.Map(x => x % (x == At ? 0 : 2)));
        await AssertFailsAsync(odd.Map(x => (x == At ? int.MinValue : x) / -1));
        await AssertFailsAsync(odd.Map(x => checked(x + (int.MaxValue - At + 1))));
        await AssertFailsAsync(odd.Map(x => (int)checked((uint)(At - 1 - x))));
        await AssertFailsAsync(odd.Map(x => Math.Abs(x == At ? int.MinValue : x)));
        await AssertFailsAsync(odd.Map(new int[1], (x, table) => table[x == At ? 1 : 0]));
        await AssertFailsAsync(odd.Map(default(Rate), (x, rate) => x == At ? rate!.Percent : x));
        await AssertFailsAsync(odd.Map(x => x == At ? NeverReady.Twice(x) : x));

        static async Task AssertFailsAsync(Dataset<int> rows) =>
            Assert.Equal(At / 2, (await Assert.ThrowsAsync<SafeTaskFailedException>(() => rows.CountAsync())).RowIndex);
    }

    [Fact]
    public async Task A_task_that_loops_is_still_cancelled_at_its_next_row()
    {
        await using var engine = new LocalEngine();
        using var cancellation = new CancellationTokenSource(TimeSpan.FromSeconds(1));
        var rows = engine.Parallelize(Numbers, 1).Map(x =>
        {
            for (var turns = x < At ? 0 : 100_000_000; turns > 0; turns--)
                x = (x * 31) + 1;
            return x;
        });

        var sum = rows.ReduceAsync((a, b) => a + b, cancellation.Token);

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => sum.WaitAsync(TimeSpan.FromMinutes(2)));
    }

    internal sealed record Rate(int Percent);

    internal static class NeverReady
    {
        static NeverReady() => Array.Empty<int>().GetValue(0);

        public static int Twice(int x) => 2 * x;
    }
}
