using System.Collections.Immutable;
using Microsoft.CodeAnalysis;

namespace SafeTasks.Generator.Flow;

/// <summary>All that callers need to know of a method or initializer, in terms of its parameters and of statics.</summary>
/// <param name="Effects">What it does, once for each place where it does it.</param>
/// <param name="Returns">Its result; for a constructor, the new object.</param>
/// <param name="Outputs">By ordinal: the value of an <c>out</c> parameter, or a tuple of what a delegate parameter is called with.</param>
/// <param name="Callees">The compilation's own code that it uses directly.</param>
internal sealed record Summary(
    ImmutableArray<Effect> Effects, Origins Returns, ImmutableDictionary<int, Origins> Outputs, ImmutableArray<ISymbol> Callees)
{
    public static Summary Empty { get; } = new([], Origins.None, ImmutableDictionary<int, Origins>.Empty, []);

    /// <summary>Each effect once, by its surest and shortest chain of calls.</summary>
    public ImmutableArray<Effect> DistinctEffects { get; } = Effects.Length < 2
        ? Effects
        : [.. Effects.GroupBy(effect => effect.Key, (_, same) => same.OrderBy(one => (one.IsPresumed, one.Via?.Length ?? 0)).First())];

    /// <summary>Grows whenever a recursive method's summary does.</summary>
    public int Size => DistinctEffects.Length + Returns.Count + Outputs.Values.Sum(output => output.Count);
}
