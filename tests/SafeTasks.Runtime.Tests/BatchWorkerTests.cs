using MessagePack;
using SafeTasks.Behaviour;
using SafeTasks.CompilerServices;

namespace SafeTasks.Runtime.Tests;

/// <summary>Libraries compiled with version 0.1 have workers that take batches. These tasks are written the way it wrote them.</summary>
public sealed class BatchWorkerTests
{
    private static readonly RowType<int> Ints = RowType.Of(Formatters.Int32, "Int32");
    private static readonly RowType<List<int>> Lists = RowType.Of(Formatters.List(Formatters.Int32), "List");

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task They_give_the_right_rows_even_if_they_reuse_or_change_them(bool strict)
    {
        await using var engine = new LocalEngine(new() { Strict = strict });
        var numbers = engine.Parallelize(Enumerable.Range(0, 5000), 2).Filter(new IsEven());
        var evens = Enumerable.Range(0, 2500).Select(x => 2 * x);
        var counters = new TaskCounters();

        Assert.Equal(evens, await numbers.FlatMap(new InBuffer()).CollectAsync());
        Assert.Equal(evens, await numbers.Map(new InBuffer()).Map(new Reuse.TotalClosure()).CollectAsync());
        Assert.Equal(evens, await numbers.Map(new InBuffer()).ReduceAsync(new Append()));
        Assert.Equal(evens, await numbers.Map(new InBuffer()).AggregateAsync([], new Append(), new Append()));
        await numbers.WithCounters(counters).ForEachAsync(new AddUp());
        Assert.Equal(evens.Sum(), counters["sum"]);
    }

    [Fact]
    public async Task A_failure_names_the_task_and_the_row()
    {
        await using var engine = new LocalEngine(new() { MaxAttempts = 1 });
        var job = engine.Parallelize(Enumerable.Range(0, 5000).Append(-2), 1).Filter(new IsEven()).ForEachAsync(new AddUp());

        var error = await Assert.ThrowsAsync<SafeTaskFailedException>(() => job);
        Assert.Equal((nameof(AddUp), 2500), (error.TaskId, error.RowIndex));
    }

    private static TaskIdentity Named(string name) => new(name, name, fingerprint: "6F7E202F03D8D88400", shape: "object @captures");

    private static T ReadEmpty<T>(ref MessagePackReader reader)
        where T : new() => reader.ReadArrayHeader() == 0 ? new T() : throw new InvalidDataException();

    private sealed class IsEven : IMapTask<int, bool>
    {
        public TaskDefinition Definition { get; } = new Described();

        private sealed class Described() : MapDefinition<IsEven, int, bool>(Named(nameof(IsEven)))
        {
            protected override RowType<int> Input => Ints;

            protected override RowType<bool> Output => RowType.Of(Formatters.Boolean, "Boolean");

            protected override void Write(ref MessagePackWriter writer, IsEven closure, WriteContext context) => writer.WriteArrayHeader(0);

            protected override IsEven Read(ref MessagePackReader reader, ReadContext context) => ReadEmpty<IsEven>(ref reader);

            protected override ValueTask<MapWorker<int, bool>> OpenAsync(IsEven closure, ResourceOwner resources) => new(new Worker());
        }

        private sealed class Worker : MapWorker<int, bool>
        {
            public override async ValueTask RunAsync(ReadOnlyMemory<int> rows, Memory<bool> results)
            {
                for (CurrentRow = 0; CurrentRow < rows.Length; CurrentRow++)
                {
                    var row = rows.Span[CurrentRow];
                    var result = (row % 100 == 0 ? await Basics.Later(row) : row) % 2 == 0;
                    results.Span[CurrentRow] = result;
                }
            }
        }
    }

    private sealed class InBuffer : IMapTask<int, List<int>>, IFlatMapTask<int, int>
    {
        public TaskDefinition Definition { get; } = new Described();

        private sealed class Described() : FlatMapDefinition<InBuffer, int, List<int>, int>(Named(nameof(InBuffer)))
        {
            protected override RowType<int> Input => Ints;

            protected override RowType<List<int>> Output => Lists;

            protected override RowType<int> Item => Ints;

            protected override void Write(ref MessagePackWriter writer, InBuffer closure, WriteContext context) =>
                writer.WriteArrayHeader(0);

            protected override InBuffer Read(ref MessagePackReader reader, ReadContext context) => ReadEmpty<InBuffer>(ref reader);

            protected override RowSequence<int> Flatten(List<int> result) => new(rows: result);

            protected override ValueTask<MapWorker<int, List<int>>> OpenAsync(InBuffer closure, ResourceOwner resources) =>
                new(new Worker());
        }

        private sealed class Worker : MapWorker<int, List<int>>
        {
            private readonly List<int> _buffer = [0];

            public override ValueTask RunAsync(ReadOnlyMemory<int> rows, Memory<List<int>> results)
            {
                for (CurrentRow = 0; CurrentRow < rows.Length; CurrentRow++)
                {
                    _buffer[0] = rows.Span[CurrentRow];
                    results.Span[CurrentRow] = _buffer;
                }

                return ValueTask.CompletedTask;
            }
        }
    }

    private sealed class Append : IReduceTask<List<int>>
    {
        public TaskDefinition Definition { get; } = new Described();

        private sealed class Described() : ReduceDefinition<Append, List<int>>(Named(nameof(Append)))
        {
            protected override RowType<List<int>> Input => Lists;

            protected override void Write(ref MessagePackWriter writer, Append closure, WriteContext context) => writer.WriteArrayHeader(0);

            protected override Append Read(ref MessagePackReader reader, ReadContext context) => ReadEmpty<Append>(ref reader);

            protected override ValueTask<ReduceWorker<List<int>>> OpenAsync(Append closure, ResourceOwner resources) => new(new Worker());
        }

        private sealed class Worker : ReduceWorker<List<int>>
        {
            public override ValueTask<List<int>> CombineAsync(List<int> left, List<int> right) => new(Reuse.AppendAll(left, right));

            public override ValueTask<List<int>> RunAsync(List<int> total, ReadOnlyMemory<List<int>> rows) =>
                new(rows.ToArray().Aggregate(total, Reuse.AppendAll));
        }
    }

    private sealed class AddUp : IForEachTask<int>
    {
        public TaskDefinition Definition { get; } = new Described();

        private sealed class Described() : ForEachDefinition<AddUp, int>(Named(nameof(AddUp)))
        {
            protected override RowType<int> Input => Ints;

            protected override void Write(ref MessagePackWriter writer, AddUp closure, WriteContext context) => writer.WriteArrayHeader(0);

            protected override AddUp Read(ref MessagePackReader reader, ReadContext context) => ReadEmpty<AddUp>(ref reader);

            protected override ValueTask<ForEachWorker<int>> OpenAsync(AddUp closure, ResourceOwner resources) =>
                new(new Worker(resources.Context));
        }

        private sealed class Worker(TaskContext context) : ForEachWorker<int>
        {
            public override ValueTask RunAsync(ReadOnlyMemory<int> rows)
            {
                for (CurrentRow = 0; CurrentRow < rows.Length; CurrentRow++)
                    context.Counters.Add("sum", checked((uint)rows.Span[CurrentRow]));

                return ValueTask.CompletedTask;
            }
        }
    }
}
