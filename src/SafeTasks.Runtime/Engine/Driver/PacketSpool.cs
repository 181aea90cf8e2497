namespace SafeTasks.Engine;

/// <summary>Packets in order: the first in memory, and the rest in a temporary file that only this user can read.</summary>
internal sealed class PacketSpool(int maxBytesInMemory) : IDisposable
{
    private readonly List<byte[]> _inMemory = [];
    private long _bytes;
    private FileStream? _file;

    public void Add(byte[] packet)
    {
        if ((_bytes += packet.Length) <= maxBytesInMemory)
        {
            _inMemory.Add(packet);
            return;
        }

        _file ??= CreateFile();
        _file.Write(BitConverter.GetBytes(packet.Length));
        _file.Write(packet);
    }

    public IEnumerable<byte[]> Read()
    {
        foreach (var packet in _inMemory)
            yield return packet;

        if (_file is null)
            yield break;

        var (end, length) = (_file.Position, new byte[sizeof(int)]);
        for (_file.Position = 0; _file.Position < end;)
        {
            _file.ReadExactly(length);
            var packet = new byte[BitConverter.ToInt32(length)];
            _file.ReadExactly(packet);
            yield return packet;
        }
    }

    public void Dispose() => _file?.Dispose();

    private static FileStream CreateFile()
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
