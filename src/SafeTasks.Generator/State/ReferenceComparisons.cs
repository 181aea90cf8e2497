using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.State;

/// <summary>Finds out whether the project's code, or that of a class's own assembly, tells two equal objects of it apart.</summary>
internal sealed class ReferenceComparisons(StateRules rules)
{
    private static readonly ConditionalWeakTable<IAssemblySymbol, ILookup<string, INamedTypeSymbol>> UsersByUsedType = new();

    private readonly ConcurrentDictionary<INamedTypeSymbol, bool> _areInItsAssembly = new(SymbolEqualityComparer.Default);
    private readonly Lazy<HashSet<ITypeSymbol>> _inSource = new(() => new ComparedInSource(rules).Find());

    public bool Concern(INamedTypeSymbol type) =>
        AreInProject(type) || type.SelfAndBases().Where(level => rules.Origins.IsForeign(level) && !rules.Origins.IsFramework(level))
            .Any(level => _areInItsAssembly.GetOrAdd(level.OriginalDefinition, AreInItsAssembly));

    public bool AreInProject(INamedTypeSymbol type) => type.SelfAndBases().Concat(type.AllInterfaces)
        .Any(level => !rules.Origins.IsFramework(level) && _inSource.Value.Contains(level.OriginalDefinition));

    /// <summary>These start with a test for the same object, which only saves them work.</summary>
    public static bool TakesShortCut(string method) => method.Split('.')[^1]
        is nameof(Equals) or nameof(IComparable.CompareTo) or nameof(IComparer<>.Compare) or ['o', 'p', '_', ..];

    private static ILookup<string, INamedTypeSymbol> Index(IAssemblySymbol assembly) => (
        from user in DerivedTypes.TypesIn(assembly.GlobalNamespace)
        where user.DeclaredAccessibility == Accessibility.Public && user.TypeKind is TypeKind.Class or TypeKind.Struct
        from member in user.GetMembers().Where(member => member.DeclaredAccessibility == Accessibility.Public)
        from used in member is IMethodSymbol method
            ? method.Parameters.Select(parameter => parameter.Type).Append(method.ReturnType)
            : member is IFieldSymbol field ? [field.Type] : []
        where used is { TypeKind: TypeKind.Class, SpecialType: SpecialType.None }
        select (used.MetadataName, User: user)).Distinct().ToLookup(pair => pair.MetadataName, pair => pair.User);

    // The compiler turns ReferenceEquals into a bare comparison, and a class's own == into a call.
    private static bool AsksForIdentity(Value step) => step switch
    {
        { Kind: ValueKind.Comparison } or { Member: { Type: "System.Object", Name: nameof(ReferenceEquals) } } =>
            step.Inputs.TrueForAll(operand => operand.Kind != ValueKind.Constant),
        _ => step.Member is { Type: "System.Runtime.CompilerServices.RuntimeHelpers", Name: nameof(GetHashCode) },
    };

    private bool AreInItsAssembly(INamedTypeSymbol type) =>
        UsersByUsedType.GetValue(type.ContainingAssembly, Index)[type.MetadataName].Append(type).Any(user => AreIn(user, type));

    private bool AreIn(INamedTypeSymbol user, INamedTypeSymbol type)
    {
        var code = rules.Code.Of(user);
        return code.Routines.Any(routine => routine.Body.Steps.Where(AsksForIdentity).Any(step =>
            step.Inputs.SelectMany(code.Sources).ToList() is var operands && operands.Exists(IsOfType)
            && !(TakesShortCut(routine.Name.Name) && operands.Exists(operand => operand == Value.This || operand.Owner == routine))));

        bool Is(ITypeSymbol declared) => declared.OriginalDefinition.IsSameAs(type);

        bool IsOfType(Value value) => value switch
        {
            { Kind: ValueKind.This } => Is(user),
            { Kind: ValueKind.Load } => rules.Code.Find(value.Member!.Type) is { IsStatic: false } owner
                && rules.StateOf(owner).Members.Any(member => member.Field == value.Member && Is(member.Type)),
            { Kind: ValueKind.Argument, Owner: { } taker, Number: { } position } => user.GetMembers(taker.Name.Name).OfType<IMethodSymbol>()
                .Any(method => taker.Is(method) && Is(method.Parameters[(int)position].Type)),
            _ => false,
        };
    }
}
