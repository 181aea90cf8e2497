using System.Collections;
using System.Collections.Immutable;

namespace SafeTasks.Generator.Flow;

/// <summary>Everything from outside the method that a value may be or hold.</summary>
internal sealed class Origins : IReadOnlyCollection<Origin>
{
    private const int MaxCount = 64;
    private const int MaxNesting = 4;

    private readonly ImmutableArray<Origin> _all;

    private Origins(ImmutableArray<Origin> all) => _all = all;

    public static Origins None { get; } = new([]);

    public int Count => _all.Length;

    public Origins Direct => _all.All(origin => origin.IsDirect) ? this : Where(origin => origin.IsDirect);

    /// <summary>The parameters that a loop over this value visits each element of.</summary>
    public Origins Sources => Map(origin => (origin.Path.Steps, origin.Within.Steps) switch
    {
        _ when origin.IsStatic => null,
        ([], []) or ([{ IsElement: true }], [{ IsElement: true }]) => new(origin.Root),
        ([], _) when origin.IsQuerySource => new(origin.Root),
        _ => null,
    });

    public static Origins Of(Origin origin) => new([origin]);

    public static Origins operator +(Origins left, Origins right) =>
        left.Count == 0 ? right : right.Count == 0 || right._all.All(left._all.Contains) ? left : Of(left.Concat(right));

    public static Origins Union(IEnumerable<Origins> parts) => parts.Aggregate(None, (all, part) => all + part);

    /// <summary>The value one step further in.</summary>
    public Origins Get(Step step) => Map(origin => origin.Within.Steps switch
    {
        [] => origin with { Path = origin.Path.Then(step) },
        [var first, ..] when first == step => origin with { Within = new(origin.Within.Steps.RemoveAt(0)) },
        _ => null,
    });

    /// <summary>The location one step further in. A copy has locations of its own, so only direct origins count.</summary>
    public Origins Location(Step step) => Direct.Get(step);

    /// <summary>A new object that holds this value at the step.</summary>
    public Origins HeldAt(Step step) => Map(origin => origin.Within.Steps.Length < MaxNesting && !origin.IsQuerySource
        ? origin with { Within = new(origin.Within.Steps.Insert(0, step)) }
        : null);

    /// <summary>The owner after a store. A member holds one value, so the old one is forgotten. An element is one of many.</summary>
    public Origins With(Step step, Origins value) =>
        Where(origin => step.IsElement || origin.IsDirect || origin.Within.Steps[0] != step) + value.HeldAt(step);

    public Origins PresumedIf(bool condition) => condition ? Map(origin => origin with { IsPresumed = true }) : this;

    public Origins Where(Func<Origin, bool> keep) => Map(origin => keep(origin) ? origin : null);

    public Origins Map(Func<Origin, Origin?> change) => _all switch
    {
        [] => this,
        [var only] => change(only) is { } changed ? Of(changed) : None,
        _ => Of(_all.Select(change).OfType<Origin>()),
    };

    public ImmutableArray<Origin>.Enumerator GetEnumerator() => _all.GetEnumerator();

    IEnumerator<Origin> IEnumerable<Origin>.GetEnumerator() => _all.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => _all.AsEnumerable().GetEnumerator();

    private static Origins Of(IEnumerable<Origin> origins) => new([.. origins.Distinct().Take(MaxCount)]);
}
