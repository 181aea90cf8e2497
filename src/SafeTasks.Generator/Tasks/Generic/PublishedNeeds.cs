using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Tasks.Generic;

/// <summary>Reads the needs that the generator wrote into an assembly. The analyzers find those of their own project in this way.</summary>
internal static class PublishedNeeds
{
    public const string FileName = "TaskNeeds.g.cs";

    /// <summary>The references that use SafeTasks.</summary>
    public static List<IAssemblySymbol> Libraries(Compilation compilation) =>
        [.. compilation.SourceModule.ReferencedAssemblySymbols.Where(assembly => assembly.References(KnownTypes.RuntimeAssembly))];

    public static IEnumerable<TaskNeed> In(IAssemblySymbol assembly)
    {
        foreach (var attribute in assembly.GetAttributes().Where(attribute => attribute.AttributeClass.Is(KnownTypes.NeedsTask)))
        {
            if (attribute.ConstructorArguments.Select(argument => argument.Value).ToList()
                    is [string name, string owner, string closure, string kind]
                && Enum.TryParse<NeedKind>(kind, out var known))
            {
                yield return new(new(name, owner), closure, known);
            }
        }
    }

    /// <summary>Asking for its assembly's attributes makes the compiler parse every generated file, so file names come first.</summary>
    public static IEnumerable<TaskNeed> Own(Compilation compilation) =>
        compilation.SyntaxTrees.Any(tree => tree.FilePath.EndsWith(FileName, StringComparison.Ordinal)) ? In(compilation.Assembly) : [];

    /// <summary>The uses in a compilation that has its generated code.</summary>
    public static IEnumerable<TaskUse> UsesIn(Compilation compilation) => TaskUse.Among(Own(compilation), compilation);
}
