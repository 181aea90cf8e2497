using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.State;

namespace SafeTasks.Generator.Analyzers.Shipping;

/// <summary>Turns a type's fault into a diagnostic, with the locations and the remedy that code fixes read.</summary>
internal static class ShippingDiagnostics
{
    public static readonly DiagnosticDescriptor CannotShip = Rule.Error("SAFE201", "The type cannot ship", "{0} cannot ship: {1}");
    public static readonly DiagnosticDescriptor LosesState =
        Rule.Error("SAFE202", "The type would lose state", "{0} would not arrive whole: {1}");
    public static readonly DiagnosticDescriptor OpenHierarchy =
        Rule.Error("SAFE203", "No subtype of the type can ship", "{0} cannot ship: {1}");
    public static readonly DiagnosticDescriptor MayBeRefused =
        Rule.Warning("SAFE206", "Some values may not arrive unchanged", "{0} may not ship whole: {1}");
    public static readonly DiagnosticDescriptor ShipsHiddenMember =
        Rule.Warning("SAFE208", "A member that is hidden from other serializers does ship", "{0} ships more than it seems to: {1}");
    public static readonly DiagnosticDescriptor HoldsObject =
        Rule.Warning("SAFE210", "Only some values ship behind object", "{0} may not ship: {1}");

    public static ImmutableArray<DiagnosticDescriptor> All =>
        [CannotShip, LosesState, OpenHierarchy, MayBeRefused, ShipsHiddenMember, HoldsObject, LeftBehindReads.Descriptor];

    public static Diagnostic Create(
        FaultPath path, Location at, string subject, string root, Compilation compilation, DiagnosticDescriptor? rule = null)
    {
        rule ??= path.Fault.Kind switch
        {
            FaultKind.LosesState => LosesState,
            FaultKind.OpenHierarchy => OpenHierarchy,
            FaultKind.MayBeRefused => MayBeRefused,
            FaultKind.ShipsHiddenMember => ShipsHiddenMember,
            FaultKind.HoldsObject => HoldsObject,
            _ => CannotShip,
        };

        Location? InSource(ISymbol? symbol) =>
            symbol?.Locations.FirstOrDefault(location => location.SourceTree is { } tree && compilation.ContainsSyntaxTree(tree));

        // [Resource] replaces a whole capture, so for a member deeper down the fix is to leave it behind.
        var remedy = path.Fault.Kind == FaultKind.CannotShip && path.EditableMember is { CanBeLeftBehind: true }
            ? Remedy.IgnoreMember
            : path.Fault.Remedy;
        Location?[] related = [InSource(path.EditableMember?.Symbol) ?? at, InSource(path.Culprit)];
        var properties = ImmutableDictionary<string, string?>.Empty.Add("Remedy", remedy.ToString());
        return Diagnostic.Create(rule, at, related.OfType<Location>(), properties, subject, path.Describe(root));
    }
}
