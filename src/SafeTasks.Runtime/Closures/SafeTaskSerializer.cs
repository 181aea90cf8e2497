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
        options ??= SafeTaskSerializerOptions.Default;
        using var encoded = ClosureCodec.Write(closure, options, broadcasts: null);
        return options.Protector is null ? encoded.ToArray() : Protection.Wrap(closure.Definition, encoded, options);
    }

    /// <summary>Writes a closure to <paramref name="output"/>, which stays untouched if the closure is refused.</summary>
    /// <exception cref="SafeTaskSerializationException">A value would not arrive unchanged, or passes a limit.</exception>
    public static void Serialize(IBufferWriter<byte> output, ITaskClosure closure, SafeTaskSerializerOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(output);
        options ??= SafeTaskSerializerOptions.Default;
        using var encoded = ClosureCodec.Write(closure, options, broadcasts: null);
        output.Write(options.Protector is null ? encoded.Bytes.Span : Protection.Wrap(closure.Definition, encoded, options));
    }

    /// <summary>Reads a closure of a known task, written by this build or a compatible earlier one.</summary>
    /// <exception cref="SafeTaskSerializationException">The bytes are damaged, or belong to another task or shape.</exception>
    public static TClosure Deserialize<TClosure>(ReadOnlyMemory<byte> bytes, SafeTaskSerializerOptions? options = null)
        where TClosure : ITaskClosure<TClosure>
    {
        options ??= SafeTaskSerializerOptions.Default;
        return (TClosure)ClosureCodec.DecodeStored(bytes, TClosure.Definition, options);
    }

    /// <summary>Reads a closure of any task in <paramref name="catalog"/>.</summary>
    /// <exception cref="SafeTaskSerializationException">The bytes are damaged, or their task or shape is unknown.</exception>
    public static ITaskClosure Deserialize(ReadOnlyMemory<byte> bytes, TaskCatalog catalog, SafeTaskSerializerOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        options ??= SafeTaskSerializerOptions.Default;
        var closure = Protection.Admit(bytes, expectedId: "", options);
        return ClosureCodec.Decode(closure, ClosureCodec.FindTask(closure, catalog), options, broadcasts: null);
    }

    /// <summary>Shows where a closure's bytes go: a tree of its captures and their members, with sizes and without values.</summary>
    /// <exception cref="SafeTaskSerializationException">A value would not arrive unchanged, or passes a limit.</exception>
    public static ClosurePart Describe(ITaskClosure closure, SafeTaskSerializerOptions? options = null)
    {
        options ??= SafeTaskSerializerOptions.Default;
        using var encoded = ClosureCodec.Write(closure, options, broadcasts: null);
        var whole = SizeWalker.Measure(closure.Definition, encoded.Bytes);
        if (options.Protector is not null)
            whole.Bytes = Protection.Wrap(closure.Definition, encoded, options).Length;
        return whole;
    }
}
