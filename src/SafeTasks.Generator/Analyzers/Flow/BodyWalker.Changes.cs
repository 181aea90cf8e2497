using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Analyzers.Flow.Library;
using SafeTasks.Generator.Parsing;

namespace SafeTasks.Generator.Analyzers.Flow;

// Assignments and declarations, and the locations that they write to.
internal sealed partial class BodyWalker
{
    private Origins? VisitChange(IOperation operation)
    {
        switch (operation)
        {
            case ISimpleAssignmentOperation { IsRef: true, Target: ILocalReferenceOperation target } assignment:
                Set(target.Local, Locate(assignment.Value));
                return Origins.None;
            case ISimpleAssignmentOperation { Target: IMemberReferenceOperation } store when FunctionIn(store.Value) is not null:
                return Assign(store.Target, Deferred(() => Visit(store.Value)), operation);
            case ISimpleAssignmentOperation or IDeconstructionAssignmentOperation:
                var plain = (IAssignmentOperation)operation;
                return Assign(plain.Target, Visit(plain.Value), operation, plain.Value.Type);
            case ICoalesceAssignmentOperation assignment:
                var existing = Visit(assignment.Target);
                return WhileUnfilled(assignment.Target, () => Assign(assignment.Target, existing + Visit(assignment.Value), operation));
            case ICompoundAssignmentOperation { OperatorMethod: { IsStatic: false } inPlace } assignment when _source.HasBody(inPlace):
                var receiver = new Argument(null, assignment.Target, Visit(assignment.Target));
                return Apply(Call.With(inPlace, operation.Syntax, receiver, [Visit(assignment.Value)]));
            case ICompoundAssignmentOperation assignment:
                var result = VisitOperator(assignment.OperatorMethod, operation, assignment.Target, assignment.Value);
                return Assign(assignment.Target, result, operation);
            case IIncrementOrDecrementOperation { OperatorMethod: { IsStatic: false } inPlace } step when _source.HasBody(inPlace):
                return Apply(Bind(inPlace, operation, step.Target, []));
            case IIncrementOrDecrementOperation step:
                return Assign(step.Target, VisitOperator(step.OperatorMethod, operation, step.Target), operation);
            case IEventAssignmentOperation { EventReference: IEventReferenceOperation use } subscription:
                Deferred(() => Visit(subscription.HandlerValue));
                var accessor = subscription.Adds ? use.Event.AddMethod : use.Event.RemoveMethod;
                return _source.HasBody(accessor)
                    ? Apply(Bind(accessor!, operation, use.Instance, []))
                    : Assign(use, Origins.None, operation);
            case IVariableDeclaratorOperation declarator:
                var initial = declarator.GetVariableInitializer()?.Value;
                RememberFunction(declarator.Symbol, initial);
                Set(declarator.Symbol, declarator.Symbol.IsRef && initial is not null ? Locate(initial) : Visit(initial));
                return Variable(declarator.Symbol);
            case IFieldInitializerOperation { InitializedFields: [var field, ..] } initializer:
                return InitializeMember(field, initializer.Value);
            case IPropertyInitializerOperation { InitializedProperties: [var property, ..] } initializer:
                return InitializeMember(property, initializer.Value);
            default:
                return null;
        }
    }

    private Origins InitializeMember(ISymbol member, IOperation value)
    {
        var origins = Visit(value);
        if (IsConstructor)
            Set(This, Replace(Variable(This), Step.To(member), origins));
        else
            _returns += origins;
        return Origins.None;
    }

    private Origins Assign(IOperation target, Origins value, IOperation site, ITypeSymbol? valueType = null)
    {
        switch (target)
        {
            case IDeclarationExpressionOperation declaration:
                return Assign(declaration.Expression, value, site, valueType);
            case ITupleOperation tuple:
                for (var i = 0; i < tuple.Elements.Length; i++)
                {
                    var (part, type) = Part(value, valueType, i, tuple.Elements.Length, site);
                    Assign(tuple.Elements[i], part, site, type);
                }

                return value;
            case IPropertyReferenceOperation { Property: var property } use when _source.HasBody(property.SetMethod):
                var call = Bind(property.SetMethod!, site, use.Instance, use.Arguments);
                if (!property.HasAttribute(KnownTypes.WorkerLocal))
                    Apply(call with { Arguments = [.. call.Arguments, new(property.SetMethod!.Parameters[^1], null, value)] });
                return value;
            default:
                Note(EffectKind.Write, Locate(target), site.Syntax);
                Remember(target, value);
                return value;
        }
    }

    /// <summary>One of the values that a deconstruction or a positional pattern takes apart.</summary>
    private (Origins Value, ITypeSymbol? Type) Part(Origins whole, ITypeSymbol? type, int index, int count, IOperation site)
    {
        if (type is INamedTypeSymbol { IsTupleType: true } tuple)
            return (Read(whole, Step.ToItem(index), site), tuple.TupleElements.ElementAtOrDefault(index)?.Type);
        if (type.Is(Containers.KeyValuePair))
            return (index == 1 ? whole : Origins.None, ((INamedTypeSymbol)type!).TypeArguments.ElementAtOrDefault(index));

        var output = type?.GetMembers("Deconstruct").OfType<IMethodSymbol>()
            .FirstOrDefault(m => m.Parameters.Length == count)?.Parameters[index];
        if (output?.ContainingSymbol is IMethodSymbol { IsImplicitlyDeclared: false } deconstruct && _source.HasBody(deconstruct))
        {
            var call = new Call(deconstruct, site.Syntax, new(null, null, whole), []);
            Apply(call);
            return (OutputFor(new(output, null, Origins.None), call), output.Type);
        }

        var member = type?.SelfAndBases().SelectMany(t => t.GetMembers())
            .FirstOrDefault(m => string.Equals(m.Name, output?.Name, StringComparison.OrdinalIgnoreCase));
        return (Read(whole, member is null ? Step.ToItem(index) : Step.To(member), site), output?.Type);
    }

    /// <summary>The locations outside the method that a write to the target would change.</summary>
    private Origins Locate(IOperation target)
    {
        switch (target)
        {
            case ILocalReferenceOperation { Local: var local }:
                return local.IsRef ? Variable(local) : Origins.None;
            case IParameterReferenceOperation { Parameter: var parameter } when IsStoredInThis(parameter):
                return Variable(This).Location(Step.To(parameter));
            case IParameterReferenceOperation { Parameter: { ContainingSymbol: ITypeSymbol, RefKind: RefKind.Ref } }:
                return Variable(This).Direct; // an extension block's receiver
            case IParameterReferenceOperation { Parameter: var parameter }:
                return SymbolEqualityComparer.Default.Equals(parameter.ContainingSymbol, _code) ? Origins.Of(new(parameter))
                    : parameter.RefKind == RefKind.None ? Origins.None
                    : _referenceArguments.TryGetValue(parameter, out var referenced) ? referenced : Origins.None;
            case IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance }:
                return Variable(This).Direct;
            case IPropertyReferenceOperation { Property: { ReturnsByRef: true } property } use when _source.HasBody(property.GetMethod):
                return ReadProperty(use);
            case IMemberReferenceOperation { Member.IsStatic: true } use:
                return StaticLocation(use);
            case IMemberReferenceOperation { Instance: { } instance } use:
                foreach (var argument in (use as IPropertyReferenceOperation)?.Arguments ?? [])
                    Visit(argument);
                var step = StepTo(use);
                return (instance.Type?.IsValueType == true && !step.IsElement ? LocateStruct(instance) : Visit(instance)).Location(step);
            case IArrayElementReferenceOperation or IImplicitIndexerReferenceOperation or IInlineArrayAccessOperation:
                return target.ChildOperations.Select(Visit).ToList()[0].Location(Step.ElementOf(target.Type));
            case IConditionalOperation { IsRef: true, WhenFalse: { } whenFalse } choice:
                Visit(choice.Condition);
                return Locate(choice.WhenTrue) + Locate(whenFalse);
            case IInvocationOperation { TargetMethod.ReturnsByRef: true } call:
                return VisitInvocation(call);
            default:
                Visit(target);
                return Origins.None;
        }
    }

    /// <summary>Where a struct is stored, unless the expression only yields a copy of it.</summary>
    private Origins LocateStruct(IOperation value) =>
        value is IPropertyReferenceOperation { Property.ReturnsByRef: false } or IFieldReferenceOperation { Field.IsReadOnly: true }
            or IInvocationOperation { TargetMethod.ReturnsByRef: false } or IObjectCreationOperation
                ? Origins.None
                : Locate(value);

    private Step StepTo(IMemberReferenceOperation use) =>
        use.Member is IPropertySymbol property && (property.IsIndexer || !_source.Declares(property))
            ? Containers.StepTo(property)
            : Step.To(use.Member);

    /// <summary>Keeps track of what a variable now is or holds.</summary>
    private void Remember(IOperation target, Origins value)
    {
        switch (target)
        {
            case IDeclarationExpressionOperation declaration:
                Remember(declaration.Expression, value);
                break;
            case ILocalReferenceOperation { Local.IsRef: false } use:
                Set(use.Local, value);
                break;
            case IParameterReferenceOperation { Parameter: { ContainingSymbol: ITypeSymbol, RefKind: RefKind.None } }:
                Set(This, value); // an extension block's receiver
                break;
            case IParameterReferenceOperation use when !IsStoredInThis(use.Parameter):
                Set(use.Parameter, value);
                break;
            case IMemberReferenceOperation { Instance: { } owner } use:
                Amend(owner, held => Replace(held, StepTo(use), value));
                break;
            case IArrayElementReferenceOperation use:
                Amend(use.ArrayReference, held => Replace(held, Step.Element, value));
                break;
            default:
                break;
        }
    }

    private void Amend(IOperation owner, Func<Origins, Origins> change)
    {
        switch (owner.WithoutConversions())
        {
            case IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance }:
                Set(This, change(Variable(This)));
                break;
            case IInstanceReferenceOperation:
                _implicitReceiver = change(_implicitReceiver);
                break;
            case (ILocalReferenceOperation or IParameterReferenceOperation) and var use when _variables.ContainsKey(use.Referenced()!):
                Set(use.Referenced()!, change(Variable(use.Referenced()!)));
                break;
            default:
                break;
        }
    }

    // A member holds one value, so the old one is forgotten. An element is one of many.
    private static Origins Replace(Origins owner, Step step, Origins value) =>
        owner.Where(origin => step.IsElement || origin.IsDirect || origin.Within.Steps[0] != step) + value.HeldAt(step);

    private Origins WhileUnfilled(IOperation? tested, Func<Origins> walk)
    {
        var outer = _unfilled;
        MarkUnfilled(tested);
        var value = walk();
        _unfilled = outer;
        return value;
    }

    /// <summary>A getter that fills its own field from no arguments is an initializer in all but syntax.</summary>
    private void MarkUnfilled(IOperation? tested)
    {
        if (tested?.WithoutConversions() is IMemberReferenceOperation use
            && _code is IMethodSymbol { Parameters: [], ReturnsVoid: false } getter
            && getter.IsStatic == use.Member.IsStatic
            && FactoryResolver.Awaited(getter.ReturnType) is { SpecialType: not SpecialType.System_Boolean }
            && !getter.IsTask())
        {
            _unfilled += Locate(use);
        }
    }
}
