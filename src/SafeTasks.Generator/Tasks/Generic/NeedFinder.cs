using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.State;

namespace SafeTasks.Generator.Tasks.Generic;

/// <summary>
/// Follows generic tasks outward, from a closure to the generic code that names it and on to what names that, until the type arguments
/// are known. Only names that lead to a task are ever bound.
/// </summary>
/// <param name="trees">The user's files.</param>
/// <param name="compilation">One that also has the closures.</param>
/// <param name="cancellationToken">Stops the search.</param>
internal sealed class NeedFinder(IEnumerable<SyntaxTree> trees, Lazy<Compilation> compilation, CancellationToken cancellationToken)
{
    public const int MostForAnOwner = 1000;

    private readonly Dictionary<string, ILookup<NeedOwner, Mention>> _mentions = [];
    private readonly Dictionary<SyntaxTree, SemanticModel> _models = [];
    private readonly Dictionary<NeedOwner, HashSet<TaskNeed>> _found = [];
    private readonly HashSet<NeedOwner> _endless = [];
    private readonly Queue<(TaskNeed Need, ImmutableDictionary<object, int> Sizes)> _pending = new();
    private readonly Lazy<TypeSpelling> _spelling = new(() => new(compilation.Value));

    /// <summary>The needs that this project adds to those of its libraries.</summary>
    public List<TaskNeed> Find(IEnumerable<TaskNeed> own, IEnumerable<TaskNeed> ofLibraries)
    {
        var nowhere = ImmutableDictionary<object, int>.Empty;
        foreach (var need in own)
            Add(need, nowhere);
        foreach (var need in ofLibraries.Where(need => need.Owner != NeedOwner.None))
            _pending.Enqueue((need, nowhere));

        while (_pending.Count > 0)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var (need, sizes) = _pending.Dequeue();
            foreach (var mention in MentionsOf(need.Owner))
                Follow(need, mention, sizes);
        }

        return
        [
            .. _found.Values.SelectMany(needs => needs).OrderBy(need => need.Owner.Key, StringComparer.Ordinal)
                .ThenBy(need => need.Closure, StringComparer.Ordinal).ThenBy(need => need.Kind),
        ];
    }

    private void Follow(TaskNeed need, Mention mention, ImmutableDictionary<object, int> sizes)
    {
        if (mention.Apply(need, _spelling.Value) is not { } type || TypeSpelling.Of(type) is not { } closure)
            return;

        // A closure that comes back to a place larger than it left would do so for ever.
        var size = TypeSpelling.SizeOf(closure);
        sizes = sizes.SetItem(need.Owner, TypeSpelling.SizeOf(need.Closure));
        bool Grows(object place) => TypeSpelling.IsOpen(closure) && sizes.TryGetValue(place, out var earlier) && size > earlier;
        foreach (var next in NeedOwners.At(mention.Syntax, mention.Model, closure, Grows(mention) ? NeedKind.Endless : need.Kind, Grows))
            Add(next, sizes.SetItem(mention, size));
    }

    private void Add(TaskNeed need, ImmutableDictionary<object, int> sizes)
    {
        if (!_found.TryGetValue(need.Owner, out var known))
            _found[need.Owner] = known = [];
        if (need.Owner == NeedOwner.None)
        {
            if (need.Kind != NeedKind.Endless)
                known.Add(need with { Kind = NeedKind.Certain });
            return;
        }

        if (known.Count >= MostForAnOwner && !known.Contains(need))
            need = need with { Kind = NeedKind.Endless };
        if ((need.Kind != NeedKind.Endless || _endless.Add(need.Owner)) && known.Add(need))
            _pending.Enqueue((need, sizes));
    }

    private IEnumerable<Mention> MentionsOf(NeedOwner owner)
    {
        if (!_mentions.TryGetValue(owner.Name, out var named))
        {
            var found =
                from tree in trees
                from name in SourceConstructions.NamesIn(tree, owner.Name)
                from mention in Mention.At(name, ModelOf(tree), cancellationToken)
                select mention;
            _mentions[owner.Name] = named = found.ToLookup(mention => mention.Target);
        }

        return named[owner];
    }

    private SemanticModel ModelOf(SyntaxTree tree) =>
        _models.TryGetValue(tree, out var model) ? model : _models[tree] = compilation.Value.GetSemanticModel(tree);
}
