using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow.Library;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Changes;

/// <summary>Recognises pools by what a method does: it takes an object out or else makes one, or it puts back what it took.</summary>
internal sealed class Pools(MethodBody body, IReadOnlyList<Write> writes, ILookup<Origin, Effect> reads)
{
    private static readonly string[] MakerPrefixes = ["Allocate", "Create"];

    /// <summary>Explains a pool's writes, and gives one more for each slot that is lent by moving an index alone.</summary>
    public List<Effect> Explain()
    {
        var slots = new List<Effect>();
        foreach (var write in writes)
        {
            var taken = CountsDown(write) ? SlotTakenBy(write) : null;
            if (taken is not null)
                slots.Add(write.Effect with { Target = taken, Change = Change.Pool });
            if (taken is not null || Removes(write) || Unlinks(write))
                ExplainLending(write);
            else if (IsPutBack(write))
                writes.Where(other => other.Target.IsAtOrBelow(write.Target)).ToList().ForEach(other => other.Explain(Change.Borrow));
        }

        return slots;
    }

    public static bool IsRemoval(Write write) =>
        write.Plain == Change.Remove && IsLendable(write.Target.Type) && write.Operation.FrameworkCall() != "Clear";

    private static bool IsLendable(ITypeSymbol? type) => type is { IsValueType: false } && type.CanChange();

    private static bool CountsDown(Write write) => write.Operation switch
    {
        IIncrementOrDecrementOperation step => step.Kind == OperationKind.Decrement,
        ICompoundAssignmentOperation update => update.OperatorKind == BinaryOperatorKind.Subtract,
        ISimpleAssignmentOperation store => store.Value.ThroughLocals() is IBinaryOperation { OperatorKind: BinaryOperatorKind.Subtract },
        var call => call.FrameworkCall() == "Decrement",
    };

    private static IOperation? IndexOf(IOperation element) => element switch
    {
        IArrayElementReferenceOperation { Indices: [.., var index] } => index,
        IPropertyReferenceOperation { Arguments: [var index] } => index,
        _ => null,
    };

    // A pool keeps an index, a count or a lock, and perhaps statistics, which may be meant for somebody.
    private void ExplainLending(Write take)
    {
        take.Explain(Change.Pool);
        foreach (var other in writes.Where(other => other.HasOwnerOf(take) && other.Target.Type is { IsValueType: true }))
        {
            var isPartOfTaking = other.Operation == take.Operation || other.Plain == Change.Mark;
            if (isPartOfTaking || ElementsChosenBy(other).Any() || (CountsDown(other) && !other.Operation.IsConsumed()))
                other.Explain(Change.Pool);
            else if (other.Plain == Change.Update && !other.Operation.IsConsumed() && !body.Returns.Any(exit => IsFedBy(other, exit)))
                other.Explain(Change.Upkeep);
        }
    }

    // Setting a field to null takes its object only if the method has kept hold of it.
    private bool Removes(Write write) =>
        IsRemoval(write)
        && ((write.Operation as IAssignmentOperation)?.Target.Referenced() is not { } name
            || body.Operations.Any(use => name.IsSameAs(use.Referenced()) && IsHandedOn(use)))
        && MakesOtherwise(write, write.Target.Type!);

    /// <summary>Whether the head of a list moves on to its successor. The node is lent, or the object in it.</summary>
    private bool Unlinks(Write write) =>
        write.Plain == Change.Store
        && IsLendable(write.Target.Type)
        && WriteOperations.ValueOf(write.Operation)?.ThroughLocals() is IMemberReferenceOperation { Instance: { } node }
        && IsFedBy(write, node)
        && reads.Any(read => read.Key.IsAtOrBelow(write.Target) && IsLendable(read.Key.Type) && MakesOtherwise(write, read.Key.Type!));

    private Origin? SlotTakenBy(Write index) => (
        from element in ElementsChosenBy(index)
        where IsHandedOn(element) && MakesOtherwise(index, element.Type!)
        from read in reads
        where read.Key.Path.Steps is [.., { IsElement: true }] && element.Type.IsSameAs(read.Key.Type)
        where read.Any(one => body.Feeds(one.Site, element))
        select read.Key).FirstOrDefault();

    private IEnumerable<IOperation> ElementsChosenBy(Write write) => body.Operations.Where(element =>
        IndexOf(element) is { } index && IsLendable(element.Type) && (body.Feeds(write.Effect.Site, index) || IsFedBy(write, index)));

    /// <summary>Whether the object that is taken always goes back. One that is also returned is only being rotated.</summary>
    private bool IsPutBack(Write take) =>
        IsRemoval(take)
        && writes.Any(put => put.Plain is Change.Add or Change.Store
            && put.Target.Equals(take.Target)
            && put.Operation != take.Operation
            && body.Feeds(take.Effect.Site, put.Operation)
            && put.Operation.Ancestors().All(outer => outer is not (IConditionalOperation or ISwitchOperation or ICatchClauseOperation)
                || outer.Contains(take.Effect.Site)))
        && !body.Returns.Any(exit => take.Target.Type.IsSameAs(exit.ReturnedValue?.WithoutConversions().Type));

    private bool IsFedBy(Write write, IOperation value) => reads[write.Target].Any(read => body.Feeds(read.Site, value));

    private bool MakesOtherwise(Write take, ITypeSymbol lent) =>
        body.Operations.Any(made => Makes(made, lent) && IsHandedOn(made) && !made.Contains(take.Effect.Site));

    private static bool IsOfType(IOperation value, ITypeSymbol type) =>
        type.IsSameAs(value.Type) || (value.Parent is IConversionOperation conversion && type.IsSameAs(conversion.Type));

    private static bool Makes(IOperation operation, ITypeSymbol type) => IsOfType(operation, type) && operation switch
    {
        IObjectCreationOperation or IArrayCreationOperation or ITypeParameterObjectCreationOperation
            or ICollectionExpressionOperation => true,
        IAwaitOperation { Operation: IInvocationOperation call } => !call.TargetMethod.IsInFramework(),
        IInvocationOperation { TargetMethod: var method } => !method.IsInFramework()
            || method.MethodKind == MethodKind.DelegateInvoke
            || MakerPrefixes.Any(prefix => method.Name.StartsWith(prefix, StringComparison.Ordinal)),
        _ => false,
    };

    private static bool IsHandedOn(IOperation value) => value.Consumer() switch
    {
        IReturnOperation or IVariableInitializerOperation or IIsPatternOperation => true,
        IAssignmentOperation store => store.Target is ILocalReferenceOperation or IParameterReferenceOperation,
        (IConditionalOperation or ICoalesceOperation or IAwaitOperation) and var choice => IsHandedOn(choice),
        ISwitchExpressionArmOperation { Parent: { } choice } => IsHandedOn(choice),
        IArgumentOperation { Parent: IObjectCreationOperation lease } => lease.Type!.IsDisposable() && IsHandedOn(lease),
        IArgumentOperation { Parent: { Type: { } result } ready } when FactoryResolver.IsAwaitable(result) => IsHandedOn(ready),
        IInvocationOperation reset => reset.Type.IsSameAs(value.Type) && IsHandedOn(reset),
        _ => false,
    };
}
