using System.Collections.Specialized;
using System.Drawing;
using System.Globalization;
using System.Net;
using System.Net.Mail;
using System.Net.NetworkInformation;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using SafeTasks.Serialization.Collections;
using SafeTasks.Serialization.Everyday;

namespace SafeTasks.CompilerServices;

/// <summary>The formatters of everyday types. It has no state, so an app loads and keeps only those that it uses.</summary>
public static class EverydayFormatters
{
    /// <summary>Formats <see cref="Index"/>.</summary>
    public static Formatter<Index> Index => IndexFormatter.Instance;

    /// <summary>Formats <see cref="Range"/>.</summary>
    public static Formatter<Range> Range => RangeFormatter.Instance;

    /// <summary>Formats <see cref="Color"/>.</summary>
    public static Formatter<Color> Color => ColorFormatter.Instance;

    /// <summary>Formats <see cref="Point"/>.</summary>
    public static Formatter<Point> Point => new CoordinatesFormatter<Point, int>(Formatters.Int32);

    /// <summary>Formats <see cref="PointF"/>.</summary>
    public static Formatter<PointF> PointF => new CoordinatesFormatter<PointF, float>(Formatters.Single);

    /// <summary>Formats <see cref="Size"/>.</summary>
    public static Formatter<Size> Size => new CoordinatesFormatter<Size, int>(Formatters.Int32);

    /// <summary>Formats <see cref="SizeF"/>.</summary>
    public static Formatter<SizeF> SizeF => new CoordinatesFormatter<SizeF, float>(Formatters.Single);

    /// <summary>Formats <see cref="Rectangle"/>.</summary>
    public static Formatter<Rectangle> Rectangle => new CoordinatesFormatter<Rectangle, int>(Formatters.Int32);

    /// <summary>Formats <see cref="RectangleF"/>.</summary>
    public static Formatter<RectangleF> RectangleF => new CoordinatesFormatter<RectangleF, float>(Formatters.Single);

    /// <summary>Formats <see cref="IPAddress"/>.</summary>
    public static Formatter<IPAddress?> IPAddress => IPAddressFormatter.Instance;

    /// <summary>Formats <see cref="IPNetwork"/>.</summary>
    public static Formatter<IPNetwork> IPNetwork => IPNetworkFormatter.Instance;

    /// <summary>Formats <see cref="PhysicalAddress"/>.</summary>
    public static Formatter<PhysicalAddress?> PhysicalAddress => PhysicalAddressFormatter.Instance;

    /// <summary>Formats <see cref="HttpMethod"/>.</summary>
    public static Formatter<HttpMethod?> HttpMethod => HttpMethodFormatter.Instance;

    /// <summary>Formats <see cref="MailAddress"/>.</summary>
    public static Formatter<MailAddress?> MailAddress => MailAddressFormatter.Instance;

    /// <summary>Formats <see cref="CultureInfo"/>.</summary>
    public static Formatter<CultureInfo?> CultureInfo => CultureFormatter.Instance;

    /// <summary>Formats <see cref="NumberFormatInfo"/>.</summary>
    public static Formatter<NumberFormatInfo?> NumberFormatInfo => NumberFormatFormatter.Instance;

    /// <summary>Formats <see cref="DateTimeFormatInfo"/>.</summary>
    public static Formatter<DateTimeFormatInfo?> DateTimeFormatInfo => DateTimeFormatFormatter.Instance;

    /// <summary>Formats <see cref="TimeZoneInfo"/>.</summary>
    public static Formatter<TimeZoneInfo?> TimeZoneInfo => TimeZoneFormatter.Instance;

    /// <summary>Formats <see cref="Regex"/>.</summary>
    public static Formatter<Regex?> Regex => RegexFormatter.Instance;

    /// <summary>Formats <see cref="StringBuilder"/>.</summary>
    public static Formatter<StringBuilder?> StringBuilder => StringBuilderFormatter.Instance;

    /// <summary>Formats <see cref="StringComparer"/>.</summary>
    public static Formatter<StringComparer?> StringComparer => StringComparerFormatter.Instance;

    /// <summary>Formats <see cref="NameValueCollection"/>.</summary>
    public static Formatter<NameValueCollection?> NameValueCollection => NameValueCollectionFormatter.Instance;

    /// <summary>Formats <see cref="JsonElement"/>.</summary>
    public static Formatter<JsonElement> JsonElement => JsonElementFormatter.Instance;

    /// <summary>Formats <see cref="JsonDocument"/>.</summary>
    public static Formatter<JsonDocument?> JsonDocument => JsonDocumentFormatter.Instance;

    /// <summary>Formats <see cref="XName"/>.</summary>
    public static Formatter<XName?> XName => Converted<XName?, string?>(Formatters.String, name => name!.ToString(), name => name);

    /// <summary>Formats <see cref="XNamespace"/>.</summary>
    public static Formatter<XNamespace?> XNamespace =>
        Converted<XNamespace?, string?>(Formatters.String, name => name!.NamespaceName, name => name);

    /// <summary>Formats <see cref="System.Net.EndPoint"/> or one of its subclasses.</summary>
    public static Formatter<T?> EndPoint<T>()
        where T : EndPoint => new SubclassFormatter<T, EndPoint>(EndPointFormatter.Instance);

    /// <summary>Formats <see cref="System.Text.Encoding"/> or one of its subclasses.</summary>
    public static Formatter<T?> Encoding<T>()
        where T : Encoding => new SubclassFormatter<T, Encoding>(EncodingFormatter.Instance);

    /// <summary>Formats <see cref="System.Text.Json.Nodes.JsonNode"/> or one of its subclasses.</summary>
    public static Formatter<T?> JsonNode<T>()
        where T : JsonNode => new SubclassFormatter<T, JsonNode>(JsonNodeFormatter.Instance);

    /// <summary>Formats any kind of XML node.</summary>
    public static Formatter<T?> Xml<T>()
        where T : XObject => new SubclassFormatter<T, XObject>(XmlFormatter.Instance);

    /// <summary>Formats a lookup.</summary>
    public static Formatter<T?> Lookup<T, TKey, TElement>(Formatter<TKey> key, Formatter<TElement[]?> elements)
        where T : class, ILookup<TKey, TElement> =>
        new SubclassFormatter<T, ILookup<TKey, TElement>>(new LookupFormatter<TKey, TElement>(key, elements));

    /// <summary>Formats a grouping.</summary>
    public static Formatter<IGrouping<TKey, TElement>?> Grouping<TKey, TElement>(Formatter<TKey> key, Formatter<TElement[]?> elements) =>
        new GroupingFormatter<TKey, TElement>(key, elements);

    /// <summary>Formats a library's list, which has no state but its items.</summary>
    public static Formatter<T?> Items<T, TItem>(Formatter<TItem> item)
        where T : class, ICollection<TItem>, new() => new AddedItemsFormatter<T, TItem>(item, checkKeys: null);

    /// <summary>Formats a library's dictionary, which has no state but its entries and their order.</summary>
    public static Formatter<T?> Entries<T, TKey, TValue>(Formatter<TKey> key, Formatter<TValue> value)
        where T : class, IDictionary<TKey, TValue>, new() => new AddedItemsFormatter<T, KeyValuePair<TKey, TValue>>(
            new EntryFormatter<TKey, TValue>(key, value),
            (entries, context) => HashedKeys.SafeCapacity(entries, entry => entry.Key, comparer: null, context));

    /// <summary>Formats <c>BinaryData</c>, given how to get at its bytes and media type.</summary>
    public static Formatter<T?> BinaryData<T>(Func<T, (ReadOnlyMemory<byte>, string?)> take, Func<byte[], string?, T> build)
        where T : class => new BinaryDataFormatter<T>(take, build);

    /// <summary>Formats a type as another that holds all of its state. Neither function is given a null reference of the first.</summary>
    public static Formatter<T> Converted<T, TStandIn>(Formatter<TStandIn> standIn, Func<T, TStandIn> take, Func<TStandIn, T> build) =>
        new ConvertedFormatter<T, TStandIn>(standIn, take, build);

    /// <summary>Formats a class that has only these instances. Their order is stored.</summary>
    public static Formatter<T?> OneOf<T>(params T[] instances)
        where T : class => new InstanceFormatter<T>(instances);
}
