using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Lowering.Formatters;

/// <summary>
/// Where a generated formatter is declared. The name follows from the type alone, so that a task's file does not change
/// when other tasks do. A formatter that names a private type is nested in a user's partial type that can see it.
/// </summary>
internal sealed record FormatterSite(INamedTypeSymbol? Host, string Namespace, string ClassName, string Accessibility, string HintName)
{
    public StandIns StandIns { get; init; } = StandIns.None;

    /// <summary>Whether the formatter is only there to read what SafeTasks 0.1 wrote.</summary>
    public bool IsFormer { get; init; }

    /// <summary>The name by which the runtime finds it, with its type arguments.</summary>
    public string RuntimeName => RuntimeNames.WithArguments(
        (Host is null ? Namespace.Replace("@", "") + "." : RuntimeNames.Of(Host) + "+") + ClassName
        + (StandIns.Types.Count == 0 ? "" : FormattableString.Invariant($"`{StandIns.Types.Count}")),
        StandIns.Types);

    public static string AssemblyName(Compilation compilation) =>
        Identifiers.From(string.Concat((compilation.AssemblyName ?? "").Split('.', '-', ' ').Select(Identifiers.PascalCase)));

    public string Reference(TypeNamer namer) =>
        Host is null ? namer.Use(new Import(Namespace, ClassName, IsGenerated: true)) : $"{namer.Plain(Host)}.{ClassName}";

    /// <summary>Gives the plan a site from which its type and <paramref name="alsoNamed"/> can be named, or a fault.</summary>
    public static void Assign(GeneratedPlan plan, IEnumerable<ITypeSymbol> alsoNamed, ShippingRules rules, bool isOwnCase = false)
    {
        var type = plan.Type;
        var named = alsoNamed.Prepend(type).ToList();
        var hidden = named.SelectMany(SymbolFacts.Parts).OfType<INamedTypeSymbol>()
            .Where(part => part is IErrorTypeSymbol || !rules.IsAccessible(part)).ToList();
        var standIns = hidden.Count == 0 ? StandIns.None : StandIns.For(named, rules);
        hidden.RemoveAll(part => part is IErrorTypeSymbol || standIns != StandIns.None);
        var host = hidden.SelectMany(part => part.Containers()).Where(candidate => !rules.Origins.IsForeign(candidate))
            .FirstOrDefault(candidate => hidden.All(part => rules.IsAccessible(part, candidate.OriginalDefinition)));
        var culprit = hidden.Find(part => !rules.IsAccessible(part.OriginalDefinition));
        if (culprit is not null && FaultOfHost(host, culprit.Name) is { } fault)
            plan.Faults.Add(fault);

        var key = TypeNames.Key(type);
        var name = ReadableName(type) + (isOwnCase ? "Own" : "");
        var userNamespace = TypeNames.NamespaceOf(type).Replace("@", "");
        var isAmbiguous = isOwnCase || host is not null || type is INamedTypeSymbol { IsGenericType: true }
            || key.Contains('_') || userNamespace == "Global";
        var className = (isAmbiguous ? $"{name}Formatter_{Identifiers.Hash(key)}" : $"{name}Formatter") + (rules.IsFormer ? "_Former" : "");
        var leaf = Identifiers.Escape(userNamespace.Length == 0 ? "Global" : userNamespace.Replace('.', '_'));
        var needsHash = !isAmbiguous && (rules.Origins.IsForeign(type) || type.HasLookalike());
        plan.Site = new FormatterSite(
            host,
            host is null ? $"{Names.GeneratedNamespace}.{AssemblyName(rules.Compilation)}Formatters.{leaf}" : TypeNames.NamespaceOf(host),
            className,
            standIns == StandIns.None ? AccessibilityOf(type, host, hidden, rules) : "internal",
            "Formatters/" + Identifiers.HintName($"{userNamespace}.{className}".TrimStart('.'), needsHash))
        {
            StandIns = standIns,
            IsFormer = rules.IsFormer,
        };
    }

    private static Fault? FaultOfHost(INamedTypeSymbol? host, string hidden)
    {
        if (host is null || host.IsGenericType)
        {
            return new(FaultKind.LosesState, $"keeps state in {hidden}, which generated code cannot name",
                $"Make {hidden} internal or public.");
        }

        return host.Containers().Append(host).FirstOrDefault(level => !level.IsPartial()) is { } notPartial
            ? new(FaultKind.LosesState, $"keeps state in {hidden}, which only code inside {host.Name} can name",
                $"Make {notPartial.Name} partial, or {hidden} internal.", Remedy.Partial)
            : null;
    }

    private static string AccessibilityOf(ITypeSymbol type, INamedTypeSymbol? host, List<INamedTypeSymbol> hidden, ShippingRules rules)
    {
        if (host is not null && !rules.IsAccessible(type, host.ContainingType))
        {
            var namesPrivateType = hidden.Any(part => part.DeclaredAccessibility == Microsoft.CodeAnalysis.Accessibility.Private);
            return host.IsSealed || host.IsStatic || namesPrivateType ? "private" : "private protected";
        }

        var isPublished = type is INamedTypeSymbol { IsGenericType: false } && type.IsPublic()
            && !rules.Origins.IsForeign(type) && type.HasAttribute(KnownTypes.Shippable);
        return isPublished ? "public" : "internal";
    }

    private static string ReadableName(ITypeSymbol type)
    {
        const int Longest = 60;
        var name = type switch
        {
            IArrayTypeSymbol array => ReadableName(array.ElementType) + "Array",
            INamedTypeSymbol { Arity: > 0 } generic =>
                $"{(generic.IsTupleType ? "Tuple" : generic.Name)}Of{string.Concat(generic.TypeArguments.Select(ReadableName))}",
            { ContainingType: { } outer } and not ITypeParameterSymbol => $"{ReadableName(outer)}_{type.Name}",
            _ => Identifiers.From(type.Name),
        };
        return name.Length > Longest && type is INamedTypeSymbol { IsGenericType: true } ? name[..Longest] : name;
    }
}
