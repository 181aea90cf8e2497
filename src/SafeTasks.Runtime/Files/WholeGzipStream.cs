using System.IO.Compression;

namespace SafeTasks.Engine.Files;

/// <summary>
/// Unpacks gzip, and throws if it is cut short, where <see cref="GZipStream"/> just stops. One gzip member may follow another, so this
/// puts a known one after the file. That one unpacks as it should only if the file's last member was complete.
/// </summary>
internal sealed class WholeGzipStream : ForwardStream
{
    private static readonly byte[] PackedProbe = Pack(Probe);

    private readonly string _path;
    private readonly ThenProbe _packed;
    private readonly GZipStream _gzip;
    private bool _hasEnded;

    public WholeGzipStream(Stream packed, string path)
    {
        _path = path;
        _packed = new ThenProbe(packed);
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

            _hasEnded = _packed.IsInProbe && IsProbe(buffer[..count]);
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

    private InvalidDataException Damaged() => new(_packed.IsInProbe
        ? $"'{_path}' is an incomplete gzip file: it ends in the middle of its data."
        : $"'{_path}' is a damaged gzip file, or has other bytes after its end.");

    private sealed class ThenProbe(Stream file) : ForwardStream
    {
        private MemoryStream? _probe;

        public bool IsInProbe => _probe is not null;

        public override int Read(Span<byte> buffer)
        {
            if (_probe is null && file.Read(buffer) is > 0 and var count)
                return count;

            _probe ??= new MemoryStream(PackedProbe, writable: false);
            return _probe.Read(buffer);
        }

        protected override void Dispose(bool disposing)
        {
            if (disposing)
                file.Dispose();

            base.Dispose(disposing);
        }
    }
}
