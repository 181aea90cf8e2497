using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace SafeTasks.Shapes;

/// <summary>
/// In formats 1 and 2, a fingerprint is a hash of the shape, then an outline: which keys each composite has. From the outline a later
/// build cuts its own shape down to the writer's, and the hash proves that the rest is the same.
/// </summary>
internal static class ShapeFingerprint
{
    public const int HashLength = 8;

    public static byte[] Of(Shape shape)
    {
        var bytes = new List<byte>(Hash(shape, composite => composite.Members));
        foreach (var composite in shape.Walk())
        {
            var runs = new List<(long First, int Length)>();
            foreach (var member in composite.Members)
            {
                if (runs.Count > 0 && runs[runs.Count - 1] is var (first, length) && first + length == member.Key)
                    runs[runs.Count - 1] = (first, length + 1);
                else
                    runs.Add((member.Key, 1));
            }

            WriteNumber(bytes, runs.Count);
            foreach (var (first, length) in runs)
            {
                WriteNumber(bytes, first);
                WriteNumber(bytes, length);
            }
        }

        return [.. bytes];
    }

    /// <summary>The hash alone, in hexadecimal, for rows: they are never stored, so they need no outline.</summary>
    public static string HashOf(Shape shape) => ToHex(Hash(shape, composite => composite.Members));

    public static string ToHex(byte[] bytes) => string.Concat(bytes.Select(b => b.ToString("X2", CultureInfo.InvariantCulture)));

    /// <summary>Works out which members the writer of <paramref name="fingerprint"/> had, or why its bytes cannot be read.</summary>
    public static ShapeMatch Match(Shape current, byte[] fingerprint)
    {
        var stored = new Dictionary<Composite, IReadOnlyList<ShapeMember>>();
        var writersHash = fingerprint.Take(HashLength).ToArray();
        var position = HashLength;
        var hasUnknownKeys = false;
        current.Walk(composite =>
        {
            var kept = new List<ShapeMember>();
            for (var runs = ReadNumber(fingerprint, ref position); runs > 0 && position < fingerprint.Length && !hasUnknownKeys; runs--)
            {
                var first = ReadNumber(fingerprint, ref position);
                var length = ReadNumber(fingerprint, ref position);
                var run = composite.Members.Where(m => m.Key >= first && unchecked((ulong)(m.Key - first)) < (ulong)length).Except(kept)
                    .ToList();
                hasUnknownKeys |= run.Count != length || length == 0;
                kept.AddRange(run);
            }

            return stored[composite] = kept;
        });

        if (!hasUnknownKeys && position == fingerprint.Length && Hash(current, composite => stored[composite]).SequenceEqual(writersHash))
        {
            var required = stored.Where(pair => pair.Key.HasFields)
                .SelectMany(pair => pair.Key.Members.Except(pair.Value).Where(m => !m.IsOptional).Select(m => $"{pair.Key.Label}.{m.Name}"))
                .FirstOrDefault();
            return new(stored, required is null
                ? null
                : $"they were written before {required} existed, and {Mismatch.NoValue}")
            {
                IsEarlierShape = true,
            };
        }

        return new(stored, hasUnknownKeys
            ? "they have a capture, member, union case or enum value where this build has none"
            : "they were written by a build in which a capture or member has another name, position or type");
    }

    private static byte[] Hash(Shape shape, Func<Composite, IReadOnlyList<ShapeMember>> membersOf)
    {
        var composites = shape.Walk(membersOf);
        var numbers = composites.Select((composite, index) => (composite, index)).ToDictionary(pair => pair.composite, pair => pair.index);
        var text = new StringBuilder();
        foreach (var composite in composites)
        {
            text.Append(composite.Kind).Append(' ').Append(composite.UnderlyingType).Append('\n');
            foreach (var member in membersOf(composite))
            {
                var type = member.Type is null
                    ? ""
                    : ShapeText.Format(member.Type, inner => "@" + numbers[inner.Composite!].ToString(CultureInfo.InvariantCulture));
                text.Append(member.Key.ToString(CultureInfo.InvariantCulture)).Append(' ').Append(ShapeText.Escape(member.Name));
                text.Append(':').Append(type).Append('\n');
            }
        }

        return [.. Sha256(Encoding.UTF8.GetBytes(text.ToString())).Take(HashLength)];
    }

    private static byte[] Sha256(byte[] bytes)
    {
#if NET
        return SHA256.HashData(bytes);
#else
        using var sha = SHA256.Create();
        return sha.ComputeHash(bytes);
#endif
    }

    // Unsigned LEB128.
    private static void WriteNumber(List<byte> bytes, long number)
    {
        var rest = unchecked((ulong)number);
        for (; rest >= 0x80; rest >>= 7)
            bytes.Add((byte)((rest & 0x7F) | 0x80));
        bytes.Add((byte)rest);
    }

    // Reading past the end moves the position past it too, which fails the match.
    private static long ReadNumber(byte[] bytes, ref int position)
    {
        var number = 0L;
        for (var shift = 0; ++position <= bytes.Length; shift += 7)
        {
            number |= (bytes[position - 1] & 0x7FL) << shift;
            if (bytes[position - 1] < 0x80)
                break;
        }

        return number;
    }
}

/// <summary>The members that an earlier build wrote for each composite, and a reason if its bytes cannot be read.</summary>
internal sealed record ShapeMatch(IReadOnlyDictionary<Composite, IReadOnlyList<ShapeMember>> StoredMembers, string? Refusal)
{
    /// <summary>Whether the writer's shape is this one without some members, so that the writer is no newer than this build.</summary>
    public bool IsEarlierShape { get; init; }
}
