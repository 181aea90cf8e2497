using System.Globalization;
using System.Runtime.CompilerServices;
using SafeTasks.Serialization;
using SafeTasks.Serialization.Keys;

namespace SafeTasks.CompilerServices;

/// <summary>The state of one write.</summary>
public sealed partial class WriteContext : WireContext
{
    private const int InitialBytes = 4096;

    [ThreadStatic]
    private static WriteContext? s_shared;

    private WriteContext(PooledBuffer buffer) => Buffer = buffer;

    internal PooledBuffer Buffer { get; }

    /// <summary>Collects the broadcasts that are written as references. Null if they are inlined.</summary>
    internal List<EncodedBroadcast>? Broadcasts { get; set; }

    /// <summary>How much of the buffer is inlined broadcasts, which count toward no limit on closures.</summary>
    internal int BroadcastBytes { get; set; }

    internal bool IsInBroadcast { get; set; }

    /// <summary>Whether a broadcast counts toward the size limit like any other member, as it does in a row.</summary>
    internal bool InlinesPlainly { get; private init; }

    /// <summary>Names the member that is written next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WriteContext At(string member)
    {
        MoveTo(member);
        return this;
    }

    /// <summary>Starts the captures, a struct, or an object of a sealed class.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Enter() => Push();

    /// <summary>Starts an object, and refuses one of a subclass, whose own members would be cut off.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EnterExact(object value, Type declaredType)
    {
        if (value.GetType() != declaredType)
            throw UndeclaredSubtype(value, declaredType);
        Push();
    }

    /// <summary>Writes one case of a union.</summary>
    public void WriteCase<T>(ref WireWriter writer, int key, Formatter<T> formatter, T value)
    {
        writer.WriteArrayHeader(2);
        writer.Write(key);
        formatter.Write(ref writer, value, this);
    }

    /// <summary>The refusal for a value whose type is not the declared one or one of its known subtypes.</summary>
    public SafeTaskSerializationException UndeclaredSubtype(object value, Type declaredType) =>
        Refuse(UnknownSubtypes.Explain(value.GetType(), declaredType));

    internal static string NameOf(Type type) => type.Name.Split('`')[0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static WriteContext Rent(string taskId, SafeTaskSerializerOptions options, long maxBytes)
    {
        var context = s_shared is { IsInUse: false } idle ? idle : s_shared = new WriteContext(new(InitialBytes));
        context.Start(taskId, options);
        context.Buffer.Limit = maxBytes;
        return context;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void Return()
    {
        Finish();
        Buffer.Clear();
        ForgetObjects();
        Broadcasts = null;
        BroadcastBytes = 0;
        IsInBroadcast = false;
    }

    /// <summary>Another exception's message may quote a captured value, so it is never kept.</summary>
    internal Exception Explain(Exception error, string sizeAdvice)
    {
        if (error is UnusableKeyException)
            return Refuse(error.Message);
        if (FindCycle() is { } cycle)
            return cycle;
        if (error is InsufficientExecutionStackException)
            return PastStack();
        if (Thrown.Is<OutOfMemoryException>(error))
            return OutOfMemory("writing");
        if (!Thrown.Is<BufferFullException>(error))
            return Refuse($"writing it threw {error.GetType().Name}. Check that no other thread changes it.{Thrown.StackOf(error)}");

        return Refuse(!IsInBroadcast ? sizeAdvice : string.Create(CultureInfo.InvariantCulture,
            $"the broadcast passes the limit of {Options.MaxBroadcastBytes:N0} bytes. ")
            + "Let the workers load it as a [Resource], or raise SafeTaskSerializerOptions.MaxBroadcastBytes.");
    }
}
