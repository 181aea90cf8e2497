namespace SafeTasks.Analyzers.Tests;

/// <summary>The embedded sources, in which a comment marks each line that must get a diagnostic.</summary>
internal static class Programs
{
    public static string Read(string name)
    {
        using var reader = new StreamReader(typeof(Programs).Assembly.GetManifestResourceStream(name));
        return reader.ReadToEnd();
    }

    public static BuildResult Verify(string name) => new TestProject(Read(name)) { WithSuggestions = true }.Build().Verify();
}
