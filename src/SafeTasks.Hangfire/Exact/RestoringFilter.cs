using Hangfire.Common;
using Hangfire.Server;

namespace SafeTasks.Hangfire.Exact;

/// <summary>
/// Puts a job's exact arguments in place of those from its JSON. It comes first, so that other filters see them and may replace them,
/// and it never fails a job.
/// </summary>
internal sealed class RestoringFilter : IServerFilter, IJobFilter
{
    public static RestoringFilter Instance { get; } = new();

    public bool AllowMultiple => false;

    public int Order => int.MinValue;

    public void OnPerforming(PerformingContext context)
    {
        FilterOrder.WarnIfUpset(context.BackgroundJob.Job);
        if (context.BackgroundJob.Job is not { Args: object?[] arguments } job
            || job.Method.GetParameters().All(parameter => StoredArguments.IsScalar(parameter.ParameterType)))
        {
            return;
        }

        // If the storage fails here, the attempt does too, as it would for Hangfire's own parameters.
        if (Read(context) is not { Length: > 0 } stored)
            return;

        // A provider of the app's own may list this filter twice.
        if (!context.Items.TryAdd(StoredArguments.Parameter, true))
            return;

        try
        {
            Restore(context, job, arguments, SerializationHelper.Deserialize<string>(stored, SerializationOption.User));
        }
        catch (Exception error)
        {
            Warn(context, "its arguments", StoredArguments.Describe(error));
        }
    }

    public void OnPerformed(PerformedContext context)
    {
    }

    private static string? Read(PerformContext context) => context.BackgroundJob.ParametersSnapshot is { } parameters
        ? parameters.GetValueOrDefault(StoredArguments.Parameter)
        : context.Connection.GetJobParameter(context.BackgroundJob.Id, StoredArguments.Parameter);

    private static void Restore(PerformContext context, Job job, object?[] arguments, string stored)
    {
        var parts = stored.Split(StoredArguments.Separator, 2);
        var bytes = parts is [_, var base64] ? Convert.FromBase64String(base64) : throw new FormatException();
        if (KnownCalls.ToRestore(job, parts[0]) is not { } definition)
        {
            Warn(context, "its arguments", "this build has no call with these types of arguments. "
                + $"Add [assembly: ExactJobArguments(typeof({job.Type.Name}))] to the server's project.");
            return;
        }

        foreach (var (argument, value) in definition.Arguments.Zip(definition.Decode(bytes)))
        {
            if (value is null)
                continue;
            if (JsonAgreement.Holds(job, argument.Position, value))
                arguments[argument.Position] = value;
            else
                Warn(context, $"'{argument.Name}'", "the JSON differs from the exact value, so the job was edited or a type has changed.");
        }
    }

    private static void Warn(PerformContext context, string what, string reason) => StoredArguments.Warn(
        $"Job {context.BackgroundJob.Id}, {StoredArguments.NameOf(context.BackgroundJob.Job)}, takes {what} from JSON: {reason}");
}
