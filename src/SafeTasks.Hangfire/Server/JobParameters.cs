using System.Reflection;
using Hangfire;
using Hangfire.Common;
using Hangfire.Server;
using Hangfire.States;
using SafeTasks.Hangfire.Analyzers;

namespace SafeTasks.Hangfire;

/// <summary>Fills captures and resources marked <c>[FromResult]</c>, <c>[FromException]</c> or <c>[FromParameter]</c>.</summary>
internal sealed class JobParameters
{
    // What Hangfire stores for a parent that was deleted without an exception.
    private const string DeletedWithoutException = "OCE";

    private readonly List<(PropertyInfo Capture, string Name)> _captures = [];
    private readonly ILookup<Type, string> _resources;

    public JobParameters(MethodInfo? method, Type? closure)
    {
        var marked = (method?.GetParameters() ?? [])
            .Select(parameter => (Parameter: parameter, Name: parameter.GetCustomAttribute<FromParameterAttribute>()?.ParameterName ?? ""))
            .Where(pair => pair.Name.Length > 0)
            .ToLookup(pair => pair.Parameter.IsDefined(typeof(CaptureAttribute)));
        _resources = marked[false].ToLookup(pair => pair.Parameter.ParameterType, pair => pair.Name);
        foreach (var (parameter, name) in marked[true])
            _captures.Add((CaptureText.PropertyFor(new Placeholder(parameter.Name!, ""), closure!)!, name));
    }

    /// <summary>Replaces captured values with the job's parameters, where it has them. The closure must be this run's own.</summary>
    public void FillCaptures(IJobTask closure, PerformContext context)
    {
        foreach (var (capture, name) in _captures)
        {
            if (Read(name, capture.PropertyType, context) is { } value)
                capture.SetValue(closure, value);
        }
    }

    public bool IsResource(Type type) => _resources.Contains(type);

    // A resource is asked for by its type alone.
    public object? Resource(Type type, PerformContext context) => _resources[type].Distinct().ToList() is [var name]
        ? Read(name, type, context)
        : throw new InvalidOperationException($"Two resources of the type {type.Name} come from job parameters. Mark them [Capture].");

    private static object? Read(string name, Type type, PerformContext context)
    {
        var json = context.Connection.GetJobParameter(context.BackgroundJob.Id, name);
        return type == typeof(ExceptionInfo) && json == DeletedWithoutException
            ? new ExceptionInfo(DeletedState.DefaultException)
            : SerializationHelper.Deserialize(json, type, SerializationOption.User);
    }
}
