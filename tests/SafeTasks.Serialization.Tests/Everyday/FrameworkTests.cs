using System.Collections.Specialized;
using System.Drawing;
using System.Globalization;
using System.Net;
using System.Net.Mail;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using System.Text;
using System.Text.RegularExpressions;
using System.Web;
using Microsoft.Extensions.Primitives;
using static SafeTasks.Serialization.Tests.Everyday.Carriers;

namespace SafeTasks.Serialization.Tests.Everyday;

public sealed partial class FrameworkTests
{
    [Fact]
    public void Nulls_and_defaults_arrive()
    {
        var arrived = Ship(new());

        Assert.All(Faithful.FieldsOf(typeof(Parcel)), field => Assert.Equal(field.GetValue(new Parcel()), field.GetValue(arrived)));
    }

    [Fact]
    public void Ranges_and_drawing_values_arrive()
    {
        var sent = new Parcel
        {
            Ranges = [Range.All, 1..^2, ^int.MaxValue..int.MaxValue, ^0..0],
            Index = ^1,
            Geometry = (new(1, -2), new(-0f, float.NaN), new(3, 4), new(5.5f, 6), new(7, 8, 9, int.MinValue), new(1, 2, 3, 4.5f)),
            Colors = [Color.Empty, Color.Red, Color.FromArgb(255, 0, 0), Color.FromArgb(0), Color.FromName("mine"), SystemColors.Window],
        };

        var arrived = Ship(sent);

        Assert.Equal(sent.Index, arrived.Index);
        Faithful.Equal((sent.Ranges, sent.Geometry, sent.Colors), (arrived.Ranges, arrived.Geometry, arrived.Colors));
    }

    [Fact]
    public void Addresses_keep_their_family_and_scope()
    {
        Assert.All(["192.0.2.1", "::ffff:192.0.2.1", "fe80::1%7", "fe80::1%4294967295", "2001:db8::1"], text =>
            Assert.Equal(text, Ship(new() { Address = IPAddress.Parse(text) }).Address.ToString()));
        Assert.All(
            [IPAddress.Any, IPAddress.None, IPAddress.Loopback, IPAddress.IPv6Any, IPAddress.IPv6None, IPAddress.IPv6Loopback],
            known => Assert.Same(known, Ship(new() { Address = known }).Address));

        var sent = new Parcel
        {
            Network = IPNetwork.Parse("2001:db8::/32"),
            IPEndPoint = IPEndPoint.Parse("[fe80::1%3]:65535"),
            EndPoint = new DnsEndPoint("example.com", 80, AddressFamily.InterNetworkV6),
            Mac = PhysicalAddress.Parse("00-00-5E-00-53-01"),
        };
        var arrived = Ship(sent);

        Assert.Equal(sent, arrived);
        AssertRefused(new() { EndPoint = new UnixDomainSocketEndPoint("a") }, "EndPoint", "UnixDomainSocketEndPoint");
        AssertRefused(new() { Address = new LabelledAddress() }, "Address", "a subclass of IPAddress");
    }

    [Fact]
    public void An_http_method_keeps_its_case()
    {
        Assert.Same(HttpMethod.Get, Ship(new() { Method = HttpMethod.Get }).Method);
        Assert.Equal("get", Ship(new() { Method = new("get") }).Method.Method);
    }

    [Fact]
    public void A_mail_address_keeps_its_name_and_encoding() => Assert.All(
        [
            new("a@example.com"), new("Zoë Q <zoe@example.com>"), new("\"odd user\"@example.com", "Last, First"),
            new("a@example.com", "\"\"quoted\"\""), new("a@example.com", "back\\slash \"x\"", Encoding.Latin1), new("a@[192.0.2.1]"),
        ],
        (MailAddress sent) =>
        {
            var arrived = Ship(new() { Mail = sent }).Mail;
            Assert.All(Faithful.FieldsOf(typeof(MailAddress)), field => Assert.Equal(field.GetValue(sent), field.GetValue(arrived)));
        });

    [Fact]
    public void An_encoding_keeps_its_preamble_and_fallbacks()
    {
        var lenient = (Encoding)new UTF8Encoding(false, throwOnInvalidBytes: true).Clone();
        lenient.DecoderFallback = new DecoderReplacementFallback("<?>");
        var pages = CodePagesEncodingProvider.Instance;
        Encoding[] encodings =
        [
            new UTF8Encoding(false), new UTF8Encoding(true, true), new UnicodeEncoding(true, false), new UTF32Encoding(true, true, true),
            new ASCIIEncoding(), lenient, (Encoding)Encoding.Latin1.Clone(), Encoding.GetEncoding(12001),
            Encoding.GetEncoding("us-ascii", new EncoderReplacementFallback(""), DecoderFallback.ExceptionFallback),
            pages.GetEncoding(1252)!, pages.GetEncoding(932, EncoderFallback.ExceptionFallback, DecoderFallback.ReplacementFallback)!,
        ];

        Assert.All(encodings, sent => Assert.Equal(Describe(sent), Describe(Ship(new() { Encoding = sent }).Encoding)));
        Assert.All([Encoding.UTF8, Encoding.Default, Encoding.Unicode, Encoding.Latin1], known =>
            Assert.Same(known, Ship(new() { Encoding = known }).Encoding));
        Assert.Empty(Ship(new() { Utf8 = new(false) }).Utf8.GetPreamble());
        var withCode = Encoding.GetEncoding("us-ascii", new OwnFallback(), DecoderFallback.ExceptionFallback);
        AssertRefused(new() { Encoding = withCode }, "Encoding", "fallback");
        AssertRefused(new() { Encoding = new OwnEncoding() }, "Encoding", nameof(OwnEncoding));

        static object Describe(Encoding encoding) => (encoding.GetType(), encoding.WebName, encoding.IsReadOnly,
            Convert.ToHexString(encoding.Preamble), encoding.EncoderFallback, encoding.DecoderFallback);
    }

    [Fact]
    public void A_regex_keeps_its_options_and_timeout()
    {
        var sent = new Regex(@"(?<word>a+)\ud800", RegexOptions.RightToLeft | RegexOptions.Multiline, TimeSpan.FromTicks(123_456));

        var arrived = Ship(new() { Regex = sent }).Regex;

        Assert.Equal((sent.ToString(), sent.Options, sent.MatchTimeout), (arrived.ToString(), arrived.Options, arrived.MatchTimeout));
        Assert.Equal(Regex.InfiniteMatchTimeout, Ship(new() { Regex = new("a") }).Regex.MatchTimeout);
        AssertRefused(new() { Regex = new OwnRegex() }, "Regex", "a subclass of Regex");
    }

    [Theory]
    [InlineData("tr-TR", "")]
    [InlineData("en-US", "")]
    [InlineData("", "tr-TR")]
    public void A_regex_ignores_case_as_it_did_on_the_driver(string driver, string worker) => Assert.All(
        Under(driver, () => new[] { new("^i$", RegexOptions.IgnoreCase), new("(?i)^i$"), LetterI() }),
        sent =>
        {
            var bytes = Under(driver, () => SafeTaskSerializer.Serialize(new CarryClosure(new() { Regex = sent })));
            var arrived = Under(worker, () => SafeTaskSerializer.Deserialize<CarryClosure>(bytes)).Parcel.Regex;
            Assert.All(["i", "I", "İ", "ı"], letter => Assert.Equal(sent.IsMatch(letter), arrived.IsMatch(letter)));
        });

    [Theory]
    [InlineData("^title$", "title")]
    [InlineData(@"^[a-z]+-\d{3}$", "di-123")]
    [InlineData(@"\b(?:no|(?<what>\d+ items?))\b", "12 items")]
    [InlineData(@"^(?!x)\w{2}\.(jpg|png|gif)$", "ab.gif")]
    [InlineData(@"(?x) ^ \s+ id  # the key", " id")]
    [InlineData(@"^(\w)-\1$", "i-i")]
    [InlineData("^[^I]+$", "i")]
    [InlineData(@"^(?!admin$)\w+$", "admin")]
    [InlineData(@"^.*(?<!\.min)\.js$", "a.min.js")]
    [InlineData(@"^(?=.*\d)(?=.*[a-z]).{8,}$", "1111111i")]
    public void A_regex_keeps_the_culture_that_it_was_made_under(string pattern, string text)
    {
        string[] cultures = ["", "de-DE", "tr-TR"];
        RegexOptions[] engines = [RegexOptions.None, RegexOptions.Compiled];
        var last = text.LastIndexOf('i');
        var texts = "iIİı".Select(letter => $"{text[..last]}{letter}{text[(last + 1)..]}").ToList();
        foreach (var (made, engine) in cultures.SelectMany(_ => engines, ValueTuple.Create))
        {
            Assert.All(cultures, current =>
            {
                var sent = Under(made, () => new Regex(pattern, RegexOptions.IgnoreCase | engine));
                var arrived = Under(current, () => Ship(new() { Regex = Ship(new() { Regex = sent }).Regex })).Regex;
                Assert.Equal(texts.ConvertAll(sent.IsMatch), texts.ConvertAll(arrived.IsMatch));
            });
        }
    }

    [Fact]
    public void A_regex_leaves_the_callers_culture_alone()
    {
        var (context, culture) = (ExecutionContext.Capture(), CultureInfo.CurrentCulture);

        Ship(new() { Regex = new("^i$", RegexOptions.IgnoreCase) });

        Assert.Same(context, ExecutionContext.Capture());
        Assert.Same(culture, CultureInfo.CurrentCulture);
    }

    [Fact]
    public void Strings_in_other_holders_arrive()
    {
        var arrived = Ship(new()
        {
            Builder = new StringBuilder(1, maxCapacity: 9).Append("text"),
            Comparer = StringComparer.OrdinalIgnoreCase,
            Data = new BinaryData(new byte[] { 1, 2 }, "image/png"),
        });

        Assert.Equal(("text", 9), (arrived.Builder.ToString(), arrived.Builder.MaxCapacity));
        Assert.Same(StringComparer.OrdinalIgnoreCase, arrived.Comparer);
        Assert.Equal(("0102", "image/png"), (Convert.ToHexString(arrived.Data), arrived.Data.MediaType));
        Assert.All<StringValues>([default, StringValues.Empty, "", "a", new(["a", null])], sent =>
            Assert.Equal((string?[]?)sent, (string?[]?)Ship(new() { Values = sent }).Values!.Value));
    }

    [Fact]
    public void A_name_value_collection_keeps_its_values_apart_and_its_comparer()
    {
        NameValueCollection[] collections =
        [
            new() { { "a", "1,2" }, { "A", "3" }, { null, "no key" }, { "none", null } },
            new(StringComparer.Ordinal) { { "a", "1" }, { "A", "2" } },
            HttpUtility.ParseQueryString("a=1&A=%26&flag"),
        ];

        Assert.All(collections, sent => Assert.Equal(Describe(sent), Describe(Ship(new() { Pairs = sent }).Pairs)));
        AssertRefused(new() { Pairs = new WebHeaderCollection() }, "Pairs", nameof(WebHeaderCollection));
        AssertRefused(new() { Pairs = new(EqualityComparer<object>.Default) }, "Pairs", "comparer");

        static string Describe(NameValueCollection pairs) => $"{pairs} {pairs["NONE"]} {pairs["A"]} "
            + string.Join(";", pairs.AllKeys.Select(key => $"{key}={string.Join("|", pairs.GetValues(key) ?? ["null"])}"));
    }

    [Fact]
    public void A_lookup_keeps_its_order_null_key_and_comparer()
    {
        Item[] items = [new("b"), new("a"), new("B"), new("")];
        var sent = new Parcel
        {
            Lookup = items.ToLookup(item => item.Name == "" ? null : item.Name, StringComparer.OrdinalIgnoreCase),
            ConcreteLookup = (Lookup<int, int>)new List<int>().ToLookup(number => number),
            Group = items.GroupBy(item => item.Name.Length).First(),
        };

        var arrived = Ship(sent);

        Assert.Equal(["b", "a", null], arrived.Lookup.Select(group => group.Key));
        Assert.Equal([items[0], items[2]], arrived.Lookup["B"]);
        Assert.Empty(arrived.ConcreteLookup);
        Assert.Equal(1, arrived.Group.Key);
        Assert.Equal(items[..3], arrived.Group);
        Assert.Empty(Ship(new() { Lookup = Array.Empty<Item>().ToLookup(item => item.Name) }).Lookup);
        Assert.Contains("Name: 7 bytes", SafeTaskSerializer.Describe(new CarryClosure(sent)).ToString());
        var ownComparer = EqualityComparer<string?>.Create((one, other) => one == other, _ => 0);
        AssertRefused(new() { Lookup = items.ToLookup(item => item.Name, ownComparer) }, "Lookup", "comparer");
    }

    [Fact]
    public async Task The_users_formatter_and_a_vouched_for_types_members_still_decide_the_bytes()
    {
        var closure = await new TestProject("""
            using System.Drawing;
            using System.Net;
            using MessagePack;

            [assembly: MessagePackFormatterFor(typeof(IPAddress), typeof(AsText))]
            [assembly: Shippable(typeof(Point))]

            public sealed class AsText : MessagePack.Formatters.IMessagePackFormatter<IPAddress>
            {
                public void Serialize(ref MessagePackWriter writer, IPAddress value, MessagePackSerializerOptions _) =>
                    writer.Write($"{value}");

                public IPAddress Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions _) =>
                    IPAddress.Parse(reader.ReadString()!);
            }

            public static partial class Test
            {
                [DistributedTask] private static void Visit([Capture] IPAddress client, [Capture] Point at) { }

                public static ITaskClosure Run() => new VisitClosure(IPAddress.Loopback, new(1, 2));
            }
            """).Build().Verify().RunAsync<ITaskClosure>();

        Assert.Equal("\"127.0.0.1\"", MessagePack.MessagePackSerializer.ConvertToJson(Wire.Captures(closure)[0]));
        Assert.Equal(["X", "Y"], SafeTaskSerializer.Describe(closure).Members[1].Members.Select(member => member.Name));
    }

    [GeneratedRegex("^i$", RegexOptions.IgnoreCase)]
    private static partial Regex LetterI();

    private sealed class LabelledAddress() : IPAddress(1);

    private sealed class OwnRegex() : Regex("a");

    private sealed class OwnEncoding : UTF8Encoding;

    private sealed class OwnFallback : EncoderFallback
    {
        public override int MaxCharCount => 1;

        public override EncoderFallbackBuffer CreateFallbackBuffer() => ReplacementFallback.CreateFallbackBuffer();
    }
}
