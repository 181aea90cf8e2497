using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Symbols;
using static SafeTasks.Hangfire.Analyzers.Json.MemberSyntax;

namespace SafeTasks.Hangfire.Analyzers.Json;

/// <summary>
/// The code of a type that runs again when Newtonsoft.Json reads it: initializers, one chain of constructors, setters, callbacks and
/// their private helpers. What only this code sets comes out the same on the server.
/// </summary>
internal sealed class Rebuild
{
    // These only clear up, or fill a cache.
    private static readonly HashSet<string> HarmlessMethods = ["Dispose", "DisposeAsync", "GetHashCode", "ToString"];

    private readonly JsonContract _contract;
    private readonly List<TypeDeclarationSyntax> _declarations;
    private readonly List<IMethodSymbol> _chain = [];
    private readonly HashSet<SyntaxNode> _replayed = [];

    // The parameters, of each constructor in the chain, that get the values that they had when the object was first made.
    private readonly HashSet<IParameterSymbol> _restored = new(SymbolEqualityComparer.Default);

    public Rebuild(JsonContract contract)
    {
        _contract = contract;
        _declarations = [.. contract.Hierarchy.SelectMany(Of).OfType<TypeDeclarationSyntax>()];
        _restored.UnionWith(contract.Constructor!.Parameters.Where(parameter => contract.MemberFor(parameter) is not null));
        for (var link = contract.Constructor; link is not null && !_chain.Contains(link); link = Next(link))
            _chain.Add(link);

        var methods = _declarations.SelectMany(type => type.Members).OfType<MethodDeclarationSyntax>().ToList();
        _replayed.UnionWith(_chain.SelectMany(Of).OfType<ConstructorDeclarationSyntax>());
        _replayed.UnionWith(contract.Members.Where(member => member.IsWritable).SelectMany(member => Of(member.Symbol)));
        _replayed.UnionWith(methods.Where(method => method.AttributeLists.ToString().Contains("OnDeserializ")));
        AddHelpers([.. methods.Where(IsPrivate)]);
    }

    public bool Restores(IParameterSymbol parameter) => _restored.Contains(parameter);

    /// <summary>Whether a new object has a value in the member. Without source, that is assumed.</summary>
    public bool GivesValueTo(ISymbol state) =>
        state.DeclaringSyntaxReferences.IsEmpty
        || InitializerOf(state) is not null
        || AssignmentsTo(state).Any(assignment => IsReplayed(assignment) || assignment.IsKind(SyntaxKind.CoalesceAssignmentExpression));

    public bool StartsAsMutableCollection(ISymbol state) => ReplayedValuesOf(state).OfType<ObjectCreationExpressionSyntax>()
        .Any(creation => creation.Type is GenericNameSyntax { Identifier.ValueText: "List" or "HashSet" or "Dictionary" });

    /// <summary>Whether code that does not run again changes the member. A getter only fills a cache.</summary>
    public bool IsChangedLater(ISymbol state) => UsesOf(state).Any(use =>
        IsChange(use)
        && !IsReplayed(use)
        && !IsInGetter(use)
        && !EmptiesCache(use, state)
        && !HarmlessMethods.Contains(use.FirstAncestorOrSelf<MethodDeclarationSyntax>()?.Identifier.ValueText ?? ""));

    /// <summary>Whether the code that runs again gives the member another value: from the clock, or a parameter that it lacks.</summary>
    public bool IsBuiltDifferently(ISymbol state)
    {
        var lacking = _chain.SelectMany(constructor => constructor.Parameters).Where(parameter => !Restores(parameter)).ToList();
        return ReplayedValuesOf(state).Any(value => IsUnrepeatable(value) || lacking.Exists(parameter => Uses(value, parameter)));
    }

    private static bool Uses(SyntaxNode code, IParameterSymbol parameter) =>
        Of(parameter.ContainingSymbol).Any(constructor => constructor.Contains(code)) && Mentions(code, parameter.Name).Any();

    private static bool IsPrivate(MethodDeclarationSyntax method) => !method.Modifiers.Any(modifier =>
        modifier.Kind() is SyntaxKind.PublicKeyword or SyntaxKind.InternalKeyword or SyntaxKind.ProtectedKeyword);

    private static bool IsCopyConstructor(IMethodSymbol constructor) => constructor is { IsImplicitlyDeclared: true, Parameters.Length: 1 };

    private IEnumerable<SyntaxNode> ReplayedValuesOf(ISymbol state) =>
        UsesOf(state).Where(use => IsChange(use) && IsReplayed(use)).Select(ValueFor).Append(InitializerOf(state)).OfType<SyntaxNode>();

    private bool EmptiesCache(ExpressionSyntax use, ISymbol state) =>
        (use.Parent as AssignmentExpressionSyntax)?.Right.Kind() is SyntaxKind.NullLiteralExpression or SyntaxKind.DefaultLiteralExpression
        && AssignmentsTo(state).Any(assignment => IsLazy(assignment) || IsInGetter(assignment));

    private IEnumerable<ExpressionSyntax> UsesOf(ISymbol state) => _declarations
        .Where(type => state.DeclaredAccessibility != Accessibility.Private || type.Identifier.ValueText == state.ContainingType.Name)
        .SelectMany(type => type.Members)
        .SelectMany(member => Mentions(member, state.Name))
        .Where(use => !IsHidden(use));

    private IEnumerable<AssignmentExpressionSyntax> AssignmentsTo(ISymbol state) =>
        from use in UsesOf(state)
        let target = use.Parent is ArgumentSyntax { Parent: TupleExpressionSyntax tuple } ? tuple : use
        let assignment = target.Parent as AssignmentExpressionSyntax
        where assignment?.Left == target
        select assignment;

    private bool IsReplayed(SyntaxNode use) => use.Ancestors().Any(_replayed.Contains);

    /// <summary>The constructor that this one calls, by the number of arguments. Notes which of its parameters are restored.</summary>
    private IMethodSymbol? Next(IMethodSymbol constructor)
    {
        var syntax = Of(constructor).FirstOrDefault();
        var initializer = (syntax as ConstructorDeclarationSyntax)?.Initializer;
        var primaryBase = (syntax as TypeDeclarationSyntax)?.BaseList?.Types.FirstOrDefault() as PrimaryConstructorBaseTypeSyntax;
        var arguments = (initializer?.ArgumentList ?? primaryBase?.ArgumentList)?.Arguments ?? default;
        var type = constructor.ContainingType;
        var next = (initializer.IsKind(SyntaxKind.ThisConstructorInitializer) ? type : type.BaseType)?.InstanceConstructors
            .Where(other => !other.IsSameAs(constructor) && !IsCopyConstructor(other))
            .OrderBy(other => other.Parameters.Length)
            .FirstOrDefault(other => other.Parameters.Length >= arguments.Count);

        // A constant is what every object got only if there is no other way to make one.
        var isOnlyWay = _contract.Type.InstanceConstructors.Count(other => !IsCopyConstructor(other)) == 1;
        foreach (var parameter in next?.Parameters ?? [])
        {
            var argument = arguments.FirstOrDefault(named => named.NameColon?.Name.Identifier.ValueText == parameter.Name)
                ?? arguments.ElementAtOrDefault(parameter.Ordinal);
            var used = constructor.Parameters.Where(own => argument is not null && Uses(argument.Expression, own)).ToList();
            if (used.TrueForAll(Restores) && (argument is null || !IsUnrepeatable(argument)) && (used.Count > 0 || isOnlyWay))
                _restored.Add(parameter);
        }

        return next;
    }

    private void AddHelpers(List<MethodDeclarationSyntax> helpers)
    {
        while (helpers.Find(helper => _replayed.Any(code => Mentions(code, helper.Identifier.ValueText).Any())) is { } called)
        {
            helpers.Remove(called);
            _replayed.Add(called);
        }
    }
}
