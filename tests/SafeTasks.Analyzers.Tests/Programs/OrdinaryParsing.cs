using System.Buffers;
using System.Buffers.Binary;
using System.Collections.Frozen;
using System.Globalization;
using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;
using System.Xml.Linq;

public sealed record Line(string Sku, int Quantity, decimal Price);

public sealed record Order(int Id, string Country, List<Line> Lines)
{
    public List<string> Notes { get; set; } = [];

    public decimal Total => Lines.Sum(line => line.Quantity * line.Price);
}

public sealed record Rule(string Pattern, int Weight);

[JsonSerializable(typeof(Order))]
public sealed partial class OrderJson : JsonSerializerContext;

public sealed class Stemmer
{
    private static readonly Lazy<Stemmer> Shared = new(() => new());
    private readonly Dictionary<string, string> _irregular = [];

    private Stemmer() => _irregular.Add("mice", "mouse");

    public static Stemmer Instance => Shared.Value;

    public string Stem(string word) => _irregular.GetValueOrDefault(word, word.TrimEnd('s'));
}

public static class Crc
{
    private static readonly Lock Gate = new();
    private static uint[]? s_table;

    public static uint[] Table
    {
        get
        {
            lock (Gate)
            {
                if (s_table is null)
                {
                    s_table = new uint[256];
                    for (var i = 0u; i < 256; i++)
                        s_table[i] = i * 0x04C11DB7;
                }
            }

            return s_table;
        }
    }
}

public sealed class Tokenizer(string text)
{
    private int _position;

    public bool AtEnd => _position >= text.Length;

    public char Next() => text[_position++];
}

public static partial class Text
{
    private static readonly Regex Word = new(@"\w+", RegexOptions.Compiled);
    private static readonly HashSet<string> StopWords = new(StringComparer.OrdinalIgnoreCase) { "the", "a" };
    private static readonly FrozenDictionary<char, string> Escapes = new Dictionary<char, string> { ['<'] = "&lt;" }.ToFrozenDictionary();
    private static readonly SearchValues<char> Vowels = SearchValues.Create("aeiou");
    private static readonly char[] Separators = [',', ';'];
    private static readonly string[] Months = ["jan", "feb"];
    private static readonly CultureInfo Dutch = CultureInfo.GetCultureInfo("nl-NL");
    private static readonly Dictionary<string, Func<int, int, int>> Operators = new() { ["+"] = (a, b) => a + b, ["max"] = Math.Max };
    private static string s_neverSet = "-";

    [GeneratedRegex(@"\d+")]
    private static partial Regex Digits();

    [DistributedTask] public static string[] Words(string line) =>
        [.. Word.Matches(line).Select(m => m.Value).Where(w => !StopWords.Contains(w))];
    [DistributedTask] public static string Mask(string line) => Digits().Replace(line, m => new string('#', m.Length));
    [DistributedTask] public static string[] Fields(string line) => line.Split(Separators, StringSplitOptions.TrimEntries);
    [DistributedTask] public static int FirstVowel(string word) => word.AsSpan().IndexOfAny(Vowels);
    [DistributedTask] public static int Month(string name) => Array.IndexOf(Months, name) + 1;
    [DistributedTask] public static decimal Amount(string text) => decimal.Parse(text, Dutch);
    [DistributedTask] public static string Stem(string word) => Stemmer.Instance.Stem(word);
    [DistributedTask] public static string Join(string[] parts) => string.Join(s_neverSet, parts);
    [DistributedTask] public static int Calculate(string name, [Capture] int a, [Capture] int b) => Operators[name](a, b);
    [DistributedTask] public static int Score(string line, [Capture] List<Rule> rules) =>
        rules.Where(r => Regex.IsMatch(line, r.Pattern)).Sum(r => r.Weight);
    [DistributedTask] public static string Mirror(string line) =>
        string.Create(line.Length, line, (span, source) => { source.CopyTo(span); span.Reverse(); });

    [DistributedTask]
    public static string Escape(string line, [Capture] string prefix)
    {
        var text = new StringBuilder(prefix);
        foreach (var c in line)
            text.Append(Escapes.TryGetValue(c, out var escaped) ? escaped : c);
        return text.Replace("\t", " ").ToString();
    }

    [DistributedTask]
    public static int Filtered(string line, [Capture] HashSet<string> extra)
    {
        var ignored = new HashSet<string>(StopWords);
        ignored.UnionWith(extra);
        var words = line.Split(' ').ToHashSet();
        words.ExceptWith(ignored);
        return words.Count;
    }

    [DistributedTask]
    public static int Letters(string line)
    {
        var (tokens, count) = (new Tokenizer(line), 0);
        while (!tokens.AtEnd)
            count += char.IsLetter(tokens.Next()) ? 1 : 0;
        return count;
    }

    [DistributedTask]
    public static IEnumerable<string> Lines(string text)
    {
        using var reader = new StringReader(text);
        while (reader.ReadLine() is { } line)
            yield return line;
    }
}

public static partial class Documents
{
    private static readonly JsonSerializerOptions Json = CreateOptions();
    private static readonly XNamespace Atom = "http://www.w3.org/2005/Atom";
    private static readonly JsonObject Template = new() { ["version"] = 1 };

    private static JsonSerializerOptions CreateOptions()
    {
        var options = new JsonSerializerOptions(JsonSerializerDefaults.Web);
        options.Converters.Add(new JsonStringEnumConverter());
        return options;
    }

    [DistributedTask] public static string Write(Order order) => JsonSerializer.Serialize(order, Json);
    [DistributedTask] public static string Indent(Order order) =>
        JsonSerializer.Serialize(order, new JsonSerializerOptions(Json) { WriteIndented = true });
    [DistributedTask] public static string? Title(string xml) => XDocument.Parse(xml).Root?.Element(Atom + "title")?.Value;

    [DistributedTask]
    public static Order Read(string json, [Capture] List<string> notes)
    {
        var order = JsonSerializer.Deserialize<Order>(json, Json)!;
        order.Notes.AddRange(notes);
        return order;
    }

    [DistributedTask]
    public static Order ReadGenerated(string json)
    {
        var order = JsonSerializer.Deserialize(json, OrderJson.Default.Order)!;
        order.Lines.RemoveAll(line => line.Quantity == 0);
        return order;
    }

    [DistributedTask]
    public static string Stamp(int id, [Capture] Dictionary<string, string> tags)
    {
        var node = Template.DeepClone().AsObject();
        foreach (var (key, value) in tags)
            node[key] = value;
        node.Add("id", id);
        return node.ToJsonString(Json);
    }
}

public static partial class Bytes
{
    private static readonly ArrayPool<byte> Pool = ArrayPool<byte>.Create();
    private static readonly byte[] Magic = [0x1f, 0x8b];

    [DistributedTask] public static string Digest(string text) => Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(text)));
    [DistributedTask] public static byte[] Sign(byte[] data, [Capture] byte[] key) => HMACSHA256.HashData(key, data);
    [DistributedTask] public static bool IsZipped(byte[] data) => data.AsSpan().StartsWith(Magic);
    [DistributedTask] public static uint Checksum(byte[] data) => data.Aggregate(0u, (crc, b) => Crc.Table[(crc ^ b) & 255]);
    [DistributedTask] public static int Header(int offset, [Capture] Broadcast<byte[]> file) =>
        BinaryPrimitives.ReadInt32BigEndian(file.Value.AsSpan(offset));

    [DistributedTask]
    public static int Rented(string text)
    {
        var buffer = ArrayPool<byte>.Shared.Rent(text.Length * 3);
        try
        {
            return Encoding.UTF8.GetBytes(text, buffer);
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }

    [DistributedTask]
    public static void OwnPool(int size)
    {
        var buffer = Pool.Rent(size);
        Magic.CopyTo(buffer, 0);
        buffer[2] = 8;
        Pool.Return(buffer, clearArray: true);
    }

    [DistributedTask]
    public static byte[] Compress(byte[] data, [Capture] byte[] header)
    {
        using var output = new MemoryStream();
        output.Write(header, 0, header.Length);
        using (var zip = new GZipStream(output, CompressionLevel.Fastest))
            zip.Write(data);
        return output.ToArray();
    }

    [DistributedTask]
    public static async Task<long> Size(string path, CancellationToken token)
    {
        await using var file = File.OpenRead(path);
        return (await SHA256.HashDataAsync(file, token)).Length + file.Length;
    }
}
