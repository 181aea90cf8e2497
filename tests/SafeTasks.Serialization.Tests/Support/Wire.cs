using System.Buffers;
using MessagePack;

namespace SafeTasks.Serialization.Tests;

internal static class Wire
{
    public delegate void Writing(ref MessagePackWriter writer);

    public static T Trip<T>(T closure, SafeTaskSerializerOptions? options = null)
        where T : ITaskClosure<T> => SafeTaskSerializer.Deserialize<T>(SafeTaskSerializer.Serialize(closure, options), options);

    /// <summary>Requires that the closure arrives unchanged, and that its description has the true size of each capture.</summary>
    public static void AssertShips(ITaskClosure sent)
    {
        Faithful.Equal(sent, SafeTaskSerializer.Deserialize(SafeTaskSerializer.Serialize(sent), new TaskCatalog([sent.Definition])));
        var sizes = SafeTaskSerializer.Describe(sent).Members.Select(member => member.Bytes).ToList();
        var captures = Captures(sent, out var deferredBytes);
        if (deferredBytes == 0)
            Assert.Equal(captures.Select(bytes => bytes.LongLength), sizes);
        else
            Assert.Equal(captures.Sum(bytes => bytes.LongLength) + deferredBytes, sizes.Sum());
    }

    public static SafeTaskSerializationException Refusal(ITaskClosure closure, SafeTaskSerializerOptions? options = null) =>
        Assert.Throws<SafeTaskSerializationException>(() => SafeTaskSerializer.Serialize(closure, options));

    public static SafeTaskSerializationException Refusal<T>(byte[] bytes, SafeTaskSerializerOptions? options = null)
        where T : ITaskClosure<T> =>
        Assert.Throws<SafeTaskSerializationException>(() => SafeTaskSerializer.Deserialize<T>(bytes, options));

    /// <summary>The bytes of each capture.</summary>
    public static List<byte[]> Captures(ITaskClosure closure) => Captures(closure, out _);

    /// <summary>The same, and how many bytes the objects take that come after the captures.</summary>
    public static List<byte[]> Captures(ITaskClosure closure, out long deferredBytes)
    {
        const int GraphMark = 80;
        var bytes = SafeTaskSerializer.Serialize(closure);
        var reader = new MessagePackReader(new MessagePackReader(bytes.AsMemory(EnvelopeLength(bytes))).ReadRaw());
        var count = reader.ReadArrayHeader();
        if (count > 0 && reader.NextMessagePackType == MessagePackType.Extension
            && reader.CreatePeekReader().ReadExtensionFormatHeader().TypeCode == GraphMark)
        {
            reader.Skip();
            count = reader.ReadArrayHeader();
        }

        var captures = new List<byte[]>();
        for (; count > 0; count--)
            captures.Add(reader.ReadRaw().ToArray());
        deferredBytes = reader.Sequence.Length - reader.Consumed;
        return captures;
    }

    /// <summary>A message with a true envelope and no checksum, for a task whose one capture is written by hand.</summary>
    public static byte[] Forge(ITaskClosure like, Writing capture)
    {
        var genuine = SafeTaskSerializer.Serialize(like, StoredForm.Unchecked);
        var output = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(output);
        writer.WriteRaw(genuine.AsSpan(0, EnvelopeLength(genuine)));
        writer.WriteArrayHeader(1);
        capture(ref writer);
        writer.Flush();
        return output.WrittenSpan.ToArray();
    }

    /// <summary>How many bytes come before the captures.</summary>
    public static int EnvelopeLength(byte[] message)
    {
        var reader = new MessagePackReader(message);
        reader.ReadArrayHeader();
        for (var parts = 0; parts < 3; parts++)
            reader.Skip();
        return (int)reader.Consumed;
    }

    public static long BytesAllocatedBy(Action action)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        action();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
