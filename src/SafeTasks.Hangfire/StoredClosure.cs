using System.Collections;
using System.ComponentModel;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Newtonsoft.Json;
using SafeTasks.Hangfire.Analyzers;
using SafeTasks.Serialization;
using JsonSerializer = Newtonsoft.Json.JsonSerializer;

namespace SafeTasks.Hangfire;

/// <summary>
/// A closure as a job's argument, stored in Base64. Filters that compare arguments, as text or as objects, find equal closures equal
/// and others different. Protected ones are equal only as objects. The dashboard shows only the size.
/// </summary>
/// <remarks>
/// The dashboard prints an argument's stored text unless it is a sequence, and then prints the JSON of each item. So this is a sequence
/// of one item, whose JSON lacks the hash that its text has: a hash would let a reader of the dashboard guess small values.
/// </remarks>
[EditorBrowsable(EditorBrowsableState.Never)]
[JsonConverter(typeof(Converter))]
[System.Text.Json.Serialization.JsonConverter(typeof(TextConverter))]
public sealed class StoredClosure : IEnumerable<StoredClosure.Size>, IEnumerable<string>, IFormattable
{
    private const int HashBytes = 16;

    private readonly string _base64;

    internal StoredClosure(string base64) => _base64 = base64;

    /// <summary>While the job runs, replaces the captures that come from its parameters.</summary>
    internal Action<IJobTask>? Fill { get; set; }

    /// <summary>What is compared. It never goes into the text, which filters store, since a hash of it would reveal small values.</summary>
    private string Content => field ??= JobSerializer.Options is { Protector: not null } options ? Unprotected(options) : _base64;

    private long Bytes => _base64.AsSpan().TrimEnd('=').Length * 3L / 4;

    /// <summary>The size and a hash of the closure, and no values.</summary>
    public override string ToString()
    {
        var hash = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(_base64)), 0, HashBytes);
        return FormattableString.Invariant($"{Bytes} bytes #{hash}");
    }

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is StoredClosure other && Content == other.Content;

    /// <inheritdoc/>
    public override int GetHashCode() => Content.GetHashCode(StringComparison.Ordinal);

    // A format that names a capture, as in {1:order.Id}, gives that capture. Bytes that cannot be read are refused when the job runs.
    string IFormattable.ToString(string? format, IFormatProvider? formatProvider)
    {
        if (string.IsNullOrEmpty(format))
            return ToString();

        var placeholder = Placeholder.OfFormat(format);
        return new CaptureText([], Read).Fill(placeholder.For(placeholder.Name), formatProvider, value => value) ?? ToString();
    }

    IEnumerator<Size> IEnumerable<Size>.GetEnumerator()
    {
        yield return new Size(this);
    }

    IEnumerator<string> IEnumerable<string>.GetEnumerator()
    {
        yield return ToString();
    }

    IEnumerator IEnumerable.GetEnumerator() => ((IEnumerable<Size>)this).GetEnumerator();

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

    private string Unprotected(SafeTaskSerializerOptions options)
    {
        try
        {
            return Convert.ToBase64String(Protection.Admit(Decode(""), expectedId: "", options).Span);
        }
        catch (SafeTaskSerializationException)
        {
            return _base64;
        }
    }

    private IJobTask Read()
    {
        var id = Envelope.Read(Protection.Admit(Decode(""), expectedId: "", JobSerializer.Options), expectedId: "").TaskId;
        var task = KnownTasks.Find(id) ?? throw new SafeTaskSerializationException("", "", "this process does not have the task.");
        var closure = JobSerializer.Read(this, task.Definition);
        Fill?.Invoke(closure);
        return closure;
    }

    [JsonConverter(typeof(SizeConverter))]
    private sealed class Size(StoredClosure closure)
    {
        public long Bytes => closure.Bytes;

        public override string ToString() => closure.ToString();
    }

    private sealed class SizeConverter : JsonConverter<Size>
    {
        public override void WriteJson(JsonWriter writer, Size? value, JsonSerializer serializer) => writer.WriteValue(value?.Bytes);

        public override Size ReadJson(
            JsonReader reader, Type objectType, Size? existingValue, bool hasExistingValue, JsonSerializer serializer) =>
            throw new NotSupportedException("A closure's size is only ever shown.");
    }

    private sealed class Converter : JsonConverter<StoredClosure>
    {
        public override void WriteJson(JsonWriter writer, StoredClosure? value, JsonSerializer serializer) =>
            writer.WriteValue(value?._base64);

        public override StoredClosure ReadJson(
            JsonReader reader, Type objectType, StoredClosure? existingValue, bool hasExistingValue, JsonSerializer serializer)
        {
            // Hangfire is loading a job, and is about to ask for its filters.
            MissingFilters.Install();
            return new(reader.Value as string ?? "");
        }
    }

    private sealed class TextConverter : System.Text.Json.Serialization.JsonConverter<StoredClosure>
    {
        public override void Write(Utf8JsonWriter writer, StoredClosure value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value._base64);

        public override StoredClosure Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            new(reader.GetString() ?? "");
    }
}
