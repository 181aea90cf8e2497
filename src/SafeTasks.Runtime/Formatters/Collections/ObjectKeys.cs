using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using SafeTasks.CompilerServices;
using SafeTasks.Serialization.Graphs;

namespace SafeTasks.Serialization.Collections;

/// <summary>Builds a hashed or sorted collection inside a cycle, where a key may not have the members that it is found by yet.</summary>
internal sealed class ObjectKeys([DynamicallyAccessedMembers(FieldCopier.Fields)] Type collection)
{
    // Only the frozen collections are abstract. Their real type depends on their keys, so none can be made ahead of them.
    private readonly FieldCopier? _copier = collection.IsAbstract ? null : new(collection);

    /// <summary>Null for keys that hold no object.</summary>
    public static ObjectKeys? For<TKey>([DynamicallyAccessedMembers(FieldCopier.Fields)] Type collection) =>
        RuntimeHelpers.IsReferenceOrContainsReferences<TKey>() && typeof(TKey) != typeof(string) ? new(collection) : null;

    public object BuildLater<TItem>(CollectionKind<TItem> kind, TItem[] items, object? comparer, ReadContext context)
    {
        if (_copier is null)
            return BuildAndCheck(kind, items, comparer, context);

        // An empty immutable collection is the framework's only one, so it is cloned before it is filled.
        var empty = Clone(kind.Build([], comparer, context));
        context.WhenComplete(empty, target => _copier.Copy(kind.Build(items, comparer, context), target));
        return empty;
    }

    private static object BuildAndCheck<TItem>(CollectionKind<TItem> kind, TItem[] items, object? comparer, ReadContext context)
    {
        var refusal = context.Refuse(
            "it is a frozen collection in a cycle, and its keys are found by members that arrive after it. Use a HashSet or a Dictionary.");
        try
        {
            var frozen = (ICollection<TItem>)kind.Build(items, comparer, context);
            context.WhenComplete(frozen, built => _ = items.All(built.Contains) ? built : throw refusal);
            return frozen;
        }
        catch (Exception error) when (error is NullReferenceException or SafeTaskSerializationException)
        {
            throw refusal;
        }
    }

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "MemberwiseClone")]
    private static extern object Clone(object original);
}
