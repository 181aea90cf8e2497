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

    /// <inheritdoc cref="Finding.IsCertain"/>
    public bool IsCertain { get; init; }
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
        _evidence = new(code);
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

    private bool IsStandIn(ISymbol root) => _code.Facts.StandIns.Contains(root, _code.CancellationToken);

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
        if (change <= Change.Doubtful && !StandIns.IsByName(write) && IsStandIn(target.Root))
            return new(StaticFaultKind.Doubtful, write, null);

        // Another class may keep a cache or a pool in a form that is not recognised. The task's own statics get no benefit of the doubt.
        var isOwn = target.BelongsTo(_code.Home);
        if (change.Carries() || (change <= Change.Upkeep && isOwn))
            return new(StaticFaultKind.Written, write, null) { IsCertain = !write.IsPresumed && (isOwn || write.Via is null) };

        var (onlooker, likelihood) = Likeliest(
            Uses.RoutesToOnlookers(target, _code.CancellationToken), route => _evidence.ThatItReads(route, target.Root));

        // Whoever else reads what is set up once most likely sets it up too.
        if (likelihood < (change == Change.Once ? Likelihood.Surely : Likelihood.Probably) || IsStandIn(target.Root))
            return change == Change.Doubtful ? new(StaticFaultKind.Doubtful, write, null) : null;

        var isCertain = likelihood == Likelihood.Surely && !write.IsPresumed && !onlooker!.Effect.IsPresumed;
        return new(StaticFaultKind.Written, write, onlooker!.User) { IsCertain = isCertain };
    }

    private StaticFault? JudgeRead(Effect read)
    {
        var root = read.Target!.Root;
        var fillsItself = _writes[root].Concat(_code.WritesOfResources).Any(write => read.Sees(write.Target!));
        var (writer, likelihood) = Likeliest(
            Uses.RoutesToWriters(read, fillsItself, _code.CancellationToken), route => _evidence.ThatItWrites(route, read));
        if (likelihood >= Likelihood.Probably && !IsStandIn(root))
            return new(StaticFaultKind.Read, read, writer!.User) { IsCertain = likelihood == Likelihood.Surely && !read.IsPresumed };
        if (likelihood != Likelihood.Never && !_writes[root].Any(write => write.Change == Change.Borrow))
            return new(StaticFaultKind.Doubtful, read, writer!.Entry);

        return (fillsItself ? Likelihood.Never : _evidence.ThatOthersWrite(read)) switch
        {
            Likelihood.Probably when !IsStandIn(root) => new(StaticFaultKind.Read, read, null),
            Likelihood.Perhaps => new(StaticFaultKind.Doubtful, read, null),
            _ => null,
        };
    }

    private static (Route? Route, Likelihood Likelihood) Likeliest(IEnumerable<Route> routes, Func<Route, Likelihood> judge)
    {
        (Route? Route, Likelihood Likelihood) best = (null, Likelihood.Never);
        foreach (var route in routes.TakeWhile(_ => best.Likelihood != Likelihood.Surely))
        {
            if (judge(route) is var likelihood && likelihood > best.Likelihood)
                best = (route, likelihood);
        }

        return best;
    }
}
