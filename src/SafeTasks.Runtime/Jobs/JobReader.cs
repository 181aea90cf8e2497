using System.Globalization;

namespace SafeTasks.Jobs;

/// <summary>Reads a job's bytes the same way on every thread.</summary>
internal static class JobReader
{
    /// <exception cref="SafeTaskSerializationException">The bytes are no job of <paramref name="catalog"/>.</exception>
    public static IJobTask Read(ReadOnlyMemory<byte> bytes, TaskCatalog catalog, SafeTaskSerializerOptions? options)
    {
        // Reading builds sorted collections and runs initializers, which must not depend on the reader's culture.
        var culture = CultureInfo.CurrentCulture;
        var uiCulture = CultureInfo.CurrentUICulture;
        UseInvariantCulture();
        try
        {
            var closure = SafeTaskSerializer.Deserialize(bytes, catalog, options);
            return closure as IJobTask ?? throw new SafeTaskSerializationException(
                closure.Definition.Id, "", "it takes input rows, so it cannot run as a job. Give its closure to an engine's operator.");
        }
        finally
        {
            CultureInfo.CurrentCulture = culture;
            CultureInfo.CurrentUICulture = uiCulture;
        }
    }

    public static void UseInvariantCulture()
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        CultureInfo.CurrentUICulture = CultureInfo.InvariantCulture;
    }
}
