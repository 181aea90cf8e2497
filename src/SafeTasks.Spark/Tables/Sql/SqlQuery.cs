using System.Runtime.CompilerServices;

namespace SafeTasks;

/// <summary>An interpolated string of Spark SQL, whose holes are kept apart from its text. The compiler makes it.</summary>
/// <param name="literalLength">The length of the text.</param>
/// <param name="formattedCount">The number of holes.</param>
[InterpolatedStringHandler]
public sealed class SqlQuery(int literalLength, int formattedCount)
{
    internal System.Text.StringBuilder Text { get; } = new(literalLength);

    /// <summary>Each value, with its place in the text.</summary>
    internal List<(int Offset, object? Value)> Holes { get; } = new(formattedCount);

    /// <summary>Adds text.</summary>
    public void AppendLiteral(string text) => Text.Append(text);

    /// <summary>Adds a table or a parameter. An alignment or a format is taken only so that SAFE211 can explain why it is wrong.</summary>
    public void AppendFormatted(object? value, int alignment = 0, string? format = null)
    {
        if (alignment != 0 || format is not null)
            throw new ArgumentException("A parameter is a value, and has no format or alignment.", nameof(format));

        Holes.Add((Text.Length, value));
    }
}
