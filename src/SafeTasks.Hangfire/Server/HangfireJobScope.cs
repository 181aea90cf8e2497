using Hangfire;
using Hangfire.Server;
using Microsoft.Extensions.DependencyInjection;
using SafeTasks.Engine;
using SafeTasks.Jobs;

namespace SafeTasks.Hangfire;

/// <summary>Gives a task what a plain job gets: its context, its scope's services, and classes that nobody registered.</summary>
internal sealed class HangfireJobScope(
    PerformContext context, JobParameters parameters, JobActivatorScope? activator, IServiceProvider? services) : JobScope(services)
{
    /// <summary>Whether there is no service provider, so that only the activator can tell whether a service exists.</summary>
    public bool HasOnlyActivator { get; init; }

    public override bool UsesResult => true;

    /// <summary>An activator has no way to say that it lacks a type but to throw, and each container throws something else.</summary>
    public static object? TryResolve(JobActivatorScope? activator, Type type)
    {
        try
        {
            return activator?.Resolve(type);
        }
        catch (Exception exception) when (exception is not OutOfMemoryException)
        {
            return null;
        }
    }

    public override object? Supply(Type type)
    {
        if (type == typeof(PerformContext))
            return context;
        if (type == typeof(IJobCancellationToken))
            return context.CancellationToken;
        if (parameters.IsResource(type))
            return parameters.Resource(type, context);

        return HasOnlyActivator ? TryResolve(activator, type) : null;
    }

    public override object? Construct(Type type, TaskDefinition task, ResourceLifetime lifetime)
    {
        if (parameters.IsResource(type))
        {
            throw new InvalidOperationException(
                $"Task {task.Name} takes its {type.Name} from a job parameter that this job does not have. Make the parameter nullable.");
        }

        // Hangfire's own activator constructs a class in just this way, but then never disposes it.
        var provider = lifetime.ServicesFor(task);
        if (activator is not null && activator.GetType().FullName != "Hangfire.AspNetCore.AspNetCoreJobActivatorScope")
        {
            // The worker's own services are a second chance, so the activator's failure counts only if there are none.
            var hasOthers = provider != Services;
            if ((hasOthers ? TryResolve(activator, type) : activator.Resolve(type)) is { } activated)
                return lifetime.Borrow(activated);
        }

        if (provider is null || !type.IsClass || type.IsAbstract || type == typeof(string))
            return null;

        var instance = ActivatorUtilities.CreateInstance(provider, type);
        if (instance is IDisposable or IAsyncDisposable)
            lifetime.Own(instance, task);

        return instance;
    }
}
