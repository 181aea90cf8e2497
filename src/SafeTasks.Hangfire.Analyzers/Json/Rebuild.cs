using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;
using static SafeTasks.Hangfire.Analyzers.Json.MemberSyntax;

namespace SafeTasks.Hangfire.Analyzers.Json;

/// <summary>
/// The code of a type that runs again when Newtonsoft.Json reads it: initializers, one chain of constructors, setters, callbacks and
/// their private helpers. What only this code sets comes out the same on the server.
/// </summary>
internal sealed class Rebuild
{
    private readonly JsonContract _contract;
    private readonly List<TypeDeclarationSyntax> _declarations;
    private readonly List<SyntaxNode> _harmless;
    private readonly List<IMethodSymbol> _chain = [];
    private readonly HashSet<SyntaxNode> _replayed = [];

    // The parameters, of each constructor in the chain, that get the values that they had when the object was first made.
    private readonly HashSet<IParameterSymbol> _restored = new(SymbolEqualityComparer.Default);

    public Rebuild(JsonContract contract)
    {
        _contract = contract;
        _declarations = [.. contract.Hierarchy.SelectMany(Of).OfType<TypeDeclarationSyntax>()];
        _harmless = [.. contract.Hierarchy.SelectMany(type => type.GetMembers()).Where(IsHarmless).SelectMany(Of)];
        _restored.UnionWith(contract.Constructor!.Parameters.Where(parameter => contract.MemberFor(parameter) is not null));
        for (var link = contract.Constructor; link is not null && !_chain.Contains(link); link = Next(link))
            _chain.Add(link);

        var methods = _declarations.SelectMany(type => type.Members).OfType<MethodDeclarationSyntax>().ToList();
        _replayed.UnionWith(_chain.SelectMany(Of).OfType<ConstructorDeclarationSyntax>());
        _replayed.UnionWith(contract.Members.Where(member => member.IsWritable).SelectMany(member => Of(member.Symbol)));
        _replayed.UnionWith(contract.Hierarchy.SelectMany(type => type.GetMembers()).Where(IsCallback).SelectMany(Of));
        AddHelpers([.. methods.Where(IsPrivate)]);
    }

    public bool Restores(IParameterSymbol parameter) => _restored.Contains(parameter);

    /// <summary>Whether a new object has a value in the member. Without source, that is assumed.</summary>
    public bool GivesValueTo(ISymbol state) =>
        state.DeclaringSyntaxReferences.IsEmpty
        || InitializerOf(state) is not null
        || AssignmentsTo(state).Any(assignment => IsReplayed(assignment) || assignment.IsKind(SyntaxKind.CoalesceAssignmentExpression));

    /// <summary>What the initializer and the constructors do to the member: the values that they give, and their calls on it.</summary>
    public IEnumerable<IOperation> StartOf(ISymbol state) => UsesOf(state)
        .Where(use => IsChange(use) && _chain.SelectMany(Of).OfType<ConstructorDeclarationSyntax>().Any(code => code.Contains(use)))
        .Select(ValueFor).Append(InitializerOf(state)).OfType<SyntaxNode>()
        .Select(code => Bind((code as ArgumentSyntax)?.Expression ?? code)).OfType<IOperation>();

    public bool StartsAsMutableCollection(ISymbol state) => ReplayedValuesOf(state).OfType<BaseObjectCreationExpressionSyntax>()
        .Any(creation => Bind(creation)?.Type is { } type && JsonCollections.CanBeFilled(type));

    /// <summary>Whether code that does not run again changes the member. A getter only fills a cache.</summary>
    public bool IsChangedLater(ISymbol state) => UsesOf(state).Any(use =>
        IsChange(use)
        && !IsReplayed(use)
        && !IsInGetter(use)
        && !EmptiesCache(use, state)
        && !_harmless.Exists(method => method.Contains(use)));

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

    // These only clear up, or fill a cache.
    private static bool IsHarmless(ISymbol member) => member.FrameworkName() is "Dispose" or "DisposeAsync" or "GetHashCode" or "ToString";

    private static bool Varies(IOperation part) =>
        part.IsCallOn("System.Threading.Interlocked") || part.Used()?.VariesBy(Variation.Call | Variation.Machine) == true;

    private static bool IsCallback(ISymbol member) =>
        member.HasAttribute("System.Runtime.Serialization.OnDeserializedAttribute")
        || member.HasAttribute("System.Runtime.Serialization.OnDeserializingAttribute");

    private static bool IsCopyConstructor(IMethodSymbol constructor) => constructor is { IsImplicitlyDeclared: true, Parameters.Length: 1 };

    // In an IDE the code may be another project's, which has a compilation of its own.
    private IOperation? Bind(SyntaxNode code) => _contract.Hierarchy
        .Select(type => (type.ContainingAssembly as ISourceAssemblySymbol)?.Compilation)
        .FirstOrDefault(compilation => compilation?.ContainsSyntaxTree(code.SyntaxTree) == true) is { } owner
            ? CompilationFacts.Of(owner).Source.OperationAt(code)
            : null;

    private bool IsChange(ExpressionSyntax use) => use.Parent switch
    {
        AssignmentExpressionSyntax assignment => assignment.Left == use && !IsLazy(assignment),
        PostfixUnaryExpressionSyntax or PrefixUnaryExpressionSyntax => use.Parent.Kind()
            is SyntaxKind.PostIncrementExpression or SyntaxKind.PreIncrementExpression
            or SyntaxKind.PostDecrementExpression or SyntaxKind.PreDecrementExpression,
        ArgumentSyntax { Parent: TupleExpressionSyntax tuple } => IsChange(tuple),
        ArgumentSyntax argument => argument.RefKindKeyword.Kind() is SyntaxKind.RefKeyword or SyntaxKind.OutKeyword,
        ElementAccessExpressionSyntax element => element.Expression == use && IsChange(element),
        MemberAccessExpressionSyntax { Parent: InvocationExpressionSyntax call } =>
            Bind(call) is IInvocationOperation bound && bound.ChangesItsObject(),
        MemberAccessExpressionSyntax inner => IsChange(inner),
        _ => false,
    };

    /// <summary>Whether the code asks for the time, a new id or the like, and so gives another value each time that it runs.</summary>
    private bool IsUnrepeatable(SyntaxNode code) => Bind((code as ArgumentSyntax)?.Expression ?? code)?.Evaluated().Any(Varies) == true;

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
