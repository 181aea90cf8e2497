using System.Text.RegularExpressions;
using SafeTasks.Spark.Protocol;

namespace SafeTasks.Spark;

/// <summary>Where a table is: at a URI of the cluster's storage, or at a full path that the cluster shares with the driver.</summary>
internal sealed partial record Location(string Text, bool IsShared)
{
    /// <summary>The place as Spark writes to it. A bare path would be in the cluster's default storage.</summary>
    public string ForWriting => IsShared ? $"file:{(Text.StartsWith('/') ? Text : $"/{Text.Replace('\\', '/')}")}" : Text;

    /// <summary>The place as Spark reads it, which is as a pattern.</summary>
    public string ForReading => IsShared && Path.Exists(Text) ? Escape(ForWriting) : ForWriting;

    public static Location? Of(string? path, TableFormat format)
    {
        if (path is null && !format.IsFiles)
            return null;

        ArgumentException.ThrowIfNullOrEmpty(path);
        return Scheme().IsMatch(path) ? new(path, IsShared: false) : new(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)), true);
    }

    /// <summary>The pattern that matches only this path.</summary>
    public static string Escape(string path) => PatternMark().Replace(path, @"\$0");

    /// <summary>A listed file in the form in which a job's inputs and outputs are compared.</summary>
    public static string Comparable(string file) =>
        file.StartsWith("file:", StringComparison.Ordinal) ? new Uri(file).LocalPath : Uri.UnescapeDataString(file);

    /// <summary>The URIs of the files that Spark finds for a relation, by name. There are none if its path is missing.</summary>
    public static async Task<List<string>> ListAsync(SparkSession session, Relation relation, CancellationToken cancellationToken)
    {
        try
        {
            return [.. (await session.FilesAsync(relation, cancellationToken)).Order(StringComparer.Ordinal)];
        }
        catch (SparkException missing) when (missing.ErrorClass == "PATH_NOT_FOUND")
        {
            return [];
        }
    }

    // One letter is a drive.
    [GeneratedRegex("^[A-Za-z][A-Za-z0-9+.-]+:/")]
    private static partial Regex Scheme();

    [GeneratedRegex(@"[\\*?\[\]{}]")]
    private static partial Regex PatternMark();
}
