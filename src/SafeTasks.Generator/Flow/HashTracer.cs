using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow.Library;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow;

/// <summary>How far a randomized hash code gets. Each is worse than the one before.</summary>
internal enum HashReach
{
    /// <summary>It only finds or compares things within the process.</summary>
    Stays,
    Returned,
    Leaves,
}

/// <summary>Follows a hash code through arithmetic, variables and the project's own methods, to where it is used.</summary>
internal sealed class HashTracer(SourceCode source)
{
    private readonly HashSet<ISymbol> _followed = new(SymbolEqualityComparer.Default);

    // Null while the hash code is read from a member, far from the key that it was made of.
    private IOperation? _start;

    public HashReach Follow(IOperation hash)
    {
        _start = hash;
        return Follow(hash, isWhole: true);
    }

    // Two whole hash codes are equal on every machine or on none. Two remainders are not.
    private HashReach Follow(IOperation value, bool isWhole)
    {
        var user = value.Parent;
        return user switch
        {
            null or IExpressionStatementOperation or ILockOperation => HashReach.Stays,
            IConversionOperation or ICoalesceOperation or IConditionalAccessOperation => Follow(user, isWhole),
            IConditionalOperation choice when choice.Condition != value => Follow(user, isWhole),
            IBinaryOperation test when test.IsEqualityTest() =>
                isWhole && test.ChildOperations.All(side => side == value || IsLocalHash(side)) ? HashReach.Stays : HashReach.Leaves,
            IBinaryOperation mix => Follow(mix, isWhole && !Narrows(mix)),
            IUnaryOperation or ICollectionExpressionOperation or IArrayInitializerOperation => Follow(user, isWhole),
            IVariableInitializerOperation { Parent: IVariableDeclaratorOperation local } => FollowVariable(local.Symbol, local, isWhole),
            IAssignmentOperation store when store.Target == value => HashReach.Stays,
            IAssignmentOperation store => Worst(FollowStore(store.Target, isWhole), Follow(store, isWhole)),
            IIncrementOrDecrementOperation => Follow(user, isWhole: false),
            IFieldInitializerOperation { InitializedFields: [var field, ..] } => FollowMember(field, isWhole),
            IPropertyInitializerOperation { InitializedProperties: [var property, ..] } => FollowMember(property, isWhole),
            IArrayCreationOperation array when array.Initializer == value => Follow(array, isWhole),
            IArgumentOperation { Parent.Parent: IObjectOrCollectionInitializerOperation { Parent: { } list } } => Follow(list, isWhole),
            IArrayElementReferenceOperation element when element.ArrayReference == value => Follow(element, isWhole),
            IInvocationOperation search when search.FrameworkCall() == "Contains" && isWhole => HashReach.Stays,
            IPropertyReferenceOperation { Instance.Type: IArrayTypeSymbol } => HashReach.Stays,
            IArrayElementReferenceOperation element => FollowIndex(element),
            IArgumentOperation argument => FollowArgument(argument, isWhole),
            IReturnOperation exit => FollowReturn(exit, isWhole),
            _ => HashReach.Leaves,
        };
    }

    private static HashReach Worst(HashReach one, HashReach other) => one > other ? one : other;

    private static bool Narrows(IBinaryOperation mix) => mix.OperatorKind switch
    {
        BinaryOperatorKind.Add or BinaryOperatorKind.Multiply or BinaryOperatorKind.ExclusiveOr or BinaryOperatorKind.LeftShift => false,
        BinaryOperatorKind.And => mix.RightOperand.ConstantValue.Value is not int.MaxValue,
        _ => true,
    };

    private static bool IsPrivate(ISymbol member) =>
        member.Containers().Append(member).Any(level => level.DeclaredAccessibility == Accessibility.Private);

    private static bool Hashes(IMethodSymbol method) => method.VariesBy(Variation.Process) || method.FrameworkName() == nameof(GetHashCode);

    private static IMethodSymbol? MethodAround(IOperation use) =>
        use.SemanticModel?.GetEnclosingSymbol(use.Syntax.SpanStart) as IMethodSymbol;

    /// <summary>Whether the value is a hash code that this process made, and not one that came with a row or a capture.</summary>
    private bool IsLocalHash(IOperation value) => value.ThroughLocals() switch
    {
        IInvocationOperation { TargetMethod: var method } => Hashes(method) || (source.HasBody(method) && CallsHashing(method)),
        IBinaryOperation mix => !Narrows(mix) && (IsLocalHash(mix.LeftOperand) || IsLocalHash(mix.RightOperand)),
        IMemberReferenceOperation use => !use.IsConstant() && (IsPrivate(use.Member) || IsOwnHashCode(use.Member)),
        IArrayElementReferenceOperation element => IsLocalHash(element.ArrayReference),
        var use => use.Referenced() is { } variable && _followed.Contains(variable),
    };

    private bool CallsHashing(IMethodSymbol method) => source.BodiesOf(SourceCode.Canonical(method), default)
        .SelectMany(body => body.Evaluated()).OfType<IInvocationOperation>().Any(call => Hashes(call.TargetMethod));

    private bool IsOwnHashCode(ISymbol member) =>
        source.Declares(member) && source.ReferencesTo(member, default).Any(use => MethodAround(use) is { } method && Hashes(method));

    /// <summary>An object may keep a hash code for its own use, as long as it hands it out as nothing else.</summary>
    private HashReach FollowMember(ISymbol member, bool isWhole)
    {
        if (!_followed.Add(member) || IsOwnHashCode(member))
            return HashReach.Stays;
        if (!IsPrivate(member))
            return HashReach.Leaves;

        var outer = _start;
        _start = null;
        var leaves = source.ReferencesTo(member, default).Any(use => Follow(use, isWhole) switch
        {
            HashReach.Returned => MethodAround(use) is { } method && !IsPrivate(method),
            var reach => reach == HashReach.Leaves,
        });
        _start = outer;
        return leaves ? HashReach.Leaves : HashReach.Stays;
    }

    private HashReach FollowStore(IOperation target, bool isWhole) => target.Referenced() switch
    {
        ILocalSymbol or IParameterSymbol { RefKind: RefKind.None } => FollowVariable(target.Referenced()!, target, isWhole),
        { } member => FollowMember(member, isWhole),
        null when target is IArrayElementReferenceOperation element => FollowStore(element.ArrayReference, isWhole),
        null => target is IDiscardOperation ? HashReach.Stays : HashReach.Leaves,
    };

    private HashReach FollowVariable(ISymbol variable, IOperation inScope, bool isWhole)
    {
        if (!_followed.Add(variable))
            return HashReach.Stays;

        var body = inScope.Ancestors().LastOrDefault() ?? inScope;
        return body.Evaluated().Where(use => variable.IsSameAs(use.Referenced()))
            .Aggregate(HashReach.Stays, (reach, use) => Worst(reach, Follow(use, isWhole)));
    }

    private HashReach FollowReturn(IReturnOperation exit, bool isWhole)
    {
        var function = exit.EnclosingFunction();
        if (function is ILocalFunctionOperation local && _followed.Add(local.Symbol))
        {
            return local.Ancestors().Last().Evaluated().OfType<IInvocationOperation>()
                .Where(call => call.TargetMethod.IsSameAs(local.Symbol))
                .Aggregate(HashReach.Stays, (reach, call) => Worst(reach, Follow(call, isWhole)));
        }

        return function is IAnonymousFunctionOperation ? HashReach.Leaves : HashReach.Returned;
    }

    private HashReach FollowArgument(IArgumentOperation argument, bool isWhole)
    {
        var call = argument.Parent!;
        var parameter = argument.Parameter;
        var callee = parameter?.ContainingSymbol;
        if (call is IPropertyReferenceOperation indexer)
            return isWhole && Containers.KeyTypeOf(indexer.Property.ContainingType) is not null ? HashReach.Stays : FollowIndex(indexer);
        if (callee is not IMethodSymbol method)
            return HashReach.Leaves;
        if (method.ContainingType.Is("System.Math") || method.ContainingType.Is("System.HashCode"))
            return Follow(call, isWhole);
        if (method.MethodKind == MethodKind.Constructor && method.ContainingType.DeclaredAccessibility == Accessibility.Private)
            return HashReach.Stays;
        if (!source.HasBody(method))
            return isWhole && IsLookUp(method, parameter!) ? HashReach.Stays : HashReach.Leaves;

        var declared = (IMethodSymbol)SourceCode.Canonical(method);
        var reach = source.BodiesOf(declared, default) is [.., var body] && !parameter!.IsOfPrimaryConstructor()
            ? FollowVariable(declared.Parameters[parameter!.Ordinal], body, isWhole)
            : HashReach.Leaves;
        return reach == HashReach.Returned ? Follow(call, isWhole: false) : reach;
    }

    private static bool IsLookUp(IMethodSymbol method, IParameterSymbol parameter) =>
        parameter.Ordinal == 0
        && method.IsInFramework()
        && (Containers.KeyTypeOf(method.ContainingType) is not null || Comparisons.IsSet(method.ContainingType));

    /// <summary>A slot that is chosen by hash is harmless if it is a lock, or if the key itself is then compared or looked up.</summary>
    private HashReach FollowIndex(IOperation element)
    {
        var isLock = element.Type?.FrameworkName() is "Lock" or "SemaphoreSlim" or "ReaderWriterLockSlim";
        if (isLock || _start is null || element.Consumer() is ILockOperation)
            return HashReach.Stays;

        var keys = _start.Evaluated().Select(use => use.Referenced()).Where(used => used is ILocalSymbol or IParameterSymbol).ToList();
        var body = _start.Ancestors().LastOrDefault() ?? _start;
        var checksKey = body.Evaluated().Any(use => keys.Any(use.Referenced().IsSameAs) && IsCompared(use));
        return checksKey ? HashReach.Stays : HashReach.Leaves;
    }

    private static bool IsCompared(IOperation key) => key.Consumer() switch
    {
        IBinaryOperation test => test.IsEqualityTest() && !test.LeftOperand.IsConstant() && !test.RightOperand.IsConstant(),
        IInvocationOperation call => Searches(call),
        IArgumentOperation { Parent: IInvocationOperation call } => Searches(call),
        _ => false,
    };

    private static bool Searches(IInvocationOperation call) => call.FrameworkCall() is { } name
        ? name is "Equals" or "SequenceEqual" or "Contains" or "ContainsKey" or "TryGetValue" or "GetOrAdd"
        : call is { Type.SpecialType: SpecialType.System_Boolean } && call.ChildOperations.Count > 1;
}
