using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow.Changes;
using SafeTasks.Generator.Flow.Library;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Statics;

/// <summary>Finds the code that uses a static. Only code that names it, or an alias of it, or calls such code, is looked at.</summary>
internal sealed class StaticUses(SourceCode source, Summaries summaries)
{
    private readonly Dictionary<string, Mentions> _byName = [];
    private readonly Dictionary<ISymbol, UsesOfStatic> _byStatic = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<(EffectKind, Origin, bool), List<Route>> _routes = [];
    private readonly object _gate = new();

    /// <summary>Every write to the static or its contents.</summary>
    public IReadOnlyList<Effect> WritesTo(ISymbol root, CancellationToken cancellationToken)
    {
        lock (_gate)
            return UsesOf(root, cancellationToken).Writes;
    }

    /// <summary>Whether another project can get at the static's object.</summary>
    public bool IsExposed(ISymbol root, CancellationToken cancellationToken)
    {
        lock (_gate)
            return UsesOf(root, cancellationToken).IsExposed;
    }

    /// <summary>The ways into code that changes what the read sees.</summary>
    /// <param name="read">A read of a static.</param>
    /// <param name="fillsItself">Whether the reader keeps the static's memos itself, and so needs nobody else to.</param>
    /// <param name="cancellationToken">Ends the search.</param>
    public IReadOnlyList<Route> RoutesToWriters(Effect read, bool fillsItself, CancellationToken cancellationToken)
    {
        var writes = WritesTo(read.Target!.Root, cancellationToken);
        return writes.Count == 0 ? [] : Routes((read.Kind, read.Target, fillsItself), FindWrite, cancellationToken);

        Effect? FindWrite(Summary summary) => summary.DistinctEffects
            .Where(write => write.Kind == EffectKind.Write && read.Sees(write.Target!) && IsMissed(write.Among(writes)))
            .OrderBy(write => (!write.IsDeferred, write.IsPresumed))
            .FirstOrDefault();

        bool IsMissed(Change change) => change.Carries() || (change < Change.Lazy && read.Kind == EffectKind.Read && !fillsItself);
    }

    /// <summary>The ways into code that reads a memo without keeping it, and so sees only what others have put there.</summary>
    public IReadOnlyList<Route> RoutesToOnlookers(Origin memo, CancellationToken cancellationToken)
    {
        return Routes((EffectKind.Write, memo, false), FindRead, cancellationToken);

        Effect? FindRead(Summary summary)
        {
            // Changing a collection counts as reading it too, but tells nobody what it held.
            var writes = summary.Effects.Where(write => write.Kind == EffectKind.Write && write.Target!.HasRoot(memo.Root)).ToList();
            return writes.Exists(write => !write.Change.Carries())
                ? null
                : summary.Effects.FirstOrDefault(read =>
                    read.Kind == EffectKind.Read && read.Sees(memo) && !writes.Exists(write => write.Site.Contains(read.Site)));
        }
    }

    private static string NameOf(ISymbol code) => code switch
    {
        IMethodSymbol { MethodKind: MethodKind.Constructor } => code.ContainingType.Name,
        IMethodSymbol { AssociatedSymbol: { } owner } => owner.Name,
        _ => code.Name,
    };

    private static ILookup<ISymbol, ISymbol> Index(List<User> users, Func<Summary, IEnumerable<ISymbol>> keysOf) =>
        users.SelectMany(user => keysOf(user.Summary).Distinct(SymbolEqualityComparer.Default), (user, key) => (Key: key, user.Code))
            .ToLookup(pair => pair.Key, pair => pair.Code, (IEqualityComparer<ISymbol>)SymbolEqualityComparer.Default);

    private static IEnumerable<ISymbol> StaticsAmong(IEnumerable<Origin?> origins) =>
        origins.Where(origin => origin is { IsStatic: true }).Select(origin => origin!.Root);

    private List<Route> Routes((EffectKind, Origin Location, bool) key, Func<Summary, Effect?> find, CancellationToken cancellationToken)
    {
        lock (_gate)
        {
            if (_routes.TryGetValue(key, out var known))
                return known;

            var finder = new RouteFinder(
                code => find(summaries.Of(code, cancellationToken)), code => MentionsOf(NameOf(code), cancellationToken).Callers[code]);
            return _routes[key] = finder.From(UsesOf(key.Location.Root, cancellationToken).Code);
        }
    }

    private UsesOfStatic UsesOf(ISymbol root, CancellationToken cancellationToken)
    {
        if (_byStatic.TryGetValue(root, out var known))
            return known;

        var users = new List<ISymbol>();
        var isExposed = root.IsPublic();
        var seen = new HashSet<string> { root.Name };
        if (Fillers.IsBindableStatic(root))
            seen.Add(root.ContainingType.Name);
        for (var names = new Queue<string>(seen); names.Count > 0;)
        {
            var mentions = MentionsOf(names.Dequeue(), cancellationToken);
            users.AddRange(mentions.Users[root]);
            isExposed |= mentions.Aliases[root].Any(SymbolFacts.IsPublic);
            foreach (var alias in mentions.Aliases[root].Select(NameOf).Where(seen.Add))
                names.Enqueue(alias);
        }

        users = [.. users.Distinct(SymbolEqualityComparer.Default)];
        var writes = users.SelectMany(user => summaries.Of(user, cancellationToken).DistinctEffects)
            .Where(effect => effect.Kind == EffectKind.Write && effect.Target!.HasRoot(root))
            .GroupBy(write => write.Key, (_, same) => same.First());
        return _byStatic[root] = new(users, [.. writes], isExposed);
    }

    // Grouped once for each name, so that many types with a static of the same name do not each go through all the others.
    private Mentions MentionsOf(string name, CancellationToken cancellationToken)
    {
        if (_byName.TryGetValue(name, out var known))
            return known;

        var users = source.CodeMentioning(name, cancellationToken)
            .Select(code => new User(code, summaries.Of(code, cancellationToken)))
            .ToList();
        return _byName[name] = new(
            Index(users, summary => StaticsAmong(summary.DistinctEffects.Select(effect => effect.Target))),
            Index(users, summary => StaticsAmong(summary.Returns.Concat(summary.Outputs.Values.SelectMany(output => output)))),
            Index(users, summary => summary.Callees));
    }

    private sealed record User(ISymbol Code, Summary Summary);

    private sealed record UsesOfStatic(List<ISymbol> Code, List<Effect> Writes, bool IsExposed);

    private sealed record Mentions(ILookup<ISymbol, ISymbol> Users, ILookup<ISymbol, ISymbol> Aliases, ILookup<ISymbol, ISymbol> Callers);
}
