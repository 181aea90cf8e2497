using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow;

namespace SafeTasks.Analyzers.Tests.Flow;

/// <summary>Members of one class, compiled without the generator or the analyzers, for testing one part of the analysis alone.</summary>
internal sealed class Snippet
{
    private readonly INamedTypeSymbol _type;

    public Snippet(string members)
    {
        var compilation = new TestProject($"public class C {{ {members} }}").CreateCompilation();
        Assert.DoesNotContain(compilation.GetDiagnostics(), diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);
        Facts = CompilationFacts.Of(compilation);
        _type = compilation.GetTypeByMetadataName("C");
    }

    public CompilationFacts Facts { get; }

    /// <summary>The operations of the method <c>M</c>.</summary>
    public IReadOnlyList<IOperation> Bodies => Facts.Source.BodiesOf(this["M"], default);

    public ISymbol this[string name] => _type.GetMembers(name)[0];

    /// <summary>The first call in <c>M</c> to a method of that name.</summary>
    public IInvocationOperation CallTo(string name) =>
        Bodies[0].Evaluated().OfType<IInvocationOperation>().First(call => call.TargetMethod.Name == name);
}
