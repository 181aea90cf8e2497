using System.Collections;
using System.Data;
using System.Linq.Expressions;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.RegularExpressions;
using MessagePack;
using MessagePack.Formatters;
using Microsoft.Extensions.Logging;

public sealed record Storage(string Bucket, HttpClient Client);
public sealed record Settings(List<Storage> Stores);
public sealed class Notifier { public event Action? Changed; public void Raise() => Changed?.Invoke(); }
public sealed class Service(ILogger<Service> log) { public bool IsOn => log.IsEnabled(LogLevel.Error); }
public sealed class NoLock { public object? Block, Aggregate; }
public sealed class Signal { public readonly SemaphoreSlim Done = new(0); }
public sealed class Handle : IDisposable { public nint Pointer; public void Dispose() { } }
public unsafe struct Fixed { public fixed byte Bytes[4]; }
public sealed class Growing<T> { public Growing<List<T>>? Next; }
[MessagePackFormatter(typeof(Formatter))] public sealed class WrongFormatter { public sealed class Formatter; }

[MessagePackFormatter(typeof(Formatter))]
public sealed class NeedyFormatter
{
    public sealed class Formatter(int size) : IMessagePackFormatter<NeedyFormatter?>
    {
        public void Serialize(ref MessagePackWriter writer, NeedyFormatter? value, MessagePackSerializerOptions o) => writer.Write(size);
        public NeedyFormatter? Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions o) => null;
    }
}

public sealed class SurpriseNull { public SurpriseNull() => Cache = []; [IgnoreMember] public List<int> Cache { get; } }
public sealed class Suppressed { [IgnoreMember] public string Text = null!; }
public sealed record LeftArgument([property: IgnoreMember] string Text);
public sealed class LostArgument(int size) { [IgnoreMember] public readonly int[] Buffer = new int[size]; }
public sealed record UsesLeftArgument([property: IgnoreMember] string? Text) { [IgnoreMember] public int Length = Text!.Length; }
public sealed class Surrogate
{
    [IgnoreMember] public DateTime When;
    [Key(0)] public long Ticks { get => When.Ticks; set => When = new(value); }
}

public sealed class Tags : System.ComponentModel.BindingList<string>;
public sealed class Failure : Exception;
[InlineArray(4)] public struct Four { private int _first; }
public sealed class SameKey { [Key(0)] public int A; [Key(0)] public int B; }
public sealed class MixedKeys { [Key(0)] public int A; [Key("b")] public int B; }
public sealed class FarKey { [Key(100_000)] public int A; }
public sealed class NotPartial { private readonly List<Part> _parts = []; public object Shown => _parts; [MessagePackObject] private sealed class Part { [IgnoreMember] public int Cache { get; set; } } }

public interface IOpen;
public abstract class Abstract;
[Union(0, typeof(string))] public interface IStranger;
[Union(0, typeof(Twice)), Union(1, typeof(Twice))] public interface ITwice;
public sealed class Twice : ITwice;
[Union(0, typeof(BadCase))] public interface IHasBadCase;
public sealed record BadCase(Stream Body) : IHasBadCase;

[Shippable]
public sealed class Declared
{
    public int Fine { get; set; }
    public Action? Callback { get; set; } // error SAFE201
    public IOpen? Open { get; set; } // error SAFE203
    [IgnoreMember] public string Left { get; set; } = null!; // error SAFE202
}

[Shippable] public abstract class DeclaredBase { public int Fine; }
[Shippable] public sealed class DeclaredGeneric<T> { public T? Item; }
[Shippable] public sealed class LeavesItem<T> { [IgnoreMember] public T Item = default!; }

public static partial class Job
{
    [DistributedTask] static partial void Deep([Capture] Settings settings) { } // error SAFE201
    [DistributedTask] static partial void Connection([Capture] IDbConnection db) { } // error SAFE201
    [DistributedTask] static partial void Logger([Capture] ILogger log) { } // error SAFE201
    [DistributedTask] static partial void InPrimary([Capture] Service service) { } // error SAFE201
    [DistributedTask] static partial void Event([Capture] Notifier notifier) { } // error SAFE201
    [DistributedTask] static partial void Code([Capture] Func<int> f) { } // error SAFE201
    [DistributedTask] static partial void Tree([Capture] Expression<Func<int>> e) { } // error SAFE201
    [DistributedTask] static partial void Anything([Capture] Dictionary<string, object> bag) { } // warning SAFE210
    [DistributedTask] static partial void AsKey([Capture] Dictionary<Type, int> byType) { } // error SAFE201
    [DistributedTask] static partial void Dynamic([Capture] dynamic d) { } // error SAFE201
    [DistributedTask] static partial void Query([Capture] IQueryable<int> q) { } // error SAFE201
    [DistributedTask] static partial void Later([Capture] (int, Task<int>) t) { } // error SAFE201
    [DistributedTask] static partial void Stream([Capture] IAsyncEnumerable<int> s) { } // error SAFE201
    [DistributedTask] static partial void Untyped([Capture] ArrayList a) { } // error SAFE201
    [DistributedTask] static partial void Unlisted([Capture] Random r) { } // error SAFE201
    [DistributedTask] static partial void Found([Capture] Broadcast<Match> m) { } // error SAFE201
    [DistributedTask] static partial void Token([Capture] CancellationToken? c) { } // error SAFE201
    [DistributedTask] static partial void Lookalike([Capture] NoLock n) { } // warning SAFE210
    [DistributedTask] static partial void Signalling([Capture] Signal s) { } // error SAFE201
    [DistributedTask] static partial void Cells([Capture] DataTable table) { } // error SAFE201
    [DistributedTask] static partial void Native([Capture] Handle h) { } // error SAFE201
    [DistributedTask] static partial void Buffer([Capture] Fixed f) { } // error SAFE201
    [DistributedTask] static partial void Endless([Capture] Growing<int> g) { } // error SAFE201
    [DistributedTask] static partial void Wrong([Capture] WrongFormatter w) { } // error SAFE201
    [DistributedTask] static partial void Needy([Capture] NeedyFormatter n) { } // error SAFE201

    [DistributedTask] static partial void Null([Capture] SurpriseNull state) { } // error SAFE202
    [DistributedTask] static partial void NullBang([Capture] Suppressed s) { } // error SAFE202
    [DistributedTask] static partial void Argument([Capture] LeftArgument a) { } // error SAFE202
    [DistributedTask] static partial void Lost([Capture] LostArgument l) { } // error SAFE202
    [DistributedTask] static partial void UsesLeft([Capture] UsesLeftArgument u) { } // error SAFE202
    [DistributedTask] static partial void StandIn([Capture] Surrogate s) { } // error SAFE202
    [DistributedTask] static partial void OwnList([Capture] Tags t) { } // error SAFE202
    [DistributedTask] static partial void Error([Capture] Failure f) { } // error SAFE202
    [DistributedTask] static partial void Inline([Capture] Four f) { } // error SAFE202
    [DistributedTask] static partial void Same([Capture] SameKey k) { } // error SAFE202
    [DistributedTask] static partial void Mixed([Capture] MixedKeys k) { } // error SAFE202
    [DistributedTask] static partial void Far([Capture] FarKey k) { } // error SAFE202
    [DistributedTask] static partial void Closed([Capture] NotPartial n) { } // error SAFE202

    [DistributedTask] static partial void Interface([Capture] List<IOpen> shapes) { } // error SAFE203
    [DistributedTask] static partial void Base([Capture] Abstract a) { } // error SAFE203
    [DistributedTask] static partial void Stranger([Capture] IStranger s) { } // error SAFE203
    [DistributedTask] static partial void Repeated([Capture] ITwice t) { } // error SAFE203
    [DistributedTask] static partial void InCase([Capture] IHasBadCase message) { } // error SAFE201

    [DistributedTask] static partial void ReportedAtTheType([Capture] Declared d, [Capture] DeclaredGeneric<int> g) { }
    [DistributedTask] static partial void BaseAlone([Capture] DeclaredBase b) { } // error SAFE203
    [DistributedTask] static partial void BadArgument([Capture] DeclaredGeneric<Action> g) { } // error SAFE201
    [DistributedTask] static partial void NullArgument([Capture] LeavesItem<string> l) { } // error SAFE202

    [DistributedTask] static partial void Sum([Capture] IEnumerable<int> numbers) { }

    static ITaskClosure[] Arguments(List<int> list, Dictionary<int, int> map, IEnumerable<int> unknown, List<IEnumerable<int>> lists) =>
    [
        new SumClosure(list.Where(n => n > 0)), // error SAFE201
        new SumClosure(list.Order()), // error SAFE201
        new SumClosure(from n in list select n + 1), // error SAFE201
        new SumClosure(map.Keys), // error SAFE201
        new SumClosure(list.Where(n => n > 0).ToList()),
        new SumClosure([.. map.Keys]),
        new SumClosure(list.AsEnumerable()),
        new SumClosure(Enumerable.Empty<int>()),
        new SumClosure(lists.First()),
        new SumClosure(new[] { 1 }),
        new SumClosure(list.ToHashSet()),
        new SumClosure(unknown),
        new SumClosure(null!),
    ];
}
