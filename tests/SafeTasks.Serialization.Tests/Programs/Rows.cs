using System.Collections.Immutable;
using MessagePack;

public sealed record Row(int Id, Stream Body);
public sealed class ByReference { public int Id; }
public sealed record WithList(string Name, List<string> Tags);
public sealed record WithGate(int Id) { [IgnoreMember] public readonly object Gate = new(); }
public struct StructWithArray { public int[] Items; }
public sealed record Plain(string Name, DateOnly? Day, (int, Guid) Pair, Uri Link, Plain? Parent);
public struct PlainStruct { public string Name; }

public sealed class Equatable : IEquatable<Equatable>
{
    public List<int> Items { get; } = [];
    public bool Equals(Equatable? other) => other is not null && Items.SequenceEqual(other.Items);
    public override int GetHashCode() => Items.Count;
}

public record ByHand(List<int> Items)
{
    public virtual bool Equals(ByHand? other) => other is not null && Items.SequenceEqual(other.Items);
    public override int GetHashCode() => Items.Count;
}

public sealed record OnByHand(List<int> Items, int More) : ByHand(Items);
[Union(0, typeof(RecordCase))] public interface IRecords;
[Union(0, typeof(RecordCase)), Union(1, typeof(ClassCase))] public interface IMixed;
public sealed record RecordCase(int Id) : IRecords, IMixed;
public sealed class ClassCase : IMixed;

public sealed class Runner<T>(SafeTaskEngine engine)
{
    public Task<long> CountAsync(T[] rows) => engine.Parallelize(rows).CountAsync();
}

public static partial class Job
{
    [DistributedTask] private static partial Row Open(int id) => new(id, Stream.Null);
    [DistributedTask] private static partial int IdOf(Row row) => row.Id;
    [DistributedTask] private static partial Row Either(Row a, Row b) => a;
    [DistributedTask] private static partial Row One() => new(1, Stream.Null);
    [DistributedTask] private static partial int Add(int a, int b) => a + b;

    static Task<IReadOnlyList<T>> Fetch<T>(Dataset<T> rows) => rows.CollectAsync();
    static Task<IReadOnlyList<List<T>>> FetchLists<T>(Dataset<List<T>> rows) => Fetch(rows);
    static Task<long> Count<T>(Dataset<T> rows) => rows.CountAsync();
    static Dataset<(TKey, int)> Total<TKey>(Dataset<(TKey, int)> pairs) => pairs.ReduceByKey(new AddClosure());
    static Dataset<(TKey, int)> Pairs<TKey>() => throw new NotSupportedException();

    static async Task Crossing(SafeTaskEngine engine, Row[] rows, Dataset<List<Row>> lists)
    {
        var opened = engine.Parallelize([1]).Map(new OpenClosure());
        await opened.CountAsync();
        await opened.Map(new IdOfClosure()).CollectAsync();
        await Count(opened);
        await Fetch(opened.Map(new IdOfClosure()));
        await new Runner<int>(engine).CountAsync([1]);

        engine.Parallelize(rows); // error SAFE204
        engine.Parallelize(new[] { new { Id = 1 } }); // error SAFE204
        await engine.Parallelize(rows).CollectAsync(); // error SAFE204
        await opened.CollectAsync(); // error SAFE204
        await opened.ReduceAsync(new EitherClosure()); // error SAFE204
        opened.ToAsyncEnumerable(); // error SAFE204
        await engine.RunAsync(new OneClosure()); // error SAFE204
        await Fetch(opened); // error SAFE204
        await FetchLists(lists); // error SAFE204
        await new Runner<Row>(engine).CountAsync(rows); // error SAFE204
        await Local(opened); // error SAFE204
        Total(Pairs<Row>()); // error SAFE204

        static Task Local<T>(Dataset<T> local) => local.CollectAsync();
    }

    static void Keys()
    {
        Total(Pairs<string>());
        Total(Pairs<DayOfWeek?>());
        Total(Pairs<(Plain, PlainStruct, Tuple<decimal, Version>, KeyValuePair<int, string>)>());
        Total(Pairs<System.Numerics.Vector2>());
        Total(Pairs<Equatable>());
        Total(Pairs<OnByHand>());
        Total(Pairs<IRecords>());

        Pairs<ByReference>().ReduceByKey(new AddClosure()); // error SAFE205
        Total(Pairs<byte[]>()); // error SAFE205
        Total(Pairs<WithList>()); // error SAFE205
        Total(Pairs<WithGate>()); // error SAFE205
        Total(Pairs<StructWithArray?>()); // error SAFE205
        Total(Pairs<(int, ImmutableArray<int>)>()); // error SAFE205
        Total(Pairs<KeyValuePair<int, ByReference>>()); // error SAFE205
        Total(Pairs<IReadOnlyList<int>>()); // error SAFE205
        Total(Pairs<IMixed>()); // error SAFE205
    }
}
