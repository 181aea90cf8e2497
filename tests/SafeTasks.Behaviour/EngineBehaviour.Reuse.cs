using System.Collections;
using static SafeTasks.Behaviour.Basics;
using static SafeTasks.Behaviour.Reuse;

namespace SafeTasks.Behaviour;

// What is right under LINQ is right here, also for code that reuses or changes objects.
public abstract partial class EngineBehaviour
{
    [Fact]
    public async Task A_task_may_clear_the_list_that_it_yielded_whatever_comes_after_it()
    {
        var sums = Enumerable.Range(0, 3000).Chunk(10).Select(chunk => chunk.Sum()).ToList();
        Dataset<List<int>>[] sources =
        [
            Numbers(3000, 2).MapPartitions(new TensClosure()),
            Numbers(3000, 2).MapPartitions(new TensLaterClosure()),
            Numbers(300, 2).FlatMap(new HalvesOfTenClosure()).Filter(new IsWholeClosure()),
            Numbers(300, 2).Map(new TenInBufferClosure()),
        ];
        foreach (var tens in sources)
        {
            Assert.Equal(sums, await tens.Map(new TotalClosure()).CollectAsync());
            Assert.Equal(sums, await tens.Filter(new HasItemsClosure()).Map(new TotalLaterClosure()).CollectAsync());
            Assert.Equal(sums, await tens.MapPartitions(new TotalsClosure()).CollectAsync());
            Assert.Equal(sums, await tens.ToAsyncEnumerable().Select(ten => ten.Sum()).ToListAsync());
            Assert.Equal(Enumerable.Range(0, 3000), await tens.ReduceAsync(new AppendAllClosure()));
        }
    }

    [Theory]
    [InlineData(6)]
    [InlineData(70_000)]
    public async Task A_source_may_refill_one_object_or_one_part_of_its_rows(int count)
    {
        var expected = Enumerable.Range(0, count);
        var boxes = Refill(count).Select(cell => new Boxed(cell));

        Assert.Equal(expected, await Engine.Parallelize(Refill(count)).Map(new ReadCellClosure()).CollectAsync());
        Assert.Equal(expected, await Engine.Parallelize(Refill(count).ToAsyncEnumerable()).Map(new ReadCellClosure()).CollectAsync());
        Assert.Equal(expected, await Engine.Parallelize(Refill(count)).ToAsyncEnumerable().Select(ReadCell).ToListAsync());
        Assert.Equal(expected, await Engine.Parallelize(new Cursor(count)).Map(new ReadCellClosure()).CollectAsync());
        Assert.Equal(expected, await Engine.Parallelize(boxes).Map(new UnboxClosure()).CollectAsync());
    }

    [Fact]
    public async Task A_source_may_refill_the_values_that_go_straight_to_ReduceByKey()
    {
        var pairs = Engine.Parallelize(Refill(10).Select(cell => (cell.Value % 2, cell)));
        var sums = await pairs.ReduceByKey(new AddToCellClosure()).CollectAsync();
        Assert.Equal([(0, 20), (1, 25)], sums.Select(sum => (sum.Key, sum.Value.Value)));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public async Task A_reduce_task_that_works_in_place_leaves_the_callers_rows_alone(int partitions)
    {
        List<int>[] lists = [[1], [2, 3], [4, 5, 6, 7]];
        var rows = Engine.Parallelize(lists, partitions);
        var pairs = Engine.Parallelize(lists.Select(list => ("key", list)).ToArray(), partitions);

        Assert.Equal(Enumerable.Range(1, 7), await rows.ReduceAsync(new AppendAllClosure()));
        Assert.Equal(Enumerable.Range(1, 7), (await rows.Filter(new HasItemsClosure()).ReduceAsync(new IntoLongerClosure())).Order());
        Assert.Equal(Enumerable.Range(1, 7), (await pairs.ReduceByKey(new AppendAllClosure()).CollectAsync()).Single().Value);
        Assert.Equal([[1], [2, 3], [4, 5, 6, 7]], lists);
    }

    [Fact]
    public async Task A_reduce_task_may_keep_a_part_of_its_second_argument_and_change_it_later()
    {
        Dictionary<string, List<int>>[] rows = [[], new() { ["a"] = [1] }, new() { ["a"] = [2] }];

        Assert.Equal([1, 2], (await Engine.Parallelize(rows, 1).ReduceAsync(new MergeIndexClosure()))["a"]);
        Assert.Equal([1], rows[1]["a"]);
    }

    [Fact]
    public async Task A_reduce_task_leaves_alone_a_capture_that_an_earlier_task_returned()
    {
        var shared = Broadcast.Of(new List<int> { 7 });

        Assert.Equal([7, 7, 7, 7], await Numbers(4, 1).Map(new ConstantClosure([7])).ReduceAsync(new AppendAllClosure()));
        Assert.Equal([7, 7, 7, 7], await Numbers(4, 2).Map(new SharedClosure(shared)).ReduceAsync(new AppendAllClosure()));
    }

    [Theory]
    [InlineData(5)]
    [InlineData(70_000)]
    public async Task A_retry_does_not_see_what_the_failed_attempt_did_to_its_rows(int count)
    {
        List<Cell> cells = [.. Enumerable.Range(0, count).Select(value => new Cell { Value = value })];
        var bumped = Engine.Parallelize(cells, 1).Map(new BumpAndFailOnceClosure(At: count - 2));
        Assert.Equal(Enumerable.Range(1, count), await bumped.CollectAsync());
    }

    [Fact]
    public async Task A_row_goes_through_all_the_tasks_before_the_next_one_starts()
    {
        var rows = Numbers(5000, 1).Map(new Faults.FailClosure(At: 3001)).MapPartitions(new UntilClosure(3000));
        Assert.Equal(3000, await rows.CountAsync());
    }

    [Fact]
    public async Task The_lines_of_a_file_can_be_read_by_any_number_of_actions()
    {
        var path = Path.GetTempFileName();
        try
        {
            await File.WriteAllLinesAsync(path, ["a", "b", "c"]);
            (IEnumerable<string> Lines, string Text)[] sources =
            [
                (File.ReadLines(path), "abc"),
                (File.ReadLines(path).Skip(1).Select(line => line.ToUpperInvariant()), "BC"),
                (File.ReadLines(path).Concat(Twice(path)).Concat(File.ReadLines(path).Order()), "abcaabbccabc"),
            ];
            foreach (var (lines, text) in sources)
            {
                var rows = Engine.Parallelize(lines);
                Assert.Equal([text, text], await Task.WhenAll(rows.ReduceAsync(new JoinClosure()), rows.ReduceAsync(new JoinClosure())));
                Assert.Equal(text, await rows.ReduceAsync(new JoinClosure()));
                Assert.Equal(text, string.Concat(lines));
            }
        }
        finally
        {
            File.Delete(path);
        }

        static IEnumerable<string> Twice(string path)
        {
            foreach (var line in File.ReadLines(path))
                yield return line + line;
        }
    }

    private static IEnumerable<Cell> Refill(int count)
    {
        for (var cell = new Cell(); cell.Value < count; cell.Value++)
            yield return cell;
    }

    private sealed class Cursor(int count) : IReadOnlyCollection<Cell>
    {
        public int Count => count;

        public IEnumerator<Cell> GetEnumerator() => Refill(count).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}

public sealed class Cell
{
    public int Value { get; set; }
}

public sealed record Boxed(Cell Cell);

public static partial class Reuse
{
    [DistributedTask] public static int Total(List<int> list) => list.Sum();
    [DistributedTask] public static async Task<int> TotalLater(List<int> list) => (await Later(list)).Sum();
    [DistributedTask] public static IEnumerable<int> Totals([Partition] IEnumerable<List<int>> lists) => lists.Select(Total);
    [DistributedTask] public static bool IsWhole(List<int> list) => list.Count == 10;
    [DistributedTask] public static int ReadCell(Cell cell) => cell.Value;
    [DistributedTask] public static int Unbox(Boxed boxed) => boxed.Cell.Value;
    [DistributedTask] public static List<int> Constant(int x, [Capture] List<int> list) => list;
    [DistributedTask] public static List<int> Shared(int x, [Capture] Broadcast<List<int>> list) => list.Value;
    [DistributedTask] public static List<int> IntoLonger(List<int> a, List<int> b) => a.Count < b.Count ? AppendAll(b, a) : AppendAll(a, b);

    [DistributedTask]
    public static IEnumerable<int> Until([Partition] IEnumerable<int> rows, [Capture] int end) => rows.TakeWhile(row => row < end);

    [DistributedTask]
    public static IEnumerable<List<int>> Tens([Partition] IEnumerable<int> rows)
    {
        List<int> ten = [];
        foreach (var row in rows)
        {
            ten.Add(row);
            if (ten.Count < 10)
                continue;

            yield return ten;
            ten.Clear();
        }
    }

    [DistributedTask]
    public static async IAsyncEnumerable<List<int>> TensLater([Partition] IEnumerable<int> rows)
    {
        foreach (var ten in Tens(rows))
            yield return await Later(ten);
    }

    [DistributedTask]
    public static IEnumerable<List<int>> HalvesOfTen(int x)
    {
        List<int> ten = [.. Enumerable.Range(10 * x, 5)];
        yield return ten;
        ten.AddRange(Enumerable.Range((10 * x) + 5, 5));
        yield return ten;
        ten.Clear();
    }

    [DistributedTask]
    public static List<int> TenInBuffer(int x, [Resource(nameof(NewBuffer))] List<int> buffer)
    {
        buffer.Clear();
        buffer.AddRange(Enumerable.Range(10 * x, 10));
        return buffer;
    }

    [DistributedTask]
    public static List<int> AppendAll(List<int> a, List<int> b)
    {
        a.AddRange(b);
        return a;
    }

    [DistributedTask]
    public static Cell AddToCell(Cell a, Cell b)
    {
        a.Value += b.Value;
        return a;
    }

    [DistributedTask]
    public static Dictionary<string, List<int>> MergeIndex(Dictionary<string, List<int>> a, Dictionary<string, List<int>> b)
    {
        foreach (var (key, list) in b)
        {
            if (!a.TryAdd(key, list))
                a[key].AddRange(list);
        }

        return a;
    }

    [DistributedTask]
    public static int BumpAndFailOnce(Cell cell, [Capture] int at, TaskContext context) =>
        cell.Value++ == at && context.Attempt == 1 ? throw new IOException() : cell.Value;

    private static List<int> NewBuffer() => [];
}
