using System.Diagnostics.CodeAnalysis;
using Hangfire.Common;
using SafeTasks.Hangfire;
using SafeTasks.Jobs;

namespace SafeTasks;

/// <summary>Lets a test or a filter see the closure in one of Hangfire's jobs.</summary>
public static class HangfireJobExtensions
{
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
        return job is not null && SafeTaskJob.TaskIdOf(job) == task.Id
            ? (TClosure)JobReader.Read(SafeTaskJob.BytesOf(job), new TaskCatalog([task]), options: null)
            : null;
    }
}
