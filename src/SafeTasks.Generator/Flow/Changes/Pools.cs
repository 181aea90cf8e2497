using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow.Library;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Changes;

/// <summary>Recognises pools by what a method does: it takes an object out or else makes one, or it puts back what it took.</summary>
internal sealed class Pools(SourceCode source, MethodBody body, IReadOnlyList<Write> writes, ILookup<Origin, Effect> reads)
{
    private static readonly string[] MakerPrefixes = ["Allocate", "Create"];

    /// <summary>Explains a pool's writes, and gives one more for each part of it that only handing back changes.</summary>
    public List<Effect> Explain()
    {
        var parts = new List<Effect>();
        foreach (var write in writes)
        {
            if (SlotTakenBy(write) is { } slot)
            {
                ExplainLending(write, slot);
                var unwritten = IndexesInto(slot).Append(slot).Where(part => !writes.Any(other => other.Target.Equals(part)));
                parts.AddRange(unwritten.Select(part => write.Effect with { Target = part, Change = Change.Pool }));
            }
            else if (IsPutBack(write))
            {
                ExplainAll(write.Target, Change.Borrow);
            }
        }

        return parts;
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

    private static bool IsTested(Write count) =>
        count.Operation.Consumer() is IBinaryOperation { Type.SpecialType: SpecialType.System_Boolean };

    private static IOperation? IndexOf(IOperation element) => element switch
    {
        IArrayElementReferenceOperation { Indices: [.., var index] } => index,
        IPropertyReferenceOperation { Arguments: [var index] } => index,
        _ => null,
    };

    // A pool keeps an index, a count or a lock, and perhaps statistics, which may be meant for somebody.
    private void ExplainLending(Write take, Origin slot)
    {
        take.Explain(Change.Pool);
        ExplainAll(slot, Change.Pool);
        foreach (var other in writes.Where(other => other.HasOwnerOf(take) && other.Target.Type is { IsValueType: true }))
        {
            var isPartOfTaking = other.Operation == take.Operation || other.Plain == Change.Mark || IsTested(other);
            if (isPartOfTaking || ElementsChosenBy(other).Any() || (CountsDown(other) && !other.Operation.IsConsumed()))
                other.Explain(Change.Pool);
            else if (other.Plain == Change.Update && !other.Operation.IsConsumed() && !body.Returns.Any(exit => IsFedBy(other, exit)))
                other.Explain(Change.Upkeep);
        }
    }

    private void ExplainAll(Origin location, Change change)
    {
        foreach (var write in writes.Where(write => write.Target.IsAtOrBelow(location)))
            write.Explain(change);
    }

    /// <summary>Where the object is kept, if the write takes one for a method that would otherwise make it.</summary>
    private Origin? SlotTakenBy(Write write) => write switch
    {
        _ when Removes(write) || Unlinks(write) => write.Target,
        _ when CountsDown(write) => SlotChosenBy(write),
        _ => SlotClaimedBy(write),
    };

    /// <summary>The element whose flag the method tests and then sets, whatever its arguments, before it returns an object.</summary>
    private Origin? SlotClaimedBy(Write flag) =>
        flag is { Plain: Change.Mark, Operation: ISimpleAssignmentOperation, Target.Path.Steps: [.., { IsElement: true }, _] steps }
        && flag.Target with { Path = new(steps.RemoveAt(steps.Length - 1)) } is { Type: { } type } slot
        && reads[flag.Target].Any()
        && body.InputsOf(flag.Operation).All(input => input.Split('.')[0] == "this")
        && body.Returns.Any(exit => IsLendable(exit.ReturnedValue?.Type))
        && MakesOtherwise(flag, type)
            ? slot
            : null;

    /// <summary>The fields beside an array that choose its slots anywhere in the class, such as both ends of a ring.</summary>
    private IEnumerable<Origin> IndexesInto(Origin slot)
    {
        if (slot.Path.Steps is not [.. var toArray, { IsElement: true }]
            || (toArray.IsEmpty ? slot.Root : toArray[^1].Member) is not IFieldSymbol { Type: IArrayTypeSymbol } array)
        {
            return [];
        }

        return
            from use in source.ReferencesTo(array, default)
            from part in IndexOf(use.Parent!)?.Evaluated().OfType<IFieldReferenceOperation>() ?? []
            where part.Field is { IsConst: false, IsReadOnly: false, DeclaredAccessibility: Accessibility.Private }
            where part.Field.IsStatic == array.IsStatic
            select toArray.IsEmpty
                ? new Origin(SourceCode.Canonical(part.Field))
                : slot with { Path = new(toArray.SetItem(toArray.Length - 1, Step.To(part.Field))) };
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

    private Origin? SlotChosenBy(Write index) => (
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
