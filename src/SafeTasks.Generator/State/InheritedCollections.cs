using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.State;

/// <summary>The collections that a class can derive from. Each has overloads in the runtime's <c>InheritedItems</c>.</summary>
internal static class InheritedCollections
{
    private const string Generic = "System.Collections.Generic.";
    private const string ObjectModel = "System.Collections.ObjectModel.";

    /// <summary>
    /// The items of the base class as one member, whose type is the plain collection that carries them. Null for other classes.
    /// </summary>
    public static StateMember? ItemsOf(INamedTypeSymbol level, StateRules rules)
    {
        if (level.Arity == 0 || !rules.Origins.IsFramework(level))
            return null;

        var arguments = level.TypeArguments;
        INamedTypeSymbol? Plain(string name, params ITypeSymbol[] of) =>
            rules.Compilation.GetTypeByMetadataName($"{Generic}{name}`{of.Length}")?.Construct(of);

        var carrier = level.DottedName() switch
        {
            Generic + "List" or Generic + "Queue" or Generic + "Stack" or Generic + "LinkedList" => Plain("List", [.. arguments]),
            ObjectModel + "Collection" or ObjectModel + "ObservableCollection" or ObjectModel + "ReadOnlyCollection" =>
                Plain("IList", [.. arguments]),
            Generic + "HashSet" or Generic + "SortedSet" or Generic + "Dictionary" or Generic + "SortedDictionary" => level,
            Generic + "OrderedDictionary" or "System.Collections.Concurrent.ConcurrentDictionary" => Plain("Dictionary", [.. arguments]),
            Generic + "SortedList" => Plain("SortedDictionary", [.. arguments]),
            ObjectModel + "ReadOnlyDictionary" => Plain("IDictionary", [.. arguments]),
            ObjectModel + "KeyedCollection" when Plain("List", arguments[1]) is { } items && Plain("HashSet", arguments[0]) is { } keys =>
                rules.Compilation.CreateTupleTypeSymbol([items, keys]),
            _ => null,
        };
        return carrier is null ? null : new StateMember(level, level, carrier.WithNullableAnnotation(NullableAnnotation.None), null)
        {
            Name = "Items",
        };
    }
}
