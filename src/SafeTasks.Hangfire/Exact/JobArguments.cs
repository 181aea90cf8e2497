using System.ComponentModel;
using System.Reflection;
using System.Runtime.CompilerServices;
using SafeTasks.Hangfire.Exact;

namespace SafeTasks.CompilerServices;

/// <summary>What the code that is generated for <see cref="ExactJobArgumentsAttribute"/> calls.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class JobArguments
{
    /// <summary>Ships a plain value of any type, and refuses all else.</summary>
    public static Formatter<object?> Boxed { get; } = new BoxedFormatter();

    /// <summary>Ships a value as Hangfire's JSON, for a type whose own code decides what is stored of it.</summary>
    public static Formatter<T> Json<T>() => new JsonFormatter<T>();

    /// <summary>Gives Hangfire the filters, and registers the calls of the named assemblies even if none of their code runs.</summary>
    public static void Start(params string[] assemblies)
    {
        ArgumentNullException.ThrowIfNull(assemblies);
        FilterSetup.Ensure();
        foreach (var name in assemblies)
        {
            try
            {
                RuntimeHelpers.RunModuleConstructor(Assembly.Load(name).ManifestModule.ModuleHandle);
            }
            catch (FileNotFoundException)
            {
                // It was referenced but not deployed, so this process has none of its jobs.
            }
        }
    }

    /// <summary>Registers one form of call. Nothing is built until a job needs it.</summary>
    /// <param name="type">The type that declares the method, as metadata names it.</param>
    /// <param name="method">The method's name.</param>
    /// <param name="id">The same for all calls with these types of arguments, in every assembly.</param>
    /// <param name="create">Makes the definition.</param>
    public static void Add(string type, string method, string id, Func<JobArgumentsDefinition> create) =>
        KnownCalls.Add(type, method, id, create);
}
