using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>The fields in which an object keeps its hash code.</summary>
/// <param name="Fields">The hash codes, after any flags that say whether they have been computed.</param>
/// <param name="Constructor">Computes them, for a type that does so when it is made.</param>
internal sealed record CachedHash(IReadOnlyList<StateMember> Fields, ConstructorCall? Constructor)
{
    /// <summary>Whether the fields may be data, and so are left alone unless they hold what <c>GetHashCode</c> returns.</summary>
    public bool IsGuess { get; init; }
}

/// <summary>Finds cached hash codes. That of a string differs between processes, so an object would not be found by the one it was sent with.</summary>
internal static class CachedHashes
{
    private static readonly Regex Hash = new(
        "^(cached|requested|(pre)?computed|(pre)?calculated|memoi[sz]ed|stored|old|lazy)?hash(code)?(cache|cached|value)?$",
        RegexOptions.IgnoreCase);

    private static readonly Regex MaybeHash = new("hash(code)?(cache|memo)?$|^hc?$", RegexOptions.IgnoreCase);

    private static readonly Regex Flag = new(
        "^((is|has)\\w*hash(code)?(computed|calculated|cached|valid|set|initiali[sz]ed)?"
        + "|hash(code)?(is)?(computed|calculated|cached|valid|set|initiali[sz]ed))$",
        RegexOptions.IgnoreCase);

    public static bool IsNamedLikeOne(StateMember member) =>
        (member.Type.NullableUnderlying() ?? member.Type).SpecialType == SpecialType.System_Int32 && Hash.IsMatch(member.BareName);

    public static void Plan(ObjectPlan plan, ShippingRules rules)
    {
        var type = (INamedTypeSymbol)plan.Type;
        var hashes = plan.Members.FindAll(member => IsNamedLikeOne(member) && IsPrivateToHashing(member));
        var isGuess = hashes.Count == 0;
        if (isGuess)
            hashes = plan.Members.FindAll(member => IsPrivateToHashing(member) && MayBeOne(member));
        if (hashes.Count == 0 || hashes.Count == plan.Members.Count)
            return;

        var flags = plan.Members.Where(member => member is { Type.SpecialType: SpecialType.System_Boolean, IsReadOnly: false }
            && !isGuess && Flag.IsMatch(member.BareName) && IsPrivateToHashing(member));

        // Only a constructor that takes all that the others take can be trusted to come to the same hash code.
        var others = plan.Members.Except(hashes).ToList();
        var call = others.TrueForAll(IsClosedToCallers) && !StateMember.RequiredOf(type).Any()
            ? Constructors.Matching(type, others, rules).FirstOrDefault(found => found.Arguments.Count == others.Count)
                ?? (isGuess ? null : FindHiddenConstructor(type, others, rules))
            : null;
        plan.CachedHash = new([.. flags, .. hashes], call) { IsGuess = isGuess };
        if (call is null && !isGuess && hashes.Find(member => member.IsReadOnly) is { } stale)
        {
            plan.Faults.Add(new(FaultKind.MayBeRefused,
                "is a hash code that only a constructor computes, so it stays that of this process, and equal values may not be found by it",
                rules.Origins.Advice(type, "Compute it on first use, or add a constructor that takes each other member by its name."),
                Member: stale));
        }
    }

    private static bool IsClosedToCallers(StateMember member) => member.IsReadOnly
        || member.Symbol is IPropertySymbol { SetMethod: null or { DeclaredAccessibility: Accessibility.Private } };

    private static bool MayBeOne(StateMember member) =>
        (member.Type.NullableUnderlying() ?? member.Type).SpecialType == SpecialType.System_Int32
        && ((member.IsInSource && IsGivenAHash(member))
            || (member.Type.SpecialType == SpecialType.System_Int32 && MaybeHash.IsMatch(member.BareName)));

    private static bool IsGivenAHash(StateMember member) =>
        member.Owner.DeclaringSyntaxReferences.SelectMany(part => part.GetSyntax().DescendantNodes()).OfType<AssignmentExpressionSyntax>()
            .Where(assignment => assignment.Left.GetLastToken().ValueText == member.Name)
            .Select(assignment => assignment.Right).Append(member.Initializer)
            .Select(value => value?.DescendantTokens().Select(token => token.ValueText).ToList() ?? [])
            .Any(words => words.Exists(word => word is "GetHashCode" or "HashCode" or "ToHashCode") && !words.Exists(MakesAnId));

    private static bool MakesAnId(string word) => word is "NewGuid" or "Random" or "Now" or "UtcNow" or "RuntimeHelpers" or "base";

    /// <summary>A value object is often made by a factory method, and keeps its constructor to itself.</summary>
    private static ConstructorCall? FindHiddenConstructor(INamedTypeSymbol type, List<StateMember> members, ShippingRules rules)
    {
        var isForeign = rules.Origins.IsForeign(type);
        StateMember? ArgumentFor(IParameterSymbol parameter) => members.Find(member => parameter.RefKind == RefKind.None
            && parameter.Name.Equals(member.BareName, StringComparison.OrdinalIgnoreCase)
            && member.Type.IsSameAs(isForeign ? rules.WholeTypes.Import(parameter.Type, type) : parameter.Type));

        return ((isForeign ? rules.WholeTypes.Of(type) : type)?.InstanceConstructors ?? [])
            .Where(constructor => constructor.Parameters.Length == members.Count)
            .Select(constructor => new ConstructorCall(
                constructor, [.. constructor.Parameters.Select(ArgumentFor).OfType<StateMember>()], IsProvenToStore: false)
            { IsHidden = true })
            .FirstOrDefault(call => call.Arguments.Count == members.Count);
    }

    // A hash code that a caller gives or reads is data.
    private static bool IsPrivateToHashing(StateMember member) =>
        member.FieldName is not null && member.Symbol.DeclaredAccessibility != Accessibility.Public && member.Parameter is null
        && member.Owner.GetMembers(nameof(GetHashCode)).Any(method => method.IsOverride && !method.IsImplicitlyDeclared
            && !method.HasAttribute(KnownTypes.CompilerGenerated))
        && BorrowedAttributes.NamesakeOf(member) is null
        && !member.Owner.InstanceConstructors.Where(constructor => constructor.DeclaredAccessibility == Accessibility.Public)
            .SelectMany(constructor => constructor.Parameters)
            .Any(parameter => parameter.Name.Equals(member.BareName, StringComparison.OrdinalIgnoreCase));
}
