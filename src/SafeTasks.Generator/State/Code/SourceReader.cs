using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.State;

/// <summary>Reads a method's source into the body that its IL would give.</summary>
internal sealed class SourceReader(Routine routine, IMethodSymbol method, Compilation compilation)
{
    private const int DeepestExpression = 200;

    private static readonly MemberName EnterMonitor = new("System.Threading.Monitor", "Enter", Parameters: 2);

    private readonly Body _body = new();
    private readonly Dictionary<ISymbol, IOperation> _referents = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<ISymbol, Value> _variables = new(SymbolEqualityComparer.Default);

    /// <summary>What an object initializer, a <c>?.</c> or a pattern is about.</summary>
    private Value _subject = Value.This;
    private Value? _functionResult;
    private int _depth;

    private Value? Self => method.IsStatic ? null : Value.This;

    public static Routine Of(IMethodSymbol method, Compilation compilation) => new(
        MemberName.Of(method), method.Locations.FirstOrDefault(),
        method is { DeclaredAccessibility: Accessibility.Private, ExplicitInterfaceImplementations: [] },
        routine => new SourceReader(routine, method.PartialImplementationPart ?? method, compilation).Read());

    private static IFieldSymbol? FieldBehind(ISymbol? member)
    {
        var name = member is IParameterSymbol ? $"<{member.Name}>P" : $"<{member?.Name}>k__BackingField";
        return member?.ContainingType.GetMembers().OfType<IFieldSymbol>().FirstOrDefault(field => field.Name == name);
    }

    private Body Read()
    {
        if (SourceState.IsAutomatic(method) && FieldBehind(method.AssociatedSymbol) is { } field)
        {
            if (method.MethodKind == MethodKind.PropertyGet)
                _body.Result.Inputs.Add(Load(field, Self));
            else
                _body.Stores.Add(new(MemberName.Of(field), Self, routine.Parameter(0)));
            return _body;
        }

        var syntax = method.IsImplicitlyDeclared ? null : method.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax();
        var initializer = (syntax as ConstructorDeclarationSyntax)?.Initializer;
        var isConstructor = method.MethodKind is MethodKind.Constructor or MethodKind.StaticConstructor;
        if (isConstructor && !initializer.IsKind(SyntaxKind.ThisConstructorInitializer))
            ReadInitializers(isPrimary: syntax is TypeDeclarationSyntax);
        if (method is { MethodKind: MethodKind.Constructor, ContainingType.BaseType: { } parent } && initializer is null)
            Call(parent.InstanceConstructors.FirstOrDefault(constructor => constructor.Parameters.IsEmpty), Self, []);

        var operation = OperationOf(syntax);
        Visit(operation is IAnonymousFunctionOperation lambda ? lambda.Body : (operation as ILocalFunctionOperation)?.Body ?? operation);
        return _body;
    }

    private void ReadInitializers(bool isPrimary)
    {
        foreach (var member in method.ContainingType.GetMembers().Where(member => member.IsStatic == method.IsStatic))
        {
            if (InitialValueOf(member, isPrimary) is { } value && (member as IFieldSymbol ?? FieldBehind(member)) is { } field)
                _body.Stores.Add(new(MemberName.Of(field), Self, value, IsInitializer: true));
        }

        foreach (var parameter in isPrimary ? method.Parameters : [])
        {
            if (FieldBehind(parameter) is { } captured)
                _body.Stores.Add(new(MemberName.Of(captured), Self, Variable(parameter)));
        }
    }

    private Value? InitialValueOf(ISymbol member, bool isPrimary) => member.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax() switch
    {
        VariableDeclaratorSyntax { Initializer: { } initializer } when member is not IFieldSymbol { IsConst: true } => Visit(initializer),
        PropertyDeclarationSyntax { Initializer: { } initializer } => Visit(initializer),
        ParameterSyntax when isPrimary && method.Parameters.FirstOrDefault(p => p.Name == member.Name) is { } same => Variable(same),
        _ => null,
    };

    private Value Visit(EqualsValueClauseSyntax initializer) => Visit((OperationOf(initializer) as ISymbolInitializerOperation)?.Value);

    private IOperation? OperationOf(SyntaxNode? syntax) => syntax is not null && compilation.ContainsSyntaxTree(syntax.SyntaxTree)
        ? compilation.GetSemanticModel(syntax.SyntaxTree).GetOperation(syntax)
        : null;

    private Value Visit(IOperation? operation)
    {
        if (operation is null || _depth == DeepestExpression)
            return new(ValueKind.Either);
        if (operation.ConstantValue.HasValue || operation is IDefaultValueOperation)
            return Value.Constant(operation.ConstantValue.Value);

        _depth++;
        var value = VisitValue(operation) ?? VisitEffect(operation) ?? new(ValueKind.Computed, VisitAll(operation.ChildOperations));
        _depth--;
        return value;
    }

    private List<Value> VisitAll(IEnumerable<IOperation> operations) => [.. operations.Select(Visit)];

    private Value? Receiver(IOperation? instance) => instance is null ? null : Visit(instance);

    private Value? VisitValue(IOperation operation) => operation switch
    {
        IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance } => Value.This,
        IInstanceReferenceOperation or IConditionalAccessInstanceOperation => _subject,
        ILocalReferenceOperation local => Variable(local.Local),
        IParameterReferenceOperation { Parameter: var used } => CaptureOf(used) is { } field ? Load(field, Value.This) : Variable(used),
        IFieldReferenceOperation field => Load(field.Field, Receiver(field.Instance)),
        IPropertyReferenceOperation property => Call(property.Property.GetMethod, Receiver(property.Instance), property.Arguments),
        IMethodReferenceOperation group => Call(group.Method, Receiver(group.Instance), []),
        IInvocationOperation { TargetMethod: { MethodKind: MethodKind.LocalFunction } function } call => CallLocal(function, call),
        IInvocationOperation call => Call(call.TargetMethod, Receiver(call.Instance), call.Arguments),
        IObjectCreationOperation creation => Create(creation),
        IArrayElementReferenceOperation item =>
            _body.Add(new(ValueKind.Element, VisitAll(item.Indices)) { Receiver = Visit(item.ArrayReference) }),
        IBinaryOperation { OperatorMethod: { } own } binary => CallWith(own, null, [Visit(binary.LeftOperand), Visit(binary.RightOperand)]),
        IBinaryOperation { OperatorKind: BinaryOperatorKind.Equals or BinaryOperatorKind.NotEquals } =>
            _body.Add(new(ValueKind.Comparison, VisitAll(operation.ChildOperations))),
        IIsPatternOperation test => Match(Visit(test.Value), test.Pattern),
        IConversionOperation { OperatorMethod: { } own } conversion => CallWith(own, null, [Visit(conversion.Operand)]),
        IConversionOperation conversion => conversion.Type?.IsOrInherits("System.Collections.IEnumerable") == true
            ? Use(conversion.Operand, WellKnownMemberNames.GetEnumeratorMethodName)
            : Visit(conversion.Operand),
        IInterpolationOperation hole => Use(hole.Expression, WellKnownMemberNames.ObjectToString),
        IConditionalAccessOperation access => About(Visit(access.Operation), access.WhenNotNull),
        IConditionalOperation choice => After(choice.Condition, new(ValueKind.Either, Visit(choice.WhenTrue), Visit(choice.WhenFalse))),
        ICoalesceOperation or IDelegateCreationOperation or IConstantPatternOperation =>
            new(ValueKind.Either, VisitAll(operation.ChildOperations)),
        IThrowOperation thrown => After(thrown.Exception, new(ValueKind.Either)),
        IAnonymousFunctionOperation lambda => Function(lambda.Symbol, lambda.Body),
        _ => null,
    };

    private Value? VisitEffect(IOperation operation) => operation switch
    {
        ISimpleAssignmentOperation set => Assign(set.Target, Visit(set.Value)),
        IDeconstructionAssignmentOperation set => Deconstruct(set.Target, set.Value),
        ICoalesceAssignmentOperation set => new(ValueKind.Either, Visit(set.Target), Assign(set.Target, Visit(set.Value))),
        ICompoundAssignmentOperation set => Assign(set.Target, new(ValueKind.Computed, Visit(set.Target), Visit(set.Value))),
        IIncrementOrDecrementOperation step => Assign(step.Target, new(ValueKind.Computed, Visit(step.Target))),
        IVariableDeclaratorOperation local => Declare(local.Symbol, local.GetVariableInitializer()?.Value),
        IDeclarationPatternOperation { DeclaredSymbol: { } local } => Assign(local, _subject),
        IRecursivePatternOperation { DeclaredSymbol: { } local } =>
            new(ValueKind.Computed, [Assign(local, _subject), .. VisitAll(operation.ChildOperations)]),
        ILocalFunctionOperation function => Function(function.Symbol, function.Body),
        IReturnOperation exit => Into(_functionResult ?? _body.Result, Visit(exit.ReturnedValue)),
        ILockOperation locking =>
            After(locking.Body, _body.Add(new(ValueKind.Call, Visit(locking.LockedValue)) { Member = EnterMonitor })),
        IForEachLoopOperation { LoopControlVariable: IVariableDeclaratorOperation item } loop => new(
            ValueKind.Computed, Assign(item.Symbol, new(ValueKind.Computed, Visit(loop.Collection))), Visit(loop.Body)),
        _ => null,
    };

    private IFieldSymbol? CaptureOf(IParameterSymbol parameter) =>
        parameter.ContainingSymbol is IMethodSymbol { MethodKind: MethodKind.Constructor } owner && !owner.IsSameAs(method)
        && owner.IsSameAs(SourceState.PrimaryConstructor(owner.ContainingType))
            ? FieldBehind(parameter)
            : null;

    private Value Variable(ISymbol symbol) => _variables.TryGetValue(symbol, out var known) ? known : _variables[symbol] =
        symbol is IParameterSymbol parameter && parameter.ContainingSymbol.IsSameAs(method)
            ? routine.Parameter(parameter.Ordinal)
            : new(ValueKind.Either);

    private Value Load(ISymbol field, Value? receiver) =>
        _body.Add(new(ValueKind.Load) { Member = MemberName.Of(field), Receiver = receiver });

    /// <summary>Reads an operation for its effects alone.</summary>
    private Value After(IOperation? effects, Value value)
    {
        Visit(effects);
        return value;
    }

    private Value Match(Value tested, IPatternOperation pattern) => _body.Add(new(ValueKind.Comparison, tested, About(tested, pattern)));

    private Value Create(IObjectCreationOperation creation)
    {
        var made = Call(creation.Constructor, receiver: null, creation.Arguments);
        About(made, creation.Initializer);
        return made;
    }

    private Value CallLocal(IMethodSymbol function, IInvocationOperation call)
    {
        foreach (var argument in call.Arguments)
            Assign(argument.Parameter ?? (ISymbol)function, Visit(argument.Value));
        return Variable(function);
    }

    private Value Call(IMethodSymbol? callee, Value? receiver, IReadOnlyList<IArgumentOperation> arguments)
    {
        var ordered = arguments.OrderBy(argument => argument.Parameter?.Ordinal).ToList();
        var call = CallWith(callee, receiver, VisitAll(ordered.Select(argument => argument.Value)));
        foreach (var argument in ordered.Where(argument => argument.Parameter?.RefKind is RefKind.Ref or RefKind.Out))
            Assign(argument.Value, call);
        return call;
    }

    private Value CallWith(IMethodSymbol? callee, Value? receiver, List<Value> arguments) => callee is null
        ? new(ValueKind.Computed, arguments)
        : _body.Add(new(ValueKind.Call, arguments) { Member = MemberName.Of(callee), Receiver = receiver });

    /// <summary>A value that is handed to code which is about to call its method.</summary>
    private Value Use(IOperation operation, string name)
    {
        var value = Visit(operation);
        var methods = operation.Type?.SelfAndBases().SelectMany(level => level.GetMembers()).OfType<IMethodSymbol>() ?? [];
        if (methods.FirstOrDefault(known => known.Parameters.IsEmpty && known.Name.Split('.')[^1] == name) is { } callee
            && callee.ContainingType.SpecialType == SpecialType.None && !MemberName.Of(callee).IsIn("System"))
        {
            CallWith(callee, value, []);
        }

        return value;
    }

    private Value About(Value subject, IOperation? operation)
    {
        (var outer, _subject) = (_subject, subject);
        var value = Visit(operation);
        _subject = outer;
        return value;
    }

    private Value Function(IMethodSymbol function, IOperation? body)
    {
        (var outer, _functionResult) = (_functionResult, Variable(function));
        Visit(body);
        _functionResult = outer;
        return Variable(function);
    }

    private Value Deconstruct(IOperation target, IOperation value) => (target, value) switch
    {
        (IDeclarationExpressionOperation declaration, _) => Deconstruct(declaration.Expression, value),
        (_, IConversionOperation { Operand: ITupleOperation tuple }) => Deconstruct(target, tuple),
        (ITupleOperation left, ITupleOperation right) => new(ValueKind.Computed, [.. left.Elements.Zip(right.Elements, Deconstruct)]),
        (ITupleOperation left, _) => Spread(left, new(ValueKind.Computed, Visit(value))),
        _ => Assign(target, Visit(value)),
    };

    private Value Spread(ITupleOperation targets, Value part) =>
        new(ValueKind.Computed, [.. targets.Elements.Select(item => Assign(item, part))]);

    private Value Declare(ILocalSymbol local, IOperation? initializer)
    {
        if (local.IsRef && initializer is not (null or ILocalReferenceOperation))
            _referents[local] = initializer;
        return Assign(local, Visit(initializer));
    }

    private Value Assign(ISymbol variable, Value value) => Into(Variable(variable), value);

    private static Value Into(Value variable, Value value)
    {
        variable.Inputs.Add(value);
        return value;
    }

    private Value Assign(IOperation target, Value value)
    {
        switch (target)
        {
            case IDeclarationExpressionOperation declaration:
                return Assign(declaration.Expression, value);
            case IParameterReferenceOperation { Parameter: var parameter } when CaptureOf(parameter) is { } captured:
                _body.Stores.Add(new(MemberName.Of(captured), Value.This, value));
                break;
            case IFieldReferenceOperation field:
                _body.Stores.Add(new(MemberName.Of(field.Field), Receiver(field.Instance), value));
                break;
            case IPropertyReferenceOperation { Property.SetMethod: { } setter } property:
                CallWith(setter, Receiver(property.Instance), [.. VisitAll(property.Arguments.Select(index => index.Value)), value]);
                break;
            case IPropertyReferenceOperation property when FieldBehind(property.Property) is { } backing:
                _body.Stores.Add(new(MemberName.Of(backing), Receiver(property.Instance), value));
                break;
            case ILocalReferenceOperation { Local: var local } when _referents.TryGetValue(local, out var referent):
                return Assign(referent, Assign(local, value));
            case IInvocationOperation { Arguments: [var only] } call when MemberName.Of(call.TargetMethod).Type == MemberName.Unsafe:
                return Assign(only.Value, value);
            case IArrayElementReferenceOperation when Visit(target).Receiver is { } array:
                _body.ChangedArrays.Add(array);
                break;
            case ILocalReferenceOperation or IParameterReferenceOperation:
                return Into(Visit(target), value);
            default:
                Visit(target);
                break;
        }

        return value;
    }
}
