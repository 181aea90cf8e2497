using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow.Library;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Walking;

/// <summary>Calls, creations and operators: evaluates the arguments, and chooses who says what the callee does.</summary>
internal sealed class CallWalker(BodyWalker walker)
{
    public Origins? Visit(IOperation operation) => operation switch
    {
        IInvocationOperation call when Logging.IsLogLine(call) => walker.Log.IgnoreSettings(() => VisitInvocation(call)),
        IInvocationOperation call => VisitInvocation(call),
        IObjectCreationOperation { Constructor: { } constructor } creation => walker.Values.Initialize(
            Invoke(Bind(constructor, creation, null, creation.Arguments)), creation.Initializer?.Initializers ?? []),
        IBinaryOperation binary => VisitBinary(binary),
        ITupleBinaryOperation tuples => VisitOperator(null, tuples, tuples.LeftOperand, tuples.RightOperand),
        IUnaryOperation unary => VisitOperator(unary.OperatorMethod, unary, unary.Operand),
        IConversionOperation conversion => VisitOperator(conversion.OperatorMethod, conversion, conversion.Operand),
        IUsingOperation block => Dispose(block.Resources) + walker.Visit(block.Body),
        IUsingDeclarationOperation declaration => Dispose(declaration.DeclarationGroup),
        _ => null,
    };

    public Origins VisitInvocation(IInvocationOperation invocation)
    {
        var call = Bind(invocation.TargetMethod, invocation, invocation.Instance, invocation.Arguments);
        if (call.Method.MethodKind == MethodKind.DelegateInvoke && walker.Functions.Invoke(call) is { } known)
            return known;

        var result = Invoke(call);
        if (call.Method.MethodKind == MethodKind.Constructor)
            walker.Variables.This += result;
        return result;
    }

    public Origins VisitOperator(IMethodSymbol? method, IOperation site, params IOperation[] operands)
    {
        var values = operands.Select(walker.Visit).ToList();
        if (Comparisons.ByOperator(site) is { } comparison)
            Compare(comparison, site, values[0], values[1]);
        return walker.Source.HasBody(method) ? walker.Callees.Apply(Call.With(method!, site, null, values)) : Origins.None;
    }

    public void Compare(Effect comparison, IOperation? site, Origins left, Origins right)
    {
        if (left.Count > 0 && right.Count > 0 && !walker.IsComparison && (site is null || !Comparisons.IsShortCut(site)))
            walker.Log.Compare(comparison, left, right);
    }

    public Call Bind(IMethodSymbol method, IOperation site, IOperation? instance, ImmutableArray<IArgumentOperation> arguments)
    {
        var receiver = instance is null ? null : new Argument(null, instance, walker.Visit(instance));
        return new(method, site.Syntax, receiver, ImmutableArray.CreateRange(arguments, Evaluate)) { Operation = site };
    }

    public Origins Invoke(Call call)
    {
        if (walker.Source.ExtensionMemberBehind(call.Method) is { } member)
            call = call.RedirectedTo(member);
        call = Ownership.WithoutWhatIsLeftOpen(call, walker.Source);

        var flow = new ContentFlow(call);
        walker.Functions.RunArguments(call, flow);
        if (call.Receiver is { Value.Count: > 0 } receiver && Disposal.EffectOf(call.Method) is { } lifetime)
            walker.Log.Note(lifetime, receiver.Value, call.Site);
        if (Callbacks.StartTasks(call.Method))
            walker.Log.Note(new(EffectKind.StartTasks, null, call.Site));
        if (Connections.MadeBy(call, walker.Source) is { } connection)
            walker.Loops.NoteConnection(new(EffectKind.Connect, null, call.Site) { Subject = connection }, call.Operation);

        if (call.Method.MethodKind == MethodKind.LocalFunction)
            return walker.Functions.RunLocalFunction(call);
        var result = walker.Source.HasBody(call.Method) ? walker.Callees.Apply(call) : walker.LibraryCalls.Invoke(call, flow);
        return result + walker.Overrides.Follow(call);
    }

    // A long concatenation leans left, so going down that side in a loop keeps the stack flat.
    private Origins VisitBinary(IBinaryOperation binary)
    {
        if (IsOperatorCall(binary))
            return VisitOperator(binary.OperatorMethod, binary, binary.LeftOperand, binary.RightOperand);

        var operands = new Stack<IOperation>();
        IOperation left = binary;
        for (; left is IBinaryOperation inner && !IsOperatorCall(inner); left = inner.LeftOperand)
            operands.Push(inner.RightOperand);
        operands.Push(left);
        foreach (var operand in operands)
            _ = binary.Type?.SpecialType == SpecialType.System_String ? walker.Values.Format(operand) : walker.Visit(operand);
        return Origins.None;
    }

    private bool IsOperatorCall(IBinaryOperation binary) => binary.IsEqualityTest() || walker.Source.HasBody(binary.OperatorMethod);

    // A function is walked later, once it is known what the callee will give it.
    private Argument Evaluate(IArgumentOperation argument)
    {
        var waits = argument.Parameter?.RefKind == RefKind.Out || walker.Functions.FunctionIn(argument.Value) is not null;
        return new(argument.Parameter, argument.Value, waits ? Origins.None : walker.Visit(argument.Value));
    }

    private Origins Dispose(IOperation resources)
    {
        IEnumerable<IOperation> each = resources is IVariableDeclarationGroupOperation group
            ? group.Declarations.SelectMany(declaration => declaration.Declarators)
            : [resources];
        foreach (var resource in each)
        {
            var value = walker.Visit(resource);
            walker.Log.Note(EffectKind.Dispose, value, resource.Syntax);
            var type = (resource as IVariableDeclaratorOperation)?.Symbol.Type ?? resource.WithoutConversions().Type;
            if (Disposal.MethodOf(type) is { } dispose && walker.Source.HasBody(dispose))
                walker.Callees.Apply(new(dispose, resource.Syntax, new(null, null, value), []));
        }

        return Origins.None;
    }
}
