using SafeTasks;

namespace LogStats;

/// <summary>A declared task, because it needs what a lambda cannot have: a file that is opened on the worker.</summary>
internal static partial class ErrorReport
{
    [DistributedTask]
    public static partial void Save(Request request, [Resource(nameof(OpenPart))] TextWriter part) =>
        part.WriteLine($"{request.Time} {request.Status} {request.Method} {request.Path}");

    // Once for each partition that has a row. A retry writes the same file again, so no line is saved twice.
    private static StreamWriter OpenPart([Capture] string folder, TaskContext context) =>
        File.CreateText(Path.Combine(folder, $"part-{context.PartitionIndex:D5}.txt"));
}
