using System.Globalization;

namespace SafeTasks.Engine.Files;

/// <summary>A file that a job wrote. Its name holds the random id of that run.</summary>
internal sealed record Part(string Name, long Length)
{
    public const string Prefix = "part-";

    /// <summary>Whether that file is still what was written, and not something that took its place.</summary>
    public bool IsIn(string folder) => new FileInfo(Path.Join(folder, Name)) is { Exists: true } file && file.Length == Length;

    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{Name} {Length}");

    /// <summary>Null unless the text is a part's, with a name that stays within its folder.</summary>
    public static Part? Parse(string text) =>
        text.Split(' ') is [var name, var digits]
        && name.StartsWith(Prefix, StringComparison.Ordinal)
        && name == Path.GetFileName(name)
        && long.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var length)
            ? new Part(name, length)
            : null;
}

/// <summary>The record, kept in a folder, of which files jobs wrote there. Replacing it is the one step that commits an output.</summary>
/// <param name="Output">The parts of the last job that succeeded.</param>
/// <param name="Strays">Parts that may be there but are no output: new ones before the commit, and old ones after it.</param>
internal sealed record PartList(IReadOnlyList<Part> Output, IReadOnlyList<Part> Strays)
{
    /// <summary>Holds the list and all else that a job keeps beside its parts, so that the folder's files are just the parts.</summary>
    public const string OwnFolder = ".safetasks";

    private const string FileName = "parts";
    private const string Header = "SafeTasks output 1";
    private const string OutputMark = "+ ";
    private const string StrayMark = "- ";

    private static readonly PartList None = new([], []);

    public static PartList Read(string folder)
    {
        var path = Path.Join(folder, OwnFolder, FileName);
        try
        {
            return File.Exists(path) ? Parse(path) : None;
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return None;
        }
    }

    public bool IsSameAs(PartList other) => Output.SequenceEqual(other.Output) && Strays.SequenceEqual(other.Strays);

    /// <summary>Replaces the folder's list in one step.</summary>
    public void Save(string folder, string staging)
    {
        var path = Path.Join(folder, OwnFolder, FileName);
        if (IsSameAs(None))
        {
            File.Delete(path);
            return;
        }

        var draft = Path.Join(staging, FileName);
        using (var file = File.Create(draft))
        using (var text = new StreamWriter(file) { NewLine = "\n" })
        {
            text.WriteLine(Header);
            foreach (var line in Output.Select(part => OutputMark + part).Concat(Strays.Select(part => StrayMark + part)))
                text.WriteLine(line);

            text.Flush();
            file.Flush(flushToDisk: true);
        }

        File.Move(draft, path, overwrite: true);
    }

    private static PartList Parse(string path)
    {
        using var text = new StreamReader(new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete));
        if (text.ReadLine() != Header)
            throw Damaged();

        List<Part> output = [];
        List<Part> strays = [];
        while (text.ReadLine() is { } line)
        {
            var parts = line.StartsWith(OutputMark, StringComparison.Ordinal) ? output
                : line.StartsWith(StrayMark, StringComparison.Ordinal) ? strays
                : throw Damaged();
            parts.Add(Part.Parse(line[OutputMark.Length..]) ?? throw Damaged());
        }

        return new PartList(output, strays);

        IOException Damaged() => new(
            $"'{path}' should list the parts that a job wrote, but is damaged or from a later version. " +
            "Delete it to have the folder's files taken as they are.");
    }
}
