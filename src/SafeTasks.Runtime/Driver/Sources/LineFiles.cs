using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace SafeTasks.Engine;

/// <summary>
/// Lets <see cref="File.ReadLines(string)"/> be read more than once. It opens its file when it is called, and opens it again
/// later only if it was first read on the calling thread. On any other thread, and sources are read on others, every enumerator
/// shares that first reader, and finds it half read or closed.
/// </summary>
internal static class LineFiles
{
    private const string IteratorName = "System.IO.ReadLinesIterator";
    private const int MaxIterators = 1000;
    private const BindingFlags OwnFields = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    /// <summary>Closes that first reader, in the source or under its LINQ operators, so that each read opens its own.</summary>
    /// <remarks>
    /// Sequences have no API for this, so the fields of .NET's own iterators are read. One that the caller wrote is never looked into.
    /// If the fields cannot be seen, as after trimming, the source is left as it is.
    /// </remarks>
    [DynamicDependency(DynamicallyAccessedMemberTypes.NonPublicFields, IteratorName, "System.Private.CoreLib")]
    public static void OpenForEachRead(IEnumerable source)
    {
        foreach (var iterator in IteratorsIn(source).Where(iterator => FieldsOf<StreamReader>(iterator).Any(MayBeReopened)))
            ((IDisposable)iterator).Dispose();
    }

    /// <summary>The files that a source is seen to read in this way.</summary>
    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "OpenForEachRead keeps the fields.")]
    public static IEnumerable<string> PathsIn(IEnumerable source) => IteratorsIn(source)
        .Select(iterator => iterator.GetType().GetField("_path", OwnFields)?.GetValue(iterator))
        .OfType<string>()
        .Select(Path.GetFullPath);

    private static IEnumerable<object> IteratorsIn(IEnumerable source)
    {
        Queue<object> sequences = new([source]);
        for (var seen = 0; seen < MaxIterators && sequences.TryDequeue(out var sequence); seen++)
        {
            if (sequence.GetType().FullName == IteratorName)
                yield return sequence;

            if (sequence is not IEnumerator || sequence.GetType().Assembly != typeof(Enumerable).Assembly)
                continue;

            foreach (var inner in FieldsOf<IEnumerable>(sequence))
                sequences.Enqueue(inner);
        }
    }

    // Not a pipe, and not a file that someone is in the middle of.
    private static bool MayBeReopened(StreamReader reader) => reader.BaseStream is { CanRead: false } or { CanSeek: true, Position: 0 };

    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "A field that was trimmed away is only not looked into.")]
    private static List<T> FieldsOf<T>(object iterator)
    {
        List<T> values = [];
        for (var type = iterator.GetType(); type is not null; type = type.BaseType)
        {
            var fields = type.GetFields(OwnFields).Where(field => field.FieldType.IsAssignableTo(typeof(T)));
            values.AddRange(fields.Select(field => field.GetValue(iterator)).OfType<T>());
        }

        return values;
    }
}
