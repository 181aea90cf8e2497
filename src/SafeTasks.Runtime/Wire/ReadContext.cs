using System.Runtime.CompilerServices;
using System.Text;
using MessagePack;
using SafeTasks.Serialization;
using SafeTasks.Serialization.Graphs;
using SafeTasks.Serialization.Keys;

namespace SafeTasks.CompilerServices;

/// <summary>The state of one read.</summary>
public sealed partial class ReadContext : WireContext
{
    private const long ReservedBytesPerInputByte = 8;

    [ThreadStatic]
    private static ReadContext? s_shared;

    private long _spareBytes;

    private ReadContext()
    {
    }

    internal IBroadcastSource? Broadcasts { get; set; }

    /// <summary>Null unless the bytes were brought from another build's layout into this one's.</summary>
    internal IUpgrade? Upgrade { get; set; }

    /// <summary>Names the member that is read next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadContext At(string member)
    {
        MoveTo(member);
        return this;
    }

    /// <summary>Starts an object that is written as an array of <paramref name="length"/> members.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EnterArray(ref WireReader reader, int length)
    {
        Require(reader.ReadArrayHeader() == length);
        Push();
    }

    /// <summary>Starts an object that is written as a map of <paramref name="length"/> members.</summary>
    public void EnterMap(ref WireReader reader, int length)
    {
        Require(reader.ReadMapHeader() == length);
        Push();
    }

    /// <summary>Reads the key of a map's next member.</summary>
    public void ReadKey(ref WireReader reader, string key)
    {
        var ahead = reader;
        if (Ascii.IsValid(key) && Ascii.Equals(ahead.ReadUtf8(), key))
            reader = ahead;
        else
            Require(reader.ReadString() == key);
    }

    /// <summary>Whether the next member is missing because the bytes were written before it was added.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsAbsent(ref WireReader reader) => Upgrade is not null && reader.TryReadExtension(Extension.Absent, out _);

    /// <summary>Reads which case of a union follows.</summary>
    public int ReadCase(ref WireReader reader)
    {
        Require(reader.ReadArrayHeader() == 2);
        return reader.ReadInt32();
    }

    /// <summary>The refusal for bytes that no build of this shape would have written.</summary>
    public SafeTaskSerializationException Corrupt() => Refuse("the bytes are corrupt.");

    internal SafeTaskSerializationException Truncated() => Refuse("the bytes end too early: they are truncated or corrupt.");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static ReadContext Rent(string taskId, SafeTaskSerializerOptions options, int length)
    {
        var context = s_shared is { IsInUse: false } idle ? idle : s_shared = new ReadContext();
        context.Start(taskId, options);
        context._spareBytes = ReservedBytesPerInputByte * length;
        return context;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void Return()
    {
        Finish();
        Broadcasts = null;
        Upgrade = null;
        Graph = null;
        HasSharedObjects = false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void Require(bool isWellFormed)
    {
        if (!isWellFormed)
            throw Corrupt();
    }

    /// <summary>
    /// How many of the <paramref name="count"/> items that a header announces to make room for at first. A header may lie,
    /// so all the collections that are still being read share an allowance in proportion to the input.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal int Reserve<T>(int count)
    {
        var size = (long)Unsafe.SizeOf<T>();
        var capacity = count * size <= _spareBytes ? count : (int)Math.Max(_spareBytes / size, 1);
        _spareBytes -= capacity * size;
        return capacity;
    }

    /// <summary>Gives back what <see cref="Reserve"/> took, once the items have proved to be there.</summary>
    internal void Release<T>(int capacity) => _spareBytes += (long)capacity * Unsafe.SizeOf<T>();

    /// <summary>Another exception's message may quote a captured value, so it is never kept.</summary>
    internal Exception Explain(Exception error) => error switch
    {
        _ when Thrown.Is<OutOfMemoryException>(error) => OutOfMemory("reading"),
        UnusableKeyException => Refuse(error.Message),
        InsufficientExecutionStackException => PastStack(),
        MissingMemberException => Refuse("its type lacks a field that the generated code expects. Rebuild, or give the type a formatter."),
        _ when Thrown.ByUserCode(error) => Refuse($"its own code threw {error.GetType().Name} while it was read.{Thrown.StackOf(error)}"),
        EndOfStreamException => Truncated(),
        MessagePackSerializationException or OverflowException => Corrupt(),
        _ => Refuse($"reading it threw {error.GetType().Name}: the bytes are corrupt, or the type differs on this machine."),
    };
}
