using System.Collections.Concurrent;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.State;

/// <summary>How a compilation's types are read. What is virtual here, a released version decided otherwise.</summary>
internal abstract class StateRules
{
    private readonly ConcurrentDictionary<ITypeSymbol, TypeState> _states = new(SymbolEqualityComparer.Default);
    private readonly ConcurrentDictionary<INamedTypeSymbol, bool> _isShadowed = new(SymbolEqualityComparer.Default);

    /// <param name="compilation">The compilation.</param>
    /// <param name="origins">Tells the framework's types from others.</param>
    /// <param name="shared">Other rules for the same compilation, whose findings about its code hold here too.</param>
    protected StateRules(Compilation compilation, TypeOrigins origins, StateRules? shared)
    {
        Compilation = compilation;
        Origins = origins;
        WholeTypes = shared?.WholeTypes ?? new(compilation);
        Code = shared?.Code ?? new(compilation, origins);
        Holders = shared?.Holders ?? new(this);
        ReferenceComparisons = shared?.ReferenceComparisons ?? new(this);
        Constructions = shared?.Constructions ?? new(this);
    }

    public Compilation Compilation { get; }

    public TypeOrigins Origins { get; }

    public WholeTypes WholeTypes { get; }

    public CodeIndex Code { get; }

    public InstanceHolders Holders { get; }

    public ReferenceComparisons ReferenceComparisons { get; }

    public Constructions Constructions { get; }

    public TypeState StateOf(INamedTypeSymbol type) => _states.GetOrAdd(type, _ => new StateReader(type, this).Read());

    /// <summary>Whether generated code can name the symbol.</summary>
    // The compiler searches all its references before it answers, so the plainest case is answered here.
    public bool IsAccessible(ISymbol symbol, ISymbol? within = null, ITypeSymbol? through = null) =>
        (IsPublicThroughout(symbol) || Compilation.IsSymbolAccessibleWithin(symbol, within ?? Compilation.Assembly, through))
        && (symbol as ITypeSymbol)?.Parts().Any(IsShadowed) != true;

    /// <summary>Whether it can also do so without a warning.</summary>
    public bool CanUse(ISymbol member, ISymbol? within = null) => IsAccessible(member, within) && !member.IsDeprecated();

    /// <summary>Whether the type's full name means another type here, or two.</summary>
    public bool IsShadowed(ITypeSymbol type) =>
        type is INamedTypeSymbol { ContainingType: null, SpecialType: SpecialType.None, ContainingAssembly: not null } named
        && Origins.IsForeign(named)
        && _isShadowed.GetOrAdd(named.OriginalDefinition, own => IsGlobal(own) && Compilation.GetTypesByMetadataName(RuntimeNames.Of(own))
            .Any(other => !other.IsSameAs(own) && IsGlobal(other) && Compilation.IsSymbolAccessibleWithin(other, Compilation.Assembly)));

    /// <summary>Whether it is internal to a library and another has its full name, as those that share source do.</summary>
    public bool IsCopied(ITypeSymbol type) =>
        type is INamedTypeSymbol { ContainingType: null, DeclaredAccessibility: Accessibility.Internal, ContainingAssembly: not null } named
        && Origins.IsForeign(named) && Compilation.GetTypesByMetadataName(RuntimeNames.Of(named.OriginalDefinition)).Length > 1;

    /// <summary>All the state of a class of another assembly, or null if only what the compiler shows can be known.</summary>
    public virtual List<StateMember>? AllStateOf(INamedTypeSymbol level) =>
        Origins.IsFramework(level) ? null : PrivateState.Read(level, this);

    /// <summary>Whether an F# union ships by its real fields. Its properties do not show them.</summary>
    public virtual bool ReadsFSharpUnion(INamedTypeSymbol level) => WholeTypes.Of(level) is not null;

    /// <summary>Whether the public members of a class that shows no more are taken for its state.</summary>
    public virtual bool TrustsPublicState(INamedTypeSymbol level, INamedTypeSymbol type) =>
        Origins.IsVouchedFor(level) || Origins.IsVouchedFor(type);

    /// <summary>Whether, by the convention of serializers, a parameter of this name takes the member.</summary>
    public virtual bool IsTakenAs(StateMember member, string parameter) =>
        new[] { member.Name, member.BareName }.Contains(parameter, StringComparer.OrdinalIgnoreCase);

    /// <summary>Whether MessagePack gives a property to a constructor's parameter: by its integer key, or else by its name.</summary>
    public virtual bool Takes(IParameterSymbol parameter, IPropertySymbol property) =>
        property.FindAttribute(KnownTypes.Key)?.ConstructorArguments is [{ Value: int key }]
            ? key == parameter.Ordinal && Compilation.HasImplicitConversion(property.Type, parameter.Type)
            : parameter.Name.Equals(property.Name, StringComparison.OrdinalIgnoreCase);

    /// <summary>Whether the attribute of this full name hides a member from some serializer.</summary>
    public virtual bool Hides(string attribute) => HidingAttributes.Known.Contains(attribute);

    /// <summary>The property through which others see exactly a private member.</summary>
    public virtual IPropertySymbol? WrapperOf(StateMember member) => MemberViews.WrapperOf(member, this);

    /// <summary>The properties with attributes that show the member, as <c>Events => _events.AsReadOnly()</c> does.</summary>
    public virtual IEnumerable<IPropertySymbol> ViewsOf(StateMember member) => MemberViews.Of(member, this);

    /// <summary>Whether a property of another assembly gets its value from the member.</summary>
    public virtual bool Shows(IPropertySymbol property, StateMember member) =>
        property.Name == member.Name || MemberViews.Reads(property, member, this);

    public virtual IReadOnlyList<StaticInstance> InstancesOf(INamedTypeSymbol type) => StaticInstances.Of(type, this);

    private static bool IsPublicThroughout(ISymbol symbol) => symbol.DeclaredAccessibility == Accessibility.Public
        && (symbol.ContainingType is not { } outer || IsPublicThroughout(outer))
        && (symbol is not INamedTypeSymbol { Arity: > 0 } generic || generic.TypeArguments.All(IsPublicThroughout));

    private bool IsGlobal(INamedTypeSymbol type) => Compilation.RootOf(type.ContainingAssembly) == ExternAliases.Global;
}
