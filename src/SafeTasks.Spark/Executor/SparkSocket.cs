using System.Buffers.Binary;
using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;

namespace SafeTasks.Spark;

/// <summary>Spark's private protocol for Python workers, for one task. All that depends on Spark's version is here.</summary>
internal sealed class SparkSocket(Socket socket) : IDisposable
{
    private const int EndOfData = -1;
    private const int ExceptionThrown = -2;
    private const int TimingData = -3;
    private const int StartArrowStream = -6;
    private const int MaxSecretBytes = 1024;
    private const int MaxHeaderBytes = 16 * 1024 * 1024;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private readonly NetworkStream _stream = new(socket, ownsSocket: true);
    private readonly long _opened = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();
    private readonly int _sparksPort = ((IPEndPoint)socket.RemoteEndPoint!).Port;
    private readonly int _ownPort = ((IPEndPoint)socket.LocalEndPoint!).Port;
    private bool _hasRows;

    /// <summary>After <see cref="ReadTask"/>, this is the task's Arrow stream. A BufferedStream could wait while it holds bytes.</summary>
    public Stream Input => _stream;

    /// <summary>False if the caller does not know the secret that Spark gave this process.</summary>
    public bool Greet(byte[] secret)
    {
        socket.NoDelay = true;
        socket.ReceiveTimeout = (int)Patience.TotalMilliseconds;
        WriteInt(Environment.ProcessId);
        var length = ReadInt(Input);
        var isSpark = length is > 0 and <= MaxSecretBytes && CryptographicOperations.FixedTimeEquals(ReadBytes(Input, length), secret);
        WriteText(isSpark ? "ok" : "err");
        socket.ReceiveTimeout = 0;
        return isSpark;
    }

    /// <summary>Whether Spark has closed its end. A read shows that only after all the input, but both ends are on this machine.</summary>
    public bool IsClosedBySpark() => IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpConnections().Any(end =>
        end.LocalEndPoint.Port == _sparksPort && end.RemoteEndPoint.Port == _ownPort && end.State != TcpState.Established)
        || socket.Poll(TimeSpan.Zero, SelectMode.SelectError);

    public SparkTask ReadTask()
    {
        List<byte> before = [];
        while (!CollectionsMarshal.AsSpan(before).EndsWith(Step.Marker))
        {
            if (before.Count == MaxHeaderBytes || Input.ReadByte() is not (>= 0 and var next))
                throw new InvalidDataException("This session runs SafeTasks in place of Python, and the function is not one of its steps.");

            before.Add((byte)next);
        }

        var step = Step.Decode(ReadBytes(Input, ReadInt(Input)));
        using var header = new MemoryStream([.. before]);
        var split = ReadInt(header);
        SkipText(header);

        // Whether it is a barrier task. Spark 4.0 sends a port and a secret even if it is not.
        header.ReadByte();
        if (step.SparkVersion.StartsWith("4.0.", StringComparison.Ordinal))
        {
            ReadInt(header);
            SkipText(header);
        }

        // The stage and the partition come before the attempt.
        header.Position += 2 * sizeof(int);
        return new SparkTask(step, split, Attempt: ReadInt(header) + 1);
    }

    /// <summary>Takes whole messages of an Arrow stream.</summary>
    public void WriteRows(ReadOnlySpan<byte> messages)
    {
        if (!_hasRows)
            WriteInt(StartArrowStream);

        _hasRows = true;
        _stream.Write(messages);
    }

    public void Succeed()
    {
        EndRows();
        WriteInt(TimingData);
        Span<byte> number = stackalloc byte[sizeof(long)];

        // When the task booted, began and ended, and what it spilled to memory and to disk.
        foreach (var value in new[] { _opened, _opened, DateTimeOffset.UtcNow.ToUnixTimeMilliseconds(), 0, 0 })
        {
            BinaryPrimitives.WriteInt64BigEndian(number, value);
            _stream.Write(number);
        }

        // No accumulators follow. The second end has Spark close the socket and not keep it, so the daemon may end whenever it is idle.
        WriteInt(EndOfData);
        WriteInt(0);
        WriteInt(EndOfData);
    }

    public void Fail(string error)
    {
        EndRows();
        WriteInt(ExceptionThrown);
        WriteText(error);
    }

    /// <summary>Closing with input unread would reset the connection, and could lose what was written last.</summary>
    public void WaitForClose() => _stream.CopyTo(Stream.Null);

    public void Dispose() => _stream.Dispose();

    private static byte[] ReadBytes(Stream stream, int count)
    {
        var bytes = new byte[count];
        stream.ReadExactly(bytes);
        return bytes;
    }

    private static int ReadInt(Stream stream) => BinaryPrimitives.ReadInt32BigEndian(ReadBytes(stream, sizeof(int)));

    private static void SkipText(Stream stream) => ReadBytes(stream, ReadInt(stream));

    private void EndRows()
    {
        if (_hasRows)
            _stream.Write([0xFF, 0xFF, 0xFF, 0xFF, 0, 0, 0, 0]);
    }

    private void WriteInt(int value)
    {
        Span<byte> bytes = stackalloc byte[sizeof(int)];
        BinaryPrimitives.WriteInt32BigEndian(bytes, value);
        _stream.Write(bytes);
    }

    private void WriteText(string text)
    {
        var bytes = Encoding.UTF8.GetBytes(text);
        WriteInt(bytes.Length);
        _stream.Write(bytes);
    }
}
