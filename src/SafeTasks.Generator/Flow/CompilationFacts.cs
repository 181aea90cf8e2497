using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Flow.Statics;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow;

/// <summary>What the analyzers share about one compilation. Nothing is computed until a task asks for it.</summary>
internal sealed class CompilationFacts
{
    private static readonly ConditionalWeakTable<Compilation, CompilationFacts> Instances = new();

    private readonly Lazy<HashSet<ISymbol>> _factories;

    private CompilationFacts(Compilation compilation)
    {
        Source = new(compilation);
        Summaries = new(Source);
        StaticUses = new(Source, Summaries);
        UnsetStatics = new(Source, StaticUses);
        StandIns = new(Source, StaticUses);
        _factories = new(FindFactories);
    }

    public SourceCode Source { get; }

    public Summaries Summaries { get; }

    public StaticUses StaticUses { get; }

    public UnsetStatics UnsetStatics { get; }

    public StandIns StandIns { get; }

    public static CompilationFacts Of(Compilation compilation) => Instances.GetValue(compilation, static c => new(c));

    /// <summary>Whether some <c>[Resource]</c> names the method.</summary>
    public bool IsFactory(IMethodSymbol method) => method is { IsStatic: true, ReturnsVoid: false } && _factories.Value.Contains(method);

    private HashSet<ISymbol> FindFactories() => new(
        from tree in Source.Trees
        from method in NameIndex.MembersOf(tree).OfType<MethodDeclarationSyntax>()
        from parameter in method.ParameterList.Parameters
        where parameter.AttributeLists.Any(list => list.Attributes.Any(attribute => attribute.ArgumentList is not null))
        let resource = Source.ModelOf(tree).GetDeclaredSymbol(parameter) as IParameterSymbol
        let factory = resource is null ? null : FactoryResolver.Resolve(resource, Source.Compilation)
        where factory is not null
        select SourceCode.Canonical(factory),
        SymbolEqualityComparer.Default);
}
