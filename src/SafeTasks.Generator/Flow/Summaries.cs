using System.Collections.Concurrent;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow.Walking;

namespace SafeTasks.Generator.Flow;

/// <summary>Summarises each method once, on demand, callees first.</summary>
internal sealed class Summaries(SourceCode source)
{
    private readonly ConcurrentDictionary<ISymbol, Summary> _finished = new(SymbolEqualityComparer.Default);
    private readonly object _gate = new();

    public Summary Of(ISymbol code, CancellationToken cancellationToken)
    {
        code = SourceCode.Canonical(code);
        if (_finished.TryGetValue(code, out var summary))
            return summary;

        // Tasks share helpers, and one of them should do the work.
        lock (_gate)
        {
            if (!_finished.ContainsKey(code))
            {
                foreach (var result in new Solver(source, _finished, cancellationToken).Solve(code))
                    _finished[result.Key] = result.Value;
            }
        }

        return _finished[code];
    }

    /// <summary>A walker for a task. Its summary is seldom needed again, so it is not kept, and tasks do not wait for each other.</summary>
    public BodyWalker WalkerFor(IMethodSymbol task, CancellationToken cancellationToken) =>
        new(task, source, callee => Of(callee, cancellationToken));

    /// <summary>Walks a callee at once, but past a small depth works from lists, so that no chain of calls overflows the stack.</summary>
    private sealed class Solver(SourceCode source, ConcurrentDictionary<ISymbol, Summary> finished, CancellationToken cancellationToken)
    {
        private const int MaxWalksOfOneMethod = 12;
        private const int MaxDepth = 24;

        private readonly Dictionary<ISymbol, Node> _nodes = new(SymbolEqualityComparer.Default);
        private readonly Stack<Node> _waiting = [];
        private readonly Queue<Node> _stale = [];

        private int _depth;

        public IEnumerable<KeyValuePair<ISymbol, Summary>> Solve(ISymbol root)
        {
            _waiting.Push(NodeFor(root));
            while (_waiting.Count > 0 || _stale.Count > 0)
            {
                var node = _waiting.Count > 0 ? _waiting.Pop() : _stale.Dequeue();
                if (!node.IsCurrent)
                    Walk(node);
            }

            return _nodes.Select(pair => new KeyValuePair<ISymbol, Summary>(pair.Key, pair.Value.Summary));
        }

        private void Walk(Node node)
        {
            cancellationToken.ThrowIfCancellationRequested();
            node.Walks++;
            node.Bodies ??= source.BodiesOf(node.Code, cancellationToken);
            var callees = new HashSet<Node>();
            _depth++;
            var summary = new BodyWalker(node.Code, source, callee => Lookup(callee, callees)).Summarize(node.Bodies);
            _depth--;

            if (callees.Where(callee => callee.Walks == 0).ToList() is { Count: > 0 } unseen)
            {
                _waiting.Push(node);
                unseen.ForEach(_waiting.Push);
                return;
            }

            var grew = summary.Size > node.Summary.Size;
            (node.Summary, node.IsCurrent) = (summary, true);
            foreach (var callee in callees)
                callee.Callers.Add(node);

            // Only within a cycle, or at the greatest depth, has a caller finished before its callee.
            foreach (var caller in node.Callers.Where(caller => grew && caller is { IsCurrent: true, Walks: < MaxWalksOfOneMethod }))
            {
                caller.IsCurrent = false;
                _stale.Enqueue(caller);
            }
        }

        private Summary Lookup(ISymbol callee, HashSet<Node> used)
        {
            if (finished.TryGetValue(callee, out var summary))
                return summary;
            var node = NodeFor(callee);
            used.Add(node);
            if (node.Walks == 0 && _depth < MaxDepth)
                Walk(node);
            return node.Summary;
        }

        private Node NodeFor(ISymbol code) => _nodes.TryGetValue(code, out var node) ? node : _nodes[code] = new(code);
    }

    private sealed class Node(ISymbol code)
    {
        public ISymbol Code => code;

        public IReadOnlyList<IOperation>? Bodies { get; set; }

        public Summary Summary { get; set; } = Summary.Empty;

        public HashSet<Node> Callers { get; } = [];

        public int Walks { get; set; }

        public bool IsCurrent { get; set; }
    }
}
