using System.Diagnostics.CodeAnalysis;

namespace SafeTasks.Cluster;

[SuppressMessage("Design", "CA1064:Exceptions should be public", Justification = "It becomes a failure before it leaves the engine.")]
internal sealed class WorkerLostException(string reason) : Exception(reason)
{
    /// <summary>Whether the worker died or fell silent, as opposed to answering that it has dropped the work.</summary>
    public bool WentDown { get; init; }
}
