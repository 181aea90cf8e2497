using System.IO.Compression;
using Microsoft.Win32.SafeHandles;

namespace SafeTasks.Engine.Files;

/// <summary>
/// Unpacks gzip, and throws if it is cut short, where <see cref="GZipStream"/> just stops. One gzip member may follow another, so this
/// puts a known one after the file. That one unpacks as it should only if the file's last member was complete.
/// Zeros after the last member, as tapes and block devices add, are let pass. Other bytes there are not.
/// </summary>
internal sealed class WholeGzipStream : ForwardStream
{
    private static readonly byte[] PackedProbe = Pack(Probe);

    private readonly string _path;
    private readonly ThenProbe _packed;
    private readonly GZipStream _gzip;
    private bool _hasEnded;

    public WholeGzipStream(SafeFileHandle handle, ListedFile file)
    {
        _path = file.Path;
        _packed = new ThenProbe(handle, file.Length);
        _gzip = new GZipStream(_packed, CompressionMode.Decompress);
    }

    public static ReadOnlySpan<byte> Signature => [0x1F, 0x8B, 0x08];

    private static ReadOnlySpan<byte> Probe => "complete"u8;

    public override int Read(Span<byte> buffer)
    {
        if (_hasEnded || buffer.IsEmpty)
            return 0;

        try
        {
            // GZipStream asks for more only when it has nothing left to give, so no read mixes the file's bytes with the probe's.
            var count = _gzip.Read(buffer);
            if (count > 0 && !_packed.IsInProbe)
                return count;

            _hasEnded = _packed.IsInProbe ? IsProbe(buffer[..count]) : _packed.IsInZeros;
            return _hasEnded ? 0 : throw Damaged();
        }
        catch (InvalidDataException)
        {
            throw Damaged();
        }
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            _gzip.Dispose();

        base.Dispose(disposing);
    }

    private static byte[] Pack(ReadOnlySpan<byte> bytes)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.NoCompression))
            gzip.Write(bytes);

        return packed.ToArray();
    }

    private bool IsProbe(ReadOnlySpan<byte> start)
    {
        Span<byte> rest = stackalloc byte[Probe.Length + 1];
        rest = rest[.._gzip.ReadAtLeast(rest, rest.Length, throwOnEndOfStream: false)];
        return Probe.StartsWith(start) && Probe[start.Length..].SequenceEqual(rest);
    }

    private InvalidDataException Damaged() => new(_packed.IsInProbe || _packed.IsInZeros
        ? $"'{_path}' is an incomplete gzip file: it ends in the middle of its data."
        : $"'{_path}' is a damaged gzip file, or has other bytes after its end.");

    /// <summary>Gives the zeros at the file's end one at a time. If unpacking stops at one, a whole member came before it.</summary>
    private sealed class ThenProbe : ForwardStream
    {
        // More than a member can end with.
        private const int MaxZeros = 32;

        private readonly FileSlice _body;
        private readonly MemoryStream _probe = new(PackedProbe, writable: false);
        private long _zerosLeft;

        public ThenProbe(SafeFileHandle file, long length)
        {
            var bodyLength = LengthWithoutZeros(file, length);
            _body = new FileSlice(file, 0, bodyLength);
            _zerosLeft = Math.Min(length - bodyLength, MaxZeros);
        }

        public bool IsInZeros { get; private set; }

        public bool IsInProbe { get; private set; }

        public override int Read(Span<byte> buffer)
        {
            if (_body.Read(buffer) is > 0 and var count)
                return count;

            IsInZeros = _zerosLeft-- > 0;
            IsInProbe = !IsInZeros;
            if (IsInProbe)
                return _probe.Read(buffer);

            buffer[0] = 0;
            return 1;
        }

        protected override void Dispose(bool disposing)
        {
            _body.Dispose();
            _probe.Dispose();
            base.Dispose(disposing);
        }

        private static long LengthWithoutZeros(SafeFileHandle file, long length)
        {
            Span<byte> block = stackalloc byte[4096];
            for (var end = length; end > 0; end -= block.Length)
            {
                var start = Math.Max(0, end - block.Length);
                using var bytes = new FileSlice(file, start, end);
                var read = bytes.ReadAtLeast(block, block.Length, throwOnEndOfStream: false);
                if (block[..read].LastIndexOfAnyExcept((byte)0) is >= 0 and var last)
                    return start + last + 1;
            }

            return 0;
        }
    }
}
