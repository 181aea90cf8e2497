using SafeTasks.Engine;

namespace SafeTasks.Csv;

/// <summary>A fault of a whole file. No retry helps, and no row can be set aside for it.</summary>
internal static class FileFault
{
    public static InvalidDataException At(string path, long line, string reason) => new($"'{path}', line {line}: {reason}");

    /// <summary>Whether a retry would fail again. Other I/O errors may pass.</summary>
    public static bool IsPermanent(Exception error) =>
        error is InvalidDataException or FileNotFoundException or UnauthorizedAccessException;

    public static PermanentFailureException Permanent(Exception error) =>
        new(error, anotherWorkerMayHelp: error is not InvalidDataException);
}
