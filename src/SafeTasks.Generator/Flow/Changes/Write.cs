using Microsoft.CodeAnalysis;

namespace SafeTasks.Generator.Flow.Changes;

/// <summary>One of a method's writes, while its purpose is being worked out.</summary>
/// <param name="effect">The write as the walk found it.</param>
/// <param name="operation">The assignment or call that makes it.</param>
internal sealed class Write(Effect effect, IOperation operation)
{
    public Effect Effect => effect;

    public IOperation Operation => operation;

    public Origin Target => effect.Target!;

    /// <summary>What the operation does when it is looked at alone.</summary>
    public Change Plain => effect.Change;

    public Change Change { get; private set; } = effect.Change;

    /// <summary>Whether it moves a node of a linked list, in which a memo keeps its entries in order of use.</summary>
    public bool KeepsOrder => operation.IsCallOn("System.Collections.Generic.LinkedList");

    /// <summary>Keeps the most harmless of the explanations that are found.</summary>
    public void Explain(Change change)
    {
        if (change > Change)
            Change = change;
    }

    /// <summary>Whether both locations belong to one object, or to the statics of one type.</summary>
    public bool HasOwnerOf(Write other) => Target.IsStatic && other.Target.IsStatic
        ? SymbolEqualityComparer.Default.Equals(Target.Root.ContainingType, other.Target.Root.ContainingType)
        : Target.HasRoot(other.Target.Root);
}
