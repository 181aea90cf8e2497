using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow.Library;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Walking;

/// <summary>Finds the locations outside the method that a write to an expression would change.</summary>
internal sealed class LocationFinder(BodyWalker walker)
{
    private readonly Dictionary<ISymbol, Origins> _references = new(SymbolEqualityComparer.Default);

    private Variables Variables => walker.Variables;

    public static Origins OfStatic(IMemberReferenceOperation use)
    {
        var member = SourceCode.Canonical(use.Member);
        var isIgnored = member is IFieldSymbol { IsConst: true }
            || member.IsInFramework()
            || member.HasAttribute(KnownTypes.WorkerLocal)
            || use.Member.HasAttribute(KnownTypes.WorkerLocal);
        return isIgnored ? Origins.None : Origins.Of(new(member) { Site = use.Syntax });
    }

    public Origins Of(IOperation target)
    {
        switch (target)
        {
            case ILocalReferenceOperation { Local: var local }:
                return local.IsRef ? Variables[local] : Origins.None;
            case IParameterReferenceOperation use:
                return OfParameter(use.Parameter);
            case IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance }:
                return Variables.This.Direct;
            case IPropertyReferenceOperation { Property.ReturnsByRef: true } use when walker.Source.HasBody(use.Property.GetMethod):
                return walker.Values.ReadProperty(use);
            case IMemberReferenceOperation { Member.IsStatic: true } use:
                return OfStatic(use);
            case IMemberReferenceOperation { Instance: { } instance } use:
                return OfMember(use, instance);
            case IArrayElementReferenceOperation or IImplicitIndexerReferenceOperation or IInlineArrayAccessOperation:
                return target.ChildOperations.Select(walker.Visit).ToList()[0].Location(Step.ElementOf(target.Type));
            case IConditionalOperation { IsRef: true, WhenFalse: { } whenFalse } choice:
                walker.Visit(choice.Condition);
                return Of(choice.WhenTrue) + Of(whenFalse);
            case IInvocationOperation { TargetMethod.ReturnsByRef: true } call:
                return walker.Calls.VisitInvocation(call);
            default:
                walker.Visit(target);
                return Origins.None;
        }
    }

    /// <summary>Where a struct is stored, unless the expression only yields a copy of it.</summary>
    public Origins OfStruct(IOperation value) =>
        value is IPropertyReferenceOperation { Property.ReturnsByRef: false } or IFieldReferenceOperation { Field.IsReadOnly: true }
            or IInvocationOperation { TargetMethod.ReturnsByRef: false } or IObjectCreationOperation
                ? Origins.None
                : Of(value);

    /// <summary>Says what a local function's <c>ref</c> or <c>out</c> parameter refers to.</summary>
    public void Refer(IParameterSymbol parameter, IOperation argument) => _references[parameter] = Of(argument);

    public Step StepTo(IMemberReferenceOperation use) =>
        use.Member is IPropertySymbol property && (property.IsIndexer || !walker.Source.Declares(property))
            ? Containers.StepTo(property)
            : Step.To(use.Member);

    private Origins OfParameter(IParameterSymbol parameter) => parameter switch
    {
        _ when Variables.IsStoredInThis(parameter) => Variables.This.Location(Step.To(parameter)),
        { ContainingSymbol: ITypeSymbol, RefKind: RefKind.Ref } => Variables.This.Direct, // an extension block's receiver
        _ when parameter.ContainingSymbol.IsSameAs(walker.Code) => Origins.Of(new(parameter)),
        _ => _references.TryGetValue(parameter, out var referenced) ? referenced : Origins.None,
    };

    private Origins OfMember(IMemberReferenceOperation use, IOperation instance)
    {
        foreach (var argument in (use as IPropertyReferenceOperation)?.Arguments ?? [])
            walker.Visit(argument);

        var step = StepTo(use);
        var owner = instance.Type?.IsValueType == true && !step.IsElement ? OfStruct(instance) : walker.Visit(instance);
        return owner.Location(step);
    }
}
