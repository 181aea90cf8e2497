using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Analyzers.Flow.Library;
using SafeTasks.Generator.Parsing;

namespace SafeTasks.Generator.Analyzers.Flow;

// Calls, and how a callee's summary is put in the caller's terms.
internal sealed partial class BodyWalker
{
    private Origins? VisitCall(IOperation operation) => operation switch
    {
        IInvocationOperation call => VisitInvocation(call),
        IObjectCreationOperation { Constructor: { } constructor } creation =>
            Initialize(Invoke(Bind(constructor, creation, null, creation.Arguments), creation), creation.Initializer?.Initializers ?? []),
        IBinaryOperation binary => VisitBinary(binary),
        IUnaryOperation unary => VisitOperator(unary.OperatorMethod, unary, unary.Operand),
        IConversionOperation conversion => VisitOperator(conversion.OperatorMethod, conversion, conversion.Operand),
        IAnonymousFunctionOperation or IMethodReferenceOperation => VisitUnknownUseOfFunction(operation),
        _ => null,
    };

    private Origins VisitInvocation(IInvocationOperation invocation)
    {
        var call = Bind(invocation.TargetMethod, invocation, invocation.Instance, invocation.Arguments);
        if (call.Method.MethodKind == MethodKind.DelegateInvoke)
        {
            if (FunctionIn(invocation.Instance) is { } function)
                return Run(function, [.. call.Arguments.Select(argument => argument.Value)]);
            NoteCallback(call.Receiver, Origins.Union(call.Arguments.Select((argument, i) => argument.Value.HeldAt(Step.ToItem(i)))));
        }

        var result = Invoke(call, invocation);
        if (call.Method.MethodKind == MethodKind.Constructor)
            Set(This, Variable(This) + result);
        return result;
    }

    // A long concatenation leans left, so going down that side in a loop keeps the stack flat.
    private Origins VisitBinary(IBinaryOperation binary)
    {
        if (_source.HasBody(binary.OperatorMethod))
            return VisitOperator(binary.OperatorMethod, binary, binary.LeftOperand, binary.RightOperand);

        var operands = new Stack<IOperation>();
        IOperation left = binary;
        for (; left is IBinaryOperation inner && !_source.HasBody(inner.OperatorMethod); left = inner.LeftOperand)
            operands.Push(inner.RightOperand);
        operands.Push(left);
        foreach (var operand in operands)
            _ = binary.Type?.SpecialType == SpecialType.System_String ? Format(operand) : Visit(operand);
        return Origins.None;
    }

    private Origins VisitOperator(IMethodSymbol? method, IOperation site, params IOperation[] operands)
    {
        var values = operands.Select(Visit).ToList();
        return _source.HasBody(method) ? Apply(Call.With(method!, site.Syntax, null, values)) : Origins.None;
    }

    private Call Bind(IMethodSymbol method, IOperation site, IOperation? instance, ImmutableArray<IArgumentOperation> arguments)
    {
        var receiver = instance is null ? null : new Argument(null, instance, Visit(instance));
        return new(method, site.Syntax, receiver, [.. arguments.Select(Evaluate)]);
    }

    // A function is walked later, once it is known what the callee will give it.
    private Argument Evaluate(IArgumentOperation argument) => new(
        argument.Parameter,
        argument.Value,
        argument.Parameter?.RefKind == RefKind.Out || FunctionIn(argument.Value) is not null ? Origins.None : Visit(argument.Value));

    private Origins Invoke(Call call, IOperation site)
    {
        if (_source.ExtensionMemberBehind(call.Method) is { } member)
            call = call.RedirectedTo(member);
        var flow = new ContentFlow(call);
        RunFunctionArguments(call, flow);
        NoteLifetime(call);
        if (Connections.MadeBy(call) is { } connection)
            NoteConnection(new(EffectKind.Connect, null, call.Site) { Subject = connection }, site);

        return call.Method.MethodKind == MethodKind.LocalFunction ? RunLocalFunction(call)
            : _source.HasBody(call.Method) ? Apply(call, site)
            : CallLibrary(call, flow, site);
    }

    private void NoteLifetime(Call call)
    {
        EffectKind? kind = call.Method.Name switch
        {
            "Dispose" or "DisposeAsync" => EffectKind.Dispose,
            "Close" or "CloseAsync" => EffectKind.Close,
            "Open" or "OpenAsync" => EffectKind.Open,
            _ => null,
        };
        if (kind is not null
            && call.Receiver is { } receiver
            && call.Method.Parameters.All(p => p.IsOptional || p.Type.Is(KnownTypes.CancellationToken)))
        {
            Note(kind.Value, receiver.Value, call.Site);
        }
    }

    /// <summary>Notes a connection once for the call and once for each loop around it, unless it is kept for later use.</summary>
    private void NoteConnection(Effect connect, IOperation? site)
    {
        if (site is null || !Connections.IsKept(site))
        {
            Note(connect);
            Note(connect, _loopSources);
        }
    }

    private Origins Apply(Call call, IOperation? site = null)
    {
        var summary = SummaryOf(call.Method);
        foreach (var effect in summary.DistinctEffects)
        {
            var here = effect with { Site = call.Site, Via = new(call.Method, effect.Via) };
            if (effect is { Kind: EffectKind.Connect, Target: null })
                NoteConnection(here, site);
            else if (effect.Target is not { IsStatic: false } target)
                ApplyUnbound(effect, call.Method, call.Site);
            else if (effect.Kind == EffectKind.Connect)
                Note(here, Resolve(target, call).Sources);
            else if (effect.Kind == EffectKind.Write || (effect.Kind == EffectKind.Read && target.StepsToOwner is not null))
                Note(here, ResolveLocation(target, call));
            else
                Note(here, Resolve(target, call));
        }

        foreach (var argument in call.Arguments)
        {
            if (argument is { Parameter.RefKind: RefKind.Out, Operation: { } variable })
                Remember(variable, OutputFor(argument, call));
            else if (argument.Parameter?.Type.TypeKind == TypeKind.Delegate)
                NoteCallback(argument, OutputFor(argument, call));
        }

        return Origins.Union(summary.Returns.Select(
            origin => call.Method.ReturnsByRef && !origin.IsStatic ? ResolveLocation(origin, call) : Resolve(origin, call)));
    }

    private Origins OutputFor(Argument argument, Call call) =>
        _source.HasBody(call.Method) && SummaryOf(call.Method).Outputs.TryGetValue(argument.Parameter?.Ordinal ?? -1, out var output)
            ? Origins.Union(output.Select(origin => Resolve(origin, call)))
            : Origins.None;

    /// <summary>Takes over an effect that does not depend on the callee's arguments.</summary>
    private void ApplyUnbound(Effect effect, ISymbol callee, SyntaxNode site)
    {
        var here = effect with { Site = site, Via = new(callee, effect.Via) };
        if (effect.Target is { } target)
            Note(here, target.IsStatic ? Origins.Of(target with { Site = site, Via = here.Via }) : Origins.None);
        else if (effect.Kind == EffectKind.Connect)
            NoteConnection(here, null);
        else if (!IsComparison)
            Note(here);
    }

    private static Origin Enter(Origin origin, ISymbol callee, SyntaxNode site) =>
        origin with { Site = site, Via = new(callee, origin.Via) };

    private static Argument? ArgumentFor(Origin origin, Call call) =>
        origin.Root is IParameterSymbol parameter ? call.ArgumentAt(parameter.Ordinal) : call.Receiver;

    private static Origins Resolve(Origin origin, Call call)
    {
        if (origin.IsStatic)
            return Origins.Of(Enter(origin, call.Method, call.Site));
        var value = origin.Path.Steps.Aggregate(ArgumentFor(origin, call)?.Value ?? Origins.None, (owner, step) => owner.Get(step));
        return origin.Within.Steps.Reverse().Aggregate(origin.IsQuerySource ? value.Sources : value, (held, step) => held.HeldAt(step));
    }

    private Origins ResolveLocation(Origin location, Call call)
    {
        if (ArgumentFor(location, call) is not { } argument)
            return Origins.None;

        // A callee that gets a struct or a variable by value changes only its own copy.
        var steps = location.Path.Steps;
        var owner = location.StepsToOwner is { } count ? steps.Take(count).Aggregate(argument.Value, (value, step) => value.Get(step))
            : argument is { Operation: { } variable, Parameter: null or { RefKind: not RefKind.None } } ? LocateStruct(variable)
            : Origins.None;
        return steps.Skip(location.StepsToOwner ?? 0).Aggregate(owner.Direct, (value, step) => value.Location(step));
    }
}
