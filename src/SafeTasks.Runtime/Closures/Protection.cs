using System.Buffers;
using System.Security.Cryptography;
using MessagePack;
using Microsoft.AspNetCore.DataProtection;

namespace SafeTasks.Serialization;

/// <summary>
/// A protected closure is <c>[3, task id, payload, checksum]</c>, where the payload is what the protector made of a whole stored closure.
/// The protector fails alike for a changed bit and for a key that it lacks. The outer checksum tells the two apart.
/// </summary>
internal static class Protection
{
    public static byte[] Wrap(TaskDefinition task, RentedBytes closure, SafeTaskSerializerOptions options)
    {
        if (options.MaxFormat < Envelope.CheckedFormat)
        {
            throw new SafeTaskSerializationException(task.Id, "", $"format {options.MaxFormat} cannot be protected. Upgrade the workers "
                + "and remove SafeTaskSerializerOptions.MaxFormat, or leave out the Protector until then.");
        }

        var payload = options.Protector!.Protect(closure.ToArray());
        var head = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(head);
        writer.WriteArrayHeader(Envelope.ShortLength);
        writer.Write(Envelope.CheckedFormat);
        writer.Write(task.Id);
        writer.WriteBinHeader(payload.Length);
        writer.Flush();
        byte[] message = [.. head.WrittenSpan, .. payload, .. Checksum.Blank];
        Checksum.Seal(message);
        if (message.Length - closure.Bytes.Length + closure.LengthWithoutBroadcasts <= options.MaxClosureBytes)
            return message;

        var largest = SizeWalker.LargestCapture(task, Envelope.Read(closure.Bytes, task.Id).Captures);
        throw new SafeTaskSerializationException(task.Id, largest, ClosureSize.PastLimit(options, isStored: true));
    }

    /// <summary>The closure in stored bytes, once they have proved to be intact, and protected if the options ask for that.</summary>
    public static ReadOnlyMemory<byte> Admit(ReadOnlyMemory<byte> bytes, string expectedId, SafeTaskSerializerOptions options)
    {
        if (Envelope.Verify(bytes, expectedId))
            return Unwrap(bytes, expectedId, options.Protector);
        if (options.Protector is null || options.AllowUnprotected)
            return bytes;

        throw new SafeTaskSerializationException(Envelope.Printable(Envelope.Read(bytes, expectedId).TaskId), "",
            "the bytes are not protected, and this process has a Protector. Give the same one to the process that stores them, "
            + "on Hangfire with UseSafeTaskSerializer. To run what was stored before, set SafeTaskSerializerOptions.AllowUnprotected.");
    }

    private static byte[] Unwrap(ReadOnlyMemory<byte> bytes, string expectedId, IDataProtector? protector)
    {
        var (_, _, id, rest) = Envelope.ReadHead(bytes, expectedId);
        var payload = PayloadOf(rest) ?? throw Envelope.Foreign(expectedId);
        if (protector is null)
            throw NeedsKey(id, "the bytes are protected, and this process has no key for them. Set SafeTaskSerializerOptions.Protector.");

        byte[] closure;
        try
        {
            closure = protector.Unprotect(payload);
        }
        catch (CryptographicException error)
        {
            // The message names the key. It cannot quote a capture, which the protector never got to see.
            throw NeedsKey(id, "the bytes arrived as they were stored, but this process lacks the key that protects them. Give it the "
                + "key ring, application name and purpose of the process that stored them. "
                + $"The protector says: {Envelope.Printable(error.Message)}");
        }

        return !Envelope.Verify(closure, expectedId) && Envelope.ReadHead(closure, expectedId).TaskId == id
            ? closure
            : throw Envelope.Foreign(expectedId);
    }

    private static byte[]? PayloadOf(ReadOnlyMemory<byte> rest)
    {
        try
        {
            var reader = new MessagePackReader(rest);
            var payload = reader.ReadBytes();
            return rest.Length - reader.Consumed == Checksum.Length ? payload?.ToArray() : null;
        }
        catch (Exception error) when (Envelope.IsMisread(error))
        {
            return null;
        }
    }

    private static SafeTaskSerializationException NeedsKey(string taskId, string reason) =>
        new(Envelope.Printable(taskId), "", reason) { NeedsKey = true, MayNeedNewerBuild = true };
}
