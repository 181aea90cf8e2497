using System.Collections;
using System.Numerics;
using System.Text;

public enum Small : byte { A = 1, Alias = 1, B = 255 }
public enum Signed : sbyte { Low = -128 }
[Flags] public enum Wide : ulong { Top = 1UL << 63, Bottom = 1 }
public enum Empty : long { }

public static partial class Samples
{
    static bool[] Booleans => [true, false];
    static (sbyte, byte, short, ushort, int, uint, long) Lowest => (-128, 0, short.MinValue, 0, int.MinValue, 0, long.MinValue);
    static (sbyte, byte, short, ushort, int, uint, ulong) Highest => (127, 255, 32767, 65535, int.MaxValue, uint.MaxValue, ulong.MaxValue);
    static (nint, nuint) Native => (nint.MinValue, nuint.MaxValue);
    static Int128[] Int128s => [Int128.MinValue, -1, 0, Int128.MaxValue];
    static UInt128 UInt128Max => UInt128.MaxValue;
    static BigInteger[] BigIntegers => [0, -1, 128, BigInteger.Pow(7, 500), -BigInteger.Pow(2, 64)];
    static List<Half[]> EveryHalf => [.. Enumerable.Range(0, 65536).Select(i => BitConverter.UInt16BitsToHalf((ushort)i)).Chunk(64)];
    static float[] Singles => [-0f, float.NaN, float.Epsilon, float.NegativeInfinity, BitConverter.UInt32BitsToSingle(0x7F800001)];
    static double[] Doubles => [-0d, double.NaN, double.MaxValue, 0.1, BitConverter.UInt64BitsToDouble(0x7FF0000000000001)];
    static decimal[] Decimals => [1.50m, 0.000m, decimal.MinValue, -7.9228162514264337593543950335m, -1e-28m, new(0, 0, 0, true, 5)];
    static Complex ComplexNumber => new(-0d, double.NaN);
    static (Vector2, Vector3, Vector4, Quaternion, Plane) Vectors =>
        (new(1, 2), new(3, 4, 5), Vector4.One, new(6, 7, 8, 9), new(1, 2, 3, 4));
    static (Matrix3x2, Matrix4x4) Matrices => (Matrix3x2.CreateRotation(1), Matrix4x4.CreateTranslation(1, 2, 3));

    static char[] Chars => ['\0', 'é', '\ud800', '\uffff'];
    static Rune[] Runes => [new('a'), new(0x1F600)];
    static string?[] Strings => [null, "", "\0", "é😀", "\ud800", "a\udc00", "\udc00\ud800", "😀\ud83d", "\ufeffx", new('ü', 70_000)];
    static Guid[] Guids => [Guid.Empty, Guid.AllBitsSet, new("0f8fad5b-d9cb-469f-a165-70867728950e")];
    static Version?[] Versions => [null, new(), new(1, 2), new(1, 2, 0), new(1, 2, 3, int.MaxValue)];
    static Uri?[] Uris =>
    [
        null, new("https://EXAMPLE.org:443/a/../b%20c?q=é#f"), new("a/b", UriKind.Relative), new("", UriKind.Relative),
        new("/root/page", UriKind.Relative), new("file:///tmp/x"), new(new Uri("https://example.org/a/"), "../c"), new("urn:x:y"),
        new(Path.GetFullPath("file")), new("//host/share", UriKind.Relative), new(@"\\host\share"),
    ];

    static DateTime[] DateTimes =>
    [
        DateTime.MinValue, DateTime.MaxValue, new(1, DateTimeKind.Utc), new(DateTime.MaxValue.Ticks, DateTimeKind.Utc),
        DateTime.UnixEpoch.AddTicks(-1), new(638_000_000_000_000_001, DateTimeKind.Local), new(2024, 1, 2, 3, 4, 5),
    ];
    static DateTimeOffset[] Offsets => [DateTimeOffset.MinValue, DateTimeOffset.MaxValue, new(638_000_000_000_000_001, new(-5, -45, 0))];
    static (DateOnly, DateOnly, TimeOnly, TimeSpan) Times => (DateOnly.MinValue, DateOnly.MaxValue, TimeOnly.MaxValue, TimeSpan.MinValue);

    static (Small, Small, Signed, Wide, Empty, DayOfWeek?) Enums =>
        (Small.B, (Small)7, Signed.Low, Wide.Top | Wide.Bottom, (Empty)(-1), null);
    static (int?, int?, (int, string)?, Guid?) Nullables => (null, 0, (1, "a"), Guid.Empty);
    static (int A, int B, int C, int D, int E, int F, int G, string H, int I) LongTuple => (1, 2, 3, 4, 5, 6, 7, "8", 9);
    static (int, int, int, int, int, int, int, int) EightItems => (1, 2, 3, 4, 5, 6, 7, 8);
    static ValueTuple<int> OneItem => new(1);
    static Tuple<int, Tuple<string>?>?[] ClassTuples => [null, new(1, null), new(2, new("a"))];
    static Tuple<int, int, int, int, int, int, int, Tuple<int>> LongClassTuple => Tuple.Create(1, 2, 3, 4, 5, 6, 7, 8);
    static KeyValuePair<string?, int[]> Pair => new(null, [1]);

    static byte[]?[] Bytes => [null, [], [1, 2], new byte[70_000]];
    static BitArray Bits => new([true, false, true]);
    static int[][]?[] Jagged => [null, [[], [1, 2]]];
    static string?[,] Grid => new[,] { { "a", null, "c" }, { "d", "e", "f" } };
    static byte[,,] Cube => new byte[,,] { { { 1, 2 } }, { { 3, 4 } } };
    static int[,][] EmptyGridOfArrays => new int[0, 5][];
    static double[,] LargeGrid => new double[20, 30];
    static (long[], List<float>, char[], Half[]) Blocks =>
        ([.. Enumerable.Range(-64, 128).Select(i => (long)i)], [.. Enumerable.Repeat(float.NaN, 500)], new char[128], new Half[127]);
    static (Memory<int>, ReadOnlyMemory<char>, Memory<byte>, ReadOnlyMemory<string>) Memories =>
        (new[] { 1, 2, 3 }.AsMemory(1), "hello".AsMemory(1, 3), new byte[] { 1, 2, 3 }.AsMemory(0, 2), default);
    static ArraySegment<byte>?[] Segments => [null, default(ArraySegment<byte>), new([1, 2, 3], 1, 1), ArraySegment<byte>.Empty];
    static Broadcast<List<Broadcast<int?>?>> Broadcasts => Broadcast.Of<List<Broadcast<int?>?>>([null, Broadcast.Of<int?>(null)]);
}
