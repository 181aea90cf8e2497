using System.Security.Cryptography;

namespace SafeTasks.Serialization;

/// <summary>
/// Takes the bytes of a broadcast as they are written, so that no buffer has to grow to its size. A first pass only measures and
/// hashes them. If the process does not hold those bytes already, a second pass fills an array of just that size.
/// </summary>
internal sealed class BroadcastSink(int maxBytes) : IDisposable
{
    private static readonly List<(string Hash, WeakReference<byte[]> Bytes)> Recent = [];

    private readonly IncrementalHash _hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
    private byte[]? _bytes;

    /// <summary>How many bytes this pass has taken.</summary>
    public int Length { get; private set; }

    public void Append(ReadOnlySpan<byte> piece)
    {
        var end = (long)Length + piece.Length;
        if (end > Math.Min(maxBytes, Array.MaxLength))
            throw new BufferFullException();

        // A custom formatter need not write the same bytes twice.
        if (end > _bytes?.Length)
            Array.Resize(ref _bytes, (int)Math.Min(end + (end / 8), Array.MaxLength));

        if (_bytes is not null)
            piece.CopyTo(_bytes.AsSpan(Length));

        _hash.AppendData(piece);
        Length = (int)end;
    }

    /// <summary>Drops what this pass has taken.</summary>
    public void Restart()
    {
        _hash.GetHashAndReset();
        Length = 0;
    }

    /// <summary>Ends a pass. Null if the value must be written once more.</summary>
    public EncodedBroadcast? EndPass()
    {
        var hash = Convert.ToHexString(_hash.GetHashAndReset());
        if (_bytes is not null)
        {
            Array.Resize(ref _bytes, Length);
            Remember(hash, _bytes);
            return new EncodedBroadcast(hash, _bytes);
        }

        if (Recall(hash) is { } known)
            return new EncodedBroadcast(hash, known);

        _bytes = GC.AllocateUninitializedArray<byte>(Length);
        Length = 0;
        return null;
    }

    public void Dispose() => _hash.Dispose();

    private static void Remember(string hash, byte[] bytes)
    {
        lock (Recent)
        {
            Recent.RemoveAll(entry => !entry.Bytes.TryGetTarget(out _));
            Recent.Add((hash, new WeakReference<byte[]>(bytes)));
        }
    }

    private static byte[]? Recall(string hash)
    {
        lock (Recent)
            return Recent.FindLast(entry => entry.Hash == hash).Bytes is { } weak && weak.TryGetTarget(out var bytes) ? bytes : null;
    }
}
