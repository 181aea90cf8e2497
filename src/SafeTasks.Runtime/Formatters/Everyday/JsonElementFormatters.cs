using System.Runtime.InteropServices;
using System.Text.Json;
using SafeTasks.CompilerServices;
using SafeTasks.Serialization.Collections;

namespace SafeTasks.Serialization.Everyday;

/// <summary>The element's own text as binary, with its spacing, escapes and digits. Nil for the default, which is undefined.</summary>
internal sealed class JsonElementFormatter : WireFormatter<JsonElement>
{
    public static readonly JsonElementFormatter Instance = new();

    // The text has been parsed once already, under any of these options. Its depth is checked here.
    private static readonly JsonDocumentOptions Lenient =
        new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip, MaxDepth = int.MaxValue };

    internal override bool MayWriteNil => true;

    public static JsonDocument ReadDocument(ref WireReader reader, ReadContext context) =>
        JsonDocument.Parse(WithinDepth(reader.ReadBinary(), context).ToArray(), Lenient);

    public override void Write(ref WireWriter writer, JsonElement value, WriteContext context)
    {
        try
        {
            if (value.ValueKind == JsonValueKind.Undefined)
                writer.WriteNil();
            else
                writer.WriteBinary(WithinDepth(JsonMarshal.GetRawUtf8Value(value), context));
        }
        catch (ObjectDisposedException)
        {
            throw context.Refuse("its JsonDocument has been disposed. Keep the element with Clone().");
        }
    }

    public override JsonElement Read(ref WireReader reader, ReadContext context) =>
        reader.TryReadNil() ? default : JsonElement.Parse(WithinDepth(reader.ReadBinary(), context), Lenient);

    private static ReadOnlySpan<byte> WithinDepth(ReadOnlySpan<byte> json, WireContext context)
    {
        var tokens = new Utf8JsonReader(
            json, new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip, MaxDepth = int.MaxValue });
        while (tokens.Read())
        {
            if (tokens.TokenType is JsonTokenType.StartObject or JsonTokenType.StartArray)
                context.Push();
            else if (tokens.TokenType is JsonTokenType.EndObject or JsonTokenType.EndArray)
                context.Leave();
        }

        return json;
    }
}

/// <summary>As its root element.</summary>
internal sealed class JsonDocumentFormatter : ContainerFormatter<JsonDocument>
{
    public static readonly JsonDocumentFormatter Instance = new();

    protected override void WriteContents(ref WireWriter writer, JsonDocument value, WriteContext context) =>
        JsonElementFormatter.Instance.Write(ref writer, value.RootElement, context);

    protected override JsonDocument ReadContents(ref WireReader reader, ReadContext context) =>
        JsonElementFormatter.ReadDocument(ref reader, context);
}
