using System.Collections.Concurrent;
using System.Collections.Immutable;
using System.Reflection;
using Hangfire.Common;
using SafeTasks.CompilerServices;

namespace SafeTasks.Hangfire.Exact;

/// <summary>The forms of plain call that the assemblies of this process have generated code for.</summary>
internal static class KnownCalls
{
    private static readonly ConcurrentDictionary<string, ImmutableArray<Call>> ByMethod = new();
    private static readonly ConcurrentDictionary<string, ImmutableArray<Call>> ById = new();

    public static void Add(string type, string method, string id, Func<JobArgumentsDefinition> create)
    {
        var call = new Call(type, new(create));
        ByMethod.AddOrUpdate(method, [call], (_, known) => known.Add(call));
        ById.AddOrUpdate(id, [call], (_, known) => known.Add(call));
    }

    /// <summary>Of the calls of the job's method, the one that shows the most of its arguments' types.</summary>
    public static JobArgumentsDefinition? ToStore(Job job) => ByMethod.GetValueOrDefault(job.Method.Name, [])
        .Where(call => Inherits(job.Type, call.Type))
        .Select(call => call.Definition.Value)
        .Where(definition => Suits(definition, job.Method))
        .MaxBy(definition => definition.Arguments.Sum(argument => Closeness(argument.Type, job.Args[argument.Position])));

    public static JobArgumentsDefinition? ToRestore(Job job, string id) =>
        ById.GetValueOrDefault(id, []).Select(call => call.Definition.Value).FirstOrDefault(definition => Suits(definition, job.Method));

    // For a call on an object, Hangfire records that object's class, and its method in place of an interface's.
    private static bool Inherits(Type? type, string name) => type is not null
        && (HasName(type, name) || type.GetInterfaces().Any(face => HasName(face, name)) || Inherits(type.BaseType, name));

    private static bool HasName(Type type, string name) => (type.IsGenericType ? type.GetGenericTypeDefinition() : type).FullName == name;

    private static bool Suits(JobArgumentsDefinition definition, MethodInfo method)
    {
        var parameters = method.GetParameters();
        return definition.Arguments.All(argument => argument.Position < parameters.Length
            && (argument.Type == typeof(object) || parameters[argument.Position].ParameterType.IsAssignableFrom(argument.Type)));
    }

    private static int Closeness(Type type, object? value) =>
        !type.IsInstanceOfType(value) ? 0
        : type == typeof(object) ? 1
        : type == value.GetType() ? 3
        : 2;

    private sealed record Call(string Type, Lazy<JobArgumentsDefinition> Definition);
}
