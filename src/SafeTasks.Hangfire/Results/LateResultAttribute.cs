using Hangfire.Common;
using Hangfire.Server;
using Hangfire.States;

namespace SafeTasks.Hangfire;

/// <summary>
/// Gives a job its result although its stored method declares none: it was stored by version 0.1, or before its task gained a result.
/// It comes before the filter that passes results to continuations.
/// </summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class LateResultAttribute : JobFilterAttribute, IElectStateFilter
{
    private const string Result = "SafeTasks.Result";

    public static void Offer(PerformContext context, object result) => context.Items[Result] = result;

    public void OnStateElection(ElectStateContext context)
    {
        if (context.CandidateState is SucceededState state && context.CustomData?.TryGetValue(Result, out var result) == true)
            context.CandidateState = new SucceededState(result, state.Latency, state.PerformanceDuration) { Reason = state.Reason };
    }
}
