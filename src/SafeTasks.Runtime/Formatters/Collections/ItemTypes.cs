using System.Collections;
using System.Diagnostics.CodeAnalysis;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization.Collections;

/// <summary>
/// The keys of the types that a collection's items may really be declared as. No type is loaded by a name: a key picks among the
/// subtypes that the items' formatter lists, the class of the first item, and what those derive from.
/// </summary>
internal sealed class ItemTypes
{
    private readonly Dictionary<Type, int> _keys = [];
    private readonly Dictionary<int, Type> _types = [];

    public ItemTypes(IUntypedFormatter item)
    {
        // A case goes by its own key, which outlasts a renaming.
        var cases = ISubtypeList.Of(item).Where(subtype => subtype.Type is not null).ToList();
        cases.ForEach(subtype => Add(subtype.Type!, subtype.Key));
        foreach (var type in cases.SelectMany(WithOwnSubtypes).SelectMany(SelfAndAncestors).Distinct())
            Add(type, HashOf(type));
    }

    /// <summary>FNV-1a of the full name, without assemblies.</summary>
    public static int HashOf(Type type) => (int)type.ToString().Aggregate(2166136261, (hash, letter) => (hash ^ letter) * 16777619);

    /// <summary>Null unless <see cref="Find"/> gives the type back.</summary>
    public int? KeyOf(Type type, IEnumerable items)
    {
        var key = _keys.TryGetValue(type, out var known) ? known : HashOf(type);
        return Find(key, items) == type ? key : null;
    }

    public Type? Find(int key, IEnumerable items) => _types.GetValueOrDefault(key)
        ?? SelfAndAncestors(items.OfType<object>().FirstOrDefault()?.GetType()).FirstOrDefault(type => HashOf(type) == key);

    private static IEnumerable<Type?> WithOwnSubtypes(Subtype subtype) =>
        ISubtypeList.Of(subtype.Formatter).SelectMany(WithOwnSubtypes).Prepend(subtype.Type);

    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "An interface that was trimmed away is no collection's item type.")]
    private static List<Type> SelfAndAncestors(Type? type)
    {
        List<Type> all = [];
        for (var level = type; level is not null; level = level.BaseType)
            all.Add(level);
        all.AddRange(type?.GetInterfaces() ?? []);
        return all;
    }

    private void Add(Type type, int key)
    {
        if (_types.TryAdd(key, type))
            _keys.TryAdd(type, key);
    }
}
