using System.Collections.Concurrent;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.State;

/// <summary>Finds the closed forms that the program has of a generic type.</summary>
internal sealed class Constructions(StateRules rules)
{
    private readonly ConcurrentDictionary<(string Type, string Assembly), List<INamedTypeSymbol>> _found = new();

    public SourceConstructions Source { get; } = new(rules.Compilation, rules.Origins);

    /// <summary>Those that the code of one assembly has. Its generic code also runs with this project's arguments.</summary>
    public List<INamedTypeSymbol> In(IAssemblySymbol assembly, INamedTypeSymbol definition) =>
        _found.GetOrAdd((TypeNames.UniqueKey(definition), assembly.Name), _ => [.. Find(assembly, definition).OfType<INamedTypeSymbol>()
            .Where(form => !form.Parts().Any(part => part is IErrorTypeSymbol or INamedTypeSymbol { IsUnboundGenericType: true }
                || rules.Origins.IsGenerated(part)))]);

    private IEnumerable<ITypeSymbol> Find(IAssemblySymbol assembly, INamedTypeSymbol definition)
    {
        var arguments = assembly.IsSameAs(rules.Compilation.Assembly) ? Source.ArgumentsOf(definition)
            : rules.Compilation.GetMetadataReference(assembly) switch
            {
                CompilationReference { Compilation: var sibling } => InSibling(sibling, definition),
                PortableExecutableReference file when IlModule.Of(file, assembly.Modules.First()) is { } module =>
                    new IlConstructions(module, assembly, Source, rules).ArgumentsOf(definition),
                _ => [],
            };
        return arguments.Select(list => SourceConstructions.Close(definition, definition, list, rules.Compilation));
    }

    // An IDE gives a sibling project as source, and may give this project other symbols for it.
    private List<ITypeSymbol[]> InSibling(Compilation sibling, INamedTypeSymbol definition)
    {
        var source = new SourceConstructions(sibling, new(sibling)) { User = Source };
        return
        [
            .. sibling.GetTypesByMetadataName(RuntimeNames.Of(definition)).SelectMany(source.ArgumentsOf)
                .Select(list => Array.ConvertAll(list, argument => rules.WholeTypes.Import(argument, definition))),
        ];
    }
}
