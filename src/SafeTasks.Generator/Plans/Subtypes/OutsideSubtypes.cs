using System.Collections.Concurrent;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>
/// Tells whether a library's formatter would refuse a subtype that this project sees and the library could not, or would copy an object
/// that this project compares by reference.
/// </summary>
internal sealed class OutsideSubtypes(SubtypeFinder finder, ShippingRules rules)
{
    private readonly ConcurrentDictionary<(string Library, string Type), bool> _holdsNone = new();

    private List<Candidate> Shippable => field ??= ShippableTypes.In(rules);

    /// <summary>Whether the type is better planned here, which it is only if that comes to the same in all else.</summary>
    public bool CallForOwnPlan(INamedTypeSymbol published)
    {
        var library = published.ContainingAssembly;
        return !library.HasAttribute(KnownTypes.FormatterFor) && !library.HasAttribute(KnownTypes.Shippable)
            && rules.WholeTypes.Of(published) is not null
            && rules.StateOf(published) is { Faults: [] } state && !state.Members.Any(member => member.IsIgnored)
            && (IsToldApart(published) || AreHeldBy(published, library));
    }

    private bool IsToldApart(INamedTypeSymbol type) =>
        StaticInstances.HasEqualityOperator(type) && rules.ReferenceComparisons.AreInProject(type);

    private bool AreHeldBy(INamedTypeSymbol published, IAssemblySymbol library)
    {
        var known = library.Modules.SelectMany(module => module.ReferencedAssemblies).Select(used => used.Name)
            .Append(library.Name).ToList();
        var seen = new HashSet<string>();
        var waiting = new Queue<INamedTypeSymbol>(HeldBy(published));
        while (waiting.Count > 0)
        {
            // A generic type is walked once, since it may hold itself with ever longer arguments.
            var held = waiting.Dequeue();
            var key = TypeNames.UniqueKey(held.OriginalDefinition);
            if (_holdsNone.ContainsKey((library.Name, key)) || !seen.Add(key))
                continue;
            if (IsToldApart(held))
                return true;

            var candidates = held.IsObject() ? Shippable : held.HasAttribute(KnownTypes.Union) ? [] : finder.Anywhere(held);
            var subtypes = candidates.ConvertAll(found => found.Type);
            if (subtypes.SelectMany(SymbolFacts.Parts).Any(part => part.ContainingAssembly is { } home && !known.Contains(home.Name)
                && !rules.Origins.IsFramework(home)))
            {
                return true;
            }

            foreach (var next in subtypes.OfType<INamedTypeSymbol>().Append(held).SelectMany(HeldBy))
                waiting.Enqueue(next);
        }

        foreach (var key in seen)
            _holdsNone[(library.Name, key)] = true;
        return false;
    }

    private IEnumerable<INamedTypeSymbol> HeldBy(INamedTypeSymbol type) => rules.StateOf(type).Members
        .Where(member => rules.PlanLock(member, type) is null).SelectMany(member => member.Type.Parts())
        .Select(part => part.IsObject() ? rules.Compilation.ObjectType : part).OfType<INamedTypeSymbol>()
        .Where(part => part.IsObject()
            || (part is { TypeKind: TypeKind.Class or TypeKind.Struct or TypeKind.Interface } && !rules.Origins.IsFramework(part)));
}
