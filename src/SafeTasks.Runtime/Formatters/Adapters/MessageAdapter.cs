using SafeTasks.Serialization;
using SafeTasks.Serialization.Collections;

namespace SafeTasks.CompilerServices;

/// <summary>Ships protobuf messages. Generated code supplies the steps that have to name that library.</summary>
public abstract class MessageAdapter<TMessage>
    where TMessage : class
{
    /// <summary>Formats one type of message, as its protobuf encoding in binary.</summary>
    /// <param name="isRecursive">Whether it can hold messages to any depth.</param>
    public Formatter<T?> For<T>(bool isRecursive)
        where T : class, TMessage, new() => new MessageFormatter<T>(this, isRecursive);

    /// <summary>The length of the message's encoding.</summary>
    protected abstract int SizeOf(TMessage message);

    /// <summary>Fills <paramref name="bytes"/> with the message's encoding.</summary>
    protected abstract void Encode(TMessage message, Span<byte> bytes);

    /// <summary>Fills a new message. False if the bytes are not a valid encoding.</summary>
    protected abstract bool TryDecode(ReadOnlySpan<byte> bytes, TMessage empty);

    /// <summary>The messages directly inside this one.</summary>
    protected abstract IEnumerable<TMessage> ChildrenOf(TMessage message);

    private sealed class MessageFormatter<T>(MessageAdapter<TMessage> adapter, bool isRecursive) : ContainerFormatter<T>
        where T : class, TMessage, new()
    {
        private const int ParsersDepthLimit = 100;
        private const int FewestBytesPerMessage = 2;

        protected override void WriteContents(ref WireWriter writer, T value, WriteContext context)
        {
            CheckNesting(value, context.Buffer.Limit, context);
            var size = adapter.SizeOf(value);
            if (size < 0)
                throw new BufferFullException();

            writer.WriteBinaryHeader(size);
            var bytes = writer.GetSpan(size)[..size];
            adapter.Encode(value, bytes);

            // Equality in protobuf is bit for bit, and covers unknown fields and extensions.
            var copy = new T();
            if (!adapter.TryDecode(bytes, copy) || !copy.Equals(value))
            {
                throw context.Refuse(
                    "protobuf's own encoding would change this message: it has a negative zero, a string with a lone surrogate, "
                    + $"an extension, or more than {ParsersDepthLimit} levels. Ship the result of ToByteArray() if that is acceptable.");
            }

            writer.Advance(size);
        }

        protected override T ReadContents(ref WireReader reader, ReadContext context)
        {
            var message = new T();
            context.Require(adapter.TryDecode(reader.ReadBinary(), message));
            CheckNesting(message, long.MaxValue, context);
            return message;
        }

        // Protobuf encodes with no limit of its own, so a cycle would overflow the stack, and shared messages could take for ever.
        private void CheckNesting(TMessage message, long maxBytes, WireContext context)
        {
            if (isRecursive)
                Visit(message, depth: 0);

            void Visit(TMessage parent, int depth)
            {
                if (depth > ParsersDepthLimit)
                    throw context.Refuse($"the message holds itself, or is nested deeper than protobuf's {ParsersDepthLimit} levels.");

                foreach (var child in adapter.ChildrenOf(parent))
                {
                    if ((maxBytes -= FewestBytesPerMessage) < 0)
                        throw new BufferFullException();
                    context.Push();
                    Visit(child, depth + 1);
                    context.Leave();
                }
            }
        }
    }
}
