using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;

namespace SafeTasks.Generator.Symbols;

internal static class ExternAliases
{
    public const string Global = "global";

    private static readonly ConditionalWeakTable<Compilation, List<(AssemblyIdentity Assembly, string Alias)>> Aliased = new();

    /// <summary>What stands before <c>::</c> in the full names of an assembly's types.</summary>
    public static string RootOf(this Compilation compilation, IAssemblySymbol? assembly)
    {
        // By identity, since a symbol may come from another compilation with the same references.
        foreach (var (identity, alias) in Aliased.GetValue(compilation, FindAliased))
        {
            if (identity.Equals(assembly?.Identity))
                return alias;
        }

        return Global;
    }

    private static List<(AssemblyIdentity, string)> FindAliased(Compilation compilation) =>
    [
        .. from reference in compilation.ExternalReferences
           where reference.Properties.Aliases is [_, ..] aliases && !aliases.Contains(Global)
           let assembly = compilation.GetAssemblyOrModuleSymbol(reference) as IAssemblySymbol
           where assembly is not null
           select (assembly.Identity, Identifiers.Escape(reference.Properties.Aliases[0])),
    ];
}
