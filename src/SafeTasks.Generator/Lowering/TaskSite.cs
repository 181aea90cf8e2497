using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Tasks;

namespace SafeTasks.Generator.Lowering;

/// <summary>Where a task's method and closure are, and what they are called: all that differs between declared and inline tasks.</summary>
internal abstract class TaskSite
{
    public abstract ParsedTask Task { get; }

    public abstract string MethodName { get; }

    /// <summary>The task's name in failures and traces.</summary>
    public abstract string DisplayName { get; }

    public virtual bool IsInline => false;

    /// <summary>Those of the closure and of the types around it.</summary>
    public abstract IReadOnlyList<ITypeSymbol> TypeParameters { get; }

    /// <summary>Whether the task depends on type parameters, so that only its uses are in a catalog.</summary>
    public bool IsGeneric => TypeParameters.Count > 0;

    /// <summary>What has to be named for a generic task to be used.</summary>
    public abstract IEnumerable<TaskNeed> Needs { get; }

    /// <summary>Whether the task is declared with nullable annotations off.</summary>
    public virtual bool IsOblivious => false;

    /// <summary>That of the closure.</summary>
    public abstract string Accessibility { get; }

    /// <summary>Null if the catalog can name the closure.</summary>
    public abstract CatalogHook? Hook { get; }

    /// <summary>The method's name, as the closure's worker calls it.</summary>
    public abstract string Target(TypeNamer namer);

    /// <summary>The full name of a type around the closure, counted from the outermost. Null means the innermost.</summary>
    public abstract string ContainerName(TypeNamer namer, int? depth);

    /// <summary>Where a capture comes from, in words.</summary>
    public abstract string OriginOf(Capture capture);

    public virtual MethodHalf? OtherHalf(TypeNamer namer) => null;

    /// <summary>For a generic task, how an interceptor finds and makes its closure.</summary>
    public virtual GenericInlineModel? InlineOf(TypeNamer namer) => null;

    /// <summary>The closure's file. It comes last, once the namer has seen all that the file names.</summary>
    public abstract FileModel FileOf(TypeNamer namer, IEnumerable<string> reserved);
}
