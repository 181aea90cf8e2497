using System.Text.Json;
using Hangfire.Server;
using Hangfire.Storage;
using SafeTasks.Serialization;

namespace SafeTasks.Hangfire;

/// <summary>Keeps exact results in job parameters. A continuation gets a copy, since its parent may expire before it runs.</summary>
internal static class StoredResults
{
    /// <summary>The parameter in which Hangfire gives a continuation the JSON of its parent's result.</summary>
    public const string AsJson = "AntecedentResult";

    private const string ExceptionAsJson = "AntecedentException";

    // The dashboard leaves out parameters with this prefix.
    private const string Own = "DBG_SafeTasks.Result";
    private const string OfParent = "DBG_SafeTasks.ParentResult";

    /// <summary>A continuation may be added at any time, so every result is kept.</summary>
    public static void Keep(object? result, TaskDefinition task, PerformContext context)
    {
        try
        {
            context.Connection.SetJobParameter(context.BackgroundJob.Id, Own, JsonSerializer.Serialize(ExactResult.Of(result, task)));
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // The task has done its work, and a failure now would have it run again.
            JobLog.Warn($"Continuations of job '{context.BackgroundJob.Id}' get only the JSON of its result: storing it exactly failed "
                + $"with {error.GetType()}.");
        }
    }

    public static void PassOn(IStorageConnection connection, string parentId, string jobId)
    {
        var result = connection.GetJobParameter(parentId, Own);
        if (result is not null || connection.GetJobParameter(jobId, OfParent) is not null)
            connection.SetJobParameter(jobId, OfParent, result ?? "null");
    }

    /// <summary>The parent's result, if it is exact and a <paramref name="type"/>. If not, Hangfire's JSON is all there is.</summary>
    public static bool TryRead(Type type, bool hasJson, PerformContext context, out object? value)
    {
        value = null;
        var (connection, jobId) = (context.Connection, context.BackgroundJob.Id);
        if (connection.GetJobParameter(jobId, OfParent) is not { } text || JsonSerializer.Deserialize<ExactResult>(text) is not { } result)
            return false;

        // Hangfire decides whether a result is passed on at all. It has no JSON for null, nor for a parent that was deleted.
        if (!hasJson || result.IsNull)
        {
            var takesNull = !type.IsValueType || Nullable.GetUnderlyingType(type) is not null;
            return !hasJson && result.IsNull && takesNull && connection.GetJobParameter(jobId, ExceptionAsJson) is null;
        }

        if (result.TryRead(out value) is not { } reason)
            return type.IsInstanceOfType(value);

        JobLog.Warn($"Job '{jobId}' takes the result of task '{Envelope.Printable(result.Task)}' from its JSON, which may have lost "
            + $"state: {reason}");
        return false;
    }
}
