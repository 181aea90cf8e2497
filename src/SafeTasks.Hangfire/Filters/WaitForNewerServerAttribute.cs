using Hangfire.Common;
using Hangfire.Server;
using Hangfire.States;

namespace SafeTasks.Hangfire;

/// <summary>Puts off a job that this build cannot read. It comes before <c>[AutomaticRetry]</c>, which so counts no attempt.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class WaitForNewerServerAttribute : JobFilterAttribute, IElectStateFilter
{
    private const string FirstRefusal = "SafeTasks.FirstRefusal";
    private const string Delay = "SafeTasks.Delay";

    private static readonly TimeSpan ShortestDelay = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan LongestDelay = TimeSpan.FromMinutes(5);

    /// <summary>Asks for this run's failure to become a wait. A refusal that the task's own code throws is never passed here.</summary>
    public static void Request(SafeTaskSerializationException refusal, PerformContext context, TimeSpan limit)
    {
        var now = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();
        var since = context.GetJobParameter<long?>(FirstRefusal);
        if (since is null)
            context.SetJobParameter(FirstRefusal, now);

        // The delay grows with the wait, which keeps a quick deploy quick and the history of a slow one short.
        var waited = TimeSpan.FromMilliseconds(Math.Max(0, now - (since ?? now)));
        var delay = Math.Clamp(waited.Ticks / 4, ShortestDelay.Ticks, LongestDelay.Ticks);
        if (waited < limit)
            refusal.Data[Delay] = TimeSpan.FromTicks(Math.Min(delay, (limit - waited).Ticks));
    }

    public void OnStateElection(ElectStateContext context)
    {
        if (context.CandidateState is not FailedState failed || failed.Exception.Data[Delay] is not TimeSpan delay)
            return;

        // A catalog that nobody registered looks the same as a deploy in progress, so the wait must not be silent.
        JobLog.Warn($"Job '{context.BackgroundJob.Id}' is put off. {failed.Exception.Message}");
        var lacking = failed.Exception is SafeTaskSerializationException { NeedsKey: true } ? "its key" : "a newer build";
        context.CandidateState = new ScheduledState(delay) { Reason = $"Waiting for a server with {lacking}" };
    }
}
