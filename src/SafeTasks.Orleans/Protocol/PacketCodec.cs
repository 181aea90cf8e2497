using System.Buffers;
using Orleans.Serialization.Buffers;
using Orleans.Serialization.Codecs;
using Orleans.Serialization.WireProtocol;
using SafeTasks.Engine;

namespace SafeTasks.Cluster;

/// <summary>Sends a packet as its bytes, and receives it into pooled memory.</summary>
[RegisterSerializer]
internal sealed class PacketCodec : IFieldCodec<Packet>
{
    public void WriteField<TBufferWriter>(ref Writer<TBufferWriter> writer, uint fieldIdDelta, Type expectedType, Packet value)
        where TBufferWriter : IBufferWriter<byte>
    {
        // A call that timed out may be sent after its repeat has arrived. Its sequence number then has it ignored.
        var bytes = value.BytesIfAny;
        ReferenceCodec.MarkValueField(writer.Session);
        writer.WriteFieldHeader(fieldIdDelta, expectedType, typeof(Packet), WireType.LengthPrefixed);
        writer.WriteVarUInt32((uint)bytes.Length);
        writer.Write(bytes);
    }

    public Packet ReadValue<TInput>(ref Reader<TInput> reader, Field field)
    {
        field.EnsureWireType(WireType.LengthPrefixed);
        ReferenceCodec.MarkValueField(reader.Session);
        var length = reader.ReadVarUInt32();
        var packet = new Packet(length <= PacketBatch.MaxBytes ? (int)length : throw new InvalidDataException("A packet is too large."));
        reader.ReadBytes(packet.Bytes.Span);
        return packet;
    }
}
