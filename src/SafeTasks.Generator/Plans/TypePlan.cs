using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Lowering;
using SafeTasks.Generator.Lowering.Formatters;
using SafeTasks.Generator.State;
using SafeTasks.Shapes;

namespace SafeTasks.Generator.Plans;

/// <summary>How one type ships. It refers to those inside it by <see cref="Edges"/>, so recursive types need no special care.</summary>
internal abstract class TypePlan(ITypeSymbol type)
{
    public ITypeSymbol Type { get; } = type;

    public List<Edge> Edges { get; } = [];

    /// <summary>What is wrong with this type itself, whatever its edges lead to.</summary>
    public List<Fault> Faults { get; } = [];

    /// <summary>Whether it lacks members that only <see cref="ShippingRules.PlanFor"/> decides about.</summary>
    public bool IsDraft { get; set; }

    /// <summary>Whether SafeTasks 0.1 may have laid out the type itself otherwise.</summary>
    public bool DiffersFromFormer { get; set; }

    /// <summary>Has the types inside this one planned as SafeTasks 0.1 did too.</summary>
    public TypePlan LeadingToFormerPlans()
    {
        for (var i = 0; i < Edges.Count; i++)
            Edges[i] = Edges[i] with { IsFormer = true, Plan = Edges[i].Plan?.LeadingToFormerPlans() };
        return this;
    }
}

/// <summary>A step from a type to one inside it.</summary>
/// <param name="Step">How a path shows it: <c>.Name</c>, <c>[]</c>, or nothing.</param>
/// <param name="Type">Where it leads.</param>
/// <param name="Member">The member that it goes through, if any.</param>
/// <param name="Plan">Overrides the type's own plan, as a member's <c>[MessagePackFormatter]</c> does.</param>
internal sealed record Edge(string Step, ITypeSymbol Type, StateMember? Member = null, TypePlan? Plan = null)
{
    /// <summary>Whether it leads to the type as SafeTasks 0.1 laid it out.</summary>
    public bool IsFormer { get; init; }
}

/// <summary>A type that the runtime has a formatter for.</summary>
/// <param name="type">The type.</param>
/// <param name="wireName">Its name in a shape.</param>
/// <param name="formatter">Prints the formatter's expression, given the expressions of its edges' formatters.</param>
internal sealed class BuiltInPlan(ITypeSymbol type, string wireName, Func<TypeNamer, string, string> formatter) : TypePlan(type)
{
    public string WireName { get; } = wireName;

    public Func<TypeNamer, string, string> Formatter { get; } = formatter;

    /// <summary>What the shape says instead of <see cref="WireName"/>, for an enum or a type that another assembly published.</summary>
    public WireType? WireType { get; init; }

    /// <summary>Whether the expression only names an existing formatter, and so need not be kept in a field.</summary>
    public bool IsReady { get; init; }

    /// <summary>The generated class that the expression names, for a type of a library that the runtime does not reference.</summary>
    public AdapterPlan? Adapter { get; init; }

    /// <summary>Null unless it is one of the everyday types.</summary>
    public EverydayIdentity? Everyday { get; init; }
}

/// <summary>A type that gets a generated formatter.</summary>
internal abstract class GeneratedPlan(ITypeSymbol type) : TypePlan(type)
{
    public FormatterSite Site { get; set; } = null!;
}

internal sealed class ObjectPlan(INamedTypeSymbol type) : GeneratedPlan(type)
{
    public bool IsMap { get; set; }

    public bool IsTuple { get; init; }

    public IReadOnlyList<StaticInstance> Instances { get; init; } = [];

    /// <summary>Whether its static instances are a closed list of values.</summary>
    public bool IsEnumeration { get; init; }

    /// <summary>Whether any other value is refused, because the members cannot ship.</summary>
    public bool ShipsOnlyInstances { get; init; }

    /// <summary>The classes of the hierarchy that may have other fields at run time, with those that they have here.</summary>
    public List<(INamedTypeSymbol Type, List<string> Fields)> CheckedLevels { get; } = [];

    public CachedHash? CachedHash { get; set; }

    /// <summary>The members that ship, in wire order. Each has the edge with the same index.</summary>
    public List<StateMember> Members { get; } = [];

    public List<StateMember> LeftBehind { get; } = [];

    /// <summary>Null to start from zeroed memory, and store every field directly.</summary>
    public ConstructorCall? Constructor { get; set; }
}

/// <summary>A constructor, and the member that each of its parameters is given.</summary>
internal sealed record ConstructorCall(IMethodSymbol Method, IReadOnlyList<StateMember> Arguments, bool IsProvenToStore)
{
    /// <summary>Whether it is the one that MessagePackSerializer would run.</summary>
    public bool IsMessagePacks { get; init; }

    /// <summary>Whether only reflection can call it. Then <see cref="Method"/> may belong to another compilation.</summary>
    public bool IsHidden { get; init; }
}

internal sealed class UnionPlan(ITypeSymbol type) : GeneratedPlan(type)
{
    /// <summary>Ascending. Each has the edge with the same index.</summary>
    public List<int> Keys { get; } = [];
}

internal sealed class RefusedPlan : TypePlan
{
    public RefusedPlan(ITypeSymbol type, Fault fault)
        : base(type) => Faults.Add(fault);
}
