using SafeTasks.Generator.Model;

namespace SafeTasks.Generator.Emit;

internal static class ProtobufAdapterSource
{
    public static string Text(string root) => $$"""
        using global::System;
        using global::System.Collections;
        using global::System.Collections.Generic;
        using global::System.Linq;
        using {{root}}::Google.Protobuf;
        using {{root}}::Google.Protobuf.Reflection;
        using global::SafeTasks.CompilerServices;

        /// <summary>Encodes protobuf messages as protobuf, which keeps the fields that this build does not know.</summary>
        {{Names.GeneratedCode}}
        internal sealed class ProtobufAdapter : MessageAdapter<IMessage>
        {
            public static readonly ProtobufAdapter Instance = new();

            protected override int SizeOf(IMessage message) => message.CalculateSize();

            // Through arrays, because older versions of the library, and the messages that they generated, know no spans.
            protected override void Encode(IMessage message, Span<byte> bytes) => message.ToByteArray().CopyTo(bytes);

            protected override bool TryDecode(ReadOnlySpan<byte> bytes, IMessage empty)
            {
                try
                {
                    empty.MergeFrom(bytes.ToArray());
                    return true;
                }
                catch (InvalidProtocolBufferException)
                {
                    return false;
                }
            }

            protected override IEnumerable<IMessage> ChildrenOf(IMessage message) => message.Descriptor.Fields.InFieldNumberOrder()
                .Where(field => field.FieldType is FieldType.Message or FieldType.Group)
                .SelectMany(field => field.Accessor.GetValue(message) switch
                {
                    IMessage child => new[] { child },
                    IDictionary map => map.Values.OfType<IMessage>(),
                    IList items => items.OfType<IMessage>(),
                    _ => Enumerable.Empty<IMessage>(),
                });
        }

        """;
}
