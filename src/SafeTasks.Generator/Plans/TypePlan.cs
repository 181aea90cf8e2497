using Microsoft.CodeAnalysis;
using SafeTasks.Generator.State;
using SafeTasks.Shapes;

namespace SafeTasks.Generator.Plans;

/// <summary>How one type ships. It refers to those inside it by <see cref="Edges"/>, so recursive types need no special care.</summary>
internal abstract class TypePlan(ITypeSymbol type, IEnumerable<Edge> edges, IEnumerable<Fault> faults)
{
    public ITypeSymbol Type { get; } = type;

    public IReadOnlyList<Edge> Edges { get; } = [.. edges];

    /// <summary>What is wrong with this type itself, whatever its edges lead to.</summary>
    public IReadOnlyList<Fault> Faults { get; } = [.. faults];
}

/// <summary>A step from a type to one inside it.</summary>
/// <param name="Step">How a path shows it: <c>.Name</c>, <c>[]</c>, or nothing.</param>
/// <param name="Type">Where it leads.</param>
/// <param name="Member">The member that it goes through, if any.</param>
/// <param name="Plan">Overrides the type's own plan, as a member's <c>[MessagePackFormatter]</c> does.</param>
internal sealed record Edge(string Step, ITypeSymbol Type, StateMember? Member = null, TypePlan? Plan = null)
{
    /// <summary>Whether its values are of the type itself, and never of a found subtype.</summary>
    public bool IsExact { get; init; }

    /// <summary>The assembly of the member that holds the value, which may have collection classes of its own.</summary>
    public IAssemblySymbol? Home { get; init; }
}

/// <summary>
/// What only a generated file can spell. A plan gives an expression as a format, whose holes are these, types, attribute arguments,
/// an <see cref="AdapterKind"/>, an <see cref="Initializer"/>, a parameter for its default, further formats, or plain text.
/// </summary>
internal enum Hole
{
    Formatters,
    EverydayFormatters,

    /// <summary>The formatters of the plan's edges.</summary>
    Inner,
}

/// <summary>A type that the runtime has a formatter for.</summary>
internal sealed class BuiltInPlan(ITypeSymbol type, string wireName, FormattableString formatter, params IEnumerable<Edge> edges)
    : TypePlan(type, edges, [])
{
    /// <summary>Its name in a shape.</summary>
    public string WireName { get; } = wireName;

    /// <summary>The formatter's expression. See <see cref="Hole"/>.</summary>
    public FormattableString Formatter { get; } = formatter;

    /// <summary>What the shape says instead of <see cref="WireName"/>, for an enum or a type that another assembly published.</summary>
    public WireType? WireType { get; init; }

    /// <summary>Whether the expression only names an existing formatter, and so need not be kept in a field.</summary>
    public bool IsReady { get; init; }

    /// <summary>The generated class that the expression names, for a type of a library that the runtime does not reference.</summary>
    public AdapterKind? Adapter => Formatter.GetArguments().OfType<AdapterKind?>().FirstOrDefault();

    /// <summary>Null unless it is one of the everyday types.</summary>
    public EverydayIdentity? Everyday { get; init; }

    /// <summary>A plan whose formatter is the property of <c>Formatters</c> that has the wire name.</summary>
    public static BuiltInPlan Ready(ITypeSymbol type, string name) => new(type, name, $"{Hole.Formatters}.{name}") { IsReady = true };
}

/// <summary>A type that gets a generated formatter.</summary>
internal abstract class GeneratedPlan(ITypeSymbol type, Placement placement, IEnumerable<Edge> edges, IEnumerable<Fault> faults)
    : TypePlan(type, edges, placement.Fault is { } fault ? faults.Append(fault) : faults)
{
    public Placement Placement { get; } = placement;
}

internal sealed class RefusedPlan(ITypeSymbol type, Fault fault) : TypePlan(type, [], [fault]);

/// <summary>What a type has to ship whatever becomes of the rest. See <see cref="ShippingRules.DraftFor"/>.</summary>
internal sealed class DraftPlan(ITypeSymbol type, IEnumerable<Edge> edges, IEnumerable<Fault> faults, Placement placement)
    : TypePlan(type, edges, faults.Append(placement.Fault).OfType<Fault>())
{
    /// <summary>The members that are refused as values, and do not stop the type, if they cannot ship.</summary>
    public IReadOnlyList<Edge> Tolerated { get; init; } = [];
}
