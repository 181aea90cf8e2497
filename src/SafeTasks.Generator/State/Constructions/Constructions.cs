using System.Collections.Concurrent;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.State;

/// <summary>Finds the type arguments that the program gives a generic type.</summary>
internal sealed class Constructions(StateRules rules)
{
    private readonly ConcurrentDictionary<(string Type, string Assembly), List<INamedTypeSymbol>> _found = new();

    /// <summary>The closed forms that the code of one assembly has.</summary>
    public List<INamedTypeSymbol> In(IAssemblySymbol assembly, INamedTypeSymbol definition) =>
        _found.GetOrAdd((TypeNames.UniqueKey(definition), assembly.Name), _ => [.. Find(assembly, definition).OfType<INamedTypeSymbol>()
            .Where(form => !form.Parts().Any(part => part is IErrorTypeSymbol or INamedTypeSymbol { IsUnboundGenericType: true }))]);

    private IEnumerable<ITypeSymbol?> Find(IAssemblySymbol assembly, INamedTypeSymbol definition)
    {
        if (assembly.IsSameAs(rules.Compilation.Assembly))
            return new SourceConstructions(rules.Compilation, rules.Origins).Of(definition);

        return rules.Compilation.GetMetadataReference(assembly) switch
        {
            // An IDE gives a sibling project as source.
            CompilationReference { Compilation: var sibling } => sibling.GetTypesByMetadataName(RuntimeNames.Of(definition))
                .SelectMany(new SourceConstructions(sibling, new(sibling)).Of).Select(form => rules.WholeTypes.Import(form, definition)),
            PortableExecutableReference file when IlModule.Of(file, assembly.Modules.First()) is { } module =>
                new IlConstructions(module, rules).Of(definition),
            _ => [],
        };
    }
}
