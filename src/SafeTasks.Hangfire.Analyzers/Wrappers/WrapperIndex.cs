using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.State;

namespace SafeTasks.Hangfire.Analyzers.Wrappers;

/// <summary>Tells which methods hand a lambda on to Hangfire, from the code of a project and of all that it references.</summary>
internal sealed class WrapperIndex
{
    private static readonly ConditionalWeakTable<Compilation, WrapperIndex> Instances = new();

    private readonly ConcurrentDictionary<(ISymbol, int), JobUse> _uses = new();

    private WrapperIndex(Compilation compilation) => (Code, Subtypes) = (new(compilation, new(compilation)), new(compilation));

    public CodeIndex Code { get; }

    public Subtypes Subtypes { get; }

    public static WrapperIndex Of(Compilation compilation) => Instances.GetValue(compilation, static key => new(key));

    public JobUse UseOf(IMethodSymbol method, int position) =>
        _uses.GetOrAdd((method.OriginalDefinition, position), _ => new LambdaTrail(this).Follow(method.OriginalDefinition, position));

    // The index has no local functions, nor the extension blocks of a project that an IDE gives as source.
    public Routine? RoutineOf(IMethodSymbol method) => Code.Of(method.ContainingType).Find(method)
        ?? (method is { IsAbstract: false, ContainingAssembly: ISourceAssemblySymbol owner }
            ? SourceReader.Of(method, owner.Compilation)
            : null);

    /// <summary>The methods that a virtual or interface call could run, in this project or in one that it references.</summary>
    public IEnumerable<IMethodSymbol> OverridesOf(IMethodSymbol method) => Dispatch.IsVirtual(method)
        ? Subtypes.Of(method.ContainingType).Select(type => Dispatch.On(type, method).OriginalDefinition).OfType<IMethodSymbol>()
        : [];
}
