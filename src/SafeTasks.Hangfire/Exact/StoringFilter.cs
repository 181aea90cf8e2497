using System.Collections.Concurrent;
using System.Reflection;
using Hangfire.Client;
using Hangfire.Common;
using SafeTasks.CompilerServices;

namespace SafeTasks.Hangfire.Exact;

/// <summary>Stores a job's exact arguments beside its JSON. It comes last, to see what other filters changed, and never throws.</summary>
internal sealed class StoringFilter : IClientFilter, IJobFilter
{
    private readonly ConcurrentDictionary<(MethodInfo Method, int Position, Type? Value), bool> _reported = new();

    public static StoringFilter Instance { get; } = new();

    public bool AllowMultiple => false;

    public int Order => int.MaxValue;

    public void OnCreating(CreatingContext context)
    {
        // Another filter may have copied the parameters of the job that makes this one.
        context.Parameters.Remove(StoredArguments.Parameter);

        // A recurring job's arguments were read from JSON, and have already lost what they could.
        if (context.Parameters.ContainsKey("RecurringJobId"))
            return;

        try
        {
            if (KnownCalls.ToStore(context.Job) is { IsPlain: false } definition && Encode(context.Job, definition) is { } bytes)
                context.Parameters[StoredArguments.Parameter] = definition.Id + StoredArguments.Separator + Convert.ToBase64String(bytes);
        }
        catch (Exception error)
        {
            StoredArguments.Warn(
                $"A job of {StoredArguments.NameOf(context.Job)} is stored as JSON alone: {StoredArguments.Describe(error)}");
        }
    }

    public void OnCreated(CreatedContext context)
    {
    }

    private byte[]? Encode(Job job, JobArgumentsDefinition definition)
    {
        var values = Array.ConvertAll(definition.Arguments, argument => ValueOf(job, argument));
        try
        {
            return EncodeAny(definition, values);
        }
        catch (SafeTaskSerializationException)
        {
            // An argument that is refused leaves the others exact.
            for (var i = 0; i < values.Length; i++)
                values[i] = ShipsAlone(job, definition, values, i) ? values[i] : null;
            return EncodeAny(definition, values);
        }
    }

    private static byte[]? EncodeAny(JobArgumentsDefinition definition, object?[] values) =>
        Array.TrueForAll(values, value => value is null) ? null : definition.Encode(values);

    private bool ShipsAlone(Job job, JobArgumentsDefinition definition, object?[] values, int index)
    {
        try
        {
            EncodeAny(definition, [.. values.Select((value, i) => i == index ? value : null)]);
            return true;
        }
        catch (SafeTaskSerializationException refusal)
        {
            Report(job, definition.Arguments[index], StoredArguments.Describe(refusal));
            return false;
        }
    }

    private object? ValueOf(Job job, JobArgument argument)
    {
        var parameter = job.Method.GetParameters()[argument.Position].ParameterType;
        if (job.Args[argument.Position] is not { } value || StoredArguments.IsScalar(parameter) || IsOwnJson(value, parameter))
            return null;

        // A value of just the declared type that no call has code for is plain data, or the compiler has warned of it.
        var isShown = argument.Type.IsInstanceOfType(value);
        if (!isShown && value.GetType() == parameter)
            return null;

        var obstacle = isShown ? JsonOverrides.Find(argument.Holds) : $"it is a {value.GetType().Name}, which no call shows.";
        if (obstacle is null)
            return value;

        Report(job, argument, obstacle);
        return null;
    }

    // Behind object, JSON keeps these types, though it takes some texts for dates.
    private static bool IsOwnJson(object value, Type parameter) => parameter == typeof(object) && value is string or bool or long or double
        && value.Equals(SerializationHelper.Deserialize<object>(
            SerializationHelper.Serialize(value, SerializationOption.User), SerializationOption.User));

    private void Report(Job job, JobArgument argument, string reason)
    {
        if (_reported.TryAdd((job.Method, argument.Position, job.Args[argument.Position]?.GetType()), true))
        {
            StoredArguments.Warn($"The argument '{argument.Name}' of {StoredArguments.NameOf(job)} is stored as JSON alone: {reason} "
                + "This is logged once.");
        }
    }
}
