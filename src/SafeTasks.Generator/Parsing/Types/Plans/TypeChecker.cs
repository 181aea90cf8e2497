using Microsoft.CodeAnalysis;

namespace SafeTasks.Generator.Parsing.Types;

/// <summary>Walks all that a type holds, to the first fault.</summary>
internal sealed class TypeChecker
{
    private readonly HashSet<TypePlan> _seen = [];
    private readonly List<Edge> _path = [];
    private readonly ShippingRules _rules;
    private readonly bool _skipsDeclared;
    private FaultPath? _lesser;

    private TypeChecker(ShippingRules rules, bool skipsDeclared) => (_rules, _skipsDeclared) = (rules, skipsDeclared);

    /// <summary>Why no formatter can be generated for the plan, or null if one can.</summary>
    public static FaultPath? FindObstacle(TypePlan plan, ShippingRules rules) =>
        new TypeChecker(rules, skipsDeclared: false).Visit(plan);

    /// <summary>The error, or else the warning, to report at a use. A <c>[Shippable]</c> type reports its own faults.</summary>
    public static FaultPath? FindReportable(TypePlan plan, ShippingRules rules)
    {
        var checker = new TypeChecker(rules, skipsDeclared: true);
        return checker.Visit(plan) ?? checker._lesser;
    }

    /// <summary>The error, or else one warning of each kind.</summary>
    public static IEnumerable<FaultPath> FindAllReportable(TypePlan plan, ShippingRules rules) =>
        FindReportable(plan, rules) is { } found ? [found] : [];

    private FaultPath? Visit(TypePlan plan)
    {
        if (!_seen.Add(plan))
            return null;

        var isDeclared = _skipsDeclared && !IsAbstractBase(plan)
            && !_rules.Origins.IsForeign(plan.Type) && plan.Type.HasAttribute(KnownTypes.Shippable);
        foreach (var fault in plan.Faults.Where(fault => !isDeclared || !ShowsAtDeclaration(plan, fault)))
        {
            if (fault.IsError || (fault.Kind == FaultKind.Unknown && !_skipsDeclared))
                return new FaultPath([.. _path], plan.Type, fault);
            if (fault.Kind == FaultKind.MayHideState)
                _lesser ??= new FaultPath([.. _path], plan.Type, fault);
        }

        // The declaration of a generic type cannot vouch for its type arguments.
        foreach (var edge in plan.Edges.Where(edge => !isDeclared || DependsOnTypeArguments(plan, edge)))
        {
            _path.Add(edge);
            if (Visit(_rules.Follow(edge)) is { } found)
                return found;
            _path.RemoveAt(_path.Count - 1);
        }

        return null;
    }

    /// <summary>An abstract class without <c>[Union]</c>: a sound base for other types, and a mistake only on its own.</summary>
    public static bool IsAbstractBase(TypePlan plan) =>
        plan is RefusedPlan { Faults: [{ Remedy: Remedy.Union }], Type.TypeKind: TypeKind.Class };

    private static bool DependsOnTypeArguments(TypePlan plan, Edge edge) =>
        plan.Type is INamedTypeSymbol { IsGenericType: true }
        && edge.Member?.DeclaredType.Parts().Any(part => part is ITypeParameterSymbol) != false;

    private bool ShowsAtDeclaration(TypePlan plan, Fault fault) => plan.Type is not INamedTypeSymbol { IsGenericType: true }
        || _rules.PlanFor(plan.Type.OriginalDefinition).Faults.Any(own => own.Kind == fault.Kind && own.Member?.Name == fault.Member?.Name);
}
