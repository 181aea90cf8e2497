using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Library;

/// <summary>
/// Conditions are not evaluated, so a wrapper's <c>if (!leaveOpen)</c> would count as closing. This follows the constant flags of one
/// call into the callee and its <c>Dispose</c>, to see whether they switch a disposal off.
/// </summary>
internal sealed class Ownership
{
    private readonly Dictionary<ISymbol, bool> _flags = new(SymbolEqualityComparer.Default);
    private readonly HashSet<ISymbol> _entered = new(SymbolEqualityComparer.Default);
    private readonly SourceCode _source;

    private Ownership(SourceCode source) => _source = source;

    /// <summary>The call without the disposable objects that it is only lent.</summary>
    public static Call WithoutWhatIsLeftOpen(Call call, SourceCode source)
    {
        if (!call.Arguments.Any(IsLent) || !source.HasBody(call.Method))
            return call;

        var ownership = new Ownership(source);
        ownership.Pass(call);
        if (ownership._flags.Count == 0)
            return call;

        // A flag may do its work in a way that is not followed here.
        var spares = ownership.Spares(call.Method) || ownership.SparesAtEnd(call.Method);
        return call with { Arguments = [.. call.Arguments.Select(given => IsLent(given) ? given with { Value = Lend(given) } : given)] };

        Origins Lend(Argument given) => spares ? Origins.None : given.Value.PresumedIf(true);
    }

    private static bool IsLent(Argument argument) =>
        argument is { Value.Count: > 0, Operation: { } value } && value.WithoutConversions().Type?.IsDisposable() == true;

    private static bool Disposes(IOperation code) => code.Evaluated().Any(part =>
        part is IUsingOperation
        || (part is IInvocationOperation call && Disposal.EffectOf(call.TargetMethod) is EffectKind.Dispose or EffectKind.Close));

    /// <summary>The code that does not run if the condition comes out so.</summary>
    private static IEnumerable<IOperation> Skipped(IConditionalOperation choice, bool outcome) => choice switch
    {
        _ when !outcome => [choice.WhenTrue],
        { WhenFalse: { } otherwise } => [otherwise],
        { WhenTrue: IReturnOperation or IBlockOperation { Operations: [.., IReturnOperation] }, Parent: { } block } =>
            block.ChildOperations.SkipWhile(statement => statement != choice).Skip(1),
        _ => [],
    };

    // A flag may be an argument, or be set in the initializer of the wrapper or of its options.
    private void Pass(Call call)
    {
        foreach (var argument in call.Arguments)
            Set(argument.Parameter, argument.Operation);

        var settings = call.Arguments.Select(argument => argument.Operation?.WithoutConversions()).Append(call.Operation)
            .OfType<IObjectCreationOperation>()
            .SelectMany(creation => creation.Initializer?.Initializers.OfType<ISimpleAssignmentOperation>() ?? []);
        foreach (var setting in settings)
            Set(setting.Target.Referenced(), setting.Value);
    }

    private bool SparesAtEnd(IMethodSymbol maker) =>
        maker.MethodKind == MethodKind.Constructor
        && maker.ContainingType.SelfAndBases().SelectMany(level => level.GetMembers()).OfType<IMethodSymbol>()
            .Any(method => method.FrameworkName() is "Dispose" or "DisposeAsync" or "Close" && Spares(method));

    private bool Spares(IMethodSymbol method) =>
        _source.HasBody(method)
        && _entered.Add(method.OriginalDefinition)
        && _source.BodiesOf(SourceCode.Canonical(method), default).SelectMany(body => body.Evaluated()).Any(part => Run(part, method));

    private bool Run(IOperation operation, IMethodSymbol method)
    {
        switch (operation)
        {
            case IConditionalOperation choice:
                return ValueOf(choice.Condition) is { } outcome && Skipped(choice, outcome).Any(Disposes);
            case ISimpleAssignmentOperation store when method.MethodKind == MethodKind.Constructor:
                Set(store.Target.Referenced(), store.Value);
                return false;
            case IFieldInitializerOperation { InitializedFields: [var field, ..], Value.ConstantValue.HasValue: false } initializer:
                Set(field, initializer.Value);
                return false;
            case IPropertyInitializerOperation { InitializedProperties: [var property, ..] } initializer:
                Set(property, initializer.Value);
                return false;
            case IInvocationOperation { Instance: IInstanceReferenceOperation } call:
                foreach (var argument in call.Arguments)
                    Set(argument.Parameter, argument.Value);
                return Spares(call.TargetMethod);
            default:
                return false;
        }
    }

    // What the caller has set stands, since its initializer runs last.
    private void Set(ISymbol? flag, IOperation? value)
    {
        if (flag is not null && !_flags.ContainsKey(flag.OriginalDefinition) && ValueOf(value) is { } known)
            _flags[flag.OriginalDefinition] = known;
    }

    private bool? ValueOf(IOperation? value) => value switch
    {
        { ConstantValue.Value: bool constant } => constant,
        IUnaryOperation { OperatorKind: UnaryOperatorKind.Not } negation => !ValueOf(negation.Operand),
        IBinaryOperation { OperatorKind: BinaryOperatorKind.ConditionalAnd } both => ValueOf(both.LeftOperand) & ValueOf(both.RightOperand),
        IBinaryOperation { OperatorKind: BinaryOperatorKind.ConditionalOr } any => ValueOf(any.LeftOperand) | ValueOf(any.RightOperand),
        _ => value?.Referenced() is { } flag && _flags.TryGetValue(flag.OriginalDefinition, out var known) ? known : null,
    };
}
