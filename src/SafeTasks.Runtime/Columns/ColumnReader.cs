using System.Numerics;

namespace SafeTasks.CompilerServices;

/// <summary>The current row of a table in some format. Columns are numbered as the <see cref="ColumnMap{T}"/> lists them.</summary>
public abstract class ColumnReader
{
    internal ColumnReader()
    {
    }

    /// <summary>The map's columns, or the table's if the map has none of its own.</summary>
    internal abstract IReadOnlyList<Column> Columns { get; }

    /// <summary>Whether the table has an optional column.</summary>
    public abstract bool Has(int column);

    /// <summary>Whether a nullable column has no value in this row.</summary>
    public abstract bool IsNull(int column);

    /// <summary>Reads text.</summary>
    public abstract string ReadText(int column);

    /// <summary>Reads a character.</summary>
    public abstract char ReadCharacter(int column);

    /// <summary>Reads true or false.</summary>
    public abstract bool ReadBoolean(int column);

    /// <summary>Reads an integer.</summary>
    public abstract T ReadWholeNumber<T>(int column)
        where T : struct, IBinaryInteger<T>;

    /// <summary>Reads a number that may have a fraction.</summary>
    public abstract T ReadRealNumber<T>(int column)
        where T : struct, IFloatingPoint<T>;

    /// <summary>Reads a value of an enum.</summary>
    public abstract T ReadEnumeration<T>(int column)
        where T : struct, Enum;

    /// <summary>Reads a GUID.</summary>
    public abstract Guid ReadUuid(int column);

    /// <summary>Reads a date.</summary>
    public abstract DateOnly ReadDate(int column);

    /// <summary>Reads a date and time.</summary>
    public abstract DateTime ReadDateTime(int column);

    /// <summary>Reads a date and time with an offset.</summary>
    public abstract DateTimeOffset ReadDateTimeOffset(int column);

    /// <summary>Reads a time of day.</summary>
    public abstract TimeOnly ReadTime(int column);

    /// <summary>Reads a length of time.</summary>
    public abstract TimeSpan ReadDuration(int column);

    /// <summary>Reads bytes. Flat formats have neither this nor what follows.</summary>
    public virtual byte[] ReadBytes(int column) => throw new NotSupportedException();

    /// <summary>Gives the reader of a column's parts. That of a list or a map stands before the first item.</summary>
    public virtual ColumnReader Enter(int column) => throw new NotSupportedException();

    /// <summary>Moves to the next item of a list or a map.</summary>
    public virtual bool MoveNext() => throw new NotSupportedException();

    /// <summary>The error for a map whose current key equals an earlier one.</summary>
    public virtual Exception RepeatedKey() => throw new NotSupportedException();
}
