using System.Runtime.CompilerServices;
using MessagePack;
using MessagePack.Formatters;
using MessagePack.Resolvers;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

/// <summary>Runs a user's <c>[MessagePackFormatter]</c>, and checks that it leaves the message well formed.</summary>
internal sealed class CustomFormatter<T>(IMessagePackFormatter<T> formatter) : Formatter<T>
{
    // The standard resolver needs Reflection.Emit, which Native AOT lacks.
    private readonly MessagePackSerializerOptions _options =
        new MessagePackSerializerOptions(RuntimeFeature.IsDynamicCodeSupported ? StandardResolver.Instance : BuiltinResolver.Instance)
            .WithSecurity(MessagePackSecurity.UntrustedData);

    internal override bool MayWriteNil => true;

    public override void Write(ref MessagePackWriter writer, T value, WriteContext context)
    {
        writer.Flush();
        var start = context.Buffer.Length;
        formatter.Serialize(ref writer, value, _options);
        writer.Flush();
        if (!IsOneValue(context.Buffer.Written[start..]))
            throw context.Refuse($"{WriteContext.NameOf(formatter.GetType())} must write exactly one MessagePack value. Start it with an array header.");
    }

    public override T Read(ref MessagePackReader reader, ReadContext context)
    {
        var own = new MessagePackReader(reader.ReadRaw());
        var value = formatter.Deserialize(ref own, _options);
        return own.End ? value : throw context.Refuse($"{WriteContext.NameOf(formatter.GetType())} did not read all that was written.");
    }

    private static bool IsOneValue(ReadOnlyMemory<byte> bytes)
    {
        try
        {
            var reader = new MessagePackReader(bytes);
            reader.Skip();
            return reader.End;
        }
        catch (EndOfStreamException)
        {
            return false;
        }
    }
}
