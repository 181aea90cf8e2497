using Hangfire.Common;
using Hangfire.States;

namespace SafeTasks.Hangfire;

/// <summary>Gives a continuation its parent's exact result, at the moment when it stops waiting.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class PassResultOnAttribute : JobFilterAttribute, IElectStateFilter
{
    // After Hangfire's filter for continuations, which at once releases a job whose parent has finished.
    public PassResultOnAttribute() => Order = 1001;

    public void OnStateElection(ElectStateContext context)
    {
        if (context.CandidateState is AwaitingState || KnownTasks.Of(context.BackgroundJob.Job) is { Parameters.TakesResult: false })
            return;

        if (ParentOf(context) is { } parent)
            StoredResults.PassOn(context.Connection, parent, context.BackgroundJob.Id);
    }

    private static string? ParentOf(ElectStateContext context)
    {
        if (context.TraversedStates.OfType<AwaitingState>().LastOrDefault() is { } skipped)
            return skipped.ParentId;

        var waiting = context.CurrentState == AwaitingState.StateName ? context.Connection.GetStateData(context.BackgroundJob.Id) : null;
        return waiting?.Data.TryGetValue(nameof(AwaitingState.ParentId), out var parent) == true ? parent : null;
    }
}
