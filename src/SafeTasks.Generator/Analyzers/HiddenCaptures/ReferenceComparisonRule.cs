using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Analyzers.Flow;
using SafeTasks.Generator.Analyzers.Shipping;
using SafeTasks.Generator.Parsing;
using SafeTasks.Generator.Parsing.Types;

namespace SafeTasks.Generator.Analyzers.HiddenCaptures;

/// <summary>SAFE207: objects that travel apart arrive as separate copies, so they are never the same object.</summary>
internal sealed class ReferenceComparisonRule : IWorkerRule
{
    public const string Id = "SAFE207";

    public DiagnosticDescriptor Descriptor { get; } = Rule.Warning(
        Id,
        "Objects that travel apart are compared by reference",
        "{0} compares {1} by reference{2}. They travel apart, so on a worker they are never the same object. {3}.");

    public IEnumerable<Finding> Find(WorkerCode code) => code.Summary.Effects
        .Where(comparison => comparison.Other is not null && TravelApart(comparison.Target!, comparison.Other, code))
        .Select(comparison => Judge(comparison, code))
        .OfType<Finding>()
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
        if (ComparedType(comparison) is not { } type || IsEnumeration(type))
            return null;

        var subject = $"{Describe(comparison.Target!, code)} with {Describe(comparison.Other!, code)}";
        var name = type.WithNullableAnnotation(NullableAnnotation.None).ToDisplayString(SymbolDisplayFormat.MinimallyQualifiedFormat);
        var equality = new KeyEquality(ShippingRules.For(code.Facts.Source.Compilation), IsEnumeration);
        var byReference = equality.FindReferenceComparison(type, "value");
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

    /// <summary>A type whose values are its own static instances, each of which arrives as the worker's.</summary>
    private static bool IsEnumeration(ITypeSymbol type)
    {
        var instances = type.GetMembers().Count(member =>
            member is { IsStatic: true, IsImplicitlyDeclared: false } and (IFieldSymbol or IPropertySymbol)
            && IsFor(type, member.ValueType()!));
        var isOpen = type is INamedTypeSymbol { IsAbstract: false } named
            && named.InstanceConstructors.Any(constructor => constructor.DeclaredAccessibility == Accessibility.Public);

        // One instance beside a public constructor is a sentinel, such as Empty, and most values are not it.
        return type.IsReferenceType && instances > (isOpen ? 1 : 0);
    }

    private static string Describe(Origin origin, WorkerCode code) => RoleOf(origin, code) switch
    {
        ParameterRole.Capture => $"the {(origin.IsInBroadcast ? "broadcast" : "capture")} '{origin.Name}'",
        _ => $"the input '{origin.Name}'",
    };
}
