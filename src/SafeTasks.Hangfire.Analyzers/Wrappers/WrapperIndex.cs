using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Hangfire.Analyzers.Wrappers;

/// <summary>Tells which methods hand a lambda on to Hangfire, from the code of a project and of all that it references.</summary>
internal sealed class WrapperIndex
{
    private static readonly ConditionalWeakTable<Compilation, WrapperIndex> Instances = new();

    private readonly ConcurrentDictionary<(ISymbol, int), JobUse> _uses = new();
    private readonly ConcurrentDictionary<INamedTypeSymbol, List<INamedTypeSymbol>> _subtypes = new(SymbolEqualityComparer.Default);
    private readonly Compilation _compilation;

    private WrapperIndex(Compilation compilation) => (_compilation, Code) = (compilation, new(compilation, new(compilation)));

    public CodeIndex Code { get; }

    public static WrapperIndex Of(Compilation compilation) => Instances.GetValue(compilation, static key => new(key));

    public JobUse UseOf(IMethodSymbol method, int position) =>
        _uses.GetOrAdd((method.OriginalDefinition, position), _ => new LambdaTrail(this).Follow(method.OriginalDefinition, position));

    // The index has no local functions, nor the extension blocks of a project that an IDE gives as source.
    public Routine? RoutineOf(IMethodSymbol method) => Code.Of(method.ContainingType).Find(method)
        ?? (method is { IsAbstract: false, ContainingAssembly: ISourceAssemblySymbol owner }
            ? SourceReader.Of(method, owner.Compilation)
            : null);

    /// <summary>The methods that a virtual or interface call could run, in this project or in one that it references.</summary>
    public IEnumerable<IMethodSymbol> OverridesOf(IMethodSymbol method) => Dispatch.IsVirtual(method) && !method.IsInFramework()
        ? _subtypes.GetOrAdd(method.ContainingType, FindSubtypes).Select(type => Dispatch.On(type, method).OriginalDefinition)
            .OfType<IMethodSymbol>()
        : [];

    private static IEnumerable<INamedTypeSymbol> TypesIn(INamespaceOrTypeSymbol owner) =>
        (owner is INamespaceSymbol space ? space.GetMembers() : owner.GetTypeMembers())
            .SelectMany(member => member is INamedTypeSymbol type ? TypesIn(type).Prepend(type) : TypesIn(member));

    private List<INamedTypeSymbol> FindSubtypes(INamedTypeSymbol contract) =>
    [
        .. from assembly in _compilation.SourceModule.ReferencedAssemblySymbols.Prepend(_compilation.Assembly)
           where assembly.Modules.SelectMany(module => module.ReferencedAssemblies).Prepend(assembly.Identity)
               .Any(known => known.Name == contract.ContainingAssembly.Name)
           from type in TypesIn(assembly.GlobalNamespace)
           where type.SelfAndBases().Concat(type.AllInterfaces).Any(level => level.OriginalDefinition.IsSameAs(contract))
           select type,
    ];
}
