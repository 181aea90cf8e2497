namespace SafeTasks.Engine.Files;

/// <summary>Tidying whose failure must not hide how the job went. The next job in that folder does what was left.</summary>
internal static class Cleanup
{
    public static bool Try(Action step)
    {
        try
        {
            step();
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
