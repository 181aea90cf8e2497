using Microsoft.CodeAnalysis;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>A type that a value may have, and what stored bytes call it.</summary>
internal sealed record Candidate(ITypeSymbol Type, string Name)
{
    /// <summary>How it ships here, if it has no plan anywhere else.</summary>
    public TypePlan? Plan { get; init; }
}

/// <summary>Lists the types that a value of an interface or an unsealed class may have.</summary>
internal sealed class SubtypeFinder(ShippingRules rules)
{
    /// <summary>Ends hierarchies whose subtypes hold their base with ever longer type arguments.</summary>
    private const int DeepestInferredArgument = 5;

    private readonly Compilation _compilation = rules.Compilation;
    private readonly Lazy<ILookup<string, IAssemblySymbol>> _users = new(() => rules.Compilation.SourceModule.ReferencedAssemblySymbols
        .Where(assembly => IsLibrary(assembly, rules))
        .SelectMany(assembly => assembly.Modules.SelectMany(module => module.ReferencedAssemblies), (user, used) => (used.Name, user))
        .ToLookup(pair => pair.Name, pair => pair.user));

    /// <summary>Those of every assembly that can name the type.</summary>
    public List<Candidate> Anywhere(INamedTypeSymbol type)
    {
        List<IAssemblySymbol> assemblies = [_compilation.Assembly, type.ContainingAssembly];
        for (var i = 1; i < assemblies.Count; i++)
            assemblies.AddRange(_users.Value[assemblies[i].Name].Where(user => !assemblies.Contains(user)).ToList());
        return Find(type, assemblies, infers: _ => true);
    }

    /// <summary>
    /// Every assembly can name the framework's interfaces and collections. So theirs are looked for only in this project, beside their
    /// type arguments, and in the library that has the member, with those that it uses and those that use it.
    /// </summary>
    public List<Candidate> Near(INamedTypeSymbol type, IAssemblySymbol? library)
    {
        var own = library?.Modules.SelectMany(module => module.ReferencedAssemblySymbols).Prepend(library).ToList() ?? [];
        var beside = type.Parts().Select(part => part.ContainingAssembly).OfType<IAssemblySymbol>();
        var users = library is null ? [] : _users.Value[library.Name];
        return Find(type, own.Concat(beside).Concat(users).Prepend(_compilation.Assembly), infers: own.Contains);
    }

    private static bool IsLibrary(IAssemblySymbol assembly, ShippingRules rules) =>
        !rules.Origins.IsFramework(assembly) && assembly.Name != KnownTypes.RuntimeAssembly;

    private static int DepthOf(ITypeSymbol type) => type switch
    {
        IArrayTypeSymbol array => 1 + DepthOf(array.ElementType),
        INamedTypeSymbol { IsGenericType: true } named =>
            1 + named.WithContainers().SelectMany(level => level.TypeArguments).Select(DepthOf).DefaultIfEmpty().Max(),
        _ => 0,
    };

    /// <param name="type">The base.</param>
    /// <param name="assemblies">Where to look. Of two subtypes with one name, the earlier assembly's comes first.</param>
    /// <param name="infers">Whether an assembly's generic types count even where the program is not seen to construct them.</param>
    private List<Candidate> Find(INamedTypeSymbol type, IEnumerable<IAssemblySymbol> assemblies, Func<IAssemblySymbol, bool> infers)
    {
        if (type.IsSealed || type.Parts().Any(part => part is ITypeParameterSymbol or IErrorTypeSymbol))
            return [];

        var searched = assemblies.Distinct<IAssemblySymbol>(SymbolEqualityComparer.Default).Where(assembly =>
            assembly.IsSameAs(_compilation.Assembly) || IsLibrary(assembly, rules)).ToList();
        return
        [
            .. searched.SelectMany(assembly => DerivedTypes.Of(type, assembly).Where(HasValues)
                    .SelectMany(definition => FormsOf(definition, type, searched, infers(assembly))))
                .GroupBy(candidate => candidate.Name).SelectMany(TellApart)
                .OrderBy(candidate => candidate.Name, StringComparer.Ordinal),
        ];
    }

    // Nobody here can give one of two internal namesakes another name. The first keeps its own, so a new package changes no key.
    private IEnumerable<Candidate> TellApart(IEnumerable<Candidate> namesakes) => namesakes.Select((candidate, index) =>
        index > 0 && candidate.Type.Parts().Any(rules.IsCopied)
            ? candidate with { Name = $"{candidate.Name}, {candidate.Type.ContainingAssembly.Name}" }
            : candidate);

    private IEnumerable<Candidate> FormsOf(INamedTypeSymbol definition, INamedTypeSymbol type, List<IAssemblySymbol> program, bool infers)
    {
        if (!definition.IsGenericType)
            return Inference.IsSubtype(definition, type, _compilation) ? [new(definition, SubtypeKeys.NameOf(definition))] : [];

        var inferred = Inference.Close(definition, type, _compilation);
        var isTaken = inferred is not null && infers && DepthOf(type) <= DeepestInferredArgument && !Grows(definition);
        var isOnlyForm = isTaken && type.TypeParameters.All(parameter => parameter.Variance == VarianceKind.None);
        return (isOnlyForm ? [] : program).SelectMany(assembly => rules.Constructions.In(assembly, definition))
            .Where(form => Inference.IsSubtype(form, type, _compilation)).Concat(isTaken ? [inferred!] : [])
            .GroupBy(TypeNames.UniqueKey, (key, same) => new Candidate(
                same.First(), SubtypeKeys.NameOf(same.First(), inferred is not null && key == TypeNames.UniqueKey(inferred))));
    }

    /// <summary>Whether it holds one of its own ancestors with a longer argument, as a sequence of arrays of its items.</summary>
    private bool Grows(INamedTypeSymbol definition) => rules.StateOf(definition).Members.SelectMany(member => member.Type.Parts())
        .OfType<INamedTypeSymbol>().Any(held => definition.IsOrInherits(held.DottedName()) && held.TypeArguments
            .Any(argument => argument is not ITypeParameterSymbol && argument.Parts().Any(part => part is ITypeParameterSymbol))
            && !definition.SelfAndBases().Concat(definition.AllInterfaces).Any(held.IsSameAs));

    // The values of an enumeration class travel by name, so it stands for the private subclasses that it has for them.
    private bool HasValues(INamedTypeSymbol type) => !rules.Origins.IsGenerated(type) && (type.IsAbstract
        ? IsEnumeration(type)
        : type.DeclaredAccessibility != Accessibility.Private
            || type.InstanceConstructors.Any(constructor => !constructor.Parameters.IsEmpty)
            || !type.SelfAndBases().Skip(1).Any(IsEnumeration));

    private bool IsEnumeration(INamedTypeSymbol type) => StaticInstances.IsEnumeration(type, rules.InstancesOf(type));
}
