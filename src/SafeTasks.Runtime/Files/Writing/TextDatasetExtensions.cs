using System.Diagnostics.CodeAnalysis;
using SafeTasks.Engine.Files;

namespace SafeTasks;

/// <summary>Actions for datasets of text.</summary>
public static class TextDatasetExtensions
{
    /// <summary>
    /// Runs the tasks and writes the rows to a folder, as lines of UTF-8 in one file for each partition. The files appear only once the
    /// job has succeeded. The workers write them, so each must see the folder at the same path.
    /// </summary>
    /// <param name="lines">The rows. One that is null, or holds a line break or half a surrogate pair, fails the job.</param>
    /// <param name="folder">It is made if it is missing.</param>
    /// <param name="overwrite">Whether to replace what an earlier job wrote there. No other file is ever deleted.</param>
    /// <param name="cancellationToken">Stops the job, and leaves the folder as it was.</param>
    /// <exception cref="IOException">The folder has content that may not be replaced, or another job is writing to it.</exception>
    /// <exception cref="SafeTaskFailedException">Every attempt at a partition failed.</exception>
    [SuppressMessage("ApiDesign", "RS0041:Public members should not use oblivious types", Justification = "It takes string and string?.")]
    public static Task WriteLinesAsync(
        this Dataset<
#nullable disable
            string
#nullable restore
            > lines,
        string folder,
        bool overwrite = false,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(lines);
        return lines.WritePartsAsync(
            "WriteLines", folder, overwrite, ".txt", staging => new WriteLinesTask.Closure(staging), emptyPart: default, cancellationToken);
    }
}
