using System.Globalization;
using System.Text;
using SafeTasks.Behaviour;

namespace SafeTasks.Runtime.Tests.Files;

/// <summary>Properties over seeds 1, 2, 3…, so that a failure repeats. <c>SAFETASKS_SEEDS=50</c> runs fifty times as many.</summary>
public sealed class CutTests : ReadLinesTestBase
{
    private static readonly int Factor =
        int.Parse(Environment.GetEnvironmentVariable("SAFETASKS_SEEDS") ?? "1", CultureInfo.InvariantCulture);

    private static readonly string[] Endings = ["\n", "\r\n", "\r"];

    // Among them are characters with the byte of a line ending inside, a byte-order mark, and breaks that do not end a line.
    private static readonly string[] Letters =
    [
        "a", "Z", " ", "\t", "é", "ж", "表", "ソ", "😀", "\u0A0D", "\u0D0A", "\u0A00", "\u0100", "\U00010A0A",
        "\uFEFF", "\u2028", "\u0085",
    ];

    private static readonly (string Name, bool IsMarked)[] Encodings =
    [
        ("utf-8", false), ("utf-8", true), ("utf-16", true), ("utf-16BE", true), ("utf-32", true), ("utf-32BE", true),
        ("utf-16", false), ("utf-32BE", false), ("windows-1252", false), ("ibm037", false), ("shift_jis", false), ("gb18030", false),
        ("big5", false), ("euc-jp", false), ("iso-2022-jp", false),
    ];

    [Fact]
    public async Task A_cut_at_every_byte_gives_each_line_once_and_in_order()
    {
        for (var seed = 1; seed <= 4 * Encodings.Length * Factor; seed++)
        {
            var random = new Random(seed);
            var (text, bytes, given) = RandomFile(random, seed, lines: random.Next(8), maxLetters: 4);
            Folder.Write("a.txt", bytes);

            AssertSeed(seed, Split(text), await ReadAsync("a.txt", given, partitions: bytes.Length + 1));
        }
    }

    [Fact]
    public async Task Any_cut_of_long_lines_in_several_files_gives_each_line_once_and_in_order()
    {
        for (var seed = 1; seed <= 2 * Encodings.Length * Factor; seed++)
        {
            var random = new Random(seed);
            List<string> expected = [];
            Encoding given = null;
            foreach (var name in new[] { "a", "b", "c" })
            {
                var maxLetters = random.GetItems([3, 3_000, 40_000], 1)[0];
                (var text, var bytes, given) = RandomFile(random, seed, lines: random.Next(120_000 / maxLetters), maxLetters);
                Folder.Write(name, random.Next(4) == 0 ? TempFolder.Gzip(bytes) : bytes);
                expected.AddRange(Split(text));
            }

            AssertSeed(seed, expected, await ReadAsync(".", given, partitions: random.Next(3) == 0 ? null : random.Next(1, 40)));
        }
    }

    [Fact]
    public async Task An_invalid_byte_is_found_on_its_line_wherever_the_cuts_fall()
    {
        for (var seed = 1; seed <= 20 * Factor; seed++)
        {
            var random = new Random(seed);
            var before = RandomText(random, Letters, lines: random.Next(seed % 2 == 0 ? 10 : 20_000), maxLetters: 8) + "x";
            var bytes = Encoding.UTF8.GetBytes(before);
            Folder.Write("a.txt", [.. bytes, 0xFF, .. Encoding.UTF8.GetBytes(RandomText(random, Letters, lines: 5, maxLetters: 8))]);

            var refusal = await RefusalAsync("a.txt", partitions: random.Next(1, 20));

            Assert.Contains($"line {Split(before).Count} (byte {bytes.Length})", refusal);
        }
    }

    [Fact]
    public async Task A_line_ending_that_straddles_two_blocks_is_one_ending()
    {
        // With lines of an odd length, some pair is split by blocks of any power of two.
        Folder.Write("a.txt", string.Concat(Enumerable.Repeat("x\r\n", 200_000)));

        AssertLines(Enumerable.Repeat("x", 200_000), await ReadAsync("a.txt", partitions: 1));
    }

    [Fact]
    public async Task Any_separator_gives_what_Split_gives_wherever_the_cuts_fall()
    {
        string[] separators = ["\n", "\r\n", "\n\n", "||", "aba", "aab", "\0", "\\", "表", "😀", "\u0A00\u0A00", "|aba|aba|"];
        for (var seed = 1; seed <= 11 * Encodings.Length * Factor; seed++)
        {
            var random = new Random(seed);
            var separator = separators[random.Next(separators.Length)];
            string[] pieces = [.. separator.EnumerateRunes().Select(rune => $"{rune}"), separator, separator, "ソ", "\r", "\u0A0A"];
            var isLong = seed % 11 == 0;
            var (name, isMarked) = Encodings[seed % Encodings.Length];
            var encoding = Named(name);
            pieces = Array.FindAll(pieces, piece => encoding.GetString(encoding.GetBytes(piece)) == piece);
            var text = string.Concat(random.GetItems(pieces, random.Next(isLong ? 100_000 : 25)));

            // The mark of UTF-16 and then a NUL are the mark of UTF-32.
            text = isMarked && name == "utf-16" ? text.TrimStart('\0') : text;
            byte[] bytes = [.. isMarked ? encoding.Preamble : [], .. encoding.GetBytes(text)];
            var expected = text.Split(separator).ToList();
            if (expected[^1].Length == 0)
                expected.RemoveAt(expected.Count - 1);

            var partitions = isLong ? random.Next(1, 9) : bytes.Length + 1;
            var lines = Engine.ReadLines(Folder.Write("a.txt", bytes), encoding, partitions, separator);
            AssertSeed(seed, expected, await lines.CollectAsync());
        }
    }

    [Theory]
    [InlineData("utf-8", "FF", null)]
    [InlineData("utf-8", "E282", "||")]
    [InlineData("utf-16", "00D8", "\n\n")]
    [InlineData("utf-16BE", "D800", null)]
    [InlineData("utf-32", "FFFFFFFF", "\u001e")]
    [InlineData("us-ascii", "E9", "\n")]
    [InlineData("shift_jis", "81", null)]
    [InlineData("gb18030", "8130", null)]
    [InlineData("big5", "A4", "\t")]
    [InlineData("euc-jp", "A4", null)]
    [InlineData("iso-2022-jp", "1B24422F7E1B2842", null)]
    public async Task Each_damaged_line_is_set_aside_with_its_number_wherever_the_cuts_fall(string name, string hex, string? separator)
    {
        var encoding = Named(name);
        for (var seed = 1; seed <= 3 * Factor; seed++)
        {
            var random = new Random(seed);
            var numbers = Enumerable.Range(1, 40_000).ToLookup(number => random.Next(300) == 0 || number == 40_000);
            var damaged = numbers[true].ToHashSet();
            var bytes = Enumerable.Range(1, 40_000).SelectMany(number => (byte[])
            [
                .. encoding.GetBytes($"{number}"),
                .. damaged.Contains(number) ? Convert.FromHexString(hex) : [],
                .. encoding.GetBytes(separator ?? Endings[random.Next(Endings.Length)]),
            ]).ToArray();
            var path = Folder.Write("a.txt", seed % 3 == 0 ? TempFolder.Gzip(bytes) : bytes);
            var failed = new FailedRows(max: 1000);

            var lines = Engine.ReadLines(path, encoding, random.Next(1, 30), separator).SkipFailedRows<InvalidDataException>(failed);

            AssertSeed(seed, [.. numbers[false].Select(number => $"{number}")], await lines.CollectAsync());
            Assert.Equal(numbers[true], failed.Select(row => (int)row.Line).Order());
            Assert.All(failed, row => Assert.StartsWith($"{row.Line}\uFFFD", row.Text, StringComparison.Ordinal));
        }
    }

    [Fact]
    public async Task A_run_of_a_separator_that_overlaps_itself_is_counted_from_its_start()
    {
        var path = Folder.Write("a.txt", [.. Enumerable.Repeat((byte)'|', 300_001), .. "a||b||"u8, 0xFF]);

        var error = await Assert.ThrowsAsync<SafeTaskFailedException>(() => Engine.ReadLines(path, null, 7, "||").CountAsync());

        Assert.Equal(150_003, error.Line);
    }

    private static void AssertSeed(int seed, List<string> expected, IReadOnlyList<string> actual) =>
        Assert.True(expected.SequenceEqual(actual), $"Seed {seed} gives other lines than were written.");

    private static List<string> Split(string text)
    {
        List<string> lines = [];
        using var reader = new StringReader(text);
        while (reader.ReadLine() is { } line)
            lines.Add(line);

        return lines;
    }

    private static (string Text, byte[] Bytes, Encoding Given) RandomFile(Random random, int seed, int lines, int maxLetters)
    {
        var (name, isMarked) = Encodings[seed % Encodings.Length];
        var encoding = Named(name);
        var letters = Array.FindAll(Letters, letter => encoding.GetString(encoding.GetBytes(letter)) == letter);
        var text = RandomText(random, letters, lines, maxLetters);
        byte[] bytes = [.. isMarked ? encoding.Preamble : [], .. encoding.GetBytes(text)];
        return (text, bytes, isMarked || name == "utf-8" ? null : encoding);
    }

    private static string RandomText(Random random, string[] letters, int lines, int maxLetters)
    {
        var text = new StringBuilder();
        for (var line = 0; line < lines; line++)
        {
            text.AppendJoin("", random.GetItems(letters, random.Next(maxLetters)));
            if (line < lines - 1 || random.Next(2) == 0)
                text.Append(Endings[random.Next(Endings.Length)]);
        }

        // At the very start, this would be the file's mark.
        return text.ToString().TrimStart('\uFEFF');
    }
}
