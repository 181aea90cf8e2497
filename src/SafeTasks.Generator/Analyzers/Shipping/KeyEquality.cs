using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Parsing;
using SafeTasks.Generator.Parsing.Naming;
using SafeTasks.Generator.Parsing.Types;

namespace SafeTasks.Generator.Analyzers.Shipping;

/// <summary>Finds the part of a key that is compared by reference, so that two copies of the key would not be equal.</summary>
internal sealed class KeyEquality(ShippingRules rules)
{
    private static readonly string[] Windows =
        ["System.Memory", "System.ReadOnlyMemory", "System.ArraySegment", "System.Collections.Immutable.ImmutableArray"];

    private readonly HashSet<TypePlan> _seen = [];

    /// <summary>For example <c>key.Tags (List&lt;string&gt;)</c>, or null if the key has value equality.</summary>
    public string? FindReferenceComparison(ITypeSymbol type, string path)
    {
        var plan = rules.PlanFor(type);
        if (!_seen.Add(plan) || type is ITypeParameterSymbol or IErrorTypeSymbol || TypeChecker.FindObstacle(plan, rules) is { Fault.IsError: true })
            return null;

        var culprit = $"{path} ({TypeNamer.Display(type)})";
        if (type is IArrayTypeSymbol || Windows.Any(type.Is))
            return culprit;
        if (plan is UnionPlan)
            return FirstOf(plan.Edges.SelectMany(edge => edge.Plan is ObjectPlan own ? own.Edges : [edge]), path);

        var equals = Override(type, nameof(Equals));
        if (equals is null || Override(type, nameof(GetHashCode)) is null)
        {
            if (!type.IsValueType)
                return culprit;
        }
        else if (!IsMemberwise(type, equals))
        {
            return null;
        }

        // The compiler's equality also compares members that are left behind.
        var leftBehind = (plan as ObjectPlan)?.LeftBehind.Select(member => new Edge("." + member.Name, member.Type)) ?? [];
        return FirstOf(plan.Edges.Concat(leftBehind), path);
    }

    private static IMethodSymbol? Override(ITypeSymbol type, string name) => type.SelfAndBases()
        .Where(level => level.SpecialType is not (SpecialType.System_Object or SpecialType.System_ValueType))
        .SelectMany(level => level.GetMembers(name)).OfType<IMethodSymbol>().FirstOrDefault(method => method.IsOverride);

    private static bool IsMemberwise(ITypeSymbol type, IMethodSymbol equals) =>
        type.Is("System.ValueTuple") || type.Is("System.Tuple") || type.NullableUnderlying() is not null
        || equals.ContainingType.GetMembers(nameof(Equals)).All(method => method.IsImplicitlyDeclared || method.HasAttribute(KnownTypes.CompilerGenerated));

    private string? FirstOf(IEnumerable<Edge> edges, string path) =>
        edges.Select(edge => FindReferenceComparison(edge.Type, path + edge.Step)).FirstOrDefault(found => found is not null);
}
