using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Hangfire.Analyzers.Contracts;

/// <summary>Learns from a method's callers in the project which types its type parameters and its values really have.</summary>
internal sealed class Callers(Compilation compilation, Subtypes subtypes)
{
    private const int DeepestCaller = 4;
    private const int MostForms = 256;

    private readonly SourceCode _source = CompilationFacts.Of(compilation).Source;

    /// <summary>The types as each caller makes them. A type parameter stays if no caller is in sight.</summary>
    public List<ITypeSymbol[]> Close(ITypeSymbol[] types, int depth = 0)
    {
        var open = types.SelectMany(type => type.Parts()).OfType<ITypeParameterSymbol>().FirstOrDefault();
        if (depth == DeepestCaller || open is null)
            return [types];

        var closed = ArgumentsFor(open.ContainingSymbol)
            .Select(arguments => types.Select(type => type.Substitute(
                compilation, inner => inner.ContainingSymbol.IsSameAs(open.ContainingSymbol) ? arguments[inner.Ordinal] : inner)).ToArray())
            .GroupBy(form => string.Join(" ", form.Select(TypeNames.Key)), (_, same) => same.First())
            .SelectMany(form => Close(form, depth + 1)).Take(MostForms).ToList();
        return closed.Count > 0 ? closed : [types];
    }

    /// <summary>The classes that a value of the declared type can have.</summary>
    public List<INamedTypeSymbol> ClassesOf(IOperation value, ITypeSymbol declared) =>
    [
        .. Origins(value, depth: 0)
            .SelectMany(origin => _source.Dispatch.ClassOf(origin) is INamedTypeSymbol made && IsClosed(made)
                ? [made]
                : subtypes.ClassesOf(origin.Type is { } type && IsClosed(type) && Fits(type, declared) ? type : declared))
            .Where(found => Fits(found, declared))
            .Distinct<INamedTypeSymbol>(SymbolEqualityComparer.Default),
    ];

    private static bool IsClosed(ITypeSymbol type) => !type.Parts().Any(part => part is ITypeParameterSymbol);

    private static bool Fits(ITypeSymbol type, ITypeSymbol declared) =>
        declared.SpecialType == SpecialType.System_Object || Subtypes.Above(type).Any(declared.IsSameAs);

    private IEnumerable<IOperation> Origins(IOperation value, int depth)
    {
        value = value.ThroughLocals();
        if (value.IsNull())
            return [];
        if (depth == DeepestCaller || value.Referenced() is not IParameterSymbol { ContainingSymbol: IMethodSymbol method } own)
            return [value];

        var given = CallsOf(method).SelectMany(call => call.Arguments).Where(passed => passed.Parameter?.Ordinal == own.Ordinal).ToList();
        return given.Count == 0 ? [value] : given.SelectMany(argument => Origins(argument.Value, depth + 1));
    }

    private IEnumerable<IReadOnlyList<ITypeSymbol>> ArgumentsFor(ISymbol generic) => generic is IMethodSymbol method
        ? CallsOf(method).Select(call => (IReadOnlyList<ITypeSymbol>)call.TargetMethod.TypeArguments)
        : subtypes.Of((INamedTypeSymbol)generic).Where(type => !type.IsSameAs(generic)).SelectMany(Subtypes.Above)
            .Where(level => level.OriginalDefinition.IsSameAs(generic)).Select(level => (IReadOnlyList<ITypeSymbol>)level.TypeArguments);

    private IEnumerable<IInvocationOperation> CallsOf(IMethodSymbol method)
    {
        var names = method.InheritedDeclarations().Prepend(method).Select(SourceCode.Canonical).ToList();
        return from code in _source.CodeMentioning(method.Name.Split('.')[^1], default).Distinct(SymbolEqualityComparer.Default)
               from body in _source.BodiesOf(code, default)
               from call in body.Evaluated().OfType<IInvocationOperation>()
               where names.Exists(SourceCode.Canonical(call.TargetMethod).IsSameAs)
               select call;
    }
}
