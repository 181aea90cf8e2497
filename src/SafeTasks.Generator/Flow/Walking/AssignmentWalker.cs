using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow.Library;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Walking;

/// <summary>Assignments and declarations: notes the write, and keeps track of what the variable now is or holds.</summary>
internal sealed class AssignmentWalker(BodyWalker walker)
{
    private Variables Variables => walker.Variables;

    public Origins? Visit(IOperation operation) => operation switch
    {
        ISimpleAssignmentOperation { IsRef: true, Target: ILocalReferenceOperation target } assignment =>
            Variables[target.Local] = walker.Locations.Of(assignment.Value),
        ISimpleAssignmentOperation { Target: IMemberReferenceOperation } store when walker.Functions.FunctionIn(store.Value) is not null =>
            Assign(store.Target, walker.Log.Defer(() => walker.Visit(store.Value)), store),
        ICoalesceAssignmentOperation fill => Assign(fill.Target, walker.Visit(fill.Target) + walker.Visit(fill.Value), fill),
        ICompoundAssignmentOperation update => Update(update, update.OperatorMethod, update.Target, update.Value),
        IIncrementOrDecrementOperation update => Update(update, update.OperatorMethod, update.Target),
        IAssignmentOperation plain => Assign(plain.Target, walker.Visit(plain.Value), plain, plain.Value.Type),
        IEventAssignmentOperation { EventReference: IEventReferenceOperation use } subscription => Subscribe(subscription, use),
        IVariableDeclaratorOperation copy when Logging.OnlySwitchesLog(copy, walker.Source) =>
            walker.Log.IgnoreSettings(() => Declare(copy)),
        IVariableDeclaratorOperation declarator => Declare(declarator),
        IFieldInitializerOperation { InitializedFields: [var field, ..] } initializer => InitializeMember(field, initializer.Value),
        IPropertyInitializerOperation { InitializedProperties: [var property, ..] } initializer =>
            InitializeMember(property, initializer.Value),
        _ => null,
    };

    public Origins Assign(IOperation target, Origins value, IOperation site, ITypeSymbol? valueType = null)
    {
        switch (target)
        {
            case IDeclarationExpressionOperation declaration:
                Assign(declaration.Expression, value, site, valueType);
                break;
            case ITupleOperation tuple:
                for (var i = 0; i < tuple.Elements.Length; i++)
                {
                    var (part, type) = walker.Patterns.Part(value, valueType, i, tuple.Elements.Length, site);
                    Assign(tuple.Elements[i], part, site, type);
                }

                break;
            case IPropertyReferenceOperation { Property: var property } use when walker.Source.HasBody(property.SetMethod):
                var call = walker.Calls.Bind(property.SetMethod!, site, use.Instance, use.Arguments);
                if (!property.HasAttribute(KnownTypes.WorkerLocal))
                    walker.Callees.Apply(call with { Arguments = [.. call.Arguments, new(call.Method.Parameters[^1], null, value)] });
                break;
            default:
                walker.Log.Write(walker.Locations.Of(target), site);
                Remember(target, value);
                if (target is IPropertyReferenceOperation { Property.SetMethod: { } setter, Instance: { } owner })
                    walker.Overrides.Follow(new(setter, site.Syntax, new(null, owner, Origins.None), []) { Operation = site });
                break;
        }

        return value;
    }

    public void Remember(IOperation target, Origins value)
    {
        switch (target)
        {
            case IDeclarationExpressionOperation declaration:
                Remember(declaration.Expression, value);
                break;
            case ILocalReferenceOperation { Local.IsRef: false } use:
                Variables[use.Local] = value;
                break;
            case IParameterReferenceOperation { Parameter: { ContainingSymbol: ITypeSymbol, RefKind: RefKind.None } }:
                Variables.This = value; // an extension block's receiver
                break;
            case IParameterReferenceOperation use when !Variables.IsStoredInThis(use.Parameter):
                Variables[use.Parameter] = value;
                break;
            case IMemberReferenceOperation { Instance: { } owner } use:
                Variables.Amend(owner, held => held.With(walker.Locations.StepTo(use), value));
                break;
            case IArrayElementReferenceOperation use:
                Variables.Amend(use.ArrayReference, held => held.With(Step.Element, value));
                break;
            default:
                break;
        }
    }

    private Origins Update(IOperation update, IMethodSymbol? method, params IOperation[] operands)
    {
        var target = operands[0];
        if (method is not { IsStatic: false } || !walker.Source.HasBody(method))
            return Assign(target, walker.Calls.VisitOperator(method, update, operands), update);

        // An instance operator changes its object in place.
        var receiver = new Argument(null, target, walker.Visit(target));
        return walker.Callees.Apply(Call.With(method, update, receiver, operands.Skip(1).Select(walker.Visit)));
    }

    private Origins Subscribe(IEventAssignmentOperation subscription, IEventReferenceOperation use)
    {
        walker.Log.Defer(() => walker.Visit(subscription.HandlerValue));
        var accessor = subscription.Adds ? use.Event.AddMethod : use.Event.RemoveMethod;
        return walker.Source.HasBody(accessor)
            ? walker.Callees.Apply(walker.Calls.Bind(accessor!, subscription, use.Instance, []))
            : Assign(use, Origins.None, subscription);
    }

    private Origins Declare(IVariableDeclaratorOperation declarator)
    {
        var variable = declarator.Symbol;
        var initial = declarator.GetVariableInitializer()?.Value;
        walker.Functions.Remember(variable, initial);
        return Variables[variable] = variable.IsRef && initial is not null ? walker.Locations.Of(initial) : walker.Visit(initial);
    }

    private Origins InitializeMember(ISymbol member, IOperation value)
    {
        var origins = walker.Visit(value);
        if (walker.IsConstructor)
            Variables.This = Variables.This.With(Step.To(member), origins);
        else
            walker.Functions.Returns += origins;
        return Origins.None;
    }
}
