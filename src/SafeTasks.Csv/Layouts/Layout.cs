using SafeTasks.CompilerServices;

namespace SafeTasks.Csv;

/// <summary>What the start of a file says about all of it. Every worker works it out from the same bytes.</summary>
internal sealed record Layout
{
    public required char Separator { get; init; }

    /// <summary>Records that begin on this line or above it are the title and the header.</summary>
    public required long HeaderLine { get; init; }

    public required IReadOnlyList<Column> Columns { get; init; }

    /// <summary>For each column, which cell holds it, or -1.</summary>
    public required int[] Cells { get; init; }

    /// <summary>How many cells a row must have at least.</summary>
    public required int MinWidth { get; init; }

    /// <summary>How many of its cells may hold something.</summary>
    public required int Width { get; init; }

    /// <summary>How many it may have, if the rest are empty.</summary>
    public required int MaxWidth { get; init; }

    /// <summary>Whether spaces beside separators are there for the eye, and are no part of the text.</summary>
    public required bool IsPadded { get; init; }

    /// <summary>Whether the file's form speaks for a decimal point. A decimal comma comes with another separator.</summary>
    public bool SuggestsDecimalPoint => Separator == ',' || Width == 1;

    /// <summary>Why the record's cells cannot be told to be these columns, or null.</summary>
    public string? FindMisfit(RecordReader record)
    {
        if (record.IsMalformed)
            return "A cell has text after its closing quote. Put quotes around the whole cell, and double those within it.";

        var count = record.Count;
        var fits = count >= MinWidth && count <= MaxWidth;
        for (var index = Width; fits && index < count; index++)
            fits = record[index].Trimmed.IsEmpty;

        return fits ? null : $"The row has {count} {(count == 1 ? "cell" : "cells")}, and the file has {Width} columns.";
    }
}
