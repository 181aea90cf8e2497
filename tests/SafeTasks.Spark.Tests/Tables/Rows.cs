#nullable enable
using System.Collections.Immutable;
using System.ComponentModel.DataAnnotations.Schema;

namespace SafeTasks.Spark.Tests.Tables;

public sealed record Sale(int Product, decimal Price);

public sealed record Note(int Id, string? Text);

public sealed record Plain(
    string? Text, char Letter, bool? Truth, sbyte Tiny, byte Octet, uint Count, long? Big, ulong Huge, float Rough, double Real,
    decimal Money, [property: Column(TypeName = "decimal(29,28)")] decimal Ratio, DayOfWeek Day, Guid Key, DateOnly Date, DateTime Wall,
    [property: Column(TypeName = "timestamp")] DateTime Utc, DateTimeOffset? Instant, TimeOnly Time, TimeSpan Span)
{
    public static Plain[] Samples { get; } =
    [
        new(" a,\"b\"\\\r\n\r😀\n ", ' ', true, sbyte.MinValue, 255, uint.MaxValue, long.MinValue, ulong.MaxValue, 0.1f, 0.1 + 0.2,
            -12345678901.123456789012345678m, 1m / 3, (DayOfWeek)9, Guid.NewGuid(), new(1, 1, 3), new(2024, 3, 31, 2, 30, 0, 1, 2),
            new(1500, 1, 1, 0, 0, 0, 0, 1, DateTimeKind.Utc), DateTimeOffset.UnixEpoch.AddTicks(-20_000_010),
            TimeOnly.MaxValue, new(-1234567890120)),
        new("", '#', null, 0, 0, 0, null, 0, float.NaN, double.NegativeInfinity, 99999999999999999999m, 0, DayOfWeek.Monday, Guid.Empty,
            DateOnly.MaxValue, new(9999, 12, 31), DateTime.UnixEpoch, null, TimeOnly.MinValue, TimeSpan.Zero),
        new(null, '"', false, 1, 1, 1, 1, 1, float.Epsilon, double.MaxValue, 2.5m, -1, 0, Guid.Empty,
            new(2024, 2, 29), default, DateTime.UnixEpoch, null, new(1, 2), TimeSpan.FromDays(400)),
    ];
}

public readonly record struct Point(int X, bool? Seen);

public sealed record Line(string Name, Point? At, List<decimal?> Prices);

public sealed record Order(
    Line? First, Line?[] Lines, Dictionary<string, List<Point>?>? Routes, IReadOnlyDictionary<int, Line?> ById, byte[]? Scan,
    ImmutableArray<string?[]> Words, (string Key, int Count) Top)
{
    public static Order Sample(int n)
    {
        Line? LineOf(int m) => m % 3 == 0 ? null : new($"l{m}", m % 2 == 0 ? null : new(m, m % 5 == 0 ? null : true), [m / 4m, null]);
        return new(
            LineOf(n),
            [.. Enumerable.Range(n, n % 4).Select(LineOf)],
            n % 5 == 0 ? null : new() { ["a"] = [new(n, false)], ["b"] = null, ["c"] = [] },
            Enumerable.Range(n, n % 3).ToDictionary(m => m, LineOf),
            n % 7 == 0 ? null : new byte[n % 6],
            [[], [null, $"w{n}"]],
            ($"k{n}", n));
    }
}
