using System.Numerics;

namespace SafeTasks.CompilerServices;

/// <summary>Takes the values of a row for a table in some format, in the order of the columns.</summary>
public abstract class ColumnWriter
{
    internal ColumnWriter()
    {
    }

    /// <summary>The columns of the table that is being written.</summary>
    internal abstract IReadOnlyList<Column> Columns { get; }

    /// <summary>Leaves a column without a value.</summary>
    public abstract void WriteNull(int column);

    /// <summary>Writes text.</summary>
    public abstract void WriteText(int column, string value);

    /// <summary>Writes a character.</summary>
    public abstract void WriteCharacter(int column, char value);

    /// <summary>Writes true or false.</summary>
    public abstract void WriteBoolean(int column, bool value);

    /// <summary>Writes an integer.</summary>
    public abstract void WriteWholeNumber<T>(int column, T value)
        where T : struct, IBinaryInteger<T>;

    /// <summary>Writes a number that may have a fraction.</summary>
    public abstract void WriteRealNumber<T>(int column, T value)
        where T : struct, IFloatingPoint<T>;

    /// <summary>Writes a value of an enum.</summary>
    public abstract void WriteEnumeration<T>(int column, T value)
        where T : struct, Enum;

    /// <summary>Writes a GUID.</summary>
    public abstract void WriteUuid(int column, Guid value);

    /// <summary>Writes a date.</summary>
    public abstract void WriteDate(int column, DateOnly value);

    /// <summary>Writes a date and time.</summary>
    public abstract void WriteDateTime(int column, DateTime value);

    /// <summary>Writes a date and time with an offset.</summary>
    public abstract void WriteDateTimeOffset(int column, DateTimeOffset value);

    /// <summary>Writes a time of day.</summary>
    public abstract void WriteTime(int column, TimeOnly value);

    /// <summary>Writes a length of time.</summary>
    public abstract void WriteDuration(int column, TimeSpan value);

    /// <summary>Writes bytes. Flat formats have neither this nor what follows.</summary>
    public virtual void WriteBytes(int column, byte[] value) => throw new NotSupportedException();

    /// <summary>Begins a record, a list or a map, and gives the writer of its parts.</summary>
    public virtual ColumnWriter Enter<T>(int column, T value) => throw new NotSupportedException();
}
