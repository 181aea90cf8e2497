using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Columns;

/// <summary>How a type corresponds to columns, for reading or for writing.</summary>
internal abstract record ColumnPlan;

/// <summary>A column for each member. Those that the constructor takes come first, in its order.</summary>
internal sealed record MemberColumns(IReadOnlyList<MemberColumn> Columns) : ColumnPlan;

/// <summary>A plain value, which is the only column of its table.</summary>
internal sealed record ValueColumn(MemberColumn Column) : ColumnPlan;

/// <summary>A dictionary of text, whose keys are the columns.</summary>
internal sealed record KeyColumns(bool IsNullable) : ColumnPlan;

/// <summary>Why the type cannot be columns, and what to do about it.</summary>
internal sealed record NoColumns(string Reason, string Remedy) : ColumnPlan;

/// <param name="Name">The column's name.</param>
/// <param name="Type">What it holds.</param>
/// <param name="Member">The property or field that is got or set, if one is.</param>
/// <param name="Parameter">The constructor's parameter that takes it, if one does.</param>
internal sealed record MemberColumn(string Name, ITypeSymbol Type, ISymbol? Member, IParameterSymbol? Parameter = null)
{
    public string Kind => ColumnKinds.Of(Type, nests: true) ?? ColumnKinds.Record;

    /// <summary>The type without its question mark.</summary>
    public ITypeSymbol Value => Type.NullableUnderlying() ?? Type.WithNullableAnnotation(NullableAnnotation.NotAnnotated);

    /// <summary>The members of a record, the items of a list, or the keys and values of a map.</summary>
    public IReadOnlyList<MemberColumn> Parts { get; init; } = [];

    /// <summary>What <c>[Column]</c> gives as the type.</summary>
    public string? TypeName { get; init; }
}
