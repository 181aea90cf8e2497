using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.State;

/// <summary>Lists the state of a whole class hierarchy, and notes what cannot be seen of it.</summary>
internal sealed class StateReader(INamedTypeSymbol type, StateRules rules)
{
    private readonly TypeOrigins _origins = rules.Origins;
    private readonly List<INamedTypeSymbol> _trusted = [];
    private readonly List<Fault> _faults = [];
    private readonly List<(INamedTypeSymbol, IReadOnlyList<string>)> _checked = [];
    private readonly List<StateMember> _hiddenEvents = [];

    public TypeState Read()
    {
        var levels = new List<IReadOnlyList<StateMember>>();
        foreach (var level in type.SelfAndBases().Where(HoldsState))
        {
            if (!level.IsSameAs(type) && InheritedCollections.ItemsOf(level, rules) is { } items)
            {
                levels.Insert(0, [items]);
                break;
            }

            levels.Insert(0, _origins.IsForeign(level) || level is IErrorTypeSymbol ? ReadForeign(level) : ReadSource(level));
        }

        if (type.HasAttribute("System.Runtime.CompilerServices.InlineArrayAttribute"))
            _faults.Add(Fault.Loss("is an inline array, of which only the first item is a field", "Ship an ordinary array."));
        if (_trusted.Count == 0)
            return new(levels, _faults, _checked, _hiddenEvents, Constructor: null);

        var (properties, constructor) = PublicState.Read(type, _trusted, [.. levels.SelectMany(level => level)], rules);
        return new([.. levels, properties], _faults, _checked, _hiddenEvents, constructor);
    }

    /// <summary>Whether a class of Microsoft's shows nothing but auto-properties, as ASP.NET Core's <c>IdentityUser</c> does.</summary>
    public static bool IsPlainData(ITypeSymbol type)
    {
        var levels = type.SelfAndBases().Where(HoldsState).ToList();
        return type.TypeKind == TypeKind.Class
            && levels.TrueForAll(level => level.ContainingAssembly?.Name.StartsWith("Microsoft.", StringComparison.Ordinal) == true)
            && levels.SelectMany(VisibleState.HandWrittenMembers).All(member => member.Name == nameof(ToString))
            && levels.Exists(level => level.GetMembers().Any(member => member is IPropertySymbol { IsStatic: false, IsAbstract: false }));
    }

    private static bool HoldsState(INamedTypeSymbol level) =>
        level.SpecialType is not (SpecialType.System_Object or SpecialType.System_ValueType) && !level.Is("System.EventArgs");

    private List<StateMember> ReadSource(INamedTypeSymbol level)
    {
        var members = SourceState.Read(level);
        bool IsHiddenEvent(StateMember member) => member.Symbol is IEventSymbol own && HidingAttributes.OnFieldOf(own, rules) is not null;

        _hiddenEvents.AddRange(members.Where(IsHiddenEvent));
        members.RemoveAll(_hiddenEvents.Contains);
        var generated = members.Where(member => !member.IsIgnored && _origins.IsGenerated(member.Symbol));
        _faults.AddRange(generated.Select(member => Fault.Loss(
            "is added by another source generator, and generators cannot see each other's output",
            $"Give {type.Name} a [MessagePackFormatter].", member)));

        // Only an analyzer sees such a member, and analyzers can be switched off.
        return level.IsPartial() ? Checked(level, members) : members;
    }

    private List<StateMember> ReadForeign(INamedTypeSymbol level)
    {
        if (FaultOf(level) is { } fault)
        {
            Report(level, fault);
            return [];
        }

        if (rules.AllStateOf(level) is { } all)
            return Checked(level, all);

        var isOpaque = PublicState.IsOpaque(level, _origins);
        var visible = VisibleState.Read(level, rules);
        if (rules.TrustsPublicState(level, type))
        {
            if (isOpaque)
                _trusted.Add(level);
            return visible;
        }

        if (isOpaque)
        {
            Report(level, new(FaultKind.MayBeRefused,
                $"comes from {level.ContainingAssembly.Name}, whose private fields cannot be read from a reference assembly, "
                + "so it is refused if it has any",
                "Reference the assembly itself, give the type a formatter, or vouch that its public members are all of its state "
                + $"with {TypeOrigins.Vouching(level)}."));
        }

        return Checked(level, visible);
    }

    private Fault? FaultOf(INamedTypeSymbol level)
    {
        if (level is IErrorTypeSymbol)
            return new(FaultKind.Unknown, "the generator cannot see", "Declare it in source.");
        if (VisibleState.IsFSharpUnion(level) && !rules.ReadsFSharpUnion(level))
            return Fault.Loss("is an F# union", TypeOrigins.GiveFormatter);
        if (!_origins.IsFramework(level) || _origins.IsVouchedFor(level) || IsPlainData(level))
            return null;

        return Fault.Loss("keeps its state in private fields of the framework", _origins.Advice(type,
            $"Hold the data in a member instead of deriving from {level.Name}, or give {type.Name} a [MessagePackFormatter]."));
    }

    private void Report(INamedTypeSymbol level, Fault fault) => _faults.Add(
        level.IsSameAs(type) ? fault : fault with { Problem = $"derives from {TypeNames.Display(level)}, which {fault.Problem}" });

    private List<StateMember> Checked(INamedTypeSymbol level, List<StateMember> members)
    {
        _checked.Add((level, [.. members.Select(member => member.FieldName!)]));
        return members;
    }
}
