using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Analyzers.Flow.Library;
using SafeTasks.Generator.Parsing;

namespace SafeTasks.Generator.Analyzers.Flow;

/// <summary>Finds the code that changes a static at run time. Only code that names the static, or an alias of it, is looked at.</summary>
internal sealed class StaticWriters(SourceCode source, Summaries summaries)
{
    private readonly Lazy<ILookup<string, SyntaxNode>> _mentions = new(() => NameIndex.Build(source.Trees));
    private readonly Dictionary<string, Uses> _usesByName = [];
    private readonly Dictionary<ISymbol, List<Write>> _writes = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<ISymbol, bool> _runsLater = new(SymbolEqualityComparer.Default);
    private readonly object _gate = new();

    /// <summary>Some code that changes what the read sees, or null if none does.</summary>
    public ISymbol? FindWriter(Effect read, CancellationToken cancellationToken)
    {
        var (root, path) = (read.Target!.Root, read.Target.Path);
        lock (_gate)
        {
            if (!_writes.TryGetValue(root, out var writes))
                _writes[root] = writes = FindWrites(root, cancellationToken);
            return writes.Find(
                write => path.StartsWith(write.Path) || (read.Kind == EffectKind.ReadAll && write.Path.StartsWith(path)))?.Code;
        }
    }

    private List<Write> FindWrites(ISymbol root, CancellationToken cancellationToken)
    {
        var writes = new List<Write>();
        var seen = new HashSet<string> { root.Name };
        for (var names = new Queue<string>(seen); names.Count > 0;)
        {
            var uses = UsesOf(names.Dequeue(), cancellationToken);
            writes.AddRange(uses.Writes[root]);
            foreach (var alias in uses.Aliases[root].Select(NameOf).Where(seen.Add))
                names.Enqueue(alias);
        }

        return
        [
            .. writes.OrderBy(write => write.Depth).GroupBy(write => write.Path)
                .Select(same => same.FirstOrDefault(
                    write => write.Effect.IsDeferred || RunsAfterInitialization(write.Code, cancellationToken)))
                .OfType<Write>(),
        ];
    }

    /// <summary>False for an initializer or static constructor, and for a helper that only they call.</summary>
    private bool RunsAfterInitialization(ISymbol writer, CancellationToken cancellationToken)
    {
        if (_runsLater.TryGetValue(writer, out var known))
            return known;

        var seen = new HashSet<ISymbol>(SymbolEqualityComparer.Default) { writer };
        var reachesInitializer = false;
        for (var pending = new Queue<ISymbol>(seen); pending.Count > 0;)
        {
            var code = pending.Dequeue();
            if (IsInitializer(code))
            {
                reachesInitializer = true;
                continue;
            }

            var callers = HasUnseenCallers(code) ? [] : UsesOf(NameOf(code), cancellationToken).Callers[code].ToList();
            if (callers.Count == 0 || callers.Any(caller => summaries.Of(caller, cancellationToken).DeferredCallees.Any(code.IsSameAs)))
                return _runsLater[writer] = true;
            foreach (var caller in callers.Where(seen.Add))
                pending.Enqueue(caller);
        }

        return _runsLater[writer] = !reachesInitializer;
    }

    private static bool IsInitializer(ISymbol code) => code is IMethodSymbol method
        ? method.MethodKind == MethodKind.StaticConstructor
            || method.HasAttribute("System.Runtime.CompilerServices.ModuleInitializerAttribute")
        : code.IsStatic && code.ValueType() is { } type && (type.Is("System.Lazy") || !type.HoldsDelegates());

    private bool HasUnseenCallers(ISymbol code)
    {
        if (code is not IMethodSymbol method || method.IsTask() || method.IsOverride)
            return true;

        // Other assemblies can call a library's public methods.
        for (var scope = code; scope is not INamespaceSymbol; scope = scope.ContainingSymbol)
        {
            if (scope.DeclaredAccessibility != Accessibility.Public)
                return false;
        }

        return source.Compilation.Options.OutputKind == OutputKind.DynamicallyLinkedLibrary;
    }

    private static string NameOf(ISymbol code) => code switch
    {
        IMethodSymbol { MethodKind: MethodKind.Constructor } => code.ContainingType.Name,
        IMethodSymbol { AssociatedSymbol: { } owner } => owner.Name,
        _ => code.Name,
    };

    // Grouped once for each name, so that many types with a static of the same name do not each go through all the others.
    private Uses UsesOf(string name, CancellationToken cancellationToken)
    {
        if (_usesByName.TryGetValue(name, out var known))
            return known;

        var users = _mentions.Value[name].SelectMany(declaration => source.CodeIn(declaration, cancellationToken))
            .Select(code => (Code: code, Summary: summaries.Of(code, cancellationToken)))
            .ToList();
        return _usesByName[name] = new(
            Index(users.SelectMany(user => user.Summary.DistinctEffects
                .Where(effect => effect is { Kind: EffectKind.Write, Target.IsStatic: true, IsLazyInitialization: false })
                .Select(effect => (effect.Target!.Root, new Write(user.Code, effect))))),
            Index(users.SelectMany(user => user.Summary.Returns.Concat(user.Summary.Outputs.Values.SelectMany(output => output))
                .Where(origin => origin.IsStatic)
                .Select(origin => (origin.Root, user.Code)))),
            Index(users.SelectMany(user => user.Summary.Callees.Select(callee => (callee, user.Code)))));
    }

    private static ILookup<ISymbol, T> Index<T>(IEnumerable<(ISymbol Key, T Value)> pairs) =>
        pairs.ToLookup(pair => pair.Key, pair => pair.Value, (IEqualityComparer<ISymbol>)SymbolEqualityComparer.Default);

    private sealed record Write(ISymbol Code, Effect Effect)
    {
        public AccessPath Path => Effect.Target!.Path;

        public int Depth => Effect.Via?.Length ?? 0;
    }

    private sealed record Uses(ILookup<ISymbol, Write> Writes, ILookup<ISymbol, ISymbol> Aliases, ILookup<ISymbol, ISymbol> Callers);
}
