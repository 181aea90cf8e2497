using SafeTasks.Serialization;

namespace SafeTasks.CompilerServices;

public sealed partial class WriteContext
{
    /// <summary>A context of the caller's own, which appends rows to the caller's buffer and need not be returned.</summary>
    internal static WriteContext ForRows(string taskId, SafeTaskSerializerOptions options, PooledBuffer output)
    {
        var context = new WriteContext(output) { InlinesPlainly = true };
        context.Start(taskId, options);
        return context;
    }
}
