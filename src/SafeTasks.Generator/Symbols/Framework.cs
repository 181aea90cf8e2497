using Microsoft.CodeAnalysis;

namespace SafeTasks.Generator.Symbols;

/// <summary>Tells .NET and Microsoft's libraries for it, whose names have a fixed meaning, from code that merely uses such names.</summary>
internal static class Framework
{
    // The tokens of the keys that they are signed with.
    private static readonly HashSet<ulong> Keys =
    [
        0xb03f5f7f11d50a3a, 0xcc7b13ffcd2ddd51, 0xb77a5c561934e089, 0x7cec85d7bea7798e, 0xadb9793829ddae60, 0x31bf3856ad364e35,
        0x94bc3704cddfc263,
    ];

    public static bool IsInFramework(this ISymbol symbol) =>
        (symbol as IAssemblySymbol ?? symbol.ContainingAssembly) is { Identity.PublicKeyToken: var token }
        && Keys.Contains(token.Aggregate(0UL, (key, part) => (key << 8) | part));

    /// <summary>The symbol's name if the framework chose it, also for a member that overrides or implements one of its own.</summary>
    public static string? FrameworkName(this ISymbol symbol) => symbol.IsInFramework()
        ? symbol.Name
        : symbol.InheritedDeclarations().FirstOrDefault(IsInFramework)?.Name;

    /// <summary>The members that this one overrides or implements.</summary>
    public static IEnumerable<ISymbol> InheritedDeclarations(this ISymbol member)
    {
        if (member is not (IMethodSymbol or IPropertySymbol) || member.ContainingType is not { } owner)
            yield break;

        for (var version = member; version is not null; version = version.Overridden())
        {
            if (!version.IsSameAs(member))
                yield return version;

            // An explicit implementation has its interface's name before its own.
            var name = version.Name.Substring(version.Name.LastIndexOf('.') + 1);
            foreach (var declared in owner.AllInterfaces.SelectMany(contract => contract.GetMembers(name)))
            {
                if (version.OriginalDefinition.IsSameAs(owner.FindImplementationForInterfaceMember(declared)?.OriginalDefinition))
                    yield return declared;
            }
        }
    }

    public static ISymbol? Overridden(this ISymbol member) =>
        (ISymbol?)(member as IMethodSymbol)?.OverriddenMethod ?? (member as IPropertySymbol)?.OverriddenProperty;
}
