using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

/// <summary>Encoded bytes that are valid until they are disposed.</summary>
internal readonly struct RentedBytes(WriteContext context) : IDisposable
{
    public ReadOnlyMemory<byte> Bytes => context.Buffer.Written;

    public int LengthWithoutBroadcasts => context.Buffer.Length - context.BroadcastBytes;

    public byte[] ToArray()
    {
        var written = context.Buffer.WrittenSpan;
        var bytes = GC.AllocateUninitializedArray<byte>(written.Length);
        written.CopyTo(bytes);
        return bytes;
    }

    public void Dispose() => context.Return();
}
