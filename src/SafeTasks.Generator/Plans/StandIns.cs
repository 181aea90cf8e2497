using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>
/// The types that a formatter needs and cannot name, because they are private, internal to another assembly or share their name. It
/// takes them as type parameters, and is made from a constant name, which trimming and Native AOT can follow.
/// </summary>
internal sealed class StandIns
{
    public static readonly StandIns None = new([]);

    private readonly Dictionary<string, string> _names;

    private StandIns(List<ITypeSymbol> types)
    {
        var scope = new NameScope();
        Types = types;
        _names = types.ToDictionary(TypeNames.UniqueKey, type => scope.Take("Hidden" + ShortName(type)));
    }

    public IReadOnlyList<ITypeSymbol> Types { get; }

    public IEnumerable<string> Names => Types.Select(type => NameOf(type)!);

    /// <summary>The type parameter list.</summary>
    public string Parameters => Types.Count == 0 ? "" : $"<{string.Join(", ", Names)}>";

    public IEnumerable<string> Constraints => Types.Where(type => type is not IErrorTypeSymbol).Select(type =>
        $"where {NameOf(type)} : "
        + (type.TypeKind == TypeKind.Enum ? "struct, global::System.Enum" : type.IsValueType ? "struct" : "class"));

    /// <summary>False if the only types out of reach are private ones of this assembly, which a nested formatter can name.</summary>
    public static bool AreNeededFor(IEnumerable<INamedTypeSymbol> hidden, ShippingRules rules) =>
        hidden.Any(part => part is IErrorTypeSymbol
            ? part.Name.Contains(',') || part.ContainingAssembly is { } assembly && !assembly.IsSameAs(rules.Compilation.Assembly)
            : rules.Origins.IsForeign(part) && !rules.IsAccessible(part.OriginalDefinition));

    public static StandIns For(IEnumerable<ITypeSymbol> named, ShippingRules rules) =>
        new([.. named.SelectMany(type => Unnameable(type, rules)).GroupBy(TypeNames.UniqueKey, (_, same) => same.First())]);

    public string? NameOf(ITypeSymbol type) =>
        Types.Count > 0 && type is INamedTypeSymbol && _names.TryGetValue(TypeNames.UniqueKey(type), out var name) ? name : null;

    /// <summary>Whether naming the type takes one of the type parameters.</summary>
    public bool AreIn(ITypeSymbol type) => Types.Count > 0 && type.Parts().Any(part => NameOf(part) is not null);

    // A type of a private dependency has its assembly-qualified name.
    private static string ShortName(ITypeSymbol type) => Identifiers.From(type.Name.Split(',')[0].Split('.')[^1]);

    // The framework's collections and tuples ask nothing of their arguments, so only those need a stand-in.
    private static IEnumerable<ITypeSymbol> Unnameable(ITypeSymbol type, ShippingRules rules) => type switch
    {
        IArrayTypeSymbol array => Unnameable(array.ElementType, rules),
        not INamedTypeSymbol => [],
        _ when !type.Parts().Any(part => part is IErrorTypeSymbol || !rules.IsAccessible(part.OriginalDefinition)) => [],
        INamedTypeSymbol { Arity: > 0 } generic when rules.Origins.HasKnownName(generic) && generic.ContainingType is null
            && rules.IsAccessible(generic.OriginalDefinition)
            && generic.TypeParameters.All(parameter => parameter is { ConstraintTypes: [], HasConstructorConstraint: false }) =>
            generic.TypeArguments.SelectMany(argument => Unnameable(argument, rules)),
        _ => [type],
    };
}
