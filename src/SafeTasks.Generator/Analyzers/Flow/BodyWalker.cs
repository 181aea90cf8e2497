using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Analyzers.Flow.Library;
using SafeTasks.Generator.Parsing;

namespace SafeTasks.Generator.Analyzers.Flow;

/// <summary>
/// Runs through one method in order, keeping the <see cref="Origins"/> of each variable and noting each <see cref="Effect"/>.
/// Lambdas and local functions are walked where they are used; other methods are known by their <see cref="Summary"/>.
/// </summary>
internal sealed partial class BodyWalker
{
    private const int MaxLocationsOfOneRoot = 256;

    private readonly ISymbol _code;
    private readonly SourceCode _source;
    private readonly Func<ISymbol, Summary> _summaryOf;
    private readonly List<Effect> _effects = [];
    private readonly HashSet<object> _noted = [];
    private readonly Dictionary<ISymbol, int> _locationCounts = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<int, Origins> _outputs = [];
    private readonly HashSet<ISymbol> _callees = new(SymbolEqualityComparer.Default);

    private ImmutableDictionary<ISymbol, Origins> _variables = ImmutableDictionary.Create<ISymbol, Origins>(SymbolEqualityComparer.Default);
    private Origins _returns = Origins.None;

    // The object that an initializer fills or a pattern tests, and the one before a "?.".
    private Origins _implicitReceiver = Origins.None;
    private Origins _conditionalReceiver = Origins.None;

    // The sequences that the code being walked runs once for each element of.
    private Origins _loopSources = Origins.None;

    // The locations that a getter has just found to be null.
    private Origins _unfilled = Origins.None;

    private BodyWalker(ISymbol code, SourceCode source, Func<ISymbol, Summary> summaryOf) =>
        (_code, _source, _summaryOf) = (code, source, summaryOf);

    private ISymbol This => _code.ContainingType;

    private bool IsConstructor => _code is IMethodSymbol { MethodKind: MethodKind.Constructor };

    public static Summary Summarize(ISymbol code, IReadOnlyList<IOperation> bodies, SourceCode source, Func<ISymbol, Summary> summaryOf) =>
        new BodyWalker(code, source, summaryOf).Summarize(bodies);

    private Summary Summarize(IReadOnlyList<IOperation> bodies)
    {
        var parameters = (_code as IMethodSymbol)?.Parameters ?? [];
        foreach (var parameter in parameters)
            Set(parameter, parameter.RefKind == RefKind.Out ? Origins.None : Origins.Of(new(parameter)));
        Set(This, IsConstructor ? Origins.None : Origins.Of(new(This)));

        try
        {
            if (_code is IMethodSymbol constructor && IsConstructor)
                BeginConstruction(constructor, bodies);
            foreach (var body in bodies)
                Visit(body);
        }
        catch (InsufficientExecutionStackException)
        {
            // Code nested thousands deep must not take the compiler down. What was found so far still holds.
        }

        foreach (var parameter in parameters.Where(parameter => parameter.RefKind == RefKind.Out))
            _outputs[parameter.Ordinal] = Variable(parameter);
        return new([.. _effects], IsConstructor ? Variable(This) : _returns, _outputs.ToImmutableDictionary(), [.. _callees])
        {
            DeferredCallees = [.. _deferredCallees],
        };
    }

    private void BeginConstruction(IMethodSymbol constructor, IReadOnlyList<IOperation> bodies)
    {
        // A primary constructor's parameter becomes a hidden field, or a record's property, of the same name.
        foreach (var parameter in constructor.Parameters.Where(parameter => parameter.IsOfPrimaryConstructor()))
            Set(This, Variable(This) + Variable(parameter).HeldAt(Step.To(parameter)));

        if (!bodies.Any(body => body is IConstructorBodyOperation { Initializer: not null })
            && constructor.ContainingType.BaseType?.InstanceConstructors.FirstOrDefault(c => c.Parameters.IsEmpty) is { } implicitBase
            && _source.HasBody(implicitBase)
            && constructor.Locations is [{ SourceTree: { } tree } location, ..])
        {
            Set(This, Variable(This) + Apply(new(implicitBase, tree.GetRoot().FindNode(location.SourceSpan), null, [])));
        }
    }

    /// <summary>Notes the operation's effects and gives the origins of its value.</summary>
    private Origins Visit(IOperation? operation)
    {
        if (operation is null)
            return Origins.None;
        RuntimeHelpers.EnsureSufficientExecutionStack();
        var value = VisitValue(operation) ?? VisitChange(operation) ?? VisitCall(operation) ?? VisitControl(operation)
            ?? VisitChildren(operation);
        return value.Count == 0 || operation.Type is null || operation.Type.CanChange() ? value : Origins.None;
    }

    private Origins VisitChildren(IOperation operation)
    {
        foreach (var child in operation.ChildOperations)
            Visit(child);
        return Origins.None;
    }

    private Origins Variable(ISymbol variable) => _variables.TryGetValue(variable, out var value) ? value : Origins.None;

    private void Set(ISymbol variable, Origins value) => _variables = _variables.SetItem(variable, value);

    private Summary SummaryOf(ISymbol code)
    {
        code = SourceCode.Canonical(code);
        _callees.Add(code);
        if (_isDeferred)
            _deferredCallees.Add(code);
        return _summaryOf(code);
    }

    private void Note(EffectKind kind, Origins targets, SyntaxNode site) => Note(new Effect(kind, null, site), targets);

    private void Note(Effect effect, Origins targets)
    {
        foreach (var origin in targets)
        {
            var isReached = origin.IsDirect || (effect.Kind == EffectKind.ReadAll && !origin.IsQuerySource);
            if (!isReached || origin.Path.Passes(KnownTypes.WorkerLocal))
                continue;

            var target = origin with { Within = AccessPath.Empty };
            var isLazy = effect.IsLazyInitialization || Fills(target);

            // A static counts as read where it is named, however many steps later its contents are looked at.
            Note(effect.Kind is EffectKind.Read or EffectKind.ReadAll && origin.Site is { } named
                ? effect with { Target = target, Site = named, Via = origin.Via ?? (named == effect.Site ? effect.Via : null) }
                : effect with { Target = target, Via = effect.Via ?? origin.Via, IsLazyInitialization = isLazy });
        }
    }

    private void Note(Effect effect)
    {
        if (_isDeferred && effect is { Kind: EffectKind.Write, Target.IsStatic: true })
            effect = effect with { IsDeferred = true };
        if (effect.Target is { Path.IsEmpty: false, Root: var root } && effect.Kind != EffectKind.Write && !_noted.Contains(effect.Key))
        {
            _locationCounts.TryGetValue(root, out var count);
            _locationCounts[root] = count + 1;
            if (count >= MaxLocationsOfOneRoot)
                effect = effect with { Kind = EffectKind.ReadAll, Target = new(root) };
        }

        _noted.Add(effect.Key);
        if (_noted.Add((effect.Key, effect.Site)))
            _effects.Add(effect);
    }

    private bool Fills(Origin target) => _unfilled.Any(unfilled => unfilled.HasRoot(target.Root) && target.Path.StartsWith(unfilled.Path));
}
