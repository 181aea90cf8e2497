using SafeTasks.Engine;
using SafeTasks.Engine.Files;
using SafeTasks.Spark.Protocol;
using SaveMode = SafeTasks.Spark.Protocol.WriteOperation.Types.SaveMode;

namespace SafeTasks.Spark;

/// <summary>Has Spark write a dataset. To overwrite, Spark first deletes the whole folder, so we look into it before.</summary>
internal sealed class TableWriter(DatasetTable table, TableFormat format, bool overwrite)
{
    public Task WriteAsync(Location? location, CancellationToken cancellationToken) =>
        Job.RunAsync(table.Engine, "Write", table.Observers, job => WriteAsync(job, location), cancellationToken);

    private static string NameOf(string file) => file[(file.LastIndexOfAny(['/', '\\']) + 1)..];

    private static string RealPathOf(string file) => Path.IsPathFullyQualified(file) ? RealPath.Of(file) : file;

    private async Task<bool> WriteAsync(Job job, Location? location)
    {
        await using var spark = new SparkJob(table.Engine, job);
        if (location is { IsShared: true } && format.IsFiles)
            await WritePartsAsync(spark, location.Text);
        else
            await SaveAsync(spark, location, await ChooseModeAsync(job, location));

        return true;
    }

    /// <summary>Spark writes to a hidden folder, and its files are committed as the parts of any other job are.</summary>
    private async Task WritePartsAsync(SparkJob spark, string folder)
    {
        using var claim = new FolderClaim(folder);
        var output = new OutputFolder(claim);
        output.Prepare(overwrite, table.Pipeline.Source);
        await SaveAsync(spark, new Location(claim.Staging, IsShared: true), SaveMode.Append);
        spark.Job.ThrowIfStopped();

        // Spark pads the number of a part only to five digits.
        var parts = new DirectoryInfo(claim.Staging).GetFiles($"{Part.Prefix}*")
            .OrderBy(file => file.Name.Length).ThenBy(file => file.Name, StringComparer.Ordinal).ToList();
        if (parts is not [{ Name: var first }, ..])
            throw new IOException($"The driver does not find what Spark wrote to '{folder}'. If they do not share it, use a URI.");

        output.Commit([.. parts.Select(file => new Part(file.Name, file.Length).ToString())], extension: first[first.IndexOf('.')..]);
    }

    private async Task<SaveMode> ChooseModeAsync(Job job, Location? location)
    {
        if (location is null)
            return overwrite ? SaveMode.Overwrite : SaveMode.ErrorIfExists;

        var everything = TableFormat.ForReading("binaryFile", new Dictionary<string, string> { ["recursiveFileLookup"] = "true" })
            .Load([Location.Escape(location.ForWriting)], schema: null);
        var files = (await Location.ListAsync(table.Engine.Session, everything, job.CancellationToken)).ConvertAll(Location.Comparable);
        if (files is not [var first, ..])
            return overwrite && !format.IsFiles ? SaveMode.Overwrite : SaveMode.Append;

        if (!overwrite)
            throw new IOException($"'{location.Text}' is not empty: it holds '{NameOf(first)}'. Pass overwrite: true, or write elsewhere.");

        var foreign = files.Select(NameOf).FirstOrDefault(name => !name.StartsWith(Part.Prefix, StringComparison.Ordinal));
        if (format.IsFiles && foreign is not null)
            throw new IOException($"'{location.Text}' holds '{foreign}', which no job wrote there. Move it away, or write elsewhere.");

        return table.Pipeline.Source.FindFiles().Select(RealPathOf).Intersect(files.Select(RealPathOf)).FirstOrDefault() is { } input
            ? throw new IOException($"The job reads '{input}', which writing to '{location.Text}' would delete. Write to another folder.")
            : SaveMode.Overwrite;
    }

    private async Task SaveAsync(SparkJob spark, Location? location, SaveMode mode)
    {
        var rows = format.Guard(await table.OpenAsync(spark, later: default, mustRunOnce: false), table.Columns);
        var write = new WriteOperation { Input = rows, Source = format.Name, Mode = mode, Options = { format.Options.ToDictionary() } };
        if (location is not null)
            write.Path = location.ForWriting;

        await spark.ExecuteAsync(new() { WriteOperation = write });
    }
}
