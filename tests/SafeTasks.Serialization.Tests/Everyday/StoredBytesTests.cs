using System.Collections.Specialized;
using System.Drawing;
using System.Globalization;
using System.Net;
using System.Net.NetworkInformation;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Newtonsoft.Json.Linq;
using NodaTime;
using static SafeTasks.Serialization.Tests.Everyday.Carriers;

namespace SafeTasks.Serialization.Tests.Everyday;

/// <summary>everyday.txt holds the parcel below in hexadecimal. Nothing in it depends on the machine.</summary>
public sealed class StoredBytesTests
{
    private static readonly byte[] Stored = Convert.FromHexString(SampleProgram.Text("everyday").Replace("\n", ""));

    [Fact]
    public void The_same_bytes_are_still_written() => Assert.Equal(
        Convert.ToHexString(Stored), Convert.ToHexString(SafeTaskSerializer.Serialize(new CarryClosure(Full()), StoredForm.Unchecked)));

    [Fact]
    public void Stored_bytes_are_still_read() =>
        Assert.Equal(Stored, SafeTaskSerializer.Serialize(SafeTaskSerializer.Deserialize<CarryClosure>(Stored), StoredForm.Unchecked));

    [Fact]
    public void Every_truncation_is_refused()
    {
        for (var length = 0; length < Stored.Length; length++)
            Assert.Contains("truncated", Wire.Refusal<CarryClosure>(Stored[..length]).Reason);
    }

    [Fact]
    public void Damaged_bytes_are_refused_without_blaming_code_or_showing_a_value()
    {
        var refused = 0;
        Seeds.Check(2_000, random =>
        {
            byte[] bytes = [.. Stored];
            bytes[random.Below(bytes.Length)] = (byte)random.Below(256);
            if (Record.Exception(() => SafeTaskSerializer.Deserialize<CarryClosure>(bytes)) is { } error)
            {
                Assert.IsType<SafeTaskSerializationException>(error);
                Assert.DoesNotContain("own code", error.Message);
                Assert.DoesNotContain("hidden", error.ToString());
                refused++;
            }
        });

        Assert.True(refused > 500, $"{refused} refused");
    }

    private static Parcel Full()
    {
        var culture = new CultureInfo("", useUserOverride: false) { NumberFormat = { NumberDecimalSeparator = "," } };
        var change = TimeZoneInfo.TransitionTime.CreateFloatingDateRule(new DateTime(1, 1, 1, 2, 0, 0), 3, 5, DayOfWeek.Sunday);
        var back = TimeZoneInfo.TransitionTime.CreateFixedDateRule(default, 10, 15);
        var rule = TimeZoneInfo.AdjustmentRule.CreateAdjustmentRule(new(2000, 1, 1), new(2009, 1, 1), TimeSpan.FromHours(1), change, back);
        var xml = XDocument.Parse("<?xml version='1.0'?><!--c--><r xmlns='urn:a' k='hidden'><a/><?p d?><![CDATA[x]]>text</r>");
        Item[] items = [new("a"), new("A")];
        return new()
        {
            Ranges = [1..^2],
            Index = ^1,
            Geometry = (new(1, 2), new(3, 4), new(5, 6), new(7, 8), new(1, 2, 3, 4), new(5, 6, 7, 8)),
            Colors = [Color.Empty, Color.Red, Color.FromArgb(1, 2, 3)],
            Address = IPAddress.Parse("fe80::1%7"),
            Network = IPNetwork.Parse("192.0.2.0/24"),
            EndPoint = new DnsEndPoint("hidden.example", 80),
            IPEndPoint = new(IPAddress.Loopback, 8080),
            Mac = PhysicalAddress.Parse("00-00-5E-00-53-01"),
            Method = HttpMethod.Post,
            Mail = new("hidden@example.com", "Name"),
            Culture = culture,
            Numbers = NumberFormatInfo.InvariantInfo,
            Zone = TimeZoneInfo.CreateCustomTimeZone("hidden", TimeSpan.FromHours(1), "d", "s", "l", [rule]),
            Encoding = Encoding.GetEncoding("us-ascii", EncoderFallback.ExceptionFallback, new DecoderReplacementFallback("?!")),
            Utf8 = new(false),
            Regex = new("hidden+[a-z]", RegexOptions.Multiline, TimeSpan.FromSeconds(1)),
            Builder = new("text"),
            Comparer = StringComparer.Ordinal,
            Values = new(["a", "b"]),
            Pairs = new NameValueCollection(StringComparer.OrdinalIgnoreCase) { ["a"] = "1" },
            Lookup = items.ToLookup(item => item.Name, StringComparer.OrdinalIgnoreCase),
            Group = items.GroupBy(item => item.Name.Length).Single(),
            Data = new(new byte[] { 1 }, "a/b"),
            Element = JsonElement.Parse("""{"hidden": [1]}"""),
            Document = JsonDocument.Parse("1"),
            Node = JsonNode.Parse("""{"a":[1,null]}""", new JsonNodeOptions { PropertyNameCaseInsensitive = true })!["a"],
            Array = [1, 2L, 1.5m, "hidden", true],
            Xml = xml.Root,
            Names = ("{urn:a}b", "urn:c"),
            Token = JToken.Parse("{hidden:[1,2.5,'a',null,new Date(1)]}"),
            Dynamic = Value.ForList(Value.ForString("hidden")),
            ByteString = ByteString.CopyFrom(1),
            Repeated = [new Timestamp { Seconds = 1 }],
            Map = new() { ["hidden"] = 1 },
            NodaZone = DateTimeZoneProviders.Tzdb["Europe/Berlin"],
            Calendar = CalendarSystem.Julian,
            Era = NodaTime.Calendars.Era.AnnoMundi,
        };
    }
}
