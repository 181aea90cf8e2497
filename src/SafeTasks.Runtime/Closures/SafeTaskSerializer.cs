using System.Buffers;
using SafeTasks.Serialization;

namespace SafeTasks;

/// <summary>Turns closures into self-contained MessagePack bytes, which fit any queue, and back.</summary>
public static class SafeTaskSerializer
{
    /// <summary>Writes a closure, with its broadcasts inlined.</summary>
    /// <exception cref="SafeTaskSerializationException">A value would not arrive unchanged, or passes a limit.</exception>
    public static byte[] Serialize(ITaskClosure closure, SafeTaskSerializerOptions? options = null)
    {
        using var encoded = ClosureCodec.Write(closure, options ?? SafeTaskSerializerOptions.Default, broadcasts: null);
        return encoded.ToArray();
    }

    /// <summary>Writes a closure to <paramref name="output"/>, which stays untouched if the closure is refused.</summary>
    /// <exception cref="SafeTaskSerializationException">A value would not arrive unchanged, or passes a limit.</exception>
    public static void Serialize(IBufferWriter<byte> output, ITaskClosure closure, SafeTaskSerializerOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(output);
        using var encoded = ClosureCodec.Write(closure, options ?? SafeTaskSerializerOptions.Default, broadcasts: null);
        output.Write(encoded.Bytes.Span);
    }

    /// <summary>Reads a closure of a known task, written by this build or a compatible earlier one.</summary>
    /// <exception cref="SafeTaskSerializationException">The bytes are damaged, or belong to another task or shape.</exception>
    public static TClosure Deserialize<TClosure>(ReadOnlyMemory<byte> bytes, SafeTaskSerializerOptions? options = null)
        where TClosure : ITaskClosure<TClosure> =>
        (TClosure)ClosureCodec.Decode(bytes, TClosure.Definition, options ?? SafeTaskSerializerOptions.Default, broadcasts: null);

    /// <summary>Reads a closure of any task in <paramref name="catalog"/>.</summary>
    /// <exception cref="SafeTaskSerializationException">The bytes are damaged, or their task or shape is unknown.</exception>
    public static ITaskClosure Deserialize(ReadOnlyMemory<byte> bytes, TaskCatalog catalog, SafeTaskSerializerOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        var task = ClosureCodec.FindTask(bytes, catalog);
        return ClosureCodec.Decode(bytes, task, options ?? SafeTaskSerializerOptions.Default, broadcasts: null);
    }

    /// <summary>Shows where a closure's bytes go: a tree of its captures and their members, with sizes and without values.</summary>
    /// <exception cref="SafeTaskSerializationException">A value would not arrive unchanged, or passes a limit.</exception>
    public static ClosurePart Describe(ITaskClosure closure, SafeTaskSerializerOptions? options = null)
    {
        using var encoded = ClosureCodec.Write(closure, options ?? SafeTaskSerializerOptions.Default, broadcasts: null);
        return SizeWalker.Measure(closure.Definition, encoded.Bytes);
    }
}
