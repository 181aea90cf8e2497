using System.Xml;
using System.Xml.Linq;
using MessagePack;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization.Everyday;

/// <summary>
/// Text is a string, and any other node an array that starts with its <see cref="XmlNodeType"/>. XML's own text would not do:
/// parsing it changes whitespace and line ends, merges text nodes, adds namespace declarations and refuses some characters.
/// </summary>
internal sealed class XmlFormatter : TreeFormatter<XObject>
{
    public static readonly NodeFormatter<XObject> Instance = new(new XmlFormatter());

    private const int FreeComparisonsPerAttribute = 128;

    public override XObject? ParentOf(XObject node) => node is XDocument ? null : (XObject?)node.Parent ?? node.Document;

    protected override IEnumerable<XObject> ChildrenOf(XObject node) => node switch
    {
        XElement element => element.Attributes().Concat<XObject>(element.Nodes()),
        XDocument document => document.Nodes(),
        _ => [],
    };

    protected override void WriteContents(ref WireWriter writer, XObject value, WriteContext context) =>
        WriteNode(ref writer, value, XNamespace.None, context);

    protected override XObject ReadContents(ref WireReader reader, ReadContext context) => ReadNode(ref reader, XNamespace.None, context);

    private static void WriteNode(ref WireWriter writer, XObject node, XNamespace outer, WriteContext context)
    {
        RequirePlain(node, context);
        switch (node)
        {
            case XElement element:
                WriteElement(ref writer, element, outer, context);
                break;
            case XDocument document:
                writer.WriteArrayHeader(3);
                writer.Write((int)XmlNodeType.Document);
                WriteDeclaration(ref writer, document.Declaration);
                WriteNodes(ref writer, document, XNamespace.None, context);
                break;
            case XCData data:
                WriteTexts(ref writer, node, data.Value);
                break;
            case XText text:
                writer.Write(text.Value);
                break;
            case XComment comment:
                WriteTexts(ref writer, node, comment.Value);
                break;
            case XProcessingInstruction instruction:
                WriteTexts(ref writer, node, instruction.Target, instruction.Data);
                break;
            case XDocumentType type:
                WriteTexts(ref writer, node, type.Name, type.PublicId, type.SystemId, type.InternalSubset);
                break;
            case XAttribute attribute:
                WriteTexts(ref writer, node, attribute.Name.ToString(), attribute.Value);
                break;
        }
    }

    // [Element, namespace or nil for the parent's, local name, {attribute: value}, nodes or nil for <a/>]
    private static void WriteElement(ref WireWriter writer, XElement element, XNamespace outer, WriteContext context)
    {
        var attributes = element.Attributes().ToList();
        ChargeFor(attributes.Count, context);
        writer.WriteArrayHeader(5);
        writer.Write((int)XmlNodeType.Element);
        writer.Write(element.Name.Namespace == outer ? null : element.Name.NamespaceName);
        writer.Write(element.Name.LocalName);
        writer.WriteMapHeader(attributes.Count);
        foreach (var attribute in attributes)
        {
            RequirePlain(attribute, context);
            writer.Write(attribute.Name.ToString());
            writer.Write(attribute.Value);
        }

        if (element.IsEmpty)
            writer.WriteNil();
        else
            WriteNodes(ref writer, element, element.Name.Namespace, context);
    }

    private static void WriteNodes(ref WireWriter writer, XContainer container, XNamespace outer, WriteContext context)
    {
        writer.WriteArrayHeader(container.Nodes().Count());
        context.Push();
        foreach (var node in container.Nodes())
        {
            context.Index++;
            WriteNode(ref writer, node, outer, context);
        }

        context.Leave();
    }

    private static void WriteDeclaration(ref WireWriter writer, XDeclaration? declaration)
    {
        if (declaration is null)
        {
            writer.WriteNil();
            return;
        }

        writer.WriteArrayHeader(3);
        writer.Write(declaration.Version);
        writer.Write(declaration.Encoding);
        writer.Write(declaration.Standalone);
    }

    private static void WriteTexts(ref WireWriter writer, XObject node, params ReadOnlySpan<string?> texts)
    {
        writer.WriteArrayHeader(1 + texts.Length);
        writer.Write((int)node.NodeType);
        foreach (var text in texts)
            writer.Write(text);
    }

    private static void RequirePlain(XObject node, WriteContext context)
    {
        if (node.GetType().Assembly != typeof(XObject).Assembly)
            throw context.Subclass(node, node.GetType().BaseType!);
        if (node.Annotation<object>() is not null)
        {
            throw context.Refuse(
                "its XML has annotations, such as line numbers or event handlers, which cannot travel. "
                + "Ship a copy: new XElement(element).");
        }
    }

    private static XObject ReadNode(ref WireReader reader, XNamespace outer, ReadContext context)
    {
        if (reader.NextType != MessagePackType.Array)
            return new XText(reader.ReadText());

        var length = reader.ReadArrayHeader();
        return ((XmlNodeType)reader.ReadByte(), length) switch
        {
            (XmlNodeType.Element, 5) => ReadElement(ref reader, outer, context),
            (XmlNodeType.Document, 3) => ReadDocument(ref reader, context),
            (XmlNodeType.CDATA, 2) => new XCData(reader.ReadText()),
            (XmlNodeType.Comment, 2) => new XComment(reader.ReadText()),
            (XmlNodeType.ProcessingInstruction, 3) => new XProcessingInstruction(reader.ReadText(), reader.ReadText()),
            (XmlNodeType.DocumentType, 5) =>
                new XDocumentType(reader.ReadText(), reader.ReadString(), reader.ReadString(), reader.ReadString()),
            (XmlNodeType.Attribute, 3) => new XAttribute(XName.Get(reader.ReadText()), reader.ReadText()),
            _ => throw context.Corrupt(),
        };
    }

    private static XElement ReadElement(ref WireReader reader, XNamespace outer, ReadContext context)
    {
        var @namespace = reader.ReadString() is { } name ? XNamespace.Get(name) : outer;
        var element = new XElement(@namespace.GetName(reader.ReadText()));
        var attributes = reader.ReadMapHeader();
        ChargeFor(attributes, context);
        for (var i = 0; i < attributes; i++)
            element.Add(new XAttribute(XName.Get(reader.ReadText()), reader.ReadText()));

        // Empty text is what tells <a></a> from <a/>. It is no node, and gives way to any.
        if (!reader.TryReadNil())
        {
            element.Add("");
            ReadNodes(ref reader, element, @namespace, context);
        }

        return element;
    }

    private static XDocument ReadDocument(ref WireReader reader, ReadContext context)
    {
        var document = new XDocument();
        if (!reader.TryReadNil())
        {
            reader.ReadArrayOf(3);
            document.Declaration = new XDeclaration(reader.ReadString(), reader.ReadString(), reader.ReadString());
        }

        ReadNodes(ref reader, document, XNamespace.None, context);
        return document;
    }

    private static void ReadNodes(ref WireReader reader, XContainer container, XNamespace outer, ReadContext context)
    {
        context.Push();
        for (int i = 0, count = reader.ReadArrayHeader(); i < count; i++)
        {
            context.Index = i;
            container.Add(ReadNode(ref reader, outer, context) as XNode ?? throw context.Corrupt());
        }

        context.Leave();
    }

    /// <summary>An element compares each new attribute with all that it has, which is quadratic as colliding keys are.</summary>
    private static void ChargeFor(int attributes, WireContext context)
    {
        context.CollisionBudget -= Math.Max(0, ((attributes / 2L) - FreeComparisonsPerAttribute) * attributes);
        if (context.CollisionBudget < 0)
        {
            throw context.Refuse(
                "an element in it has so many attributes that rebuilding it would take quadratic time. "
                + "Use child elements, or raise SafeTaskSerializerOptions.MaxHashCollisions.");
        }
    }
}
