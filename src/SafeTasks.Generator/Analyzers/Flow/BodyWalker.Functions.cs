using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Analyzers.Flow.Library;

namespace SafeTasks.Generator.Analyzers.Flow;

// Lambdas, local functions and method groups. They share the method's variables, so they are walked at each use.
internal sealed partial class BodyWalker
{
    private const int MaxWalksOfOneFunction = 64;

    private readonly Dictionary<ISymbol, IOperation> _functionVariables = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<ISymbol, Origins> _referenceArguments = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<ISymbol, int> _functionWalks = new(SymbolEqualityComparer.Default);
    private readonly HashSet<ISymbol> _running = new(SymbolEqualityComparer.Default);
    private readonly HashSet<ISymbol> _deferredCallees = new(SymbolEqualityComparer.Default);

    private bool _isDeferred;

    /// <summary>The lambda or method group that a delegate is known to be.</summary>
    private IOperation? FunctionIn(IOperation? value) => value?.WithoutConversions() switch
    {
        IDelegateCreationOperation { Target: IAnonymousFunctionOperation or IMethodReferenceOperation } creation => creation.Target,
        IAnonymousFunctionOperation lambda => lambda,
        ILocalReferenceOperation use when _functionVariables.TryGetValue(use.Local, out var function) => function,
        _ => null,
    };

    private void RememberFunction(ILocalSymbol variable, IOperation? value)
    {
        if (FunctionIn(value) is { } function)
            _functionVariables[variable] = function;
    }

    // Nothing says when a stored delegate runs, so it counts as running where it is made.
    private Origins VisitUnknownUseOfFunction(IOperation function)
    {
        Run(function, []);
        return Origins.None;
    }

    /// <summary>Walks a callback that outlives the code that sets it up, such as an event handler.</summary>
    private Origins Deferred(Func<Origins> walk)
    {
        var outer = _isDeferred;
        _isDeferred = true;
        var value = walk();
        _isDeferred = outer;
        return value;
    }

    /// <summary>If the delegate is one of this method's parameters, its caller needs to know what it is called with.</summary>
    private void NoteCallback(Argument? callback, Origins inputs)
    {
        foreach (var origin in callback?.Value ?? Origins.None)
        {
            if (origin is { IsDirect: true, Path.IsEmpty: true, Root: IParameterSymbol { Ordinal: var ordinal } })
                _outputs[ordinal] = _outputs.TryGetValue(ordinal, out var known) ? known + inputs : inputs;
        }
    }

    private void RunFunctionArguments(Call call, ContentFlow flow)
    {
        foreach (var argument in call.Arguments)
        {
            if (FunctionIn(argument.Operation) is not { } function)
                continue;
            var signature = (call.DeclaredTypeOf(argument) as INamedTypeSymbol)?.DelegateInvokeMethod;
            var given = OutputFor(argument, call);
            var inputs = signature?.Parameters.Select(p => flow.ValueOf(p.Type) + given.Get(Step.ToItem(p.Ordinal))).ToImmutableArray()
                ?? [];

            var outer = _loopSources;
            if (inputs.Length > 0 && call.Subject is { } sequence && Containers.IsSequence(call.DeclaredTypeOf(sequence)))
                _loopSources += sequence.Value.Sources;
            var result = Callbacks.RunLater(call.Method) ? Deferred(() => Run(function, inputs)) : Run(function, inputs);
            flow.Learn(signature?.ReturnType, result);
            _loopSources = outer;
        }
    }

    private Origins Run(IOperation function, ImmutableArray<Origins> inputs)
    {
        if (function is IAnonymousFunctionOperation lambda)
            return Maybe(() => Run(lambda.Symbol, lambda.Body, inputs));

        var group = (IMethodReferenceOperation)function;
        var method = group.Method.GetConstructedReducedFrom() ?? group.Method;
        var receiver = group.Instance is null ? null : new Argument(null, group.Instance, Visit(group.Instance));
        if (method.IsExtensionMethod && receiver is not null)
            (inputs, receiver) = (inputs.Insert(0, receiver.Value), null);
        return Invoke(Call.With(method, group.Syntax, receiver, inputs), group);
    }

    private Origins RunLocalFunction(Call call)
    {
        var declaration = call.Method.OriginalDefinition.DeclaringSyntaxReferences[0].GetSyntax();
        if (_source.ModelOf(declaration.SyntaxTree).GetOperation(declaration) is not ILocalFunctionOperation { Body: { } body } local)
            return Origins.None;

        var parameters = local.Symbol.Parameters;
        foreach (var argument in call.Arguments.Where(a => a is { Parameter.RefKind: RefKind.Ref or RefKind.Out, Operation: not null }))
            _referenceArguments[parameters[argument.Parameter!.Ordinal]] = Locate(argument.Operation!);
        return Run(local.Symbol, body, [.. parameters.Select(parameter => call.ArgumentAt(parameter.Ordinal)?.Value ?? Origins.None)]);
    }

    private Origins Run(IMethodSymbol function, IOperation body, ImmutableArray<Origins> inputs)
    {
        _functionWalks.TryGetValue(function, out var walks);
        if (walks >= MaxWalksOfOneFunction || !_running.Add(function))
            return Origins.None;
        _functionWalks[function] = walks + 1;

        foreach (var parameter in function.Parameters)
            Set(parameter, inputs.ElementAtOrDefault(parameter.Ordinal) ?? Origins.None);
        var outer = _returns;
        _returns = Origins.None;
        Visit(body);
        (var result, _returns) = (_returns, outer);
        _running.Remove(function);
        return result;
    }
}
