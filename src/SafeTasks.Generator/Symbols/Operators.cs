using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace SafeTasks.Generator.Symbols;

/// <summary>Recognises the runtime's methods that take a task.</summary>
internal static class Operators
{
    private const string CapturesTypeParameter = "TCaptures";

    private static readonly HashSet<string> MethodNames =
    [
        "Map", "Filter", "FlatMap", "MapPartitions", "ReduceByKey", "ReduceAsync", "AggregateAsync", "ForEachAsync",
        "ForEachPartitionAsync", "RunAsync",
    ];

    /// <summary>The name that is called, if an operator has it. Only such calls are ever bound.</summary>
    public static SimpleNameSyntax? NameIn(InvocationExpressionSyntax call) =>
        CalledName(call) is { } name && call.ArgumentList.Arguments.Count > 0 && MethodNames.Contains(name.Identifier.ValueText)
            ? name
            : null;

    public static SimpleNameSyntax? CalledName(InvocationExpressionSyntax call) => call.Expression switch
    {
        MemberAccessExpressionSyntax access => access.Name,
        MemberBindingExpressionSyntax binding => binding.Name,
        var other => other as SimpleNameSyntax,
    };

    public static bool IsOperator(this IMethodSymbol method) => MethodNames.Contains(method.Name)
        && method.ReceiverType() is var type
        && (type.Is(KnownTypes.Dataset) || type.Is(KnownTypes.Engine) || type.Is("SafeTasks.PairDatasetExtensions"));

    /// <summary>The type that a method is called on. A dataset and an engine each keep some overloads in a base class.</summary>
    public static INamedTypeSymbol ReceiverType(this IMethodSymbol method) => method.ContainingType switch
    {
        var type when type.Is("SafeTasks.SafeTaskEngineBase") => type.ContainingAssembly.GetTypeByMetadataName(KnownTypes.Engine)!,
        var type when type.Is("SafeTasks.DatasetBase") => type.ContainingAssembly.GetTypeByMetadataName($"{KnownTypes.Dataset}`1")!
            .Construct(type.TypeArguments, type.TypeArgumentNullableAnnotations),
        var type => type,
    };

    /// <summary>How many parameters of its task an operator fills from the dataset.</summary>
    public static int InputsOf(string name) => name switch
    {
        "RunAsync" => 0,
        "ReduceAsync" or "ReduceByKey" or "AggregateAsync" => 2,
        _ => 1,
    };

    /// <summary>Whether a lambda that returns a task may take the job's token last.</summary>
    public static bool TakesToken(string name) => name is "Map" or "Filter" or "ForEachAsync" or "ForEachPartitionAsync" or "RunAsync";

    public static bool TakesDelegates(this IMethodSymbol method) => method.IsOperator() && method.Parameters.Any(IsDelegate);

    public static bool IsDelegate(IParameterSymbol parameter) =>
        parameter.OriginalDefinition.Type is { TypeKind: TypeKind.Delegate } or { SpecialType: SpecialType.System_Delegate };

    public static bool IsCaptures(IParameterSymbol parameter) => parameter.OriginalDefinition.Type.Name == CapturesTypeParameter;

    /// <summary>Whether the overload exists only to catch the delegates that fit no other.</summary>
    public static bool IsForMisfits(IMethodSymbol overload) => overload.HasAttribute("System.ComponentModel.EditorBrowsableAttribute");

    /// <summary>The role of a delegate's parameter, from its type as the operator declares it.</summary>
    public static ParameterRole RoleOf(IParameterSymbol declared) => declared.Type switch
    {
        ITypeParameterSymbol { Name: CapturesTypeParameter } => ParameterRole.Capture,
        ITypeParameterSymbol => ParameterRole.Input,
        var type when type.Is(KnownTypes.CancellationToken) => ParameterRole.CancellationToken,
        var type when type.Is(KnownTypes.Sequence) || type.Is(KnownTypes.AsyncEnumerable) => ParameterRole.Partition,
        _ => ParameterRole.Input,
    };
}
