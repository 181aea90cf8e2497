using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Library;

internal static class TypeFacts
{
    private static readonly HashSet<string> ImmutableFrameworkTypes =
    [
        "BigInteger", "Complex", "DateOnly", "DateTimeOffset", "Guid", "Half", "Int128", "Regex", "Rune", "SearchValues", "StringComparer",
        "TimeOnly", "TimeSpan", "TimeZoneInfo", "Type", "UInt128", "Uri", "Version", "CancellationToken", "CompositeFormat", "Lock",
    ];

    /// <summary>False where nothing that can be reached from a value of the type ever changes, so that it need not be followed.</summary>
    public static bool CanChange(this ITypeSymbol type) => type switch
    {
        { TypeKind: TypeKind.Enum } => false,
        { SpecialType: (>= SpecialType.System_Void and <= SpecialType.System_UIntPtr) or SpecialType.System_DateTime } => false,
        INamedTypeSymbol named when named.IsImmutableCollection() || named.Is("System.Nullable") => named.TypeArguments.Any(CanChange),
        _ => !(ImmutableFrameworkTypes.Contains(type.Name) && type.IsInFramework()),
    };

    public static bool IsImmutableCollection(this ITypeSymbol type) =>
        type is { ContainingType: null, ContainingNamespace.Name: "Immutable" or "Frozen" } && type.IsInFramework();

    /// <summary>Whether the type is a delegate or a collection of them.</summary>
    public static bool HoldsDelegates(this ITypeSymbol type) => type switch
    {
        { TypeKind: TypeKind.Delegate } => true,
        IArrayTypeSymbol array => array.ElementType.HoldsDelegates(),
        INamedTypeSymbol named => named.TypeArguments.Any(HoldsDelegates),
        _ => false,
    };

    /// <summary>Whether each thread or async flow has its own value of the static.</summary>
    public static bool IsPerThread(this ISymbol member) =>
        member.HasAttribute("System.ThreadStaticAttribute")
        || member.ValueType().Is("System.Threading.ThreadLocal")
        || member.ValueType().Is("System.Threading.AsyncLocal");
}
