namespace SafeTasks.Generator.Symbols;

/// <summary>The names of the methods that change the framework's collections.</summary>
internal static class CollectionMethods
{
    public static readonly HashSet<string> Adding =
    [
        "Add", "AddAfter", "AddBefore", "AddFirst", "AddLast", "AddOrUpdate", "AddRange", "Enqueue", "EnqueueRange", "GetOrAdd", "Insert",
        "InsertRange", "Push", "PushRange", "TryAdd", "UnionWith", "set_Item",
    ];

    public static readonly HashSet<string> Removing =
    [
        "Clear", "Dequeue", "ExceptWith", "IntersectWith", "Pop", "Remove", "RemoveAll", "RemoveAt", "RemoveFirst", "RemoveLast",
        "RemoveRange", "RemoveWhere", "TryDequeue", "TryPop", "TryPopRange", "TryRemove", "TryTake",
    ];

    public static readonly HashSet<string> Changing =
    [
        .. Adding, .. Removing, "And", "CompleteAdding", "DequeueEnqueue", "DrainToImmutable", "EnqueueDequeue", "Fill", "GetOrCreateValue",
        "LeftShift", "Move", "MoveToImmutable", "Not", "Or", "Replace", "Reverse", "RightShift", "Set", "SetAll", "SetAt", "SetRange",
        "SetValue", "SetValueAtIndex", "Sort", "SymmetricExceptWith", "TryAddWithoutValidation", "TryUpdate", "Xor",
    ];
}
