using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Analyzers.HiddenCaptures;

/// <summary>SAFE207: objects that travel apart arrive as separate copies, so they are never the same object.</summary>
internal sealed class ReferenceComparisonRule : IWorkerRule
{
    public const string Id = "SAFE207";

    public DiagnosticDescriptor Descriptor { get; } = Rule.Warning(
        Id,
        "Objects that travel apart are compared by reference",
        "{0} compares {1} by reference{2}. They travel apart, so on a worker they are never the same object. {3}.");

    // One call is one mistake, and so is one comparison that several calls lead to.
    public IEnumerable<Finding> Find(WorkerCode code) => code.Summary.Effects
        .Where(comparison => comparison.Other is not null && TravelApart(comparison.Target!, comparison.Other, code))
        .OrderBy(comparison => comparison.Site.SpanStart).ThenBy(comparison => comparison.Via?.Length ?? 0)
        .GroupBy(comparison => comparison.Site, (_, same) => same.Select(one => Judge(one, code)).OfType<Finding>().Take(1))
        .SelectMany(first => first)
        .GroupBy(finding => (finding.Subject, (object?)finding.Via?.Last ?? finding.Site), (_, same) => same.First());

    // All captures are one closure, within which an object stays one object. A broadcast travels by itself.
    private static bool TravelApart(Origin one, Origin other, WorkerCode code) => (RoleOf(one, code), RoleOf(other, code)) switch
    {
        (ParameterRole.Capture, ParameterRole.Capture) => one.BroadcastName != other.BroadcastName,
        (ParameterRole.Capture, var role) => role is ParameterRole.Input or ParameterRole.Partition,
        (var role, ParameterRole.Capture) => role is ParameterRole.Input or ParameterRole.Partition,
        _ => false,
    };

    private static ParameterRole? RoleOf(Origin origin, WorkerCode code) =>
        origin.Root is IParameterSymbol parameter ? code.RoleOf(parameter) : null;

    private static Finding? Judge(Effect comparison, WorkerCode code)
    {
        var rules = ShippingRules.For(code.Facts.Source.Compilation);
        if (ComparedType(comparison) is not { } type || ArrivesAsItself(type, rules))
            return null;

        var subject = $"{Describe(comparison.Target!, code)} with {Describe(comparison.Other!, code)}";
        var name = type.WithNullableAnnotation(NullableAnnotation.None).ToDisplayString(SymbolDisplayFormat.MinimallyQualifiedFormat);
        var byReference = new KeyEquality(rules, part => ArrivesAsItself(part, rules)).FindReferenceComparison(type, "value");
        if (comparison.Kind == EffectKind.CompareReferences)
        {
            var remedy = byReference is null ? "Use Equals, or compare their ids" : $"Compare their ids or the contents of '{name}'";
            return type.IsValueType ? null : new(comparison, subject) { Detail = remedy };
        }

        var hasComparer = comparison.Kind == EffectKind.LookUp && code.Effects(EffectKind.UseComparer).Any(use => IsFor(use.Subject, type));
        return byReference is null || hasComparer
            ? null
            : new(comparison, subject) { Detail = $"Compare their ids, or pass a comparer: {byReference} has no value equality" };
    }

    /// <summary>A helper may know the objects only by a type parameter or a base type, where the task knows better.</summary>
    private static ITypeSymbol? ComparedType(Effect comparison)
    {
        var written = (ITypeSymbol)comparison.Subject!;
        var known = comparison.Target!.Type;
        var isVague = written is ITypeParameterSymbol || (known is not null && IsFor(written, known));
        return isVague ? known : written;
    }

    private static bool IsFor(ISymbol? general, ITypeSymbol type) =>
        general is ITypeParameterSymbol || type.SelfAndBases().Concat(type.AllInterfaces).Append(type).Any(general.IsSameAs);

    /// <summary>Whether the type's values are its own static instances, each of which arrives as the worker's.</summary>
    private static bool ArrivesAsItself(ITypeSymbol type, ShippingRules rules)
    {
        if (type.Is("System.Text.Encoding") || type.Is("System.Globalization.CultureInfo"))
            return true;
        if (type is not INamedTypeSymbol named || rules.InstancesOf(named) is not { Count: > 0 } instances)
            return false;

        // Many enumeration classes leave their constructor public. Beside settable members, the instances are only sentinels.
        return StaticInstances.IsEnumeration(named, instances) || (instances.Count > 1 && !named.GetMembers().Any(IsSettable));
    }

    private static bool IsSettable(ISymbol member) =>
        member is IPropertySymbol { IsStatic: false, SetMethod.DeclaredAccessibility: Accessibility.Public };

    private static string Describe(Origin origin, WorkerCode code) => RoleOf(origin, code) switch
    {
        ParameterRole.Capture => $"the {(origin.IsInBroadcast ? "broadcast" : "capture")} '{origin.Name}'",
        _ => $"the input '{origin.Name}'",
    };
}
