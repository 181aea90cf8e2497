using System.Diagnostics.CodeAnalysis;
using Hangfire.Common;
using SafeTasks.Hangfire;
using SafeTasks.Jobs;

namespace SafeTasks;

/// <summary>Lets a test or a filter see the task and the closure in one of Hangfire's jobs.</summary>
public static class HangfireJobExtensions
{
    /// <summary>The id of the job's task, or null for a plain job. It is the same on every server, and outlasts a rename.</summary>
    public static string? GetTaskId(this Job? job) => job?.Args is [string id, StoredClosure, ..] ? id : null;

    /// <summary>The <c>Type.Method</c> of the job's task, its id if this process lacks the task, or null for a plain job.</summary>
    public static string? GetTaskName(this Job? job) => KnownTasks.Of(job)?.Definition.Name ?? job.GetTaskId();

    /// <summary>
    /// Whether the job runs this closure's task with captures that ship alike. Unlike <c>==</c> on closures, it compares lists and
    /// classes by their contents.
    /// </summary>
    /// <exception cref="SafeTaskSerializationException">The closure cannot ship, or the job's bytes are damaged or newer.</exception>
    public static bool Runs(this Job? job, IJobTask closure)
    {
        ArgumentNullException.ThrowIfNull(closure);
        var task = closure.Definition;
        if (job.GetTaskId() != task.Id)
            return false;

        // Stored bytes may be protected or in an older layout, so both sides are compared as they arrive.
        var options = JobSerializer.Options with { Protector = null, MaxFormat = SafeTaskSerializerOptions.Default.MaxFormat };
        var expected = JobReader.Read(SafeTaskSerializer.Serialize(closure, options), new TaskCatalog([task]), options);
        var actual = JobSerializer.Read(SafeTaskJob.ClosureOf(job!), task);
        return SafeTaskSerializer.Serialize(actual, options).AsSpan().SequenceEqual(SafeTaskSerializer.Serialize(expected, options));
    }

    /// <summary>Reads the job's closure as a server would, if the job is one of <typeparamref name="TClosure"/>'s task.</summary>
    /// <exception cref="SafeTaskSerializationException">The job is of that task, but its bytes are damaged or newer.</exception>
    public static bool TryGetClosure<TClosure>(this Job? job, [NotNullWhen(true)] out TClosure? closure)
        where TClosure : class, ITaskClosure<TClosure>
    {
        closure = job.GetClosure<TClosure>();
        return closure is not null;
    }

    /// <summary>The job's closure, or null for any other job. It suits a mock's expression tree, which allows no out variable.</summary>
    /// <exception cref="SafeTaskSerializationException">The job is of that task, but its bytes are damaged or newer.</exception>
    public static TClosure? GetClosure<TClosure>(this Job? job)
        where TClosure : class, ITaskClosure<TClosure>
    {
        var task = TaskDefinition.Of<TClosure>();
        return job.GetTaskId() == task.Id ? (TClosure)JobSerializer.Read(SafeTaskJob.ClosureOf(job!), task) : null;
    }
}
