using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow.Changes;
using SafeTasks.Generator.Flow.Library;

namespace SafeTasks.Generator.Flow.Statics;

internal enum StaticFaultKind
{
    /// <summary>The task leaves something in the static, for the driver or for another row.</summary>
    Written,

    /// <summary>The driver leaves something in the static for the task.</summary>
    Read,

    /// <summary>Either may be so.</summary>
    Doubtful,
}

/// <summary>A static that carries something, or may.</summary>
/// <param name="Kind">In which direction.</param>
/// <param name="Use">The task's read or write.</param>
/// <param name="Partner">The code at the other end, if it is known.</param>
internal sealed record StaticFault(StaticFaultKind Kind, Effect Use, ISymbol? Partner)
{
    public ISymbol Static => Use.Target!.Root;
}

/// <summary>Decides which of the statics that a task uses carry something to it, from it, or between its rows.</summary>
internal sealed class StaticFaults
{
    private readonly WorkerCode _code;
    private readonly Evidence _evidence;
    private readonly ILookup<ISymbol, Effect> _writes;

    private StaticFaults(WorkerCode code)
    {
        _code = code;
        var isLibrary = code.Facts.Source.Compilation.Options.OutputKind == OutputKind.DynamicallyLinkedLibrary;
        _evidence = new(code.Home, isLibrary, StartsTasks);
        _writes = code.Effects(EffectKind.Write).Where(write => write.Target!.IsStatic)
            .ToLookup(write => write.Target!.Root, (IEqualityComparer<ISymbol>)SymbolEqualityComparer.Default);
    }

    private StaticUses Uses => _code.Facts.StaticUses;

    public static List<StaticFault> Of(WorkerCode code)
    {
        var returned = code.Summary.Returns.Where(origin => origin.Site is not null)
            .Select(origin => new Effect(EffectKind.ReadAll, origin, origin.Site!) { Via = origin.Via });
        var uses = code.Summary.Effects.Where(effect => effect.Target is { IsStatic: true }).Concat(returned).ToList();
        return uses.Count == 0 ? [] : new StaticFaults(code).Among(uses);
    }

    /// <summary>
    /// A shared empty object stands in where there is no real one, and the condition that chose it also keeps writes away from it.
    /// Conditions are not evaluated, so such a write is only a doubt.
    /// </summary>
    private static bool IsStandIn(ISymbol root) =>
        root is IFieldSymbol { IsReadOnly: true } or IPropertySymbol { SetMethod: null }
        && root.Name.Substring(root.Name.LastIndexOf('_') + 1).ToUpperInvariant() is "EMPTY" or "NONE" or "NULL" or "NIL" or "SENTINEL";

    private static bool IsNamedIn(Effect write) => write.Target is { Via: null, Site: { } named } && write.Site.Contains(named);

    private bool StartsTasks(ISymbol code) =>
        _code.Facts.Summaries.Of(code, _code.CancellationToken).DistinctEffects.Any(effect => effect.Kind == EffectKind.StartTasks);

    private List<StaticFault> Among(List<Effect> uses)
    {
        // A per-thread static already says that its value is not shared.
        var faults = uses.Where(use => use.Kind == EffectKind.Write && !use.Target!.Root.IsPerThread())
            .Select(JudgeWrite).OfType<StaticFault>().ToList();

        // A static that the task changes itself is reported for that, once.
        var written = new HashSet<ISymbol>(
            faults.Where(fault => fault.Kind == StaticFaultKind.Written).Select(fault => fault.Static), SymbolEqualityComparer.Default);
        written.UnionWith(_writes.Select(group => group.Key).Where(root => root.IsPerThread()));
        faults.AddRange(uses.Where(use => use.IsRead && !written.Contains(use.Target!.Root)).Select(JudgeRead).OfType<StaticFault>());
        return faults;
    }

    private StaticFault? JudgeWrite(Effect write)
    {
        var target = write.Target!;
        var change = write.Among(_writes[target.Root].Concat(Uses.WritesTo(target.Root, _code.CancellationToken)));
        if (change >= Change.Lazy)
            return null;
        if (change.Carries() && IsStandIn(target.Root) && !IsNamedIn(write))
            return new(StaticFaultKind.Doubtful, write, null);

        // The benefit of the doubt is for a component that keeps its state to itself, and not for the task's own statics.
        if (change.Carries() || (change <= Change.Upkeep && target.BelongsTo(_code.Home)))
            return new(StaticFaultKind.Written, write, null);

        var onlookers = Uses.RoutesToOnlookers(target, _code.CancellationToken);
        if (onlookers.FirstOrDefault(route => _evidence.ShowsThatItReads(route, target.Root)) is { User: var reader })
            return new(StaticFaultKind.Written, write, reader);
        return change == Change.Doubtful ? new(StaticFaultKind.Doubtful, write, null) : null;
    }

    private StaticFault? JudgeRead(Effect read)
    {
        var root = read.Target!.Root;
        var fillsItself = _writes[root].Any(write => read.Sees(write.Target!));
        var doubt = default(StaticFault);
        foreach (var route in Uses.RoutesToWriters(read, fillsItself, _code.CancellationToken))
        {
            var likelihood = _evidence.ThatItWrites(route, read);
            if (likelihood == Likelihood.Surely && !IsStandIn(root))
                return new(StaticFaultKind.Read, read, route.User);
            if (likelihood != Likelihood.Never)
                doubt ??= new(StaticFaultKind.Doubtful, read, route.Entry);
        }

        return doubt;
    }
}
