using System.Collections;
using System.ComponentModel;
using Newtonsoft.Json;

namespace SafeTasks.Hangfire;

/// <summary>
/// A closure as a job's argument, stored in Base64. The dashboard prints an argument's stored text unless it is a sequence,
/// so this is a sequence, whose one item gives only the size.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
[JsonConverter(typeof(Converter))]
public sealed class StoredClosure : IEnumerable<string>
{
    private readonly string _base64;

    internal StoredClosure(string base64) => _base64 = base64;

    /// <summary>Shows no values.</summary>
    public override string ToString() => FormattableString.Invariant($"{_base64.AsSpan().TrimEnd('=').Length * 3L / 4} bytes, not shown");

    IEnumerator<string> IEnumerable<string>.GetEnumerator()
    {
        yield return ToString();
    }

    IEnumerator IEnumerable.GetEnumerator() => ((IEnumerable<string>)this).GetEnumerator();

    // Decoding waits until the job runs: a job that cannot be loaded is shown with its raw arguments.
    internal byte[] Decode(string taskId)
    {
        try
        {
            return Convert.FromBase64String(_base64);
        }
        catch (FormatException)
        {
            throw new SafeTaskSerializationException(taskId, "", "the stored job is corrupt: its closure is not Base64.");
        }
    }

    private sealed class Converter : JsonConverter<StoredClosure>
    {
        public override void WriteJson(JsonWriter writer, StoredClosure? value, JsonSerializer serializer) =>
            writer.WriteValue(value?._base64);

        public override StoredClosure ReadJson(
            JsonReader reader, Type objectType, StoredClosure? existingValue, bool hasExistingValue, JsonSerializer serializer) =>
            new(reader.Value as string ?? "");
    }
}
