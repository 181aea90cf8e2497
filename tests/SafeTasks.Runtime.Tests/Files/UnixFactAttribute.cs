namespace SafeTasks.Runtime.Tests.Files;

internal sealed class UnixFactAttribute : FactAttribute
{
    public UnixFactAttribute() => Skip = OperatingSystem.IsWindows() ? "Links need a privilege on Windows." : null;
}
