using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.State;

/// <summary>The closed type arguments that generic types and methods get, outermost first, each worked out once.</summary>
/// <param name="find">Those of one. It asks for those of the generics that use it.</param>
/// <param name="comparer">Tells generics apart.</param>
internal sealed class ArgumentLists<TGeneric>(
    Func<TGeneric, ArgumentLists<TGeneric>, IEnumerable<ITypeSymbol[]>> find, IEqualityComparer<TGeneric>? comparer = null)
    where TGeneric : notnull
{
    /// <summary>Generics that pass each other ever longer arguments would multiply them.</summary>
    private const int MostLists = 1000;

    private readonly Dictionary<TGeneric, List<ITypeSymbol[]>> _known = new(comparer);

    public List<ITypeSymbol[]> Of(TGeneric generic)
    {
        if (_known.TryGetValue(generic, out var known))
            return known;

        // One that leads back to itself gets nothing by that way.
        _known[generic] = [];
        var seen = new HashSet<string>();
        return _known[generic] =
            [.. find(generic, this).Where(list => seen.Add(string.Join(", ", list.Select(TypeNames.UniqueKey)))).Take(MostLists)];
    }
}
