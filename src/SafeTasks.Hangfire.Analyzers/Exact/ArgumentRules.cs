using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;
using SafeTasks.Hangfire.Analyzers.Json;

namespace SafeTasks.Hangfire.Analyzers.Exact;

/// <summary>The rules for captures, but that nothing is stored which its author keeps out of JSON.</summary>
internal sealed class ArgumentRules : ShippingRules
{
    public const string Runtime = "global::SafeTasks.CompilerServices.JobArguments";

    private const string JsonName = "Json";

    private static readonly ConditionalWeakTable<Compilation, ArgumentRules> Instances = new();

    private readonly ConcurrentDictionary<ITypeSymbol, JsonPrivacy> _privacy = new(SymbolEqualityComparer.Default);

    private ArgumentRules(ShippingRules captures)
        : base(captures.Compilation, captures.Origins, captures)
    {
    }

    public override string Version => ForJobs;

    public static ArgumentRules Of(Compilation compilation) => Instances.GetValue(compilation, static key => new(For(key)));

    public static bool IsJson(TypePlan plan) => plan is BuiltInPlan { WireName: JsonName };

    /// <summary>The plan and all that it leads to.</summary>
    public IEnumerable<TypePlan> Within(TypePlan plan) => Identity.ReachedFrom(plan).Prepend(plan).Distinct();

    public override bool Withholds(StateMember member, INamedTypeSymbol type) => PrivacyOf(type)?.Withheld.Contains(member) == true;

    public override ConstructorCall? ConstructorForWithheld(INamedTypeSymbol type) => PrivacyOf(type)?.Constructor;

    /// <summary>Why the plan cannot serve for an argument, as a clause, or null if it can.</summary>
    public string? FindObstacle(TypePlan plan, string name)
    {
        if (TypeChecker.FindObstacle(plan, this) is { } obstacle)
            return $"{name}{string.Concat(obstacle.Steps.Select(edge => edge.Step))} {obstacle.Fault.Problem}";
        if (!IsAccessible(plan.Type))
            return $"generated code cannot name {TypeNames.Display(plan.Type)}";

        return Within(plan).Select(FindOwnObstacle).FirstOrDefault(found => found is not null);
    }

    protected override TypePlan? PlanWhole(ITypeSymbol type)
    {
        if (type.SpecialType == SpecialType.System_Object)
            return new BuiltInPlan(type, "Boxed", $"{Runtime}.Boxed") { IsReady = true };

        // The base class refuses a type that holds itself with ever longer arguments.
        var whole = base.PlanWhole(type);
        return whole is not RefusedPlan && PrivacyOf(type) is { DecidesItself: true }
            ? new BuiltInPlan(type, JsonName, $"{Runtime}.Json<{type}>()")
            : whole;
    }

    // The formatter that another assembly publishes stores what is hidden from JSON.
    protected override TypePlan? PlanPublished(INamedTypeSymbol type) => null;

    private JsonPrivacy? PrivacyOf(ITypeSymbol type) =>
        type is INamedTypeSymbol { TypeKind: TypeKind.Class or TypeKind.Struct or TypeKind.Interface, IsAnonymousType: false } named
        && !JsonRules.IsFramework(type) && !Origins.IsFramework(type)
            ? _privacy.GetOrAdd(type, _ => new(named, this))
            : null;

    private string? FindOwnObstacle(TypePlan plan) => plan switch
    {
        ObjectPlan members when members.Members.FirstOrDefault(member => IsLost(member, plan.Type)) is { } lost =>
            $"{plan.Type.Name}.{lost.State.Name} {lost.Reason}, though JSON stores it",
        BuiltInPlan { Edges: [], Adapter: null } when !IsJson(plan) && !VacantPlans.IsVacant(plan) && HidesAnything(plan.Type, []) =>
            $"the formatter of {plan.Type.Name} might store what is hidden from JSON",
        _ => null,
    };

    private bool IsLost(MemberPlan member, ITypeSymbol type) => member.IsMissing && PrivacyOf(type)?.IsWritten(member.State) == true;

    private bool HidesAnything(ITypeSymbol type, HashSet<string> seen) => type.Parts().Any(part =>
        PrivacyOf(part) is { } privacy && seen.Add(TypeNames.Key(part.OriginalDefinition))
        && (privacy is { DecidesItself: true } or { Withheld.Count: > 0 }
            || StateOf((INamedTypeSymbol)part).Members.Any(member => HidesAnything(member.Type, seen))));
}
