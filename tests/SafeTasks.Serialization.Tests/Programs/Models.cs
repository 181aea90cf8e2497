using System.Runtime.Serialization;
using System.Text.Json.Serialization;
using MessagePack;

public sealed class Status
{
    public static readonly Status Open = new("open"), Paid = new("paid");
    private Status(string name) => Name = name;
    public string Name { get; }
    public static Status Other(string name) => new(name);
}

public abstract class Smart<TSelf>(int value) { public int Value { get; } = value; }

public abstract class Operation : Smart<Operation>
{
    public static Operation Add { get; } = new Adding();
    private static readonly Operation s_negate = new Negating();
    private Operation(int value) : base(value) { }
    public static Operation Negate => s_negate;
    private sealed class Adding() : Operation(1);
    private sealed class Negating() : Operation(2);
}

public sealed class Strategy
{
    public static readonly Strategy Up = new(n => n + 1), Down = new(n => n - 1);
    private Strategy(Func<int, int> apply) => Apply = apply;
    public Func<int, int> Apply { get; }
    public static Strategy Of(Func<int, int> apply) => new(apply);
}

public sealed class Branch
{
    public static readonly Branch Nil = new();
    static Branch() => Nil.Left = Nil;
    public Branch? Left { get; set; }
    public int Key { get; set; }
}

public sealed record Money(decimal Amount) { public static readonly Money Zero = new(0); }

[JsonDerivedType(typeof(Card), "card"), JsonDerivedType(typeof(Cash), 4), JsonDerivedType(typeof(Debit))]
public abstract record Payment;
public record Card(string Last4) : Payment;
public sealed record Debit(string Last4, int Pin) : Card(Last4);
public sealed record Cash : Payment;

[KnownType(typeof(Photo)), KnownType(typeof(Video)), KnownType(typeof(string))]
public class Media { public int Size { get; set; } }
public sealed class Photo : Media { public int Width { get; set; } }
public sealed class Video : Media { public Stream? Body { get; set; } }

public interface IEvent;

public sealed class Upload
{
    private readonly object _gate = new();
    private readonly Lock _lock = new();
    private readonly object _sync;
    private readonly SemaphoreSlim _writeLock = new(1, 1);
    private readonly ReaderWriterLockSlim _access = new(LockRecursionPolicy.SupportsRecursion);
    private readonly List<IEvent> _events = [];
    [NonSerialized] public Action? Done;
    public Upload() => _sync = new();
    [field: NonSerialized] public event Action? Changed;
    [JsonIgnore] public Stream? Body { get; set; }
    [IgnoreDataMember] public TextWriter Log { get; set; } = TextWriter.Null;
    [JsonIgnore] public IReadOnlyList<IEvent> Events => _events.AsReadOnly();
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] public string? Name { get; set; }
    [JsonIgnore, ShipsAs("Token")] public string? Token { get; set; }
    public bool IsFree => _writeLock.CurrentCount == 1 && _access is { IsReadLockHeld: false, RecursionPolicy: LockRecursionPolicy.SupportsRecursion };
    public void Finish() => _writeLock.Release();
    public Upload Raise() { _writeLock.Wait(); _access.EnterReadLock(); _events.Add(null!); Changed += () => { }; return this; }
    public override string ToString() { lock (_gate) lock (_lock) lock (_sync) return $"{Name} {Token} {Body is null} {Done is null} {Changed is null} {_events.Count} {IsFree}"; }
}

public sealed record Login(string Name, [property: JsonIgnore] string? Password);

[MessagePackObject]
public sealed class Square
{
    [SerializationConstructor] public Square(int length) => (Side, Label) = (length, $"{length}x{length}");
    [Key(0)] public int Side { get; }
    [IgnoreMember] public string Label { get; }
}

[MessagePackObject]
public sealed class Packed : IMessagePackSerializationCallbackReceiver
{
    [Key(0)] public string? Joined;
    [Key(1)] public Packed? Next;
    [IgnoreMember] public List<string> Parts;
    [IgnoreMember] public string? NextJoined;
    public Packed() => Parts = [];
    public void OnBeforeSerialize() => Joined = string.Join(",", Parts);
    public void OnAfterDeserialize() { Parts.AddRange(Joined!.Split(',')); NextJoined = Next?.Joined; }
}

[MessagePackObject]
public sealed class Stamp
{
    [SerializationConstructor] public Stamp(long ticks) => When = new(ticks);
    [IgnoreMember] public DateTime When { get; }
    [Key(0)] public long Ticks => When.Ticks;
}

public sealed class Whole : IMessagePackSerializationCallbackReceiver
{
    public int Trips;
    public void OnBeforeSerialize() => Trips++;
    public void OnAfterDeserialize() => Trips++;
}

// Salt stands for what makes hash codes differ between processes.
public static class Process { [WorkerLocal] public static int Salt = 1; }

public sealed class Lazily(int n)
{
    private int _hash;
    public override int GetHashCode() => _hash != 0 ? _hash : _hash = n + Process.Salt;
    public override bool Equals(object? other) => other?.GetHashCode() == GetHashCode();
}

public sealed class Optional(int n) { private int? _cachedHashCode; public override int GetHashCode() => _cachedHashCode ??= n + Process.Salt; }
public sealed class Marked(int n) { private int _hashCode = -1; public override int GetHashCode() => _hashCode != -1 ? _hashCode : _hashCode = n + Process.Salt; }

public readonly struct Eagerly(int n)
{
    private readonly int _hash = n + Process.Salt;
    public int N { get; } = n;
    public override int GetHashCode() => _hash;
}

public sealed class Given(int hash, int n) { private readonly int _hash = hash + 0; public int N { get; } = n; public override int GetHashCode() => _hash; }
public sealed class Stale(string text) { private readonly int _hash = text.GetHashCode(); public int Length { get; } = text.Length; public override int GetHashCode() => _hash; }

public static partial class Test
{
    [DistributedTask] static partial void Statics([Capture] Status[] statuses, [Capture] Operation[] operations, [Capture] Strategy strategy) { }
    [DistributedTask] static partial void Sentinels([Capture] Branch[] branches, [Capture] Money money) { }
    [DistributedTask] static partial void Subtypes([Capture] Payment[] payments, [Capture] Card card) { }
    [DistributedTask] static partial void Lenient([Capture] Media[] media) { } // warning SAFE206
    [DistributedTask] static partial void Hidden([Capture] Upload upload) { }
    [DistributedTask] static partial void Leaks([Capture] Login login) { } // warning SAFE208
    [DistributedTask] static partial void Protocol([Capture] Square square, [Capture] Packed packed, [Capture] Stamp stamp, [Capture] Whole whole) { }
    [DistributedTask] static partial void Hashes([Capture] (HashSet<Lazily>, Optional, Marked, Eagerly, Given) all) { }
    [DistributedTask] static partial void Unrenewable([Capture] Stale stale) { } // warning SAFE206
    [DistributedTask] static int Sum(int a, int b) => a + b;

    static Dataset<(Status, int)> ByStatus(Dataset<(Status, int)> rows) => rows.ReduceByKey(new SumClosure());

    static T Trip<T>(T closure, Action? between = null) where T : ITaskClosure<T>
    {
        var bytes = SafeTaskSerializer.Serialize(closure);
        between?.Invoke();
        return SafeTaskSerializer.Deserialize<T>(bytes);
    }

    static string Refusal(ITaskClosure closure)
    {
        try { return $"accepted {SafeTaskSerializer.Serialize(closure).Length}"; }
        catch (SafeTaskSerializationException refusal) { return refusal.Path; }
    }

    public static Dictionary<string, string> Run()
    {
        var statics = Trip(new StaticsClosure([Status.Paid, Status.Other("paid")], [Operation.Add, Operation.Negate], Strategy.Down));
        var sentinels = Trip(new SentinelsClosure([Branch.Nil, new() { Left = Branch.Nil }], Money.Zero));
        Branch.Nil.Key = 5;
        var changed = Trip(new SentinelsClosure([Branch.Nil, Branch.Nil], new(0)), () => Branch.Nil.Key = 0).Branches;
        var subtypes = Trip(new SubtypesClosure([new Card("1"), new Cash(), new Debit("2", 3)], new Debit("4", 5)));
        var media = Trip(new LenientClosure([new() { Size = 1 }, new Photo { Width = 2 }])).Media;
        var packed = new Packed { Parts = { "a", "b" } };
        packed.Next = new() { Parts = { "c" }, Next = packed };
        var protocol = Trip(new ProtocolClosure(new(3), packed, new(44), new()));
        (HashSet<Lazily>, Optional, Marked, Eagerly, Given) sent = ([new(10)], new(20), new(30), new(40), new(50, 0));
        _ = sent.GetHashCode();
        var (set, optional, marked, eagerly, given) = Trip(new HashesClosure(sent), () => Process.Salt = 2).All;
        return new()
        {
            ["enumeration"] = $"{statics.Statuses[0] == Status.Paid} {statics.Statuses[1] == Status.Paid} {statics.Statuses[1].Name}",
            ["subclasses"] = $"{statics.Operations[0] == Operation.Add} {statics.Operations[1] == Operation.Negate}",
            ["behaviour"] = $"{statics.Strategy == Strategy.Down} {Refusal(new StaticsClosure([], [], Strategy.Of(n => n)))}",
            ["sentinel"] = $"{sentinels.Branches[0] == Branch.Nil} {sentinels.Branches[1].Left == Branch.Nil} {ReferenceEquals(sentinels.Money, Money.Zero)}",
            ["changed sentinel"] = $"{changed[0].Key} {changed[0] == changed[1]} {changed[0].Left == changed[0]} {Branch.Nil.Key}",
            ["subtypes"] = string.Join(" ", subtypes.Payments.Append(subtypes.Card).Select(payment => payment.GetType().Name)),
            ["known types"] = $"{media[0].Size} {((Photo)media[1]).Width} {Refusal(new LenientClosure([new Video()]))}",
            ["hidden"] = Trip(new HiddenClosure(new Upload { Name = "n", Token = "t", Body = Stream.Null, Done = () => { } }.Raise())).Upload.ToString(),
            ["shipped"] = Trip(new LeaksClosure(new("n", "p"))).Login.Password!,
            ["constructor"] = $"{protocol.Square.Label} {protocol.Stamp.When.Ticks}",
            ["callbacks"] = $"{string.Join("+", protocol.Packed.Parts)} {protocol.Packed.Next!.NextJoined} {protocol.Whole.Trips}",
            ["hashes"] = $"{set.Contains(new(10))} {optional.GetHashCode()} {marked.GetHashCode()} {eagerly.GetHashCode()} {given.GetHashCode()}",
        };
    }
}
