namespace SafeTasks.CompilerServices;

/// <summary>What a column holds. Each kind has its method on <see cref="ColumnReader"/> and on <see cref="ColumnWriter"/>.</summary>
public enum ColumnKind
{
    /// <summary>A <see cref="string"/>.</summary>
    Text,

    /// <summary>A <see cref="char"/>.</summary>
    Character,

    /// <summary>A <see cref="bool"/>.</summary>
    Boolean,

    /// <summary>An integer of any size.</summary>
    WholeNumber,

    /// <summary>A <see cref="decimal"/> or a binary floating-point number.</summary>
    RealNumber,

    /// <summary>A value of an enum.</summary>
    Enumeration,

    /// <summary>A <see cref="Guid"/>.</summary>
    Uuid,

    /// <summary>A <see cref="DateOnly"/>.</summary>
    Date,

    /// <summary>A <see cref="System.DateTime"/>.</summary>
    DateTime,

    /// <summary>A <see cref="System.DateTimeOffset"/>.</summary>
    DateTimeOffset,

    /// <summary>A <see cref="TimeOnly"/>.</summary>
    Time,

    /// <summary>A <see cref="TimeSpan"/>.</summary>
    Duration,

    /// <summary>An array of bytes.</summary>
    Bytes,

    /// <summary>A record, whose parts are its members.</summary>
    Record,

    /// <summary>A list, whose one part is its items.</summary>
    List,

    /// <summary>A dictionary, whose parts are its keys and its values.</summary>
    Map,
}

/// <summary>One member of a row, as a table sees it.</summary>
public sealed class Column(string name, ColumnKind kind, bool isNullable = false, bool isOptional = false)
{
    /// <summary>The columns within a record, a list or a map.</summary>
    public IReadOnlyList<Column> Parts { get; init; } = [];

    /// <summary>Which type of number it holds, for a format whose columns have types.</summary>
    public Type? Number { get; init; }

    /// <summary>The type that the member's <c>[Column]</c> asks for.</summary>
    public string? TypeName { get; init; }

    /// <summary>Whether it is the whole row, so that a table's only column will do whatever its name.</summary>
    public bool IsWholeRow { get; init; }

    internal string Name { get; } = name;

    internal ColumnKind Kind { get; } = kind;

    internal bool IsNullable { get; } = isNullable;

    /// <summary>Whether a table may lack the column, because the member has a default.</summary>
    internal bool IsOptional { get; } = isOptional;
}
