using System.Collections.Concurrent;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.State;

/// <summary>Finds the code of any type but the framework's: its source if there is any, or else its IL.</summary>
internal sealed class CodeIndex(Compilation compilation, TypeOrigins origins)
{
    private readonly ConcurrentDictionary<string, INamedTypeSymbol?> _types = new();
    private readonly ConcurrentDictionary<INamedTypeSymbol, IReadOnlyList<Routine>> _routines = new(SymbolEqualityComparer.Default);
    private readonly ConcurrentDictionary<INamedTypeSymbol, ClassCode> _hierarchies = new(SymbolEqualityComparer.Default);

    public ClassCode Of(INamedTypeSymbol type) => _hierarchies.GetOrAdd(type.OriginalDefinition, definition =>
        new([.. definition.SelfAndBases().SelectMany(RoutinesOf)], this));

    /// <summary>The type of that name, or the one from whose methods the compiler made it.</summary>
    public INamedTypeSymbol? Find(string name) => _types.GetOrAdd(name, _ =>
        IlModule.IsCompilers(name) && name.Contains('+')
            ? Find(name[..name.LastIndexOf('+')])
            : compilation.GetTypesByMetadataName(name).FirstOrDefault());

    public IEnumerable<Routine> Named(MemberName method) =>
        Find(method.Type) is { } type ? Of(type).Named(method.Name).Where(routine => routine.Name == method) : [];

    /// <summary>The routines, and all that they call in any type. It is not whole if there are too many to follow.</summary>
    public HashSet<Routine> Reach(IEnumerable<Routine> roots, out bool isWhole, Func<Value, IEnumerable<Routine>>? alsoRuns = null)
    {
        const int MostRoutines = 2000;
        var reached = new HashSet<Routine>(roots);
        var waiting = new Queue<Routine>(reached);
        while (waiting.Count > 0 && reached.Count < MostRoutines)
        {
            var body = waiting.Dequeue().Body;
            var callees = body.Calls.SelectMany(call => Named(call.Member!))
                .Concat(body.Steps.Where(step => step.Member is not null).SelectMany(step => alsoRuns?.Invoke(step) ?? []));
            foreach (var callee in callees.Where(reached.Add))
                waiting.Enqueue(callee);
        }

        isWhole = waiting.Count == 0;
        return reached;
    }

    public bool IsFramework(MemberName member) => Find(member.Type) is not { } type || origins.IsFramework(type);

    /// <summary>Binds a node in the declaration of a symbol, which an IDE may give as the source of a sibling project.</summary>
    public SemanticModel? ModelOf(ISymbol symbol, SyntaxNode node)
    {
        var owner = (compilation.GetMetadataReference(symbol.ContainingAssembly) as CompilationReference)?.Compilation ?? compilation;
        return owner.ContainsSyntaxTree(node.SyntaxTree) ? owner.GetSemanticModel(node.SyntaxTree) : null;
    }

    private IReadOnlyList<Routine> RoutinesOf(INamedTypeSymbol type) => _routines.GetOrAdd(type.OriginalDefinition, definition =>
        definition is IErrorTypeSymbol or { ContainingAssembly: null } || origins.IsFramework(definition) ? []
        : !origins.IsForeign(definition) ? FromSource(definition, compilation)
        : compilation.GetMetadataReference(definition.ContainingAssembly) switch
        {
            // An IDE gives a sibling project as source.
            CompilationReference { Compilation: var sibling } when sibling.Assembly.GetTypeByMetadataName(RuntimeNames.Of(definition))
                is { } own => FromSource(own, sibling),
            PortableExecutableReference file when WholeTypes.HasImplementation(definition.ContainingAssembly) =>
                IlModule.Of(file, definition.ContainingModule)?.RoutinesOf(definition.MetadataToken) ?? [],
            _ => [],
        });

    // Only analyzers see generated methods, and they must come to the generator's answers.
    private List<Routine> FromSource(INamedTypeSymbol type, Compilation owner) =>
    [
        .. type.GetMembers().OfType<IMethodSymbol>().Where(method => !method.IsAbstract && !origins.IsGenerated(method))
            .Select(method => SourceReader.Of(method, owner)),
    ];
}
