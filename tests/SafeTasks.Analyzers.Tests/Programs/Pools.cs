using System.Collections.Concurrent;
using System.Text;
using System.Threading.Channels;

public sealed class Frame
{
    private static readonly Lock Gate = new();
    private static Frame? s_head;
    private static int s_held;
    private Frame? _next;

    public int Value { get; set; }

    public static Frame Obtain()
    {
        lock (Gate)
        {
            if (s_head is { } frame)
            {
                s_head = frame._next;
                frame._next = null;
                s_held--;
                return frame;
            }
        }

        return new();
    }

    public void Recycle()
    {
        lock (Gate)
        {
            _next = s_head;
            s_head = this;
            s_held++;
        }
    }
}

public sealed class Chain<T> where T : class, new()
{
    private Link? _top;

    public T Pull()
    {
        while (true)
        {
            var top = _top;
            if (top is null)
                return new T();
            if (Interlocked.CompareExchange(ref _top, top.Next, top) == top)
                return top.Item;
        }
    }

    public void Drop(T item) => _top = new(item, _top);

    private sealed record Link(T Item, Link? Next);
}

public static class Rack
{
    private static readonly StringBuilder[] Slots = new StringBuilder[8];
    private static int s_count;

    public static StringBuilder Out() => s_count > 0 ? Slots[--s_count] : new();

    public static void In(StringBuilder builder)
    {
        if (s_count < Slots.Length)
            Slots[s_count++] = builder.Clear();
    }
}

public sealed class Bucket
{
    private readonly byte[]?[] _buffers = new byte[8][];
    private int _index;
    private long _misses;

    public byte[] Lend()
    {
        byte[]? buffer = null;
        if (_index < _buffers.Length)
        {
            buffer = _buffers[_index];
            _buffers[_index++] = null;
        }

        if (buffer is not null)
            return buffer;
        _misses++;
        return new byte[64];
    }

    public void Back(byte[] buffer)
    {
        if (_index > 0)
            _buffers[--_index] = buffer;
    }
}

public static class Scan
{
    private static readonly List<int>?[] Items = new List<int>[4];

    public static List<int> Next()
    {
        for (var i = 0; i < Items.Length; i++)
        {
            if (Interlocked.Exchange(ref Items[i], null) is { } list)
                return list;
        }

        return [];
    }

    public static void Done(List<int> list)
    {
        for (var i = 0; i < Items.Length && Interlocked.CompareExchange(ref Items[i], list, null) is not null; i++)
            list.Clear();
    }
}

public sealed class Tray
{
    private readonly int[]?[] _arrays = new int[4][];
    private int _top, _isBusy;

    public int[]? TryGet()
    {
        if (Interlocked.Exchange(ref _isBusy, 1) == 1)
            return null;
        var array = _arrays[_top];
        _arrays[_top] = null;
        _top = Math.Max(0, _top - 1);
        _isBusy = 0;
        return array;
    }

    public int[] Get() => TryGet() ?? new int[8];
    public void Set(int[] array) => _arrays[_top = Math.Min(3, _top + 1)] = array;
}

public sealed class Wheel
{
    private readonly StringBuilder?[] _ring = new StringBuilder[8];
    private int _head, _tail, _count;

    public StringBuilder Front()
    {
        if (_count == 0)
            return new();
        var builder = _ring[_head]!;
        _ring[_head] = null;
        _head = (_head + 1) % 8;
        _count--;
        return builder;
    }

    public void Rear(StringBuilder builder)
    {
        _ring[_tail] = builder;
        _tail = (_tail + 1) % 8;
        _count++;
    }
}

public sealed class Booth
{
    private static readonly List<Booth> All = [];
    private bool _isTaken;

    public static Booth Enter()
    {
        foreach (var booth in All.Where(booth => !booth._isTaken))
        {
            booth._isTaken = true;
            return booth;
        }

        var added = new Booth { _isTaken = true };
        All.Add(added);
        return added;
    }

    public void Leave() => _isTaken = false;
}

public static class Capped
{
    private static readonly BlockingCollection<StringBuilder> Idle = [];
    private static int s_made;

    public static StringBuilder Get()
    {
        if (Idle.TryTake(out var builder))
            return builder;
        return Interlocked.Increment(ref s_made) <= 4 ? new() : Idle.Take();
    }

    public static void Put(StringBuilder builder) => Idle.Add(builder);
}

public static class Pipe
{
    private static readonly Channel<StringBuilder> Idle = Channel.CreateBounded<StringBuilder>(8);

    public static StringBuilder Draw() => Idle.Reader.TryRead(out var builder) ? builder : new();
    public static void Send(StringBuilder builder) => Idle.Writer.TryWrite(builder);
}

public static class Fixed
{
    private static readonly Channel<StringBuilder> Idle = Channel.CreateBounded<StringBuilder>(1);

    static Fixed() => Idle.Writer.TryWrite(new());

    public static ValueTask<StringBuilder> WaitAsync() => Idle.Reader.ReadAsync();
    public static void Leave(StringBuilder builder) => Idle.Writer.TryWrite(builder);
}

public static class JackpotPool
{
    private static readonly List<string> Players = [];
    private static readonly ConcurrentQueue<StringBuilder> Tickets = [], Turns = [];

    public static decimal Total { get; private set; }

    public static void Put(decimal stake) => Total += stake;
    public static void Return(string player) => Players.Add(player);
    public static bool Get(string player) => Players.Contains(player);
    public static void Release(string ticket) => Tickets.Enqueue(new(ticket));
    public static StringBuilder? Take() => Tickets.TryDequeue(out var ticket) ? ticket : null;

    public static StringBuilder Rent()
    {
        Turns.TryDequeue(out var turn);
        Turns.Enqueue(turn!);
        return turn!;
    }
}

public static partial class Job
{
    private static readonly Chain<List<int>> Lists = new();
    private static readonly Wheel Builders = new();
    private static readonly Tray Arrays = new();
    private static readonly Bucket Buffers = new();

    public static void Prepare() => JackpotPool.Return("ada");

    [DistributedTask]
    public static int Linked(int x)
    {
        var frame = Frame.Obtain();
        frame.Value = x;
        frame.Recycle();
        return x;
    }

    [DistributedTask] public static void LockFree(int x) => Lists.Drop(Lists.Pull());
    [DistributedTask] public static void Indexed(int x) => Rack.In(Rack.Out().Append(x));
    [DistributedTask] public static void Cleared(int x) => Buffers.Back(Buffers.Lend());
    [DistributedTask] public static void MadeByCaller(int x) => Arrays.Set(Arrays.Get());
    [DistributedTask] public static void Ring(int x) => Builders.Rear(Builders.Front());
    [DistributedTask] public static void Flagged(int x) => Booth.Enter().Leave();
    [DistributedTask] public static void Limited(int x) => Capped.Put(Capped.Get());
    [DistributedTask] public static void Scanned(int x) => Scan.Done(Scan.Next());
    [DistributedTask] public static void Piped(int x) => Pipe.Send(Pipe.Draw().Append(x));

    [DistributedTask]
    public static async Task<string> Prefilled(int x)
    {
        var builder = await Fixed.WaitAsync();
        try
        {
            return builder.Clear().Append(x).ToString();
        }
        finally
        {
            Fixed.Leave(builder);
        }
    }

    [DistributedTask] public static void Total(decimal stake) => JackpotPool.Put(stake); // warning SAFE103
    [DistributedTask] public static bool Listed(string player) => JackpotPool.Get(player); // warning SAFE102
    [DistributedTask] public static void Collected(string ticket) => JackpotPool.Release(ticket); // warning SAFE103
    [DistributedTask] public static StringBuilder? Drained(int x) => JackpotPool.Take(); // warning SAFE103
    [DistributedTask] public static int Rotated(int x) => JackpotPool.Rent().Length; // warning SAFE103
}
