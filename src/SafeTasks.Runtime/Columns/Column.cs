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
}

/// <summary>One member of a row, as a table sees it.</summary>
public sealed class Column(string name, ColumnKind kind, bool isNullable = false, bool isOptional = false)
{
    internal string Name { get; } = name;

    internal ColumnKind Kind { get; } = kind;

    internal bool IsNullable { get; } = isNullable;

    /// <summary>Whether a table may lack the column, because the member has a default.</summary>
    internal bool IsOptional { get; } = isOptional;
}
