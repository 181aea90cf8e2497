namespace SafeTasks.Behaviour;

/// <summary>A probe that a test shares with its worker processes.</summary>
public class FileProbe(string path) : Probe
{
    public override IReadOnlyList<string> Events =>
        WithFile(file => new StreamReader(file).ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries));

    public override void Record(string text) => WithFile(file =>
    {
        file.Position = file.Length;
        file.Write(System.Text.Encoding.UTF8.GetBytes(text + "\n"));
        return true;
    });

    public override void Reset() => WithFile(file =>
    {
        file.SetLength(0);
        return true;
    });

    private T WithFile<T>(Func<FileStream, T> use)
    {
        while (true)
        {
            try
            {
                using var file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
                return use(file);
            }
            catch (IOException) when (File.Exists(path))
            {
                // Another process has it open.
                Thread.Sleep(1);
            }
        }
    }
}
