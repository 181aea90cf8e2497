using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow.Library;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Walking;

/// <summary>
/// Lambdas, local functions and method groups, which share the method's variables and so are walked at each use.
/// It also keeps what the function being walked hands out.
/// </summary>
internal sealed class FunctionWalker(BodyWalker walker)
{
    private const int MaxWalksOfOneFunction = 64;

    private readonly Dictionary<ISymbol, IOperation> _functionVariables = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<ISymbol, int> _walks = new(SymbolEqualityComparer.Default);
    private readonly HashSet<ISymbol> _running = new(SymbolEqualityComparer.Default);

    public Origins Returns { get; set; } = Origins.None;

    /// <inheritdoc cref="Summary.Outputs"/>
    public ImmutableDictionary<int, Origins> Outputs { get; private set; } = ImmutableDictionary<int, Origins>.Empty;

    public Origins? Visit(IOperation operation)
    {
        if (operation is IReturnOperation exit)
            Return(exit);
        else if (operation is IAnonymousFunctionOperation or IMethodReferenceOperation)
            Run(operation, []); // Nothing says when a stored delegate runs, so it counts as running where it is made.
        else
            return null;
        return Origins.None;
    }

    /// <summary>The lambda or method group that a delegate is known to be.</summary>
    public IOperation? FunctionIn(IOperation? value) => value?.WithoutConversions() switch
    {
        IDelegateCreationOperation { Target: IAnonymousFunctionOperation or IMethodReferenceOperation } creation => creation.Target,
        IAnonymousFunctionOperation lambda => lambda,
        ILocalReferenceOperation use when _functionVariables.TryGetValue(use.Local, out var function) => function,
        _ => null,
    };

    public void Remember(ILocalSymbol variable, IOperation? value)
    {
        if (FunctionIn(value) is { } function)
            _functionVariables[variable] = function;
    }

    public void AddOutput(int ordinal, Origins value) =>
        Outputs = Outputs.SetItem(ordinal, Outputs.TryGetValue(ordinal, out var known) ? known + value : value);

    /// <summary>Calls a delegate. Null if it is not known which function that is.</summary>
    public Origins? Invoke(Call call)
    {
        if (FunctionIn(call.Receiver?.Operation) is { } function)
            return Run(function, [.. call.Arguments.Select(argument => argument.Value)]);

        NoteCallback(call.Receiver, Origins.Union(call.Arguments.Select((argument, i) => argument.Value.HeldAt(Step.ToItem(i)))));
        return null;
    }

    /// <summary>If the delegate is one of this method's parameters, its caller needs to know what it is called with.</summary>
    public void NoteCallback(Argument? callback, Origins inputs)
    {
        foreach (var origin in callback?.Value ?? Origins.None)
        {
            if (origin is { IsDirect: true, Path.IsEmpty: true, Root: IParameterSymbol parameter })
                AddOutput(parameter.Ordinal, inputs);
        }
    }

    /// <summary>Runs the functions that a call is given, with what the callee gives them.</summary>
    public void RunArguments(Call call, ContentFlow flow)
    {
        foreach (var argument in call.Arguments)
        {
            if (FunctionIn(argument.Operation) is not { } function || Callbacks.RunOnWorkers(call.Method))
                continue;

            var signature = (call.DeclaredTypeOf(argument) as INamedTypeSymbol)?.DelegateInvokeMethod;
            var given = walker.Callees.OutputFor(argument, call);
            var inputs = ImmutableArray.CreateRange(
                signature?.Parameters ?? [], parameter => flow.ValueOf(parameter.Type) + given.Get(Step.ToItem(parameter.Ordinal)));
            var sources = inputs.Length > 0 && call.Subject is { Value.Count: > 0 } rows && Containers.IsSequence(call.DeclaredTypeOf(rows))
                ? rows.Value.Sources
                : Origins.None;

            var result = walker.Loops.ForEachOf(
                sources, () => Callbacks.RunLater(call.Method) ? walker.Log.Defer(() => Run(function, inputs)) : Run(function, inputs));
            flow.Learn(signature?.ReturnType, result);
        }
    }

    public Origins Run(IOperation function, ImmutableArray<Origins> inputs)
    {
        if (function is IAnonymousFunctionOperation lambda)
            return walker.Variables.Maybe(() => Run(lambda.Symbol, lambda.Body, inputs));

        var group = (IMethodReferenceOperation)function;
        var method = group.Method.GetConstructedReducedFrom() ?? group.Method;
        var receiver = group.Instance is null ? null : new Argument(null, group.Instance, walker.Visit(group.Instance));
        return walker.Calls.Invoke(method.IsExtensionMethod && receiver is not null
            ? Call.With(method, group, null, inputs.Insert(0, receiver.Value))
            : Call.With(method, group, receiver, inputs));
    }

    public Origins RunLocalFunction(Call call)
    {
        var declaration = call.Method.OriginalDefinition.DeclaringSyntaxReferences[0].GetSyntax();
        if (walker.Source.OperationAt(declaration) is not ILocalFunctionOperation { Body: { } body } local)
            return Origins.None;

        var parameters = local.Symbol.Parameters;
        foreach (var argument in call.Arguments.Where(a => a is { Parameter.RefKind: RefKind.Ref or RefKind.Out, Operation: not null }))
            walker.Locations.Refer(parameters[argument.Parameter!.Ordinal], argument.Operation!);
        return Run(local.Symbol, body, [.. parameters.Select(parameter => call.ArgumentAt(parameter.Ordinal)?.Value ?? Origins.None)]);
    }

    private Origins Run(IMethodSymbol function, IOperation body, ImmutableArray<Origins> inputs)
    {
        _walks.TryGetValue(function, out var walks);
        if (walks >= MaxWalksOfOneFunction || !_running.Add(function))
            return Origins.None;
        _walks[function] = walks + 1;

        foreach (var parameter in function.Parameters)
            walker.Variables[parameter] = inputs.ElementAtOrDefault(parameter.Ordinal) ?? Origins.None;

        var outer = Returns;
        Returns = Origins.None;
        walker.Visit(body);
        var result = Returns;
        Returns = outer;
        _running.Remove(function);
        return result;
    }

    private void Return(IReturnOperation exit)
    {
        var value = exit.ReturnedValue is { Syntax.Parent: RefExpressionSyntax } reference
            ? walker.Locations.Of(reference)
            : walker.Visit(exit.ReturnedValue);
        Returns += exit.Kind == OperationKind.YieldReturn ? value.HeldAt(Step.Element) + walker.Loops.Sources.HeldAt(Step.Source) : value;
    }
}
