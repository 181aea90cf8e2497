namespace SafeTasks;

/// <summary>Marks a parameter that is made on the worker and never ships. The engine disposes it.</summary>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class ResourceAttribute : Attribute
{
    /// <summary>Takes the resource from the worker's <see cref="IServiceProvider"/>.</summary>
    public ResourceAttribute()
    {
    }

    /// <summary>Makes the resource with a static method: <c>nameof(Open)</c>, or <c>nameof(Database.Open)</c> in another type.</summary>
    public ResourceAttribute(string factory) => Factory = factory;

    /// <summary>The name of the factory method, or <see langword="null"/> for a service.</summary>
    public string? Factory { get; }

    /// <summary>How long the resource lives. The default is one partition attempt.</summary>
    public ResourceScope Scope { get; set; }
}
