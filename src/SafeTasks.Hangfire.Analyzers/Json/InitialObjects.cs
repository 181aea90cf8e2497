using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Hangfire.Analyzers.Json;

/// <summary>What goes wrong because the reader fills the object that a member starts with, and makes no new one.</summary>
internal static class InitialObjects
{
    private const string Replace = "mark it [JsonProperty(ObjectCreationHandling = ObjectCreationHandling.Replace)]";

    private static readonly JsonLoss Kept = new("starts with items, which the reader keeps", $"Start it empty, or {Replace}.");

    private static readonly JsonLoss Shared =
        new("starts as a static object, which the reader would overwrite", $"Start it with a new object, or {Replace}.");

    private static readonly JsonLoss Fixed =
        new("starts as an object that the reader keeps and cannot change", $"Start it as null, or {Replace}.");

    /// <param name="start">What an initializer or a constructor does to the member: it gives a value, or changes the one there.</param>
    public static JsonLoss? FindLoss(IOperation start)
    {
        if (start is IInvocationOperation { Instance: not null } call && start.Consumer() is IExpressionStatementOperation)
            return call.FrameworkCall() is "Add" or "AddRange" or "TryAdd" or "Insert" or "UnionWith" or "AddLast" ? Kept : null;
        if (start.Consumer() is IAssignmentOperation { Target: IPropertyReferenceOperation { Property.IsIndexer: true } })
            return Kept;

        var value = start.WithoutConversions();
        if (value.Type is not INamedTypeSymbol { IsReferenceType: true } type || JsonRules.HasConverter(type))
            return null;
        if (JsonCollections.IsCollection(type))
            return FindLossOfItems(value, type);
        if (JsonRules.IsFramework(type) || type.IsAbstract)
            return null;

        var contract = new JsonContract(type);
        return IsStatic(value) && contract.Members.Any(member => member.IsWritable) ? Shared
            : contract.Members.Any(member => !member.IsWritable && contract.IsAssigned(member)) && !IsArgument(value) ? Fixed
            : null;
    }

    private static JsonLoss? FindLossOfItems(IOperation value, INamedTypeSymbol type)
    {
        // For an interface the compiler makes a list of its own, which the reader takes for one that it can fill.
        if (value is ICollectionExpressionOperation { Elements.IsEmpty: false } && type.TypeKind == TypeKind.Interface)
            return Kept;
        if (!JsonCollections.CanBeFilled(type) || type.TypeKind == TypeKind.Interface)
            return null;

        return value switch
        {
            ICollectionExpressionOperation { Elements.IsEmpty: false } => Kept,
            IObjectCreationOperation creation when HasItems(creation) => Kept,
            IInvocationOperation call when call.IsCallOn("System.Linq.Enumerable") && call.Evaluated().Any(IsStatic) => Kept,
            _ => IsStatic(value) ? Shared : null,
        };
    }

    private static bool HasItems(IObjectCreationOperation creation) =>
        creation.Initializer?.Initializers.Any(item =>
            item is not IAssignmentOperation { Target: IPropertyReferenceOperation { Property.IsIndexer: false } }) == true
        || creation.Arguments.Any(argument => argument.Parameter is { } parameter
            && JsonCollections.IsCollection(parameter.Type) && !argument.Value.IsEmptyCollection() && !IsArgument(argument.Value));

    private static bool IsArgument(IOperation value) => value.Evaluated().Any(part => part is IParameterReferenceOperation);

    private static bool IsStatic(IOperation value) =>
        value is IFieldReferenceOperation { Field: { IsStatic: true, IsConst: false } }
        || (value is IPropertyReferenceOperation { Property: { IsStatic: true } property } && JsonMember.IsAutomatic(property));
}
