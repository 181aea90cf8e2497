using Microsoft.CodeAnalysis;
using SafeTasks.Generator.State;

namespace SafeTasks.Generator.Plans;

/// <summary>What becomes of a member.</summary>
internal enum Disposition
{
    Ships,

    /// <summary>The worker has one of its own that serves as well.</summary>
    MadeAnew,

    /// <summary>The worker does not get what it holds.</summary>
    StaysBehind,

    /// <summary>It cannot ship, so a value is refused unless this is null or empty.</summary>
    Refused,
}

/// <param name="State">The member.</param>
/// <param name="Disposition">What becomes of it.</param>
/// <param name="Reason">Why, unless it simply ships. Continues the sentence "it …".</param>
/// <param name="Edge">What is written in its place. Null if it has no place on the wire.</param>
internal sealed record MemberPlan(StateMember State, Disposition Disposition, string? Reason = null, Edge? Edge = null)
{
    public long Key { get; init; }

    public string WireName { get; init; } = "";

    /// <summary>What the reader stores in place of a sent value, if anything. See <see cref="Hole"/>.</summary>
    public FormattableString? NewValue { get; init; }

    public Fault? Fault { get; init; }

    /// <summary>The bare objects that it may hold, which travel by name.</summary>
    public IReadOnlyList<StaticInstance> Sentinels { get; init; } = [];

    /// <summary>Whether the type's own code may have to fill it on the worker.</summary>
    public bool IsMissing => Disposition == Disposition.StaysBehind;
}

/// <summary>The one way in which the reader makes an object, before it stores the fields that were sent.</summary>
internal enum Construction
{
    /// <summary>From zeroed memory. No constructor or setter runs, since a weaver may add code to them after the generator.</summary>
    Blank,

    /// <summary>By the framework's constructor, which takes all the items.</summary>
    Tuple,

    /// <summary>By the constructor that MessagePackSerializer would run.</summary>
    MessagePack,

    /// <summary>By the constructor that takes the public state for which the user vouches.</summary>
    Vouched,

    /// <summary>By a constructor, since nothing else can run the initializers of the members that stay behind.</summary>
    ForInitializers,

    /// <summary>Never. Only its static instances ship, by name.</summary>
    None,
}

/// <summary>The type's own code that is declared to fill what stays behind.</summary>
/// <param name="HasCallbacks">Whether MessagePack's callbacks run.</param>
/// <param name="Setters">The setters that MessagePackSerializer would run, each with the field that it wraps.</param>
/// <param name="Callbacks">Those for other serializers, in order, each with the class or interface that declares it.</param>
internal sealed record Restoration(
    bool HasCallbacks,
    IReadOnlyList<(StateMember Field, IPropertySymbol Property)> Setters,
    IReadOnlyList<(INamedTypeSymbol Owner, IMethodSymbol Method)> Callbacks)
{
    public static readonly Restoration None = new(HasCallbacks: false, [], []);

    /// <summary>The methods that fill, before the object is written, what its <see cref="Callbacks"/> restore it from.</summary>
    public IReadOnlyList<(INamedTypeSymbol Owner, IMethodSymbol Method)> Preparations { get; init; } = [];
}

/// <summary>Hash codes that only a constructor computes. The reader takes them from a second object, made from the same members.</summary>
internal sealed record HashRenewal(IReadOnlyList<StateMember> Fields, ConstructorCall Constructor);

/// <summary>How a class's static instances travel.</summary>
internal enum InstanceTravel
{
    /// <summary>By name and with their state, among other values of the class.</summary>
    AmongOthers,

    /// <summary>The same, and they are a closed list of values.</summary>
    WithState,

    /// <summary>They are a closed list of values that is the same in every process.</summary>
    ByName,
}

internal sealed class ObjectPlan(INamedTypeSymbol type, Placement placement, List<MemberPlan> members, IEnumerable<Fault> faults)
    : GeneratedPlan(type, placement, members.Select(member => member.Edge).OfType<Edge>(), faults)
{
    /// <summary>Those with a place on the wire come first, in its order.</summary>
    public IReadOnlyList<MemberPlan> Members { get; } = members;

    public IEnumerable<MemberPlan> Written => Members.Where(member => member.Edge is not null);

    public IReadOnlyList<MemberPlan> Unsent { get; } = members.FindAll(member => member.Disposition != Disposition.Ships);

    public Construction Construction { get; init; }

    /// <summary>Null unless the construction is by a constructor.</summary>
    public ConstructorCall? Constructor { get; init; }

    public bool IsMap { get; init; }

    public Restoration Restoration { get; init; } = Restoration.None;

    public HashRenewal? Renewal { get; init; }

    public IReadOnlyList<StaticInstance> Instances { get; init; } = [];

    public InstanceTravel InstanceTravel { get; init; }

    public IReadOnlyList<(INamedTypeSymbol Type, IReadOnlyList<string> Fields)> CheckedLevels { get; init; } = [];
}
