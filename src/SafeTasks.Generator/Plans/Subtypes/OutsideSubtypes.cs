using System.Collections.Concurrent;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>Tells whether a library's formatter would refuse a subtype that this project sees, and the library could not.</summary>
internal sealed class OutsideSubtypes(SubtypeFinder finder, ShippingRules rules)
{
    private readonly ConcurrentDictionary<(string Library, string Type), bool> _holdsNone = new();

    /// <summary>Whether the type is better planned here, which it is only if that comes to the same in all else.</summary>
    public bool CallForOwnPlan(INamedTypeSymbol published)
    {
        var library = published.ContainingAssembly;
        return !library.HasAttribute(KnownTypes.FormatterFor) && !library.HasAttribute(KnownTypes.Shippable)
            && rules.WholeTypes.Of(published) is not null
            && rules.StateOf(published) is { Faults: [] } state && !state.Members.Any(member => member.IsIgnored)
            && AreHeldBy(published, library);
    }

    private bool AreHeldBy(INamedTypeSymbol published, IAssemblySymbol library)
    {
        var known = library.Modules.SelectMany(module => module.ReferencedAssemblies).Select(used => used.Name).Append(library.Name).ToList();
        var seen = new HashSet<string>();
        var waiting = new Queue<INamedTypeSymbol>(HeldBy(published));
        while (waiting.Count > 0)
        {
            // A generic type is walked once, since it may hold itself with ever longer arguments.
            var held = waiting.Dequeue();
            var key = TypeNames.UniqueKey(held.OriginalDefinition);
            if (_holdsNone.ContainsKey((library.Name, key)) || !seen.Add(key))
                continue;

            var subtypes = held.HasAttribute(KnownTypes.Union) ? [] : finder.Anywhere(held).Select(found => found.Type).ToList();
            if (subtypes.Exists(subtype => !known.Contains(subtype.ContainingAssembly.Name)))
                return true;

            foreach (var next in subtypes.OfType<INamedTypeSymbol>().Append(held).SelectMany(HeldBy))
                waiting.Enqueue(next);
        }

        foreach (var key in seen)
            _holdsNone[(library.Name, key)] = true;
        return false;
    }

    private IEnumerable<INamedTypeSymbol> HeldBy(INamedTypeSymbol type) => rules.StateOf(type).Members
        .SelectMany(member => member.Type.Parts()).OfType<INamedTypeSymbol>()
        .Where(part => part is { TypeKind: TypeKind.Class or TypeKind.Struct or TypeKind.Interface } && !rules.Origins.IsFramework(part));
}
