using System.Collections.Concurrent;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Statics;

/// <summary>
/// Recognises a shared empty object that stands in where there is no real one. The condition that chose it also keeps writes away from
/// it, but conditions are not evaluated.
/// </summary>
internal sealed class StandIns(SourceCode source, StaticUses uses)
{
    private readonly ConcurrentDictionary<ISymbol, bool> _known = new(SymbolEqualityComparer.Default);

    /// <summary>Whether the static is read-only, is chosen in place of another object, and is never changed by name.</summary>
    public bool Contains(ISymbol root, CancellationToken cancellationToken) => _known.GetOrAdd(root, _ =>
        root is IFieldSymbol { IsReadOnly: true } or IPropertySymbol { SetMethod: null }
        && root.ValueType() is not IArrayTypeSymbol
        && source.ReferencesTo(root, cancellationToken).Any(use => IsAlternative(use, cancellationToken))
        && !uses.WritesTo(root, cancellationToken).Any(IsByName));

    public static bool IsByName(Effect write) => write.Target is { Via: null, Site: { } named } && write.Site.Contains(named);

    private static bool IsOther(IOperation value) => value.WithoutConversions().Referenced() is not { IsStatic: true };

    private bool IsAlternative(IOperation use, CancellationToken cancellationToken) => use.Consumer() switch
    {
        IConditionalOperation { WhenFalse: { } otherwise } choice => IsOther(choice.WhenTrue) || IsOther(otherwise),
        ICoalesceOperation choice => IsOther(choice.Value),
        ISwitchExpressionArmOperation { Parent: ISwitchExpressionOperation choice } => choice.Arms.Any(arm => IsOther(arm.Value)),
        IReturnOperation exit =>
            exit.EnclosingFunction().Evaluated().Any(part => part is IReturnOperation { ReturnedValue: { } value } && IsOther(value)),
        IVariableInitializerOperation { Parent: IVariableDeclaratorOperation local } => use.ValuesGivenTo(local.Symbol).Exists(IsOther),
        ISimpleAssignmentOperation { Target: ILocalReferenceOperation local } => use.ValuesGivenTo(local.Local).Exists(IsOther),
        ISimpleAssignmentOperation { Target: IMemberReferenceOperation member } => GetsOthers(member.Member, cancellationToken),
        IFieldInitializerOperation { InitializedFields: [var field, ..] } => GetsOthers(field, cancellationToken),
        IPropertyInitializerOperation { InitializedProperties: [var property, ..] } => GetsOthers(property, cancellationToken),
        _ => false,
    };

    private bool GetsOthers(ISymbol member, CancellationToken cancellationToken) => source.ReferencesTo(member, cancellationToken)
        .Any(use => use.Parent is IAssignmentOperation store && store.Target == use && IsOther(store.Value));
}
