using System.Collections;
using System.Globalization;
using System.Numerics;
using System.Text;
using Google.Protobuf;
using SafeTasks.Spark.Protocol;
using Literal = SafeTasks.Spark.Protocol.Expression.Types.Literal;

namespace SafeTasks.Spark;

/// <summary>Makes the parameter for a value, in the form that a column would have it.</summary>
internal static class SqlParameters
{
    private static readonly UTF8Encoding Strict = new(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);

    /// <summary>A list is a call of <c>array</c>, for which Spark finds the items' common type.</summary>
    public static Expression Encode(object? value, int number)
    {
        try
        {
            return value is IEnumerable items and not (string or byte[])
                ? new() { UnresolvedFunction = new() { FunctionName = "array", Arguments = { items.Cast<object?>().Select(Constant) } } }
                : Constant(value);
        }
        catch (NotSupportedException misfit)
        {
            throw new ArgumentException($"The value in hole {number} of the query cannot be a parameter: {misfit.Message}.");
        }
    }

    private static Expression Constant(object? value) => new() { Literal = Plain(value) };

    private static Literal Plain(object? value) => value switch
    {
        null => new() { Null = new() { Null = new() } },
        bool truth => new() { Boolean = truth },
        string or char or Enum or Guid => Text(value.ToString()!),
        sbyte or byte or short or ushort or int => new() { Integer = Convert.ToInt32(value, CultureInfo.InvariantCulture) },
        uint or long => new() { Long = Convert.ToInt64(value, CultureInfo.InvariantCulture) },
        decimal or ulong or nint or nuint or Int128 or UInt128 or BigInteger => Decimal((IFormattable)value),
        Half half => new() { Float = (float)half },
        float single => new() { Float = single },
        double real => new() { Double = real },
        byte[] bytes => new() { Binary = ByteString.CopyFrom(bytes) },
        DateOnly date => new() { Date = Times.DaysOf(date) },
        TimeOnly time => Text(time.ToString(Times.TimeOfDay, CultureInfo.InvariantCulture)),
        TimeSpan span => new() { DayTimeInterval = Exact(Times.MicrosecondsOf(span)) },
        DateTime { Kind: DateTimeKind.Utc } time => new() { Timestamp = Exact(Times.MicrosecondsOf(time)) },
        DateTime { Kind: DateTimeKind.Unspecified } time => new() { TimestampNtz = Exact(Times.MicrosecondsOf(time)) },
        DateTime => throw new NotSupportedException(Times.IsLocal),
        DateTimeOffset time => time.Offset == TimeSpan.Zero ? Plain(time.UtcDateTime) : throw new NotSupportedException(Times.HasOffset),
        _ => throw new NotSupportedException($"a {value.GetType()} is not a plain value or a list of plain values"),
    };

    private static long Exact(long? microseconds) => microseconds ?? throw new NotSupportedException(Times.TooFine);

    private static Literal Text(string text)
    {
        try
        {
            Strict.GetByteCount(text);
            return new() { String = text };
        }
        catch (EncoderFallbackException)
        {
            throw new NotSupportedException("it holds a lone surrogate, which UTF-8 cannot express");
        }
    }

    private static Literal Decimal(IFormattable number)
    {
        var text = number.ToString(null, CultureInfo.InvariantCulture);
        var precision = text.Count(char.IsAsciiDigit);
        return precision <= Decimals.MaxPrecision
            ? new() { Decimal = new() { Value = text, Precision = precision, Scale = (number as decimal?)?.Scale ?? 0 } }
            : throw new NotSupportedException("it has more than 38 digits");
    }
}
