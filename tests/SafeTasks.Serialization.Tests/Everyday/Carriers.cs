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
using Google.Protobuf;
using Google.Protobuf.Collections;
using Google.Protobuf.Reflection;
using Google.Protobuf.WellKnownTypes;
using Microsoft.Extensions.Primitives;
using Newtonsoft.Json.Linq;
using NodaTime;
using NodaTime.Calendars;

namespace SafeTasks.Serialization.Tests.Everyday;

/// <summary>A member for each everyday type. A test sets one, and looks at what arrives.</summary>
internal sealed record Parcel
{
    public Range[]? Ranges { get; init; }
    public Index? Index { get; init; }
    public (Point, PointF, Size, SizeF, Rectangle, RectangleF) Geometry { get; init; }
    public Color[]? Colors { get; init; }
    public IPAddress? Address { get; init; }
    public IPNetwork Network { get; init; }
    public EndPoint? EndPoint { get; init; }
    public IPEndPoint? IPEndPoint { get; init; }
    public PhysicalAddress? Mac { get; init; }
    public HttpMethod? Method { get; init; }
    public MailAddress? Mail { get; init; }
    public CultureInfo? Culture { get; init; }
    public NumberFormatInfo? Numbers { get; init; }
    public DateTimeFormatInfo? Dates { get; init; }
    public TimeZoneInfo? Zone { get; init; }
    public Encoding? Encoding { get; init; }
    public UTF8Encoding? Utf8 { get; init; }
    public Regex? Regex { get; init; }
    public StringBuilder? Builder { get; init; }
    public StringComparer? Comparer { get; init; }
    public StringValues? Values { get; init; }
    public NameValueCollection? Pairs { get; init; }
    public ILookup<string?, Item>? Lookup { get; init; }
    public Lookup<int, int>? ConcreteLookup { get; init; }
    public IGrouping<int, Item>? Group { get; init; }
    public BinaryData? Data { get; init; }
    public JsonElement Element { get; init; }
    public JsonElement? OptionalElement { get; init; }
    public JsonDocument? Document { get; init; }
    public JsonNode? Node { get; init; }
    public JsonArray? Array { get; init; }
    public XObject? Xml { get; init; }
    public XElement[]? Elements { get; init; }
    public (XName?, XNamespace?) Names { get; init; }
    public JToken? Token { get; init; }
    public JObject? Object { get; init; }
    public Value? Dynamic { get; init; }
    public Timestamp? Stamp { get; init; }
    public FieldOptions? Options { get; init; }
    public ByteString? ByteString { get; init; }
    public RepeatedField<Timestamp>? Repeated { get; init; }
    public MapField<string, long>? Map { get; init; }
    public DateTimeZone? NodaZone { get; init; }
    public CalendarSystem? Calendar { get; init; }
    public Era? Era { get; init; }
}

internal sealed record Item(string Name);

internal static partial class Carriers
{
    [DistributedTask("parcel")]
    public static bool Carry([Capture] Parcel parcel) => parcel is not null;

    public static Parcel Ship(Parcel parcel, SafeTaskSerializerOptions? options = null) =>
        Wire.Trip(new CarryClosure(parcel), options).Parcel;

    public static void AssertRefused(Parcel parcel, string path, string reason, SafeTaskSerializerOptions? options = null)
    {
        var refusal = Wire.Refusal(new CarryClosure(parcel), options);
        Assert.Contains(reason, refusal.Reason);
        Assert.StartsWith($"Parcel.{path}", refusal.Path);
    }

    public static T Under<T>(string culture, Func<T> work)
    {
        var before = CultureInfo.CurrentCulture;
        try
        {
            CultureInfo.CurrentCulture = new CultureInfo(culture);
            return work();
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }
}
