using System.Globalization;
using System.Runtime.CompilerServices;
using static SafeTasks.Behaviour.Basics;

namespace SafeTasks.Behaviour;

public abstract partial class EngineBehaviour
{
    [Fact]
    public async Task Inline_tasks_give_what_linq_gives()
    {
        var (rate, fee) = (3, 10L);
        var skipped = Broadcast.Of(new HashSet<long> { 13, 16 });
        var rows = Numbers(1000, 7)
            .Map((rate, fee), (x, c) => (x * c.rate) + c.fee)
            .Filter(skipped, (x, skipped) => !skipped.Value.Contains(x))
            .FlatMap(x => new[] { x, -x })
            .MapPartitions(all => all.Where(x => x % 5 != 0))
            .Map(Math.Abs);
        var expected = Enumerable.Range(0, 1000).Select(x => (x * rate) + fee).Where(x => !skipped.Value.Contains(x) && x % 5 != 0)
            .SelectMany(x => new[] { x, x }).ToList();

        Assert.Equal(expected, await rows.CollectAsync());
        Assert.Equal(expected.Sum(), await rows.ReduceAsync((a, b) => a + b));
        Assert.Equal(expected.Count, await rows.AggregateAsync(0, (count, _) => count + 1, (a, b) => a + b));
    }

    [Fact]
    public async Task Inline_tasks_may_be_async_and_take_the_token()
    {
        var rows = Numbers(20, 3)
            .Map(async x => await Later(x))
            .Map(1, async (x, step, token) => token.CanBeCanceled ? await Later(x) + step : -1)
            .Filter(x => ValueTask.FromResult(x % 2 == 0))
            .FlatMap(async x => new List<int> { await Later(x), 0 })
            .MapPartitions((IAsyncEnumerable<int> all) => all.Where(x => x > 0));

        Assert.Equal([2, 4, 6, 8, 10, 12, 14, 16, 18, 20], await rows.CollectAsync());
        Assert.Equal(110, await rows.ReduceAsync(async (a, b) => await Later(a + b)));
    }

    [Fact]
    public async Task Inline_and_declared_tasks_follow_each_other()
    {
        var added = Numbers(6, 2).Map(new AddClosure(1));
        var totals = added.Map(x => (Key: x % 2, x * 10)).ReduceByKey((a, b) => a + b).Map(total => total.Value).Map(new AddClosure(1));

        Assert.Equal(["91", "121"], await totals.Map(x => x.ToString(CultureInfo.InvariantCulture)).CollectAsync());
        Assert.Equal(42, await added.AggregateAsync(2, 0, (total, x, weight) => total + (x * weight), (a, b) => a + b));
        Assert.Equal(21, await added.AggregateAsync(0, async (total, x) => await Later(total + x), async (a, b) => await Later(a + b)));
        Assert.Equal(21, await added.AggregateAsync(0, (total, x) => total + x, new SumLaterClosure()));
    }

    [Fact]
    public async Task Inline_actions_run_on_the_workers_and_are_waited_for()
    {
        var folder = Directory.CreateTempSubdirectory();
        try
        {
            await Numbers(2, 2).ForEachAsync(folder.FullName, (x, path) => File.WriteAllTextAsync(Path.Join(path, $"row{x}"), ""));
            await Numbers(4, 1).ForEachPartitionAsync(
                folder.FullName, (all, path) => File.WriteAllText(Path.Join(path, $"sum{all.Sum()}"), ""));
            await Engine.RunAsync(folder.FullName, async path => await File.WriteAllTextAsync(Path.Join(path, "job"), "done"));

            Assert.Equal("done", await Engine.RunAsync(Path.Join(folder.FullName, "job"), File.ReadAllText));
            Assert.Equal(["job", "row0", "row1", "sum6"], folder.GetFiles().Select(file => file.Name).Order());
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    [Fact]
    public async Task An_inline_task_sees_its_captures_as_they_were_at_the_call()
    {
        List<int> allowed = [1];
        var rows = Numbers(4, 2).Filter(allowed, (x, allowed) => allowed.Contains(x));
        allowed.Add(2);

        Assert.Equal([1], await rows.CollectAsync());
    }

    [Fact]
    public async Task A_failed_inline_task_is_named_by_its_own_line()
    {
        var (rows, line) = (Numbers(3, 1).Map(x => 10 / (x - 1)), Here());

        var failure = (await FailsAsync(rows.CollectAsync())).ToString();

        Assert.Contains($"{nameof(A_failed_inline_task_is_named_by_its_own_line)}.Map#", failure);
        Assert.Contains($"EngineBehaviour.Inline.cs:line {line}", failure);

        static int Here([CallerLineNumber] int line = 0) => line;
    }
}
