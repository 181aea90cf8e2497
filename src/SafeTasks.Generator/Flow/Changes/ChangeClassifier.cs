using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow.Library;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Changes;

/// <summary>Tells the writes of one method that carry a value from those that keep a memo, a lazy field or a pool.</summary>
internal static class ChangeClassifier
{
    public static ImmutableArray<Effect> Classify(
        SourceCode source, ISymbol code, IReadOnlyList<IOperation> bodies, IReadOnlyList<Effect> effects)
    {
        if (!effects.Any(NeedsExplaining))
            return [.. effects];

        var body = new MethodBody(bodies);
        var all = effects.Select(AsWrite).ToList();
        var writes = all.OfType<Write>().ToList();
        var reads = effects.Where(effect => effect.Kind == EffectKind.Read).ToLookup(read => read.Target!);

        new Fills(code, body, writes, reads).Explain();
        foreach (var write in writes.Where(write => IsFixedSetUp(write, code)))
            write.Explain(Change.Once);
        var lent = new Pools(source, body, writes, reads).Explain();

        return [.. effects.Select((effect, i) => all[i] is { } write ? effect with { Change = write.Change } : effect), .. lent];

        Write? AsWrite(Effect effect) => NeedsExplaining(effect) && body.At(effect.Site) is { } operation ? new(effect, operation) : null;
    }

    // A method's own copy of an argument is no state.
    private static bool NeedsExplaining(Effect effect) =>
        effect is { Kind: EffectKind.Write, Change: <= Change.Doubtful }
        and not { Target: { Root: IParameterSymbol { RefKind: RefKind.None }, StepsToOwner: null } };

    /// <summary>Whether a constructor always puts the same value in a static of its class, so that only the first time counts.</summary>
    private static bool IsFixedSetUp(Write write, ISymbol code) =>
        code is IMethodSymbol { MethodKind: MethodKind.Constructor, ContainingType: var type }
        && write is { Target: { IsStatic: true, Root: var root }, Operation.Parent.Parent.Parent: IConstructorBodyOperation }
        && type.IsSameAs(root.ContainingType)
        && (write.Effect.Via is null
            ? write.Operation is ISimpleAssignmentOperation store && store.Evaluated().All(part => IsFixed(part, store))
            : write is { Plain: Change.Mark, Operation: IInvocationOperation { Arguments: [] } })
        && !type.InstanceConstructors.Any(other => !other.IsSameAs(code) && Mentions(other, root));

    private static bool IsFixed(IOperation part, ISimpleAssignmentOperation store) => part switch
    {
        IParameterReferenceOperation or ILocalReferenceOperation => false,
        IInstanceReferenceOperation self => self.ReferenceKind != InstanceReferenceKind.ContainingTypeInstance,
        IInvocationOperation { TargetMethod: var method } =>
            method.IsInFramework() && (part.IsImplicit || !method.ContainingType.CanChange()) && !method.VariesBy(~Variation.None),
        IMemberReferenceOperation { Member: { IsStatic: true } member } when !store.Target.Contains(part.Syntax) =>
            member is IFieldSymbol { IsConst: true } or IFieldSymbol { IsReadOnly: true } && !member.ValueType()!.CanChange(),
        _ => true,
    };

    private static bool Mentions(IMethodSymbol constructor, ISymbol member) => constructor.DeclaringSyntaxReferences
        .Any(declaration => declaration.GetSyntax().DescendantTokens().Any(token => token.ValueText == member.Name));
}
