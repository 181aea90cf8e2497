using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

/// <summary>The bytes of a broadcast's value, and their SHA-256 in hexadecimal.</summary>
internal sealed record EncodedBroadcast(string Hash, byte[] Bytes);

/// <summary>Finds the broadcasts that a closure refers to.</summary>
internal interface IBroadcastSource
{
    EncodedBroadcastSlot Get(string hash);
}

/// <summary>A broadcast on a worker, decoded when a task first needs it and shared from then on.</summary>
internal sealed class EncodedBroadcastSlot(EncodedBroadcast encoded)
{
    // Values of different types, such as int[] and List<int>, can have the same bytes and so the same hash.
    private readonly Dictionary<Type, (object Broadcast, Func<SafeTaskSerializerOptions, bool> HasChanged)> _decoded = [];

    public EncodedBroadcast Encoded { get; } = encoded;

    public Broadcast<T> Decode<T>(Formatter<T> formatter, string taskId, SafeTaskSerializerOptions options)
    {
        lock (_decoded)
        {
            if (!_decoded.TryGetValue(typeof(T), out var entry))
            {
                var broadcast = Broadcast.Of(Read(formatter, taskId, options));
                _decoded[typeof(T)] = entry = (broadcast, current => HasChanged(formatter, broadcast.Value, taskId, current));
            }

            return (Broadcast<T>)entry.Broadcast;
        }
    }

    /// <summary>Whether a task has changed the shared value.</summary>
    public bool HasChanged(SafeTaskSerializerOptions options)
    {
        lock (_decoded)
            return _decoded.Values.Any(entry => entry.HasChanged(options));
    }

    private T Read<T>(Formatter<T> formatter, string taskId, SafeTaskSerializerOptions options) =>
        ValueCodec.Read(formatter, Encoded.Bytes, "broadcast", taskId, options);

    private bool HasChanged<T>(Formatter<T> formatter, T value, string taskId, SafeTaskSerializerOptions options)
    {
        // An unordered collection may list its items differently once rebuilt, so a fresh copy has the last word.
        var now = ValueCodec.Write(formatter, value, taskId, options).AsSpan();
        return !now.SequenceEqual(Encoded.Bytes)
            && !now.SequenceEqual(ValueCodec.Write(formatter, Read(formatter, taskId, options), taskId, options));
    }
}
