using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

/// <summary>Writes and reads one value with no envelope.</summary>
internal static class ValueCodec
{
    /// <summary>Bytes that are equal for equal values, to tell factory arguments apart.</summary>
    public static byte[] Key<T>(Formatter<T> formatter, T value, string taskId, SafeTaskSerializerOptions options) =>
        Write(formatter, value, taskId, options, broadcasts: []);

    public static byte[] Write<T>(
        Formatter<T> formatter,
        T value,
        string taskId,
        SafeTaskSerializerOptions options,
        List<EncodedBroadcast>? broadcasts = null,
        int? maxBytes = null)
    {
        var context = WriteContext.Rent(taskId, options, maxBytes ?? Array.MaxLength);
        using var written = new RentedBytes(context);
        try
        {
            context.Broadcasts = broadcasts;
            var writer = new WireWriter(context);
            formatter.Write(ref writer, value, context);
            writer.Flush();
            return written.ToArray();
        }
        catch (Exception error) when (DeepStack.WouldHelp(error))
        {
            return DeepStack.Run(
                (formatter, value, taskId, options, broadcasts, maxBytes),
                static call => Write(call.formatter, call.value, call.taskId, call.options, call.broadcasts, call.maxBytes));
        }
        catch (Exception error) when (error is not SafeTaskSerializationException)
        {
            throw context.Explain(error, "the value is larger than an array can be.");
        }
    }

    /// <param name="formatter">Reads the value.</param>
    /// <param name="bytes">Exactly one value.</param>
    /// <param name="name">What a refusal calls the value.</param>
    /// <param name="taskId">The task that a refusal names.</param>
    /// <param name="options">The limits.</param>
    public static T Read<T>(
        Formatter<T> formatter, ReadOnlyMemory<byte> bytes, string name, string taskId, SafeTaskSerializerOptions options)
    {
        var context = ReadContext.Rent(taskId, options, bytes.Length);
        try
        {
            var reader = new WireReader(bytes, context);
            var value = formatter.Read(ref reader, context.At(name));
            context.Require(reader.End);
            return value;
        }
        catch (Exception error) when (DeepStack.WouldHelp(error))
        {
            return DeepStack.Run(
                (formatter, bytes, name, taskId, options),
                static call => Read(call.formatter, call.bytes, call.name, call.taskId, call.options));
        }
        catch (Exception error) when (error is not SafeTaskSerializationException)
        {
            throw context.Explain(error);
        }
        finally
        {
            context.Return();
        }
    }
}
