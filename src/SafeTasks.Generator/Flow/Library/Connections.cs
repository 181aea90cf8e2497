using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Library;

/// <summary>Tells connections and clients, which are costly to make, from other disposable objects.</summary>
internal static class Connections
{
    // Other instances, such as a data source, hand out pooled connections.
    private static readonly string[] Makers =
    [
        "System.Data.Common.DbProviderFactory", "RabbitMQ.Client.IConnectionFactory", "Confluent.Kafka.ProducerBuilder",
        "Confluent.Kafka.ConsumerBuilder", "Confluent.Kafka.AdminClientBuilder",
        "Microsoft.AspNetCore.SignalR.Client.IHubConnectionBuilder",
    ];

    public static ITypeSymbol? MadeBy(Call call, SourceCode source)
    {
        var method = call.Method;
        var type = method switch
        {
            { MethodKind: MethodKind.Constructor } => method.ContainingType,

            // The compilation's own factories are followed.
            _ when source.Declares(method) => null,
            { IsStatic: true, IsExtensionMethod: false } => FactoryResolver.Awaited(method.ReturnType),
            { Name: "Build" or "CreateConnection" or "CreateConnectionAsync" } when Makers.Any(method.ContainingType.IsOrInherits) =>
                FactoryResolver.Awaited(method.ReturnType),
            _ => null,
        };
        var isGeneric = method.OriginalDefinition.ReturnType is var declared
            && (declared is ITypeParameterSymbol || FactoryResolver.Awaited(declared) is ITypeParameterSymbol);
        var connects = type is not null && !isGeneric && (type.IsConnection() || IsForeignWrapper(call, source));
        return connects && !call.Arguments.Any(IsSharedConnection) ? type : null;
    }

    /// <summary>Whether the result is stored for later calls, as in <c>client ??= new()</c> or a cache's <c>GetOrAdd</c>.</summary>
    public static bool IsKept(IOperation creation) => creation.Ancestors().Any(ancestor => ancestor switch
    {
        ICoalesceAssignmentOperation => true,
        ISimpleAssignmentOperation assignment => IsGuarded(assignment),
        IInvocationOperation call when MayKeep(call, creation) =>
            creation.Ancestors().TakeWhile(inner => inner != ancestor).Any(inner => inner is IAnonymousFunctionOperation)
            || creation is IMethodReferenceOperation,
        _ => false,
    });

    /// <summary>Whether the type is a connection, or a disposable wrapper that is made with one.</summary>
    public static bool IsOrWraps(ITypeSymbol type) => type.IsConnection()
        || (type.IsDisposable() && type.SelfAndBases().SelectMany(level => level.GetMembers())
            .Any(member => member is IFieldSymbol { IsStatic: false, IsReadOnly: true } field && field.Type.IsConnection()));

    // Another assembly's constructor cannot be followed, but its fields tell.
    private static bool IsForeignWrapper(Call call, SourceCode source) =>
        call.Method is { MethodKind: MethodKind.Constructor, ContainingType: var type }
        && !type.IsInFramework()
        && !source.Declares(type)
        && type.IsDisposable()
        && source.Whole(type) is { } whole
        && IsOrWraps(whole);

    // Any other code that is given a factory of connections may well be a cache.
    private static bool MayKeep(IInvocationOperation call, IOperation creation) => call.FrameworkCall() is { } name
        ? name is "GetOrAdd" or "GetOrCreate" or "GetOrCreateAsync" or "EnsureInitialized"
        : creation.Consumer() is IReturnOperation || creation is IMethodReferenceOperation;

    // A client over an existing handler or connection is only a thin wrapper.
    private static bool IsSharedConnection(Argument argument) =>
        argument.Operation?.WithoutConversions() is { Type: { } type } value and not IObjectCreationOperation
        && (type.IsConnection()
            || (type.IsOrInherits("System.Net.Http.HttpMessageHandler")
                && (argument.Value.Count > 0 || value is IMemberReferenceOperation)));

    private static bool IsGuarded(ISimpleAssignmentOperation assignment)
    {
        var targets = assignment.Target.Evaluated().Select(part => part.Referenced()).OfType<ISymbol>().Take(2).ToList();
        if (assignment.Target is IPropertyReferenceOperation { Property.IsIndexer: true, Instance: { } cache })
            targets = cache.Referenced() is { } named ? [named] : [];
        return targets.Any(target => target.IsStatic) || assignment.Ancestors()
            .Select(ancestor => (ancestor as IConditionalOperation)?.Condition ?? (ancestor as ICoalesceOperation)?.Value)
            .Any(test => test?.Evaluated().Any(part => targets.Contains(part.Referenced(), SymbolEqualityComparer.Default)) == true);
    }
}
