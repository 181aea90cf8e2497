using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Tasks.Inline;

/// <summary>
/// Where a copy of a lambda can be compiled: inside as many of the types around it as generated code can reopen.
/// </summary>
internal sealed class InlineHome
{
    private readonly Compilation _compilation;

    /// <param name="enclosing">What the lambda is written in.</param>
    /// <param name="compilation">Its compilation.</param>
    /// <param name="entersGenerics">Whether the copy goes inside generic types too, and so depends on all their type parameters.</param>
    public InlineHome(ISymbol enclosing, Compilation compilation, bool entersGenerics)
    {
        _compilation = compilation;
        Member = enclosing;
        while (Member.ContainingSymbol is not INamedTypeSymbol)
            Member = Member.ContainingSymbol;

        var containers = Member.Containers();
        Hosts = [.. containers.TakeWhile(type => CouldHost(type) && type.IsPartial() && (entersGenerics || type.Arity == 0))];
        Closed = [.. containers.Skip(Hosts.Count)];
        Initialized =
        [
            .. Member.ContainingType.SelfAndBases().Take(Member.IsStatic ? 1 : int.MaxValue)
                .Where(type => type.StaticConstructors.Any(constructor => !constructor.DeclaringSyntaxReferences.IsEmpty)),
        ];
    }

    /// <summary>The method, accessor or field that the lambda is written in.</summary>
    public ISymbol Member { get; }

    /// <summary>The types that are reopened, outermost first.</summary>
    public List<INamedTypeSymbol> Hosts { get; }

    /// <summary>The types around the lambda that the copy is outside of, outermost first.</summary>
    public List<INamedTypeSymbol> Closed { get; }

    /// <summary>The types whose static constructors have run by the time that the member does.</summary>
    public List<INamedTypeSymbol> Initialized { get; }

    public string MemberName => Member switch
    {
        IMethodSymbol { Name: WellKnownMemberNames.TopLevelStatementsEntryPointMethodName } => "Main",
        IMethodSymbol { MethodKind: MethodKind.Constructor or MethodKind.StaticConstructor } => "Constructor",
        IMethodSymbol { AssociatedSymbol: { } property } => property.MetadataName,
        IFieldSymbol { AssociatedSymbol: { } property } => property.Name,
        _ => Member.Name,
    };

    /// <summary>What <c>[CallerMemberName]</c> gives in the member, if a method could have that name.</summary>
    public string? CallerName => Member is IMethodSymbol { MethodKind: MethodKind.Constructor or MethodKind.StaticConstructor }
        or { Name: WellKnownMemberNames.TopLevelStatementsEntryPointMethodName }
        ? null
        : MemberName.Split('.')[^1];

    /// <summary>Whether the copy could use the symbol.</summary>
    public bool Reaches(ISymbol symbol) => Reaches(symbol, Hosts.LastOrDefault());

    /// <summary>The types that would let the copy use the symbol, if they were partial. Empty if none would.</summary>
    public List<INamedTypeSymbol> ToOpenFor(ISymbol symbol)
    {
        var candidates = Closed.TakeWhile(CouldHost).ToList();
        return [.. candidates.Take(candidates.FindIndex(type => Reaches(symbol, type)) + 1).Where(type => !type.IsPartial())];
    }

    /// <summary>Whether a simple name finds the member only because the lambda is inside a closed type.</summary>
    public bool IsOutOfScope(ISymbol member) => member.ContainingType is { } owner && Closed
        .SelectMany(type => type.TypeKind == TypeKind.Interface ? type.AllInterfaces.Prepend(type) : type.SelfAndBases())
        .Any(type => type.SpecialType != SpecialType.System_Object && type.IsSameAs(owner));

    private static bool CouldHost(INamedTypeSymbol type) =>
        type is { IsFileLocal: false, Name.Length: > 0, TypeKind: TypeKind.Class or TypeKind.Struct or TypeKind.Interface }
        && !type.IsVariant();

    private bool Reaches(ISymbol symbol, ISymbol? host) => _compilation.IsSymbolAccessibleWithin(symbol, host ?? _compilation.Assembly);
}
