using System.Text.Json;
using System.Text.Json.Nodes;
using System.Xml.Linq;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;
using static SafeTasks.Serialization.Tests.Everyday.Carriers;
using JsonSerializer = System.Text.Json.JsonSerializer;

namespace SafeTasks.Serialization.Tests.Everyday;

public sealed class TreeTests
{
    private const string Json = """{ "a": [1.50, 1e400, "\u0041", null, true], "b": {"c": "2024-05-06T07:08:09+02:00"} }""";

    private static readonly object[] Scalars =
    [
        1, 1L, 1.5m, 1.5, 1.5f, (byte)1, (sbyte)-1, (short)1, (ushort)1, 1u, ulong.MaxValue, true, "\ud800", Guid.NewGuid(),
        new DateTime(2024, 5, 6, 0, 0, 0, DateTimeKind.Local), new DateTimeOffset(2024, 5, 6, 0, 0, 0, TimeSpan.FromHours(2)),
        TimeSpan.FromDays(1), new Uri("https://example.com/a"), new byte[] { 1 }, System.Numerics.BigInteger.Pow(10, 30),
    ];

    [Fact]
    public void A_json_element_keeps_its_text()
    {
        const string Text = """{ "a": 1.0, /* twice */ "a": "\u0041", }""";
        using var document = JsonDocument.Parse(Text, new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
        var element = document.RootElement.GetProperty("a");

        var arrived = Ship(new() { Element = element, Document = document, OptionalElement = default(JsonElement) });

        Assert.Equal(("\"\\u0041\"", Text), (arrived.Element.GetRawText(), arrived.Document.RootElement.GetRawText()));
        Assert.Equal(JsonValueKind.Undefined, arrived.OptionalElement?.ValueKind);
        Assert.Equal(JsonValueKind.Null, Ship(new() { Element = JsonElement.Parse("null") }).Element.ValueKind);
    }

    [Fact]
    public void An_element_of_a_disposed_document_is_refused()
    {
        var document = JsonDocument.Parse("{}");
        var element = document.RootElement;
        document.Dispose();

        AssertRefused(new() { Element = element }, "Element", "disposed");
    }

    [Fact]
    public void A_parsed_json_node_keeps_its_digits_and_converts_as_before() => Assert.All(
        [JsonNode.Parse(Json)!, JsonSerializer.Deserialize<JsonNode>(Json)!],
        sent =>
        {
            var arrived = Ship(new() { Node = sent }).Node;
            Assert.Equal(sent.ToJsonString(), arrived.ToJsonString());
            Assert.Equal((1.5f, 1.50m, 2024), ((float)arrived["a"][0], (decimal)arrived["a"][0], ((DateTimeOffset)arrived["b"]["c"]).Year));
        });

    [Theory]
    [InlineData("1.50")]
    [InlineData("\"a\"")]
    [InlineData("true")]
    public void A_deserialized_json_value_arrives(string json) =>
        Assert.Equal(json, Ship(new() { Node = JsonSerializer.Deserialize<JsonNode>(json) }).Node.ToJsonString());

    [Fact]
    public void A_built_json_node_keeps_the_type_of_each_value()
    {
        var sent = new JsonArray(1, 1L, 1.5m, 1.5, 1.5f, 'c', "text", Guid.Empty, DateTime.UnixEpoch, (byte)1, ulong.MaxValue, null);
        sent.Add(TimeSpan.FromDays(1));
        sent.Add(new DateOnly(2024, 5, 6));
        sent.Add(new Uri("https://example.com"));

        var arrived = Ship(new() { Array = sent }).Array;

        Faithful.Equal(sent.Select(item => item?.GetValue<object>()).ToList(), arrived.Select(item => item?.GetValue<object>()).ToList());
        Assert.Equal(sent.ToJsonString(), arrived.ToJsonString());
        AssertRefused(new() { Node = new JsonArray(1, JsonValue.Create(new Item("a"))) }, "Node[1]", "SerializeToNode");
    }

    [Fact]
    public void A_json_object_finds_names_as_it_did()
    {
        var sent = new JsonObject(new JsonNodeOptions { PropertyNameCaseInsensitive = true })
        {
            ["filled"] = new JsonObject { ["a"] = 1, ["A"] = 2 },
            ["later"] = new JsonObject(),
        };
        sent["later"]["b"] = 3;

        var arrived = Ship(new() { Node = sent }).Node;

        Assert.Equal((2, 3), ((int)arrived["FILLED"]["A"], (int)arrived["LATER"]["B"]));
        Assert.Null(Ship(new() { Node = new JsonObject { ["a"] = 1 } }).Node["A"]);
    }

    [Fact]
    public void A_node_arrives_inside_its_tree()
    {
        var xml = XDocument.Parse("<r xmlns:p='urn:p' k='v'><p:a/><p:b/></r>");
        var sent = new Parcel
        {
            Node = JsonNode.Parse(Json)["b"]["c"],
            Token = JObject.Parse("{a:[1,{b:2}]}")["a"][1],
            Elements = [xml.Root.Elements().Last()],
            Xml = xml.Root.Attribute("k"),
        };

        var arrived = Ship(sent);

        Assert.Equal(("$.b.c", "a[1]"), (arrived.Node.GetPath(), arrived.Token.Path));
        Assert.Equal("<p:b xmlns:p=\"urn:p\" />", arrived.Elements[0].ToString());
        Assert.Equal(xml.ToString(), arrived.Elements[0].Document.ToString());
        Assert.Equal(("k=\"v\"", "r"), (arrived.Xml.ToString(), arrived.Xml.Parent.Name.LocalName));
    }

    [Fact]
    public void Xml_keeps_what_its_text_would_lose()
    {
        XNamespace ns = "urn:a";
        var root = new XElement(ns + "r", new XAttribute("t", "a\tb\r\n"), new XAttribute(XNamespace.Xml + "lang", "de"),
            new XText(" \r\n "), new XText("\0\ud800"), new XCData("]]>"), new XComment(" c "), new XProcessingInstruction("p", "d"),
            new XElement(ns + "closed"), new XElement("open", ""), new XElement("blank", new XText("")));
        var sent = new XDocument(
            new XDeclaration("1.0", "utf-16", null), new XDocumentType("r", null, "s", "<!-- i -->"), new XText(" "), root);

        var arrived = Ship(new() { Xml = sent, Names = (ns + "n", XNamespace.None) });

        var document = Assert.IsType<XDocument>(arrived.Xml);
        Assert.Equal(sent.DescendantNodes().Select(Describe), document.DescendantNodes().Select(Describe));
        Assert.Equal(sent.Declaration.ToString(), document.Declaration.ToString());
        Assert.Equal((ns + "n", XNamespace.None), arrived.Names);
        AssertRefused(new() { Xml = XElement.Parse("<a/>", LoadOptions.SetLineInfo) }, "Xml", "annotations");
        AssertRefused(new() { Xml = new XElement("a", "text", new OwnElement()) }, "Xml[1]", "a subclass of XElement");

        static string Describe(XNode node) => $"{node.NodeType} {node.Ancestors().Count()} " + node switch
        {
            XElement element => $"{element.Name} {element.IsEmpty} {string.Concat(element.Attributes().Select(a => a.Name + a.Value))}",
            XText text => text.Value,
            _ => node.ToString(),
        };
    }

    [Fact]
    public void An_element_with_too_many_attributes_is_refused_on_both_sides()
    {
        var parcel = new Parcel { Xml = new XElement("a", Enumerable.Range(0, 400).Select(i => new XAttribute($"a{i}", i))) };
        var strict = new SafeTaskSerializerOptions { MaxHashCollisions = 1_000 };

        AssertRefused(parcel, "Xml", "quadratic", strict);
        Assert.Contains("quadratic", Wire.Refusal<CarryClosure>(SafeTaskSerializer.Serialize(new CarryClosure(parcel)), strict).Reason);
    }

    [Fact]
    public void A_token_keeps_its_type_and_that_of_its_value()
    {
        var sent = new JArray(Scalars.Select(value => new JValue(value)))
        {
            new JValue('c'), JValue.CreateNull(), JValue.CreateUndefined(), JValue.CreateString(null), JValue.CreateComment("c"),
            new JRaw("{ raw }"), new JConstructor("Date", 1, 2), new JObject(new JProperty("p", new JArray(new JArray()))),
        };

        var arrived = Assert.IsType<JArray>(Ship(new() { Token = sent }).Token);

        Faithful.Equal(Describe(sent), Describe(arrived));
        AssertRefused(new() { Token = new JArray(new JValue((object)DayOfWeek.Friday)) }, "Token[0]", "DayOfWeek");

        static object Describe(JContainer tokens) =>
            tokens.Descendants().Select(token => (token.GetType(), token.Type, token.Path, (token as JValue)?.Value)).ToList();
    }

    [Fact]
    public void A_token_keeps_its_line_and_refuses_other_annotations()
    {
        var sent = JObject.Parse("{\n  a: 1 }");

        var source = (IJsonLineInfo)Ship(new() { Object = sent }).Object["a"];

        Assert.Equal((2, 6), (source.LineNumber, source.LinePosition));
        sent.AddAnnotation("note");
        AssertRefused(new() { Object = sent }, "Object", "annotations");
    }

    [Fact]
    public void Trees_stop_at_the_depth_limit_on_both_sides()
    {
        var text = new string('[', 40) + new string(']', 40);
        var xml = Enumerable.Range(0, 40).Aggregate(new XElement("a"), (inner, _) => new XElement("a", inner));
        var shallow = new SafeTaskSerializerOptions { MaxDepth = 30 };
        Parcel[] parcels =
        [
            new() { Element = JsonElement.Parse(text) }, new() { Node = JsonNode.Parse(text) },
            new() { Token = JToken.Parse(text) }, new() { Xml = xml },
        ];

        Assert.All(parcels, parcel =>
        {
            AssertRefused(parcel, "", "limit of 30 levels", shallow);
            var bytes = SafeTaskSerializer.Serialize(new CarryClosure(parcel));
            Assert.Contains("limit of 30 levels", Wire.Refusal<CarryClosure>(bytes, shallow).Reason);
        });
    }

    [Fact]
    public void Many_nodes_of_one_tree_and_deep_trees_arrive()
    {
        var wide = new XElement("all", Enumerable.Range(0, 100_000).Select(id => new XElement("a", id)));
        var deep = Enumerable.Range(0, 10_000).Aggregate(new XElement("a"), (inner, _) => new XElement("a", inner));
        var nested = Enumerable.Range(0, 10_000).Aggregate(new JsonArray(), (inner, _) => new JsonArray(inner));

        var arrived = Ship(new() { Elements = [.. wide.Elements()], Xml = deep, Array = nested });

        Assert.Equal(arrived.Elements![0].Parent!.Elements(), arrived.Elements);
        Assert.Equal(10_000, ((XElement)arrived.Xml!).Descendants().Count());
        Assert.Single(arrived.Array!);
    }

    private sealed class OwnElement() : XElement("own");
}
