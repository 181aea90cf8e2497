using SafeTasks.Behaviour;

#pragma warning disable SAFE206 // A Memo is meant to be a row that cannot ship.

namespace SafeTasks.Runtime.Tests;

public sealed partial class RetriedRowTests
{
    [Theory]
    [InlineData(5)]
    [InlineData(100_000)]
    public async Task A_retry_gets_the_callers_own_rows_if_nothing_changed_them(int count)
    {
        await using var engine = new LocalEngine();
        var cells = Cells(count);

        var rows = await engine.Parallelize(cells, 1).Map(new Tasks.FailOnceClosure(At: count - 1)).CollectAsync();

        Assert.True(cells.SequenceEqual(rows, ReferenceEqualityComparer.Instance));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(199_990)]
    public async Task A_retry_gets_the_rows_as_they_were_wherever_the_task_changed_them(int from)
    {
        await using var engine = new LocalEngine();

        var values = await engine.Parallelize(Cells(200_000), 1).MapPartitions(new Tasks.BumpClosure(from)).CollectAsync();

        Assert.Equal(Enumerable.Range(from + 1, 200_000 - from), values);
    }

    [Fact]
    public async Task So_does_one_that_is_asked_for_a_few()
    {
        await using var engine = new LocalEngine();

        var values = await engine.Parallelize(Cells(10_000).ToList(), 1).MapPartitions(new Tasks.BumpClosure(9_000)).TakeAsync(2);

        Assert.Equal([9_001, 9_002], values);
    }

    [Fact]
    public async Task An_object_that_the_rows_share_is_put_back_as_one()
    {
        await using var engine = new LocalEngine();
        var ledger = new Cell();
        var entries = Enumerable.Range(0, 5000).Select(_ => new Entry(ledger)).ToList();

        var totals = await engine.Parallelize(entries, 1).MapPartitions(new Tasks.PostClosure()).CollectAsync();

        Assert.Equal([5000], totals);
    }

    [Fact]
    public async Task Rows_that_cannot_be_encoded_are_tried_again_only_if_nothing_changed_them()
    {
        await using var engine = new LocalEngine();
        var rows = engine.Parallelize<Note>([new Memo(), new Memo()], 1);

        Assert.Equal([0, 0], await rows.Map(new Tasks.WriteClosure(Words: 0)).CollectAsync());
        var error = await Assert.ThrowsAsync<SafeTaskFailedException>(() => rows.Map(new Tasks.WriteClosure(Words: 1)).CollectAsync());

        Assert.Equal(1, error.Attempts);
        Assert.Contains("The disk is busy. The partition was not tried again", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_row_that_cannot_be_copied_is_refused_only_if_its_source_refills_it()
    {
        await using var engine = new LocalEngine();
        var reused = new Memo();

        Assert.Equal(3, (await JoinAsync(Notes(() => new Memo()))).Words.Count);
        var error = await Assert.ThrowsAsync<SafeTaskSerializationException>(() => JoinAsync(Notes(() => reused)));
        Assert.Contains("no copy, because it holds a Memo", error.Reason, StringComparison.Ordinal);
        await Assert.ThrowsAsync<SafeTaskSerializationException>(() => JoinAsync(new Note[] { reused, reused, reused }));

        Task<Note> JoinAsync(IEnumerable<Note> notes) => engine.Parallelize(notes, 1).ReduceAsync(new Tasks.JoinClosure());

        static IEnumerable<Note> Notes(Func<Note> next)
        {
            foreach (var word in new[] { 1, 2, 3 })
            {
                var note = next();
                note.Words.Clear();
                note.Words.Add(word);
                yield return note;
            }
        }
    }

    private static Cell[] Cells(int count) => [.. Enumerable.Range(0, count).Select(value => new Cell { Value = value })];

    internal sealed record Entry(Cell Ledger);

    internal class Note
    {
        public List<int> Words { get; } = [];
    }

    private sealed class Memo : Note
    {
        public Action? OnRead { get; init; }
    }

    internal static partial class Tasks
    {
        [DistributedTask]
        public static Cell FailOnce(Cell cell, [Capture] int at, TaskContext context) =>
            cell.Value == at && context.Attempt == 1 ? throw new IOException() : cell;

        [DistributedTask]
        public static IEnumerable<int> Bump([Partition] IEnumerable<Cell> cells, [Capture] int from, TaskContext context)
        {
            var values = cells.Skip(from).ToList().ConvertAll(cell => ++cell.Value);
            return context.Attempt == 1 ? throw new IOException() : values;
        }

        [DistributedTask]
        public static IEnumerable<int> Post([Partition] IEnumerable<Entry> entries, TaskContext context)
        {
            var total = entries.Max(entry => ++entry.Ledger.Value);
            return context.Attempt == 1 ? throw new IOException() : [total];
        }

        [DistributedTask]
        public static int Write(Note note, [Capture] int words, TaskContext context)
        {
            note.Words.AddRange(new int[words]);
            return context.Attempt == 1 ? throw new IOException("The disk is busy.") : note.Words.Count;
        }

        [DistributedTask]
        public static Note Join(Note total, Note note)
        {
            total.Words.AddRange(note.Words);
            return total;
        }
    }
}
