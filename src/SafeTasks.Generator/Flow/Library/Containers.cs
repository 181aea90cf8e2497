using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Library;

/// <summary>How the framework's collections and wrappers relate to what they hold.</summary>
internal static class Containers
{
    public const string KeyValuePair = "System.Collections.Generic.KeyValuePair";

    private static readonly HashSet<string> Buffers = ["Span", "ReadOnlySpan", "Memory", "ReadOnlyMemory", "ArraySegment"];

    private static readonly HashSet<string> ViewTypes =
        [.. Buffers, "Collection", "ReadOnlyCollection", "ReadOnlyDictionary", "ReadOnlySet"];

    private static readonly HashSet<string> ViewMethods =
    [
        "AsArray", "AsBytes", "AsEnumerable", "AsMemory", "AsReadOnly", "AsSpan", "AsTask", "Cast", "ConfigureAwait", "GetAlternateLookup",
        "GetAwaiter", "GetResult", "OfType", "WithCancellation",
    ];

    // These yield far fewer elements than they read.
    private static readonly HashSet<string> Condensers = ["Chunk", "GroupBy", "ToLookup", "CountBy", "AggregateBy"];

    public static bool IsBuffer(ITypeSymbol type) => Buffers.Contains(type.Name) && type.IsInFramework();

    /// <summary>A collection, query, buffer or enumerator.</summary>
    public static bool IsSequence(ITypeSymbol type) =>
        type is IArrayTypeSymbol
        || IsBuffer(type)
        || (type.Name is "Enumerator" or "IEnumerator" or "IAsyncEnumerator" or "ConfiguredCancelableAsyncEnumerable"
            && type.IsInFramework())
        || type.IsOrInherits("System.Collections.IEnumerable")
        || type.IsOrInherits(KnownTypes.AsyncEnumerable);

    /// <summary>A wrapper that is treated as the one value that it holds; of a pair, that is the value and not the key.</summary>
    public static bool IsTransparent(ITypeSymbol type) =>
        type.Is(KeyValuePair) || type.Is("System.Nullable") || FactoryResolver.IsAwaitable(type);

    /// <summary>The type argument that a generic container is about: its last one.</summary>
    public static ITypeSymbol? ContentOf(ITypeSymbol type) => type switch
    {
        IArrayTypeSymbol array => array.ElementType,
        INamedTypeSymbol { TypeArguments: [.., var last] } => last,
        INamedTypeSymbol { ContainingType: { } outer } =>
            type.Name == "KeyCollection" && type.IsInFramework() ? KeyTypeOf(outer) : ContentOf(outer),
        _ => null,
    };

    /// <summary>The type of the keys of a dictionary or a lookup.</summary>
    public static ITypeSymbol? KeyTypeOf(ITypeSymbol? type) =>
        type is INamedTypeSymbol { TypeArguments: [var key, _] } named
        && IsSequence(type)
        && named.AllInterfaces.Prepend(named).Any(own => own.TypeParameters is [{ Name: "TKey" }, _] && own.IsInFramework())
            ? key
            : null;

    /// <summary>The keys of pairs that were taken from dictionaries.</summary>
    public static Origins KeyOf(Origins pair) => pair.Map(origin =>
    {
        if (origin is not { IsDirect: true, Path.Steps: [.. var toOwner, { IsElement: true }] })
            return null;
        var owner = origin with { Path = new(toOwner) };
        return KeyTypeOf(owner.Type) is null ? null : owner with { Path = owner.Path.Then(Step.Key) };
    });

    /// <summary>The declared type one step further in.</summary>
    public static ITypeSymbol? TypeAt(ITypeSymbol? owner, Step step) => owner switch
    {
        _ when step.Member is { } member => member.ValueType(),
        null => null,
        INamedTypeSymbol { IsTupleType: true } tuple when step.IsTupleItem => tuple.TypeArguments.ElementAtOrDefault(step.Name[^1] - '1'),
        _ => step == Step.Key ? KeyTypeOf(owner) : ContentOf(owner),
    };

    public static bool IsView(IPropertySymbol property) =>
        property.OriginalDefinition.Type.Is("System.Collections.Generic.LinkedListNode")
        || property.ContainingType.Is("System.Threading.Channels.Channel")
        || (IsBuffer(property.ContainingType) && property.Name is "Span" or "Array")
        || (IsTransparent(property.ContainingType) && IsContent(property));

    /// <summary>
    /// Whether the property is something like <c>Values</c>, <c>Count</c> or a pair's <c>Key</c>, and no location of its own.
    /// </summary>
    public static bool IsPartOfCollection(IPropertySymbol property) =>
        !StepTo(property).IsElement
        && (IsTransparent(property.ContainingType)
            || (property.IsInFramework() && property.ContainingType.IsGenericType && IsSequence(property.ContainingType)));

    /// <summary>An indexer, or a property like <c>Lazy&lt;T&gt;.Value</c>, leads to the container's element.</summary>
    public static Step StepTo(IPropertySymbol property) =>
        property.IsIndexer || (IsContent(property) && (property.IsInFramework() || property.ContainingType.Is(KnownTypes.Broadcast)))
            ? Step.ElementOf(property.Type)
            : Step.To(property);

    /// <summary>The argument that the call's result is just another way to reach.</summary>
    public static Argument? ViewedBy(Call call) => call.Method switch
    {
        var method when !method.IsInFramework() => null,
        { MethodKind: MethodKind.Constructor, ContainingType: var type } when ViewTypes.Contains(type.Name) => call.ArgumentAt(0),
        { MethodKind: MethodKind.Constructor } => Disposal.OwnedStream(call),
        { Name: "Slice", ContainingType: var type } when IsBuffer(type) => call.Receiver,
        { Name: var name } => ViewMethods.Contains(name) ? call.Subject : null,
    };

    public static bool KeepsEachElement(IMethodSymbol method, ITypeSymbol result) =>
        !Condensers.Contains(method.Name) && IsSequence(FactoryResolver.Awaited(result) ?? result);

    private static bool IsContent(IPropertySymbol property) =>
        property.OriginalDefinition is { Type: ITypeParameterSymbol type, ContainingType: var container }
        && SymbolEqualityComparer.Default.Equals(type, ContentOf(container));
}
