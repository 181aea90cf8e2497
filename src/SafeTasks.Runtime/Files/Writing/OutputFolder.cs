using System.Globalization;

namespace SafeTasks.Engine.Files;

/// <summary>
/// The driver's side of writing. Before a part enters or leaves the folder, the <see cref="PartList"/> calls it a stray, so wherever
/// the driver dies, readers find one whole output and the next job knows what to clear away.
/// </summary>
internal sealed class OutputFolder(FolderClaim claim)
{
    private const int MinDigits = 5;

    private PartList _list = PartList.Read(claim.Folder);

    private string Folder => claim.Folder;

    /// <summary>Refuses a folder that the job may not write to, or else finishes what a driver that died there left undone.</summary>
    public void Prepare(bool overwrite, RowSource source)
    {
        var strays = NamesOf(_list.Strays);
        var ours = NamesOf(_list.Output.Concat(_list.Strays));
        var content = FolderListing.Content(Folder).Where(entry => !strays.Contains(entry.Name)).ToList();
        if (content.Find(entry => FolderListing.IsData(entry) && !ours.Contains(entry.Name)) is { } foreign)
        {
            throw new IOException(
                $"'{Folder}' holds '{foreign.Name}', which no job wrote there, or which was changed since. Even overwrite does not " +
                "delete such a file, and it would be read along with the output. Move it away, or write to another folder.");
        }

        if (!overwrite && content is [var first, ..])
            throw new IOException($"'{Folder}' is not empty: it holds '{first.Name}'. Pass overwrite: true, or write to another folder.");

        if (ours.Count > 0 && source.FindFiles().FirstOrDefault(file => IsAmong(RealPath.Of(file), ours)) is { } input)
            throw new IOException($"The job reads '{input}', which writing to '{Folder}' would delete. Write to another folder.");

        if (_list.Strays.Count > 0)
            DeleteStrays();
    }

    /// <summary>Makes the files of these receipts the folder's output, in this order.</summary>
    public void Commit(IReadOnlyList<string> receipts, string extension)
    {
        var staged = receipts.Select(FindStaged).ToList();
        var digits = $"D{Math.Max(MinDigits, (staged.Count - 1).ToString(CultureInfo.InvariantCulture).Length)}";
        var parts = staged.Select((part, index) => part with { Name = NameOf(index) }).ToList();
        var old = _list.Output;
        try
        {
            Save(new PartList(old, Strays: parts));
            foreach (var (from, to) in staged.Zip(parts))
                File.Move(Path.Join(claim.Staging, from.Name), Path.Join(Folder, to.Name), overwrite: true);

            Save(new PartList(parts, Strays: old));
        }
        catch
        {
            Cleanup.Try(DeleteStrays);
            throw;
        }

        try
        {
            DeleteStrays();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException($"The new output in '{Folder}' is whole, but old parts may be left beside it. {error.Message}", error);
        }

        string NameOf(int index) => $"{Part.Prefix}{index.ToString(digits, CultureInfo.InvariantCulture)}-{claim.RunId}{extension}";
    }

    private HashSet<string> NamesOf(IEnumerable<Part> parts) => [.. parts.Where(part => part.IsIn(Folder)).Select(part => part.Name)];

    // The names are in lower case, and a path may spell them otherwise where case does not count.
    private bool IsAmong(string file, HashSet<string> names) =>
        names.Contains(Path.GetFileName(file).ToLowerInvariant()) && claim.IsAlsoAt(Path.GetDirectoryName(file)!);

    private Part FindStaged(string receipt) => Part.Parse(receipt) is { } part && part.IsIn(claim.Staging) ? part : throw new IOException(
        $"The driver does not find a part that a worker wrote for '{Folder}'. " +
        "Either it was removed or changed, or the worker has a copy of the folder and does not share it.");

    private void DeleteStrays()
    {
        foreach (var name in NamesOf(_list.Strays))
            File.Delete(Path.Join(Folder, name));

        Save(_list with { Strays = [] });
    }

    private void Save(PartList list)
    {
        list.Save(Folder, claim.Staging);
        _list = list;
    }
}
