using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;
using SafeTasks.Hangfire.Analyzers;
using SafeTasks.Hangfire.Analyzers.Instances;
using SafeTasks.Hangfire.CodeFixes.Evidence;

namespace SafeTasks.Hangfire.CodeFixes;

/// <summary>
/// Hangfire evaluates the object and the arguments in a lambda after the other arguments of its own call. A closure is made where it
/// stands, and from its captures alone.
/// </summary>
internal static class Evaluation
{
    public static bool StaysAlike(PlainCall call, PlannedTask task)
    {
        var dropped = call.Job.Arguments.Where(argument => task.Arguments[argument.Parameter!.Ordinal].Role != TaskRole.Capture)
            .Append(task.Receiver?.Role == TaskRole.Capture ? null : call.Job.Instance);
        if (dropped.OfType<IOperation>().SelectMany(part => part.Evaluated()).Any(MayAct))
            return false;

        var moved = call.Api.Arguments
            .Where(argument => argument.Parameter?.Name == "queue" || argument.Syntax.SpanStart >= call.Lambda.Syntax.Span.End)
            .SelectMany(part => part.Evaluated()).ToList();
        var captured = call.StoredArguments.SelectMany(part => part.Evaluated()).ToList();
        return !Disturbs(moved, captured) && !Disturbs(captured, moved);
    }

    private static bool Disturbs(List<IOperation> code, List<IOperation> other) =>
        code.Exists(part => part.IsAssigned() && other.Exists(use => use.Referenced() is { } read && read.IsSameAs(part.Referenced())))
        || (code.Exists(MayAct) && other.Exists(use => MayAct(use) || use is IMemberReferenceOperation { ConstantValue.HasValue: false }));

    // A value such as TimeSpan.FromDays(3) or Cron.Daily() is only computed, and a service is only looked up.
    private static bool MayAct(IOperation operation) =>
        operation is IInvocationOperation { TargetMethod: var method } call
        && !JobReceiver.IsInjected(call)
        && !(method.IsInFramework() ? !call.ChangesItsObject() : JobReads.IsOfEngine(method.ContainingAssembly));
}
