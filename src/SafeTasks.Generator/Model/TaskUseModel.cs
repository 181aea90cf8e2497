namespace SafeTasks.Generator.Model;

/// <summary>What only a generic task's file has.</summary>
/// <param name="TypeParameters">The closure's own list. Empty if they are all those of the types around it.</param>
/// <param name="Constraints">Their constraints.</param>
/// <param name="Description">The arguments of the closure's <c>[GenericTask]</c>. Empty for a task with an error.</param>
/// <param name="Inline">Null for a declared task.</param>
internal sealed record GenericModel(
    string TypeParameters, string Constraints, EquatableArray<string> Description, GenericInlineModel? Inline);

/// <param name="Key">The types by which a delegate shows which use it is.</param>
/// <param name="Creation">The expression that makes the closure.</param>
internal sealed record GenericInlineModel(EquatableArray<string> Key, string Creation);

/// <summary>The file of one use of a generic task.</summary>
internal sealed record TaskUseModel
{
    public required FileModel File { get; init; }

    public required string ClassName { get; init; }

    /// <summary>The type parameters that stand for types which the class cannot name.</summary>
    public required string StandIns { get; init; }

    public required EquatableArray<string> Constraints { get; init; }

    public required string Id { get; init; }

    public required string DisplayName { get; init; }

    public required string Shape { get; init; }

    public required string ShapesClass { get; init; }

    public required bool MayShareObjects { get; init; }

    /// <summary>For each capture, the expression for its formatter or for the reason why it cannot ship.</summary>
    public required EquatableArray<string> Captures { get; init; }

    /// <summary>The same for its rows.</summary>
    public required EquatableArray<string> Rows { get; init; }

    /// <summary>The expression that makes its definition.</summary>
    public required string Definition { get; init; }
}
