using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow.Changes;
using SafeTasks.Generator.Flow.Library;

namespace SafeTasks.Generator.Flow.Walking;

/// <summary>Collects a method's effects, each once for each place, and drops those that no rule cares about.</summary>
internal sealed class EffectLog
{
    private const int MaxLocationsOfOneRoot = 256;

    private readonly List<Effect> _effects = [];
    private readonly HashSet<EffectKey> _keys = [];
    private readonly HashSet<(EffectKey, SyntaxNode)> _places = [];
    private readonly Dictionary<ISymbol, int> _locationCounts = new(SymbolEqualityComparer.Default);

    private bool _isDeferred;
    private bool _ignoresSettings;

    public IReadOnlyList<Effect> Effects => _effects;

    /// <summary>Walks a callback that outlives the code that sets it up, such as an event handler.</summary>
    public Origins Defer(Func<Origins> walk)
    {
        var outer = _isDeferred;
        _isDeferred = true;
        var value = walk();
        _isDeferred = outer;
        return value;
    }

    /// <summary>Walks code that only decides what is logged, where a worker may as well have its own flag, number or text.</summary>
    public Origins IgnoreSettings(Func<Origins> walk)
    {
        var outer = _ignoresSettings;
        _ignoresSettings = true;
        var value = walk();
        _ignoresSettings = outer;
        return value;
    }

    /// <summary>Notes a read of the locations, and gives them back.</summary>
    public Origins Read(Origins locations, IOperation site)
    {
        Note(EffectKind.Read, locations, site.Syntax);
        return locations;
    }

    /// <summary>Notes a read of the owner's member or element, and gives its value.</summary>
    public Origins Read(Origins owner, Step step, IOperation site)
    {
        Read(owner.Location(step), site);
        return owner.Get(step);
    }

    public void Write(Origins locations, IOperation site)
    {
        if (locations.Count > 0)
            Note(new Effect(EffectKind.Write, null, site.Syntax) { Change = WriteOperations.ChangeBy(site) }, locations);
    }

    public void Note(EffectKind kind, Origins targets, SyntaxNode site)
    {
        if (targets.Count > 0)
            Note(new Effect(kind, null, site), targets);
    }

    public void Note(Effect effect, Origins targets)
    {
        foreach (var origin in targets)
        {
            var isReached = origin.IsDirect || (effect.Kind == EffectKind.ReadAll && !origin.IsQuerySource);
            if (!isReached || origin.Path.IsWorkerLocal || (effect.Kind == EffectKind.Write && origin.Path.Steps.Contains(Step.Key)))
                continue;

            // A static counts as read where it is named, however many steps later its contents are looked at.
            var target = origin.IsDirect ? origin : origin with { Within = AccessPath.Empty };
            Note(effect.IsRead && origin.Site is { } named
                ? effect with { Target = target, Site = named, Via = origin.Via ?? (named == effect.Site ? effect.Via : null) }
                : effect with { Target = target, Via = effect.Via ?? origin.Via });
        }
    }

    /// <summary>Notes that two values are compared, unless they may come from one place and so be one object.</summary>
    public void Compare(Effect comparison, Origins left, Origins right)
    {
        left = left.Where(origin => !origin.IsQuerySource);
        right = right.Where(origin => !origin.IsQuerySource);
        if (left.Any(one => right.Any(one.TravelsWith)))
            return;

        foreach (var one in OneForEachParameter(left))
        {
            foreach (var other in OneForEachParameter(right))
                Note(comparison with { Target = one, Other = other });
        }
    }

    public void Note(Effect effect)
    {
        if (_ignoresSettings && effect is { IsRead: true, Target: { IsStatic: true, Type: { } type } } && !type.CanChange())
            return;
        if (_isDeferred && effect is { Kind: EffectKind.Write, Target.IsStatic: true })
            effect = effect with { IsDeferred = true };
        if (effect is { Target: { Path.IsEmpty: false, Root: var root }, Kind: not EffectKind.Write } && !_keys.Contains(effect.Key))
        {
            _locationCounts.TryGetValue(root, out var count);
            _locationCounts[root] = count + 1;
            if (count >= MaxLocationsOfOneRoot)
                effect = new(EffectKind.ReadAll, new(root), effect.Site) { Via = effect.Via };
        }

        var key = effect.Key;
        _keys.Add(key);
        if (_places.Add((key, effect.Site)))
            _effects.Add(effect);
    }

    // A tuple that holds the object compares it too. An object that merely refers to it does not.
    private static IEnumerable<Origin> OneForEachParameter(Origins value) => value
        .Where(origin => !origin.IsStatic && origin.Within.Steps.All(step => step.IsTupleItem))
        .GroupBy(origin => origin.Root, (_, same) => same.First() with { Within = AccessPath.Empty }, SymbolEqualityComparer.Default);
}
