using SafeTasks.Generator.Model;

namespace SafeTasks.Hangfire.Analyzers.Exact;

/// <summary>The class that writes and reads the arguments of one form of call. Expressions are C# text.</summary>
internal sealed record CallModel
{
    public required FileModel File { get; init; }

    public required string ClassName { get; init; }

    public required string Id { get; init; }

    public required string Owner { get; init; }

    public required string Method { get; init; }

    public required string Shape { get; init; }

    public required string ShapesClass { get; init; }

    /// <summary>What it adds to that class's table.</summary>
    public required EquatableArray<string> Shapes { get; init; }

    public required EquatableArray<string> Arguments { get; init; }

    public required bool MayShareObjects { get; init; }

    public required bool IsPlain { get; init; }

    public required EquatableArray<FormatterModel> Formatters { get; init; }
}

/// <summary>What an assembly does when it is loaded.</summary>
/// <param name="Namespace">That of its generated classes.</param>
/// <param name="Assemblies">The referenced ones that have exact arguments.</param>
/// <param name="Calls">The arguments with which each form of call is registered.</param>
internal sealed record StartModel(string Namespace, EquatableArray<string> Assemblies, EquatableArray<string> Calls);
