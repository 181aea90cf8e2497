using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Lowering.Formatters;

/// <summary>
/// Where a generated formatter is declared. The name follows from the type alone, so that a task's file does not change
/// when other tasks do. A formatter that names a private type is nested in a user's partial type that can see it.
/// </summary>
internal sealed record FormatterSite(Placement Placement, string Namespace, string ClassName, string Accessibility, string HintName)
{
    private static readonly ConditionalWeakTable<GeneratedPlan, FormatterSite> Sites = new();

    /// <summary>The name by which the runtime finds it, with its type arguments.</summary>
    public string RuntimeName => RuntimeNames.WithArguments(
        (Placement.Host is { } host ? RuntimeNames.Of(host) + "+" : Namespace.Replace("@", "") + ".") + ClassName
        + (Placement.StandIns.Types.Count == 0 ? "" : FormattableString.Invariant($"`{Placement.StandIns.Types.Count}")),
        Placement.StandIns.Types);

    public static FormatterSite Of(GeneratedPlan plan, ShippingRules rules) =>
        Sites.GetValue(plan, _ => plan is FoundPlan found
            ? Name(found.Owner, found.Variant, plan.Placement, rules, mayBePublished: false)
            : Name(plan.Type, plan.Placement.IsOwnCase ? "Own" : "", plan.Placement, rules, mayBePublished: true));

    public static string AssemblyName(Compilation compilation) =>
        Identifiers.From(string.Concat((compilation.AssemblyName ?? "").Split('.', '-', ' ').Select(Identifiers.PascalCase)));

    public string Reference(TypeNamer namer) =>
        Placement.Host is { } host ? $"{namer.Plain(host)}.{ClassName}" : namer.Use(new Import(Namespace, ClassName, IsGenerated: true));

    private static FormatterSite Name(ITypeSymbol type, string variant, Placement placement, ShippingRules rules, bool mayBePublished)
    {
        var host = placement.Host;
        var isShadowed = type.Parts().Any(part => rules.IsShadowed(part) || rules.IsCopied(part));
        var key = isShadowed ? TypeNames.UniqueKey(type) : TypeNames.Key(type);
        var userNamespace = TypeNames.NamespaceOf(type).Replace("@", "");
        var isAmbiguous = variant.Length > 0 || host is not null || type is INamedTypeSymbol { IsGenericType: true }
            || isShadowed || key.Contains('_') || userNamespace == "Global";
        var className = $"{ReadableName(type)}{variant}Formatter"
            + (isAmbiguous ? "_" + Identifiers.Hash(key) : "") + SuffixOf(placement.Version);
        var leaf = Identifiers.Escape(userNamespace.Length == 0 ? "Global" : userNamespace.Replace('.', '_'));
        var needsHash = !isAmbiguous && (rules.Origins.IsForeign(type) || type.HasLookalike());
        return new(
            placement,
            host is null ? $"{Names.GeneratedNamespace}.{AssemblyName(rules.Compilation)}Formatters.{leaf}" : TypeNames.NamespaceOf(host),
            className,
            placement.StandIns == StandIns.None ? AccessibilityOf(type, placement, rules, mayBePublished) : "internal",
            "Formatters/" + Identifiers.HintName($"{userNamespace}.{className}".TrimStart('.'), needsHash));
    }

    // Libraries that version 0.2 compiled call the public formatters of the first layout by this name.
    private static string SuffixOf(string? version) => version switch
    {
        null => "",
        "0.1" => "_Former",
        ShippingRules.ForJobs => "_" + version,
        _ => "_V" + version.Replace('.', '_'),
    };

    private static string AccessibilityOf(ITypeSymbol type, Placement placement, ShippingRules rules, bool mayBePublished)
    {
        if (placement.Host is { } host && !rules.IsAccessible(type, host.ContainingType))
        {
            var namesPrivateType = placement.Hidden.Any(part => part.DeclaredAccessibility == Microsoft.CodeAnalysis.Accessibility.Private);
            return host.IsSealed || host.IsStatic || namesPrivateType ? "private" : "private protected";
        }

        var isPublished = type is INamedTypeSymbol { IsGenericType: false } && type.IsPublic() && placement.Version != ShippingRules.ForJobs
            && mayBePublished && !rules.Origins.IsForeign(type) && type.HasAttribute(KnownTypes.Shippable);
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
