using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Library;

/// <summary>The operators and framework methods that compare objects for equality, and which values they compare.</summary>
internal static class Comparisons
{
    private static readonly HashSet<string> Searches =
    [
        "CommonPrefixLength", "Contains", "ContainsAny", "ContainsKey", "ContainsValue", "Count", "Distinct", "EndsWith", "Except",
        "ExceptBy", "ExceptWith", "Find", "FindLast", "GetValueOrDefault", "GroupJoin", "IndexOf", "IndexOfAny", "Intersect",
        "IntersectBy", "IntersectWith", "IsProperSubsetOf", "IsProperSupersetOf", "IsSubsetOf", "IsSupersetOf", "Join", "LastIndexOf",
        "LeftJoin", "Overlaps", "Remove", "RightJoin", "SequenceEqual", "SetEquals", "StartsWith", "SymmetricExcept",
        "SymmetricExceptWith", "TryGetValue", "TryRemove", "Union", "UnionWith",
    ];

    private static readonly string[] Sets =
        ["System.Collections.Generic.ISet", "System.Collections.Generic.IReadOnlySet", "System.Collections.Immutable.IImmutableSet"];

    public static Effect? ByOperator(IOperation operation)
    {
        // Tuples are compared item by item, so the type is that of whichever item came from outside.
        if (operation is ITupleBinaryOperation { SemanticModel: { } model })
            return Effect(EffectKind.Compare, operation.Syntax, model.Compilation.ObjectType);
        if (operation is not IBinaryOperation binary || !binary.IsEqualityTest()
            || binary.LeftOperand.WithoutConversions().Type is not { } type)
        {
            return null;
        }

        // A record's operator is written by the compiler, and compares its members.
        if (binary.OperatorMethod is { } method)
            return method.ContainingType.IsRecord ? Effect(EffectKind.Compare, binary.Syntax, type) : null;
        return type.IsReferenceType ? Effect(EffectKind.CompareReferences, binary.Syntax, type) : null;
    }

    public static Effect? ByIndexer(IPropertyReferenceOperation use) =>
        Containers.KeyTypeOf(use.Property.ContainingType) is { } key && !IsSorted(use.Property.ContainingType)
            ? Effect(EffectKind.LookUp, use.Syntax, key)
            : null;

    public static (Effect Comparison, Origins Left, Origins Right)? ByCall(Call call, ContentFlow flow)
    {
        if (call.Method.Name is nameof(Equals) or nameof(ReferenceEquals) && call.Method.FrameworkName() is not null)
            return ByEquals(call);
        if (flow.IsEmpty || !IsSearch(call) || !call.Method.IsInFramework() || call.Subject is not { } subject)
            return null;

        var collection = call.TypeOf(subject);
        if (IsSorted(collection) || ComparedParameter(call.Method) is not var (parameter, type))
            return null;

        var sides = flow.InputsAs(parameter).ToList();
        if (call.Method.Name == "Distinct" && IsJoined(subject.Operation))
            sides = [.. sides.SelectMany(side => side).Select(Origins.Of)];
        if (sides.Count < 2)
            return null;

        var isHashed = Containers.KeyTypeOf(collection) is not null || IsSet(collection);
        if (!isHashed && call.Method.Name is "Contains" or "IndexOf" or "LastIndexOf" or "Remove" or "SequenceEqual" && IsEquatable(type))
            return null;

        return (Effect(isHashed ? EffectKind.LookUp : EffectKind.Compare, call.Site, type), sides[0], sides[^1]);
    }

    /// <summary>The type that the call is given a comparer of the user's choice for.</summary>
    public static ITypeSymbol? CustomComparerIn(Call call)
    {
        foreach (var argument in call.Arguments)
        {
            if (argument.Parameter?.Type is INamedTypeSymbol { Name: "IEqualityComparer", TypeArguments: [var type] } comparer
                && comparer.IsInFramework()
                && argument.Operation is { } value
                && !value.IsNull()
                && !IsDefaultComparer(value))
            {
                return type;
            }
        }

        return null;
    }

    /// <summary>Whether a match only saves a fuller comparison of the same two variables, as in <c>a == b || a.Id == b.Id</c>.</summary>
    public static bool IsShortCut(IOperation comparison)
    {
        var compared = VariablesIn(comparison).ToList();
        IEnumerable<IOperation> fallback = comparison.Consumer() switch
        {
            IBinaryOperation { OperatorKind: BinaryOperatorKind.ConditionalOr or BinaryOperatorKind.ConditionalAnd } either
                when either.LeftOperand == comparison => [either.RightOperand],
            IConditionalOperation { WhenTrue: IReturnOperation or IBlockOperation { Operations: [IReturnOperation] } } test =>
                test.Parent!.ChildOperations.SkipWhile(statement => statement != test).Skip(1),
            _ => [],
        };
        return fallback.SelectMany(operation => operation.Evaluated())
            .Where(use => use.IsEqualityTest() || (use is IInvocationOperation call && MayCompare(call.TargetMethod)))
            .Any(test => compared.All(VariablesIn(test).Contains));
    }

    public static bool IsSet(ITypeSymbol collection) => Sets.Any(collection.IsOrInherits);

    private static Effect Effect(EffectKind kind, SyntaxNode site, ITypeSymbol type) => new(kind, null, site) { Subject = type };

    private static (Effect, Origins, Origins)? ByEquals(Call call)
    {
        var (left, right) = call.Arguments switch
        {
            [var other] => (call.Receiver, other),
            [var one, var other] when call.Receiver is null || IsDefaultComparer(call.Receiver.Operation) => (one, other),
            _ => (null, null),
        };
        if (left is null || right is null)
            return null;

        var kind = call.Method.Name == nameof(ReferenceEquals) ? EffectKind.CompareReferences : EffectKind.Compare;
        return (Effect(kind, call.Site, call.TypeOf(left)), left.Value, right.Value);
    }

    /// <summary>The type parameter whose values the method compares: its key if it has one, or else its element.</summary>
    private static (ITypeSymbol Parameter, ITypeSymbol Argument)? ComparedParameter(IMethodSymbol method)
    {
        var owner = method.ContainingType is { Arity: 0, ContainingType: { } outer } ? outer : method.ContainingType;
        var (parameters, arguments) = method.IsGenericMethod
            ? (method.OriginalDefinition.TypeParameters, method.TypeArguments)
            : (owner.OriginalDefinition.TypeParameters, owner.TypeArguments);
        var wanted = method.Name == "ContainsValue" ? "TValue" : "TKey";
        var index = parameters.FirstOrDefault(parameter => parameter.Name == wanted)?.Ordinal ?? 0;
        return parameters.IsEmpty ? null : (parameters[index], arguments[index]);
    }

    // Adding to a set searches it too, which matters if the answer is used.
    private static bool IsSearch(Call call) =>
        Searches.Contains(call.Method.Name)
        || (call.Method is { Name: "Add", ReturnType.SpecialType: SpecialType.System_Boolean } && call.Operation?.IsConsumed() == true);

    private static bool MayCompare(IMethodSymbol method) => method.FrameworkName() is { } name
        ? name.Contains("Equal") || name.Contains("Compare")
        : method.ReturnType.SpecialType is SpecialType.System_Boolean or SpecialType.System_Int32;

    // A search that goes through a list needs no hash code.
    private static bool IsEquatable(ITypeSymbol type) =>
        type is INamedTypeSymbol { IsRecord: false }
        && !type.IsInFramework()
        && type.AllInterfaces.Any(contract => contract.Is("System.IEquatable") && contract.TypeArguments[0].IsSameAs(type));

    private static bool IsSorted(ITypeSymbol collection) =>
        collection.SelfAndBases().Any(level => level.Name.Contains("Sorted") && level.IsInFramework());

    private static bool IsJoined(IOperation? sequence) =>
        sequence?.WithoutConversions().FrameworkCall() is "Concat" or "Append" or "Prepend";

    private static bool IsDefaultComparer(IOperation? comparer) =>
        comparer?.WithoutConversions().Referenced() is { Name: "Default" or "Instance", ContainingType: var owner }
        && (owner.Is("System.Collections.Generic.EqualityComparer") || owner.Is("System.Collections.Generic.ReferenceEqualityComparer"));

    private static IEnumerable<string> VariablesIn(IOperation operation) => operation.Evaluated()
        .Select(use => use.Referenced())
        .Where(used => used is ILocalSymbol or IParameterSymbol)
        .Select(used => used!.Name);
}
