using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Hangfire.Analyzers.Json;

/// <summary>Finds the state of one class or struct that Newtonsoft.Json would not restore.</summary>
internal sealed class JsonObjects
{
    private readonly JsonContract _contract;
    private readonly Lazy<CodeIndex> _compiled;
    private readonly Rebuild _rebuild;

    private JsonObjects(JsonContract contract, Lazy<CodeIndex> compiled)
    {
        _compiled = compiled;
        _contract = contract;
        _rebuild = new Rebuild(contract);
    }

    public static JsonLoss? FindLoss(JsonContract contract, Lazy<CodeIndex> compiled)
    {
        if (contract.WritesAllFields || contract.Type.IsAnonymousType)
            return null;
        if (contract.Constructor is null)
        {
            // A reference assembly leaves out private constructors.
            return contract.Type.ContainingAssembly.HasAttribute("System.Runtime.CompilerServices.ReferenceAssemblyAttribute")
                ? null
                : new($"is a {contract.Type.Name}, which has no constructor that the reader would use", "Mark one [JsonConstructor].");
        }

        var objects = new JsonObjects(contract, compiled);
        return contract.Hierarchy.SelectMany(StateOf).Select(state => objects.FindLoss(state)?.Under($".{state.Name}"))
            .FirstOrDefault(loss => loss is not null);
    }

    public static Func<JsonMember, bool> Restores(JsonContract contract, Lazy<CodeIndex> compiled)
    {
        var objects = new Lazy<JsonObjects>(() => new(contract, compiled));
        return member => contract.IsAssigned(member) || (contract.Constructor is not null && objects.Value.Fills(member));
    }

    /// <summary>A type's fields and automatic properties, and the parameters that it keeps from a primary constructor.</summary>
    private static IEnumerable<ISymbol> StateOf(INamedTypeSymbol type)
    {
        var members = type.GetMembers().Where(member => !member.IsStatic).ToList();
        foreach (var member in members)
        {
            if (member is IPropertySymbol property && JsonMember.IsAutomatic(property))
                yield return property;
            else if (member is IFieldSymbol { AssociatedSymbol: null } field && !field.Name.StartsWith("<", StringComparison.Ordinal))
                yield return field;
            else if (member is IFieldSymbol kept && ParameterOf(kept) is { } parameter)
                yield return parameter;
        }
    }

    private static IParameterSymbol? ParameterOf(IFieldSymbol field) =>
        field.ContainingType.InstanceConstructors.SelectMany(constructor => constructor.Parameters)
            .FirstOrDefault(parameter => field.Name == $"<{parameter.Name}>P");

    private bool Fills(JsonMember member) => _contract.Hierarchy.SelectMany(StateOf)
        .Any(state => (state.Name == member.Name || Shows(member.Symbol, state)) && IsFilled(member, state, state.ValueType()!));

    private JsonLoss? FindLoss(ISymbol state)
    {
        var type = state.ValueType()!;
        var own = _contract.Members.FirstOrDefault(member => member.Name == state.Name);
        var views = _contract.Members.Where(member => member == own || Shows(member.Symbol, state)).ToList();
        if (IsLeftOutOnPurpose(state) || (type.TypeKind == TypeKind.Delegate && own is null))
            return null;
        if ((views.Find(_contract.IsAssigned) ?? views.Find(view => IsFilled(view, state, type))) is { } read)
            return IsReused(read) ? _rebuild.StartOf(state).Select(InitialObjects.FindLoss).FirstOrDefault(loss => loss is not null) : null;

        var isWritten = own is not null;
        return MayDiffer(state, type, views) || (isWritten && IsOpenToChange(type)) ? Describe(state, isWritten) : null;
    }

    private static JsonLoss Describe(ISymbol state, bool isWritten)
    {
        const string NotRead = "has no public setter and no constructor parameter of its name, so it is not read";
        return state switch
        {
            IParameterSymbol => new("is a constructor parameter that no public property gives back", JsonLoss.Port),
            IPropertySymbol { SetMethod: null } when isWritten => new(NotRead, "Give it either, or make the call a task."),
            _ when isWritten => new(NotRead, JsonLoss.MarkOrPort),
            { DeclaredAccessibility: Accessibility.Public } => new("is left out of its type's contract", JsonLoss.MarkOrPort),
            _ => new("is not public, so it is not written", JsonLoss.MarkOrPort),
        };
    }

    private bool IsLeftOutOnPurpose(ISymbol state) =>
        JsonMember.IsIgnored(state)
        || _contract.Hierarchy.SelectMany(part => part.GetMembers()).Any(member => JsonMember.IsIgnored(member) && Shows(member, state));

    /// <summary>Whether a property's getter gives the field's value, or one that is made from it.</summary>
    private bool Shows(ISymbol member, ISymbol state) =>
        member is IPropertySymbol property
        && (member.Name == state.Name
            || Returns(property, state)
            || (Reads(property, state) && (property.SetMethod is not null || IsAnotherFormOf(property.Type, JsonMember.TypeOf(state)))));

    private bool Reads(IPropertySymbol property, ISymbol state)
    {
        if (GetterOf(property) is { } getter)
            return MemberSyntax.Mentions(getter, state.Name).Any();

        return state.DeclaringSyntaxReferences.IsEmpty
            && _compiled.Value.Of(property.ContainingType).Find(property.GetMethod)?.Body.Loads(FieldOf(state)) == true;
    }

    private static MemberName FieldOf(ISymbol state) => state switch
    {
        IParameterSymbol => MemberName.Of(state.ContainingSymbol) with { Name = $"<{state.Name}>P", Parameters = 0 },
        IPropertySymbol => MemberName.Of(state) with { Name = $"<{state.Name}>k__BackingField" },
        _ => MemberName.Of(state),
    };

    /// <summary>Whether one of a compiled type's own constructors puts an argument in the member as it is.</summary>
    private bool KeepsArgument(ISymbol state)
    {
        var code = _compiled.Value.Of(_contract.Type);
        var constructors = _contract.Type.InstanceConstructors.Select(code.Find).ToList();
        return code.StoresTo(FieldOf(state)).SelectMany(found => code.Sources(found.Store.Value))
            .Any(source => source.Kind == ValueKind.Argument && constructors.Contains(source.Owner));
    }

    private static bool IsAnotherFormOf(ITypeSymbol shown, ITypeSymbol? stored) =>
        stored is null || shown.IsSameAs(stored.NullableUnderlying() ?? stored) || JsonCollections.IsCollection(shown);

    private static SyntaxNode? GetterOf(IPropertySymbol property) =>
        property.GetMethod?.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax();

    private static bool Returns(IPropertySymbol property, ISymbol state) =>
        GetterOf(property) is { } getter
        && MemberSyntax.Mentions(getter, state.Name).Any(use => use.Parent is ArrowExpressionClauseSyntax or ReturnStatementSyntax);

    /// <summary>Whether the reader fills the object that the member already holds.</summary>
    private bool IsFilled(JsonMember view, ISymbol state, ITypeSymbol type)
    {
        var handsItOut = view.Name == state.Name || view.Symbol is not IPropertySymbol property || GetterOf(property) is not { } getter
            || Returns(property, state) || MemberSyntax.Mentions(getter, state.Name).Any(use => use.Parent is AssignmentExpressionSyntax);
        if (!handsItOut || !_rebuild.GivesValueTo(state))
            return false;

        // After a constructor with parameters, the reader goes by the member's declared type, and fills only collections.
        if (!_contract.Constructor!.Parameters.IsEmpty)
            return JsonCollections.CanBeFilled(view.Type);
        if (!JsonCollections.IsCollection(type))
            return type.IsReferenceType && !JsonRules.IsScalar(type) && !JsonRules.IsFramework(type) && !type.IsAbstract;

        // Without source, a getter that is declared as ReadOnlyCollection is known to give a wrapper.
        var isWrapped = view.Type.TypeKind == TypeKind.Class && JsonCollections.IsFixed(view.Type);
        return !isWrapped && (JsonCollections.CanBeFilled(type) || _rebuild.StartsAsMutableCollection(state));
    }

    // After a constructor with parameters, the reader gives new objects to all that it can assign.
    private bool IsReused(JsonMember view) =>
        (_contract.Constructor!.Parameters.IsEmpty || !_contract.IsAssigned(view)) && !view.IsReplaced && !view.HasConverter;

    /// <summary>Whether it is one of the framework's queues, stacks and bags, to which anyone who gets it can add.</summary>
    private static bool IsOpenToChange(ITypeSymbol type) =>
        type is { TypeKind: TypeKind.Class } && type.IsOrInherits("System.Collections.ICollection")
        && type.IsInFramework() && !JsonCollections.IsFixed(type);

    /// <summary>Whether a member that the reader leaves alone could hold something else than a new object's does.</summary>
    private bool MayDiffer(ISymbol state, ITypeSymbol type, List<JsonMember> views)
    {
        if (state is IParameterSymbol parameter)
            return !_rebuild.Restores(parameter) || _rebuild.IsChangedLater(state);
        if (state is IPropertySymbol { SetMethod.DeclaredAccessibility: not (Accessibility.Private or Accessibility.Protected) }
            or IFieldSymbol { IsReadOnly: false, DeclaredAccessibility: not (Accessibility.Private or Accessibility.Protected) })
        {
            return true;
        }

        if (!state.DeclaringSyntaxReferences.IsEmpty)
        {
            // A private setter that no code calls is there for an ORM.
            return _rebuild.IsChangedLater(state) || _rebuild.IsBuiltDifferently(state)
                || (state is IPropertySymbol { SetMethod: not null } && !_rebuild.GivesValueTo(state));
        }

        // Without source, a private value may be a cache and a get-only one may be constant or derived, so only these count.
        return KeepsArgument(state)
            || state is IPropertySymbol { SetMethod: not null }
            || (state is IFieldSymbol { IsReadOnly: false } && views.Count > 0 && type.IsValueType && !type.IsDeclaredNullable())
            || (state is IFieldSymbol { IsReadOnly: true } && JsonCollections.CanBeFilled(type) && _contract.Constructor!.Parameters.All(
                given => !JsonCollections.IsCollection(given.Type)));
    }
}
