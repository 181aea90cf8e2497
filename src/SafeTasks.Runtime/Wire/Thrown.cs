using System.Diagnostics;
using System.Globalization;
using System.Text;

namespace SafeTasks.Serialization;

/// <summary>Describes an exception of the user's own code. Its message may quote a captured value, so only types and frames show.</summary>
internal static class Thrown
{
    private const int FramesShown = 20;
    private const int CausesShown = 4;

    /// <summary>Whether the exception is the user's to explain: not a refusal, a passed limit or a lack of memory.</summary>
    public static bool IsOwnFault(Exception error) =>
        error is not SafeTaskSerializationException && !Is<BufferFullException>(error) && !Is<OutOfMemoryException>(error);

    /// <summary>MessagePackSerializer wraps whatever is thrown inside it, so the causes count too.</summary>
    public static bool Is<TException>(Exception error) => CausesOf(error).Any(cause => cause is TException);

    /// <summary>Whether a method of the user's, such as a constructor or <c>GetHashCode</c>, was running when this was thrown.</summary>
    public static bool ByUserCode(Exception error) => error is TypeInitializationException || new StackTrace(error).GetFrames()
        .Select(DiagnosticMethodInfo.Create)
        .Any(method => method is { Name: not ("Read" or "Write"), DeclaringAssemblyName: { } assembly } && !IsPlatform(assembly));

    /// <summary>The stack of the exception, and the type and stack of each that caused it, on lines of their own.</summary>
    public static string StackOf(Exception error)
    {
        var text = new StringBuilder();
        foreach (var cause in CausesOf(error))
        {
            text.AppendLine().Append(cause == error ? "" : "caused by ").Append(cause.GetType());

            // An exception can override its StackTrace property with any text.
            var frames = new StackTrace(cause, fNeedFileInfo: true).ToString()
                .Split(Environment.NewLine, StringSplitOptions.RemoveEmptyEntries);
            foreach (var frame in frames.Take(FramesShown))
                text.AppendLine().Append(frame);
            if (frames.Length > FramesShown)
                text.AppendLine().Append(CultureInfo.InvariantCulture, $"   ({frames.Length - FramesShown} more)");
        }

        return text.ToString();
    }

    private static bool IsPlatform(string assembly) => assembly == typeof(Thrown).Assembly.FullName
        || assembly.StartsWith("System.", StringComparison.Ordinal)
        || assembly.StartsWith("MessagePack,", StringComparison.Ordinal);

    private static IEnumerable<Exception> CausesOf(Exception error)
    {
        var cause = error;
        for (var count = 0; cause is not null && count < CausesShown; count++, cause = cause.InnerException)
            yield return cause;
    }
}
