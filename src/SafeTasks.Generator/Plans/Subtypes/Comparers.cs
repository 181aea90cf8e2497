using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>The framework's own comparers, one of which a library's collection class nearly always keeps in a member.</summary>
internal static class Comparers
{
    public static IEnumerable<Candidate> Behind(INamedTypeSymbol contract, ShippingRules rules)
    {
        if (contract.DottedName() is not ("System.Collections.Generic.IEqualityComparer" or "System.Collections.Generic.IComparer")
            || contract.TypeArguments is not [var item] || !rules.IsAccessible(item)
            || rules.Compilation.GetTypeByMetadataName($"System.Collections.Generic.{contract.MetadataName[1..]}") is not { } open)
        {
            yield break;
        }

        var usual = open.Construct(item);
        yield return new(usual, SubtypeKeys.NameOf(usual)) { Plan = EverydayTypes.Calling(usual, $"OneOf({usual}.Default)") };
        if (item.SpecialType == SpecialType.System_String && rules.Compilation.GetTypeByMetadataName("System.StringComparer") is { } texts)
            yield return new(texts, SubtypeKeys.NameOf(texts));
    }
}
