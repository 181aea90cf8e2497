namespace SafeTasks.Hangfire.Analyzers.Contracts;

/// <summary>Which scalar types read every value that JSON holds for another.</summary>
internal static class Scalars
{
    // The whole numbers that a type holds exactly.
    private static readonly Dictionary<string, (decimal Least, decimal Most)> Ranges = new()
    {
        ["SByte"] = (sbyte.MinValue, sbyte.MaxValue),
        ["Byte"] = (byte.MinValue, byte.MaxValue),
        ["Int16"] = (short.MinValue, short.MaxValue),
        ["UInt16"] = (ushort.MinValue, ushort.MaxValue),
        ["Int32"] = (int.MinValue, int.MaxValue),
        ["UInt32"] = (uint.MinValue, uint.MaxValue),
        ["Int64"] = (long.MinValue, long.MaxValue),
        ["UInt64"] = (ulong.MinValue, ulong.MaxValue),
        ["Single"] = (-(1 << 24), 1 << 24),
        ["Double"] = (-(1L << 53), 1L << 53),
        ["Decimal"] = (decimal.MinValue, decimal.MaxValue),
        ["BigInteger"] = (decimal.MinValue, decimal.MaxValue),
    };

    public static bool Reads(string reader, string stored) => (stored, reader) switch
    {
        _ when stored == reader => true,
        (not "Bytes", "String") or ("Single", "Double") or ("DateTime", "DateTimeOffset") or ("DateOnly", "DateTime") => true,
        ("Single" or "Double" or "Decimal" or "BigInteger", _) => false,
        _ => Ranges.TryGetValue(stored, out var range) && Holds(reader, range.Least) && Holds(reader, range.Most),
    };

    public static bool Holds(string reader, decimal number) =>
        Ranges.TryGetValue(reader, out var range) && number >= range.Least && number <= range.Most;
}
