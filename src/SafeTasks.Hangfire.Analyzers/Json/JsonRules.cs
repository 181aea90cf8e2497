using System.Collections.Concurrent;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Hangfire.Analyzers.Json;

/// <summary>Walks all that Newtonsoft.Json would write of a type, to the first thing that it would not read back.</summary>
internal sealed class JsonRules
{
    public const string NameTypes =
        "Declare the real type, configure Hangfire with UseRecommendedSerializerSettings, or make the call a task.";

    // Only a generic type that holds itself with ever longer arguments goes deeper.
    private const int MaxDepth = 32;

    private static readonly HashSet<string> Scalars =
    [
        "System.Guid", "System.TimeSpan", "System.DateTimeOffset", "System.DateOnly", "System.TimeOnly", "System.Uri", "System.Version",
    ];

    private static readonly string[] LiveObjects =
    [
        "System.IO.Stream", "System.IO.TextReader", "System.IO.TextWriter", "System.Delegate", "System.Linq.Expressions.Expression",
        "System.Linq.IQueryable", "System.Threading.Tasks.Task", KnownTypes.CancellationToken, "System.Threading.CancellationTokenSource",
        "System.Net.Http.HttpContent", "System.Security.Principal.IPrincipal", "System.Security.Principal.IIdentity",
        "Microsoft.AspNetCore.Http.IFormFile", "Microsoft.AspNetCore.Http.HttpContext", "Microsoft.AspNetCore.Http.HttpRequest",
        "System.Net.Mail.MailMessage",
    ];

    private static readonly string[] Unreadable =
    [
        "System.Text.Json.JsonElement", "System.Text.Json.JsonDocument", "System.Text.Json.Nodes.JsonNode", "System.Net.IPAddress",
        "System.Net.IPEndPoint", "System.Memory", "System.ReadOnlyMemory", "System.Text.Encoding", "System.Linq.ILookup",
        "System.Linq.IGrouping", "System.Collections.Specialized.NameValueCollection", "System.Net.Mail.MailAddress",
        "System.Collections.Generic.PriorityQueue",
    ];

    private readonly ConcurrentDictionary<ITypeSymbol, JsonLoss?> _losses = new(SymbolEqualityComparer.Default);
    private readonly ConcurrentDictionary<INamedTypeSymbol, JsonSlots> _slots = new(SymbolEqualityComparer.IncludeNullability);
    private readonly Lazy<JsonSettings> _settings;
    private readonly Lazy<Compilation> _withPrivateMembers;
    private readonly Lazy<CodeIndex> _compiled;

    public JsonRules(Compilation compilation)
    {
        var importingAll = compilation.Options.WithMetadataImportOptions(MetadataImportOptions.All);
        _settings = new(() => new(compilation));
        _withPrivateMembers = new(() => compilation.RemoveAllSyntaxTrees().WithOptions(importingAll));
        _compiled = new(() => new(_withPrivateMembers.Value, new(_withPrivateMembers.Value)));
    }

    private JsonRules(JsonRules all) =>
        (_settings, _withPrivateMembers, _compiled, FindsOnlyFailures) = (all._settings, all._withPrivateMembers, all._compiled, true);

    public JsonSettings Settings => _settings.Value;

    /// <summary>Whether it passes over values that would merely change, to find those that cannot be written or read at all.</summary>
    public bool FindsOnlyFailures { get; }

    public JsonRules OnlyFailures() => new(this);

    public static bool IsScalar(ITypeSymbol type) =>
        type.TypeKind == TypeKind.Enum
        || type.SpecialType is >= SpecialType.System_Boolean and <= SpecialType.System_String or SpecialType.System_DateTime
        || Scalars.Contains(type.DottedName());

    public static bool IsFramework(ITypeSymbol type) => type.IsInFramework() || IsOfNewtonsoft(type);

    public static bool IsOfNewtonsoft(ISymbol symbol) => symbol.ContainingAssembly?.Name == "Newtonsoft.Json";

    public static bool HasTypeConverter(ITypeSymbol type) =>
        type.SelfAndBases().Any(part => part.HasAttribute("System.ComponentModel.TypeConverterAttribute"));

    public JsonLoss? FindLoss(ITypeSymbol type) => _losses.GetOrAdd(type, root => Visit(root, new(SymbolEqualityComparer.Default), 0));

    public JsonContract ContractOf(INamedTypeSymbol type) => new(WithPrivateMembers(type));

    public JsonSlots SlotsOf(INamedTypeSymbol type) => _slots.GetOrAdd(type, key => new(key, this));

    /// <summary>Tells whether a written member's value comes back.</summary>
    public Func<JsonMember, bool> Restores(JsonContract contract) => JsonObjects.Restores(contract, _compiled);

    public static bool HasConverter(ITypeSymbol type) =>
        HasTypeConverter(type)
        || type.SelfAndBases().Concat(type.AllInterfaces).Any(part => part.HasAttribute(JsonContract.Converter))
        || (type is INamedTypeSymbol { IsSerializable: true } && type.IsOrInherits("System.Runtime.Serialization.ISerializable")
            && !JsonCollections.IsCollection(type));

    private JsonLoss? Visit(ITypeSymbol type, HashSet<ITypeSymbol> seen, int depth)
    {
        type = type.NullableUnderlying() ?? type;
        if (depth > MaxDepth || IsScalar(type) || type.TypeKind is TypeKind.TypeParameter or TypeKind.Error || !seen.Add(type))
            return null;

        var loss = Judge(type, part => Visit(part, seen, depth + 1));
        if (loss is null)
            return null;

        return Settings.Converts(type) ? null : loss;
    }

    private JsonLoss? Judge(ITypeSymbol type, Func<ITypeSymbol, JsonLoss?> visit)
    {
        if (type is IArrayTypeSymbol array)
            return visit(array.ElementType)?.Under("[]");
        if (type is not INamedTypeSymbol named || type.SpecialType == SpecialType.System_Object)
            return null;
        if (type.IsConnection() || type.IsCommonService() || LiveObjects.Any(type.IsOrInherits))
            return new($"is a {type.Name}, which works only in the process that made it", JsonLoss.PassId);
        if (Unreadable.Any(type.IsOrInherits))
            return new($"is a {type.Name}, which Newtonsoft.Json cannot read back", JsonLoss.Port);
        if (HasConverter(type))
            return null;
        if (JsonCollections.IsCollection(type))
            return JsonCollections.FindLoss(named, visit, FindsOnlyFailures);
        if (named.IsTupleType)
            return First(named.TupleElements.Select(element => visit(element.Type)?.Under($".{element.Name}")));
        if (IsFramework(type))
            return named.Name is "Tuple" or "KeyValuePair" ? First(named.TypeArguments.Select(visit)) : null;
        if (type.IsAbstract)
            return Settings.HasTypeNames == false ? new($"is declared as {type.Name}, of which no object can be made", NameTypes) : null;

        var contract = ContractOf(named);
        var members = contract.Members.Where(member => contract.IsRead(member) && !member.HasConverter);
        return (FindsOnlyFailures && contract.Constructor is not null ? null : JsonObjects.FindLoss(contract, _compiled))
            ?? First(members.Select(member => visit(TypeIn(named, member))?.Under($".{member.Name}")));
    }

    private static JsonLoss? First(IEnumerable<JsonLoss?> losses) => losses.FirstOrDefault(loss => loss is not null);

    /// <summary>A member's type, with the type arguments of the object that it is in.</summary>
    public static ITypeSymbol TypeIn(INamedTypeSymbol type, JsonMember member) =>
        type.SelfAndBases().SelectMany(part => part.GetMembers(member.Name)).Select(JsonMember.TypeOf).OfType<ITypeSymbol>()
            .FirstOrDefault() ?? member.Type;

    // The compiler hides the private fields of another project's types unless it is asked for them.
    private INamedTypeSymbol WithPrivateMembers(INamedTypeSymbol type) =>
        type.DeclaringSyntaxReferences.IsEmpty && type.OriginalDefinition.GetDocumentationCommentId() is { } id
            ? DocumentationCommentId.GetFirstSymbolForDeclarationId(id, _withPrivateMembers.Value) as INamedTypeSymbol ?? type
            : type;
}
