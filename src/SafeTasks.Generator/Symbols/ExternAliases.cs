using Microsoft.CodeAnalysis;

namespace SafeTasks.Generator.Symbols;

internal static class ExternAliases
{
    public const string Global = "global";

    /// <summary>What stands before <c>::</c> in the full names of an assembly's types.</summary>
    public static string RootOf(this Compilation compilation, IAssemblySymbol? assembly)
    {
        // By identity, since a symbol may come from another compilation with the same references.
        var aliased = compilation.ExternalReferences.FirstOrDefault(reference =>
            reference.Properties.Aliases is [_, ..] aliases && !aliases.Contains(Global)
            && compilation.GetAssemblyOrModuleSymbol(reference) is IAssemblySymbol referenced
            && referenced.Identity.Equals(assembly?.Identity));
        return aliased is null ? Global : Identifiers.Escape(aliased.Properties.Aliases[0]);
    }
}
