using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace SafeTasks.CompilerServices;

/// <summary>
/// Finds the task of a generic closure, among the uses that the running assemblies were compiled with. It decides only what can be
/// sent: what may be read and run is up to a worker's catalog.
/// </summary>
public static class GenericTasks
{
    private const DynamicallyAccessedMemberTypes Constructors = DynamicallyAccessedMemberTypes.PublicConstructors;

    private static readonly ConcurrentQueue<Func<TaskDefinition[]>> Unread = new();
    private static readonly ConcurrentDictionary<Type, TaskDefinition> ByDefinition = new();
    private static volatile string? s_failure;

    /// <summary>Makes one use into a task.</summary>
    /// <param name="use">A <see cref="TaskUse"/>.</param>
    /// <param name="definition">The generic task's definition, with the type arguments of the use.</param>
    /// <param name="libraries">How many of the project's references use SafeTasks.</param>
    public static TaskDefinition Define(
        [DynamicallyAccessedMembers(Constructors)] Type? use, [DynamicallyAccessedMembers(Constructors)] Type? definition, int libraries)
    {
        if (use is null || definition is null)
        {
            throw new TypeLoadException(
                $"A generic task or its type argument no longer exists ({use?.Name ?? definition?.ToString()}). "
                + "Build the assembly that uses it again.");
        }

        var made = (TaskUse)Activator.CreateInstance(use)!;
        made.Libraries = libraries;
        return (TaskDefinition)Activator.CreateInstance(definition, made)!;
    }

    /// <summary>Announces an assembly's uses as it starts. They are made when a generic task is first needed.</summary>
    public static void Register(Func<TaskDefinition[]> uses) => Unread.Enqueue(uses);

    /// <summary>The task of a declared closure.</summary>
    /// <param name="definition">The class of its definition.</param>
    /// <param name="id">Its id without type arguments.</param>
    /// <exception cref="SafeTaskSerializationException">No assembly was compiled with this use.</exception>
    public static TaskDefinition Find(Type definition, string id)
    {
        ArgumentNullException.ThrowIfNull(definition);
        return Known().GetValueOrDefault(definition) ?? throw Unseen(
            id, definition.GenericTypeArguments, "Name the closure with these type arguments anywhere in your code, as typeof does.");
    }

    /// <summary>The closure of a lambda or method group that depends on type parameters.</summary>
    /// <param name="interceptor">A type of the assembly that it is written in.</param>
    /// <param name="id">Its id without type arguments.</param>
    /// <param name="function">The delegate. An interceptor has no other way to see its caller's type arguments.</param>
    /// <param name="picks">The positions that count, in: its type, its method's class's type arguments, its method's own.</param>
    /// <param name="captures">What the call declares, if anything.</param>
    /// <exception cref="SafeTaskSerializationException">No assembly was compiled with this use.</exception>
    public static ITaskClosure Inline(Type interceptor, string id, Delegate function, int[] picks, object? captures)
    {
        ArgumentNullException.ThrowIfNull(interceptor);
        ArgumentNullException.ThrowIfNull(function);
        var method = function.Method;
        Type[] shown = [function.GetType(), .. method.DeclaringType?.GenericTypeArguments ?? [], .. ArgumentsOf(method)];
        var key = Array.ConvertAll(picks, shown.ElementAtOrDefault);
        foreach (var (type, task) in Known())
        {
            if (task is IGenericInlineTask inline && inline.OpenId == id && type.Assembly == interceptor.Assembly
                && inline.Key().SequenceEqual(key))
            {
                return inline.Create(captures);
            }
        }

        throw Unseen(id, key, "Call the method that it is written in with these type arguments, anywhere in your code.");
    }

    private static Type[] ArgumentsOf(MethodInfo method) => method.IsGenericMethod ? method.GetGenericArguments() : [];

    // An assembly stays in the queue while it is read, so a second thread reads it too. No lock is held while its initializers run.
    private static ConcurrentDictionary<Type, TaskDefinition> Known()
    {
        while (Unread.TryPeek(out var uses))
        {
            foreach (var task in Made(uses))
                ByDefinition.AddOrUpdate(task.GetType(), task, (_, known) => task.Use!.Outranks(known.Use!) ? task : known);
            lock (Unread)
            {
                if (Unread.TryPeek(out var first) && first == uses)
                    Unread.TryDequeue(out _);
            }
        }

        return ByDefinition;
    }

    // One assembly that is out of date must not stop the tasks of the others.
    private static TaskDefinition[] Made(Func<TaskDefinition[]> uses)
    {
        try
        {
            return uses();
        }
        catch (TypeInitializationException error)
        {
            s_failure = error.GetBaseException().Message;
            return [];
        }
    }

    private static string Spell(Type? type) => type switch
    {
        null => "?",
        { IsGenericType: true } => $"{WriteContext.NameOf(type)}<{string.Join(", ", type.GenericTypeArguments.Select(Spell))}>",
        _ => type.Name,
    };

    private static SafeTaskSerializationException Unseen(string id, Type?[] arguments, string remedy) => new(
        $"{id}<{string.Join(", ", arguments.Select(Spell))}>", "",
        "the compiler saw no use of the task with these type arguments, so no worker has it. It cannot follow reflection, or every "
        + $"virtual call. {remedy}{(s_failure is { } failure ? $" Or it is in an assembly whose uses did not load: {failure}" : "")}");
}
