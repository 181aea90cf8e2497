using Microsoft.CodeAnalysis;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>Where a formatter must be to name the types that it needs.</summary>
/// <param name="Host">The user's partial type that it is nested in, if it names a private type.</param>
/// <param name="Hidden">The types that only the host can name.</param>
/// <param name="StandIns">The types that nothing here can name.</param>
/// <param name="Fault">Why there is no such place.</param>
/// <param name="Version">The released version whose layout it reads, or null.</param>
/// <param name="IsOwnCase">Whether it is for the members of a class that is also a union.</param>
internal sealed record Placement(
    INamedTypeSymbol? Host, IReadOnlyList<INamedTypeSymbol> Hidden, StandIns StandIns, Fault? Fault, string? Version, bool IsOwnCase)
{
    /// <param name="type">What the formatter is for.</param>
    /// <param name="alsoNamed">The other types that it needs.</param>
    /// <param name="rules">The rules of the compilation.</param>
    /// <param name="isOwnCase">See <see cref="IsOwnCase"/>.</param>
    /// <param name="callsOwnCode">Whether it calls the type's own members, which it can only by name.</param>
    public static Placement Of(
        ITypeSymbol type, IEnumerable<ITypeSymbol> alsoNamed, ShippingRules rules, bool isOwnCase = false, bool callsOwnCode = false)
    {
        var named = alsoNamed.Prepend(type).ToList();
        var hidden = named.SelectMany(SymbolFacts.Parts).OfType<INamedTypeSymbol>()
            .Where(part => part is IErrorTypeSymbol || !rules.IsAccessible(part)).ToList();
        if (hidden.Count > 0 && StandIns.AreNeededFor(hidden, rules))
            return ByStandIns();

        hidden.RemoveAll(part => part is IErrorTypeSymbol);
        var host = hidden.SelectMany(part => part.Containers()).Where(candidate => !rules.Origins.IsForeign(candidate))
            .Distinct<INamedTypeSymbol>(SymbolEqualityComparer.Default)
            .FirstOrDefault(candidate => hidden.All(part => rules.IsAccessible(part, candidate.OriginalDefinition)));
        var culprit = hidden.Find(part => !rules.IsAccessible(part.OriginalDefinition));
        var fault = culprit is null ? null : FaultOfHost(host, culprit.Name);

        // A nested formatter is quicker, but it needs a partial host, which those who use the type must be able to name.
        var isOutOfReach = fault is not null || (host is not null && !rules.IsAccessible(host) && rules.IsAccessible(type));
        return isOutOfReach && rules.ReachesPrivateTypes && (!callsOwnCode || rules.IsAccessible(type))
            ? ByStandIns()
            : new(host, hidden, StandIns.None, fault, rules.Version, isOwnCase);

        Placement ByStandIns() => new(Host: null, Hidden: [], StandIns.For(named, rules), Fault: null, rules.Version, isOwnCase);
    }

    private static Fault? FaultOfHost(INamedTypeSymbol? host, string hidden)
    {
        if (host is null || host.IsGenericType)
        {
            return new(FaultKind.LosesState, $"keeps state in {hidden}, which generated code cannot name",
                $"Make {hidden} internal or public.");
        }

        return host.WithContainers().FirstOrDefault(level => !level.IsPartial()) is { } notPartial
            ? new(FaultKind.LosesState, $"keeps state in {hidden}, which only code inside {host.Name} can name",
                $"Make {notPartial.Name} partial, or {hidden} internal.", Remedy.Partial)
            : null;
    }
}
