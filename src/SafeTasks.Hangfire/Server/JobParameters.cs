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
        TakesResult = marked.SelectMany(pairs => pairs).Any(pair => pair.Name == StoredResults.AsJson);
    }

    public bool TakesResult { get; }

    /// <summary>Replaces captured values with the job's parameters, where it has them. The closure must be this run's own.</summary>
    public void FillCaptures(IJobTask closure, PerformContext context)
    {
        foreach (var (capture, name) in _captures)
        {
            if (TryRead(name, capture.PropertyType, context, out var value))
                capture.SetValue(closure, value);
        }
    }

    public bool IsResource(Type type) => _resources.Contains(type);

    // A resource is asked for by its type alone.
    public object? Resource(Type type, PerformContext context) => _resources[type].Distinct().ToList() is [var name]
        ? TryRead(name, type, context, out var value) ? value : null
        : throw new InvalidOperationException($"Two resources of the type {type.Name} come from job parameters. Mark them [Capture].");

    private static bool TryRead(string name, Type type, PerformContext context, out object? value)
    {
        var json = context.Connection.GetJobParameter(context.BackgroundJob.Id, name);
        if (name == StoredResults.AsJson && StoredResults.TryRead(type, hasJson: json is not null, context, out value))
            return true;

        value = type == typeof(ExceptionInfo) && json == DeletedWithoutException
            ? new ExceptionInfo(DeletedState.DefaultException)
            : SerializationHelper.Deserialize(json, type, SerializationOption.User);
        return value is not null;
    }
}
