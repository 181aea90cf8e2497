using System.Runtime.ExceptionServices;

namespace SafeTasks.Serialization;

/// <summary>
/// Formatters recurse, and so does the user's code that they call. Work that turns out to go deep therefore gives up, with an
/// <see cref="InsufficientExecutionStackException"/>, and starts again on a thread whose stack has room for it.
/// </summary>
internal static class DeepStack
{
    /// <summary>How deep a value may go on the caller's thread.</summary>
    public const int LevelsWithout = 500;

    // Five kilobytes for each level that is allowed by default. Only the part that is used takes memory.
    private const int Bytes = 256 * 1024 * 1024;

    [field: ThreadStatic]
    public static bool IsCurrent { get; private set; }

    public static bool WouldHelp(Exception error) => error is InsufficientExecutionStackException && !IsCurrent;

    /// <summary>Blocks until the work is done. Its state is an argument, so that callers allocate no closure until they get here.</summary>
    public static TResult Run<TState, TResult>(TState state, Func<TState, TResult> work)
    {
        var result = default(TResult);
        ExceptionDispatchInfo? failure = null;
        var thread = new Thread(Work, Bytes) { IsBackground = true, Name = "SafeTasks deep value" };
        thread.Start();
        thread.Join();

        // A refusal has its path, and its stack trace would have lines for every level.
        if (failure?.SourceException is SafeTaskSerializationException refusal)
            throw refusal;

        failure?.Throw();
        return result!;

        void Work()
        {
            IsCurrent = true;
            try
            {
                result = work(state);
            }
            catch (Exception error)
            {
                failure = ExceptionDispatchInfo.Capture(error);
            }
        }
    }
}
