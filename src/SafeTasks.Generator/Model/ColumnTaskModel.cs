namespace SafeTasks.Generator.Model;

/// <summary>The task that reads or writes one type as columns. Types and expressions are C# text.</summary>
internal sealed record ColumnTaskModel
{
    public required FileModel File { get; init; }

    public required string ClassName { get; init; }

    public required string BaseType { get; init; }

    public required string Id { get; init; }

    public required string Summary { get; init; }

    public required RowModel Row { get; init; }

    /// <summary>The expression for the mapping.</summary>
    public required string Map { get; init; }

    /// <summary>Null if the runtime has the mapping's class.</summary>
    public required ColumnMapModel? MapClass { get; init; }

    public required EquatableArray<ColumnCallModel> Calls { get; init; }
}

/// <param name="Columns">The lines of the list of columns.</param>
/// <param name="Methods">The one that makes a row or takes it apart, and one for each record, list and map within.</param>
internal sealed record ColumnMapModel(EquatableArray<string> Columns, EquatableArray<ColumnMethodModel> Methods);

internal sealed record ColumnMethodModel(string Signature, EquatableArray<string> Statements);

/// <summary>The interceptor for the calls of one overload.</summary>
internal sealed record ColumnCallModel(
    EquatableArray<string> Locations,
    string ReturnType,
    string Name,
    string InterceptorName,
    EquatableArray<string> Parameters,
    EquatableArray<string> Arguments);
