using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.State;

/// <summary>Lists the state of a whole class hierarchy, base class first, and notes in the plan what cannot be seen of it.</summary>
internal sealed class TypeState(ObjectPlan plan, ShippingRules rules)
{
    private readonly TypeOrigins _origins = rules.Origins;
    private readonly List<INamedTypeSymbol> _guessed = [];

    public List<List<StateMember>> Read()
    {
        var type = (INamedTypeSymbol)plan.Type;
        var levels = new List<List<StateMember>>();
        foreach (var level in type.SelfAndBases().Where(HoldsState))
        {
            if (!level.IsSameAs(type) && InheritedCollections.ItemsOf(level, rules) is { } items)
            {
                levels.Insert(0, [items]);
                break;
            }

            levels.Insert(0, _origins.IsForeign(level) || level is IErrorTypeSymbol ? ReadForeign(level) : ReadSource(level));
        }

        // SafeTasks 0.1 ran a constructor for the initializers of members that another assembly leaves behind.
        var members = levels.SelectMany(level => level).ToList();
        if (_guessed.Count > 0 || (rules.IsFormer && members.Exists(member => member is { IsLeftBehind: true, IsInSource: false })))
        {
            (var properties, plan.Constructor) = GuessedState.Read(type, _guessed, members, rules);
            levels.Add(properties);
        }

        if (type.HasAttribute("System.Runtime.CompilerServices.InlineArrayAttribute"))
            plan.Faults.Add(Fault.Loss("is an inline array, of which only the first item is a field", "Ship an ordinary array."));
        return levels;
    }

    /// <summary>Whether a class of Microsoft's shows nothing but auto-properties, as ASP.NET Core's <c>IdentityUser</c> does.</summary>
    public static bool IsPlainData(ITypeSymbol type) =>
        type.TypeKind == TypeKind.Class && type.SelfAndBases().Where(HoldsState).ToList() is var levels
        && levels.TrueForAll(level => level.ContainingAssembly?.Name.StartsWith("Microsoft.", StringComparison.Ordinal) == true
            && VisibleState.HandWrittenMembers(level).All(member => member.Name == nameof(ToString)))
        && levels.Exists(level => level.GetMembers().Any(member => member is IPropertySymbol { IsStatic: false, IsAbstract: false }));

    private static bool HoldsState(INamedTypeSymbol level) =>
        level.SpecialType is not (SpecialType.System_Object or SpecialType.System_ValueType) && !level.Is("System.EventArgs");

    private List<StateMember> ReadSource(INamedTypeSymbol level)
    {
        var members = SourceState.Read(level);
        var generated = members.Where(member => !member.IsLeftBehind && _origins.IsGenerated(member.Symbol));
        plan.Faults.AddRange(generated.Select(member => Fault.Loss(
            "is added by another source generator, and generators cannot see each other's output",
            $"Give {plan.Type.Name} a [MessagePackFormatter].", member)));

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

        var isOpaque = GuessedState.IsOpaque(level, _origins);
        var all = rules.IsFormer || _origins.IsFramework(level) ? null : PrivateState.Read(level, rules);
        if (all is not null)
        {
            plan.DiffersFromFormer |= isOpaque || all.Exists(member => member.Privacy != Privacy.None);
            return Checked(level, all);
        }

        var visible = VisibleState.Read(level, rules);
        if (rules.IsFormer || IsVouchedFor(level))
        {
            if (isOpaque)
                _guessed.Add(level);
            return visible;
        }

        if (isOpaque)
        {
            plan.DiffersFromFormer = true;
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
        if (VisibleState.IsFSharpUnion(level))
            return Fault.Loss("is an F# union", Fault.GiveFormatter);
        if (!_origins.IsFramework(level) || _origins.IsVouchedFor(level) || IsPlainData(level))
            return null;

        return Fault.Loss("keeps its state in private fields of the framework", _origins.Advice(plan.Type,
            $"Hold the data in a member instead of deriving from {level.Name}, or give {plan.Type.Name} a [MessagePackFormatter]."));
    }

    private bool IsVouchedFor(INamedTypeSymbol level) => _origins.IsVouchedFor(level) || _origins.IsVouchedFor(plan.Type);

    private void Report(INamedTypeSymbol level, Fault fault) => plan.Faults.Add(
        level.IsSameAs(plan.Type) ? fault : fault with { Problem = $"derives from {TypeNames.Display(level)}, which {fault.Problem}" });

    private List<StateMember> Checked(INamedTypeSymbol level, List<StateMember> members)
    {
        plan.CheckedLevels.Add((level, [.. members.Select(member => member.FieldName!)]));
        return members;
    }
}
