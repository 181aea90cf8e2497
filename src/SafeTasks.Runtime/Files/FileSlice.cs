using Microsoft.Win32.SafeHandles;

namespace SafeTasks.Engine.Files;

/// <summary>The bytes between two offsets of a file, which stays open.</summary>
internal sealed class FileSlice(SafeFileHandle file, long start, long end) : ForwardStream
{
    private long _next = start;

    public override int Read(Span<byte> buffer)
    {
        var count = RandomAccess.Read(file, buffer[..(int)Math.Clamp(end - _next, 0, buffer.Length)], _next);
        _next += count;
        return count;
    }
}
