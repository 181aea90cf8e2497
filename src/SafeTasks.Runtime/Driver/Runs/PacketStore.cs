using System.Diagnostics.CodeAnalysis;
using Microsoft.Win32.SafeHandles;

namespace SafeTasks.Engine;

/// <summary>
/// Holds the packets that wait for a run's reader: in memory up to a limit, and past it in temporary files that only this user
/// can read. A file goes as soon as its last packet has been disposed.
/// </summary>
[SuppressMessage("Design", "CA1001:Types that own disposable fields should be disposable", Justification = "Its packets own the files.")]
internal sealed class PacketStore
{
    private const int MaxBytesInMemory = 16 * 1024 * 1024;
    private const int TargetFileBytes = 64 * 1024 * 1024;

    private readonly Lock _gate = new();
    private long _bytesInMemory;
    private SpillFile? _file;

    public StoredPacket Add(Packet packet, bool mustSpill)
    {
        var stored = Reserve(packet, mustSpill);
        try
        {
            if (stored.File is { } file)
            {
                using (packet)
                    RandomAccess.Write(file.Handle, packet.Bytes.Span, stored.Offset);
            }

            return stored;
        }
        catch
        {
            stored.Dispose();
            throw;
        }
    }

    private StoredPacket Reserve(Packet packet, bool mustSpill)
    {
        lock (_gate)
        {
            if (_bytesInMemory + packet.Length > MaxBytesInMemory && FindFile(mustSpill) is { } file)
            {
                file.Packets++;
                file.Length += packet.Length;
                return new StoredPacket(this, InMemory: null, file, file.Length - packet.Length, packet.Length);
            }

            _bytesInMemory += packet.Length;
            return new StoredPacket(this, packet, File: null, Offset: 0, packet.Length);
        }
    }

    private SpillFile? FindFile(bool mustSpill)
    {
        try
        {
            return _file is { Packets: > 0, Length: < TargetFileBytes } ? _file : _file = new SpillFile();
        }
        catch (Exception error) when (!mustSpill && error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private void Release(StoredPacket packet)
    {
        packet.InMemory?.Dispose();
        lock (_gate)
        {
            if (packet.File is not { } file)
                _bytesInMemory -= packet.Length;
            else if (--file.Packets == 0)
                file.Dispose();
        }
    }

    internal readonly record struct StoredPacket(PacketStore Store, Packet? InMemory, SpillFile? File, long Offset, int Length)
        : IDisposable
    {
        public Packet ReadFromFile()
        {
            var packet = new Packet(Length);
            for (var done = 0; done < Length;)
            {
                var read = RandomAccess.Read(File!.Handle, packet.Bytes.Span[done..], Offset + done);
                done += read > 0 ? read : throw new EndOfStreamException("A temporary file of rows was cut short.");
            }

            return packet;
        }

        public void Dispose() => Store.Release(this);
    }

    internal sealed class SpillFile : IDisposable
    {
        private readonly FileStream _stream = Create();

        public SpillFile() => Handle = _stream.SafeFileHandle;

        public SafeFileHandle Handle { get; }

        public int Packets { get; set; }

        public long Length { get; set; }

        public void Dispose() => _stream.Dispose();

        private static FileStream Create()
        {
            var path = Path.Combine(Path.GetTempPath(), $"safetasks-{Guid.NewGuid():N}.rows");
            var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.ReadWrite, BufferSize = 0 };
            if (OperatingSystem.IsWindows())
            {
                options.Options = FileOptions.DeleteOnClose;
                return new FileStream(path, options);
            }

            // Unlinked at once, so that nothing is left behind even if the process is killed.
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
            var file = new FileStream(path, options);
            File.Delete(path);
            return file;
        }
    }
}
