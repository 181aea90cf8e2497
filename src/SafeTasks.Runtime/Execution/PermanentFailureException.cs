using System.Diagnostics.CodeAnalysis;

namespace SafeTasks.Engine;

/// <summary>Carries an error that a retry would only repeat. The caller is told of <paramref name="cause"/>, not of this wrapper.</summary>
/// <param name="cause">What went wrong.</param>
/// <param name="anotherWorkerMayHelp">Whether a worker that has not tried yet may do better, as when a file is missing on this one.</param>
[SuppressMessage("Design", "CA1064:Exceptions should be public", Justification = "It becomes a failure before it leaves the engine.")]
internal sealed class PermanentFailureException(Exception cause, bool anotherWorkerMayHelp = false) : Exception(cause.Message, cause)
{
    public FailureKind Kind { get; } = anotherWorkerMayHelp ? FailureKind.PermanentOnWorker : FailureKind.Permanent;
}
