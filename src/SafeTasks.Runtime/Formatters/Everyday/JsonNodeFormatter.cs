using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using MessagePack;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization.Everyday;

/// <summary>
/// An object is a map, and an array is <c>[nil, items]</c>. A parsed value is its text as binary, and any other a
/// <see cref="BoxedValue"/>. A node whose options differ from its parent's is <c>[ignores case, node]</c>.
/// </summary>
internal sealed class JsonNodeFormatter : TreeFormatter<JsonNode>
{
    public static readonly NodeFormatter<JsonNode> Instance = new(new JsonNodeFormatter());

    private const byte Pair = MessagePackCode.MinFixArray + 2;

    public override JsonNode? ParentOf(JsonNode node) => node.Parent;

    protected override IEnumerable<JsonNode> ChildrenOf(JsonNode node) => node switch
    {
        JsonObject members => members.Select(member => member.Value).OfType<JsonNode>(),
        JsonArray items => items.OfType<JsonNode>(),
        _ => [],
    };

    protected override void WriteContents(ref WireWriter writer, JsonNode value, WriteContext context) =>
        WriteNode(ref writer, value, inherited: null, context);

    protected override JsonNode ReadContents(ref WireReader reader, ReadContext context) =>
        ReadNode(ref reader, inherited: null, context) ?? throw context.Corrupt();

    private static void WriteNode(ref WireWriter writer, JsonNode? node, bool? inherited, WriteContext context)
    {
        var ignoresCase = node is null ? inherited : IgnoresCase(node);
        if (ignoresCase != inherited)
        {
            writer.WriteArrayHeader(2);
            writer.Write(ignoresCase == true);
        }

        if (node is null)
            writer.WriteNil();
        else if (node is JsonValue value)
            WriteValue(ref writer, value, context);
        else
            WriteChildren(ref writer, node, ignoresCase, context);
    }

    private static void WriteChildren(ref WireWriter writer, JsonNode parent, bool? ignoresCase, WriteContext context)
    {
        var members = parent as JsonObject;
        var count = members?.Count ?? parent.AsArray().Count;
        if (members is null)
        {
            writer.WriteArrayHeader(2);
            writer.WriteNil();
            writer.WriteArrayHeader(count);
        }
        else
        {
            writer.WriteMapHeader(count);
        }

        context.Push();
        for (var i = 0; i < count; i++)
        {
            context.Index = i;
            if (members is not null)
                writer.Write(members.GetAt(i).Key);
            WriteNode(ref writer, parent[i], ignoresCase, context);
        }

        context.Leave();
    }

    private static void WriteValue(ref WireWriter writer, JsonValue value, WriteContext context)
    {
        // A value that holds a .NET object gives it as an object. One that holds JSON text gives an element.
        var content = value.TryGetValue<JsonElement>(out var element) ? element : value.GetValue<object>();
        if (content is JsonElement)
        {
            JsonElementFormatter.Instance.Write(ref writer, element, context);
        }
        else if (ValueOf(content, options: null)?.GetType() != value.GetType() || !BoxedValue.TryWrite(ref writer, content, context))
        {
            throw context.Refuse(
                $"a JsonValue in it wraps a {WriteContext.NameOf(content.GetType())} with the code that converts it. "
                + "Add it as JSON, with JsonSerializer.SerializeToNode.");
        }
    }

    private static JsonNode? ReadNode(ref WireReader reader, JsonNodeOptions? inherited, ReadContext context)
    {
        var options = inherited;
        if (reader.Rest is [Pair, MessagePackCode.True or MessagePackCode.False, ..])
        {
            reader.ReadArrayOf(2);
            options = new JsonNodeOptions { PropertyNameCaseInsensitive = reader.ReadBoolean() };
        }

        if (reader.TryReadNil())
            return null;
        if (reader.Rest is [Pair, MessagePackCode.Nil, ..])
            return ReadArray(ref reader, options, context);

        return reader.NextType switch
        {
            MessagePackType.Map => ReadObject(ref reader, options, context),
            MessagePackType.Binary => JsonValue.Create(JsonElementFormatter.Instance.Read(ref reader, context), options),
            _ => ValueOf(BoxedValue.Read(ref reader, context), options) ?? throw context.Corrupt(),
        };
    }

    private static JsonArray ReadArray(ref WireReader reader, JsonNodeOptions? options, ReadContext context)
    {
        reader.ReadArrayOf(2);
        reader.ReadNil();
        var items = new JsonArray(options);
        context.Push();
        for (int i = 0, count = reader.ReadArrayHeader(); i < count; i++)
        {
            context.Index = i;
            items.Add(ReadNode(ref reader, options, context));
        }

        context.Leave();
        return items;
    }

    private static JsonObject ReadObject(ref WireReader reader, JsonNodeOptions? options, ReadContext context)
    {
        var members = new JsonObject(options);
        context.Push();
        for (int i = 0, count = reader.ReadMapHeader(); i < count; i++)
        {
            context.Index = i;
            context.Require(members.TryAdd(reader.ReadText(), ReadNode(ref reader, options, context)));
        }

        context.Leave();
        return members;
    }

    // An object that was filled before it joined its parent takes on the parent's options, but goes on finding names as it did.
    private static bool? IgnoresCase(JsonNode node)
    {
        var declared = node.Options?.PropertyNameCaseInsensitive;
        if (declared != true || node is not JsonObject members)
            return declared;

        for (var i = 0; i < members.Count; i++)
        {
            var name = members.GetAt(i).Key;
            var swapped = string.Concat(name.Select(letter => char.IsAsciiLetter(letter) ? (char)(letter ^ 0x20) : letter));
            if (swapped != name)
                return members.IndexOf(swapped) == i;
        }

        return true;
    }

    private static JsonValue? ValueOf(object? content, JsonNodeOptions? options) => content switch
    {
        string value => JsonValue.Create(value, options),
        bool value => JsonValue.Create(value, options),
        int value => JsonValue.Create(value, options),
        long value => JsonValue.Create(value, options),
        double value => JsonValue.Create(value, options),
        decimal value => JsonValue.Create(value, options),
        float value => JsonValue.Create(value, options),
        DateTime value => JsonValue.Create(value, options),
        DateTimeOffset value => JsonValue.Create(value, options),
        Guid value => JsonValue.Create(value, options),
        char value => JsonValue.Create(value, options),
        byte value => JsonValue.Create(value, options),
        sbyte value => JsonValue.Create(value, options),
        short value => JsonValue.Create(value, options),
        ushort value => JsonValue.Create(value, options),
        uint value => JsonValue.Create(value, options),
        ulong value => JsonValue.Create(value, options),
        TimeSpan value => Converted(value, JsonMetadataServices.TimeSpanConverter, options),
        DateOnly value => Converted(value, JsonMetadataServices.DateOnlyConverter, options),
        TimeOnly value => Converted(value, JsonMetadataServices.TimeOnlyConverter, options),
        Uri value => Converted(value, JsonMetadataServices.UriConverter, options),
        Version value => Converted(value, JsonMetadataServices.VersionConverter, options),
        Half value => Converted(value, JsonMetadataServices.HalfConverter, options),
        Int128 value => Converted(value, JsonMetadataServices.Int128Converter, options),
        UInt128 value => Converted(value, JsonMetadataServices.UInt128Converter, options),
        _ => null,
    };

    // JsonValue.Create<T> would find the same converter, by reflection.
    private static JsonValue? Converted<T>(T value, JsonConverter converter, JsonNodeOptions? options) =>
        JsonValue.Create(value, JsonMetadataServices.CreateValueInfo<T>(Metadata.Options, converter), options);

    private static class Metadata
    {
        public static readonly JsonSerializerOptions Options = new() { TypeInfoResolver = JsonTypeInfoResolver.Combine() };
    }
}
