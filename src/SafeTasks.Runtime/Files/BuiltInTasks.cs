using SafeTasks.CompilerServices;

namespace SafeTasks.Engine.Files;

/// <summary>The tasks that every engine's workers have, whatever catalogs they are given.</summary>
internal static class BuiltInTasks
{
    public static IReadOnlyList<TaskDefinition> All => [ReadLinesTask.Instance, WriteLinesTask.Instance];

    public static RowType<string> Text { get; } = RowType.Of<string>(Formatters.String!, fingerprint: "String");

    /// <summary>What the generator would work out for a task whose captures have this shape.</summary>
    public static TaskIdentity Identify(string name, string shape) => Identify($"SafeTasks.{name}", name, shape);

    /// <inheritdoc cref="Identify(string, string)"/>
    public static TaskIdentity Identify(string id, string name, string shape) => new(id, name, shape, TypeShapes.None);
}
