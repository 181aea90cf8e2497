using System.Collections.Immutable;
using Microsoft.CodeAnalysis;

namespace SafeTasks.Generator.Analyzers.Flow;

/// <summary>A value handed to a method. The receiver has no parameter, and a value from a delegate's caller has no operation.</summary>
internal sealed record Argument(IParameterSymbol? Parameter, IOperation? Operation, Origins Value);

/// <summary>A use of a method, constructor, accessor or operator, with its arguments already evaluated.</summary>
internal sealed record Call(IMethodSymbol Method, SyntaxNode Site, Argument? Receiver, ImmutableArray<Argument> Arguments)
{
    /// <summary>What the method works on: its receiver, or else its first argument.</summary>
    public Argument? Subject => Receiver ?? ArgumentAt(0);

    public static Call With(IMethodSymbol method, SyntaxNode site, Argument? receiver, IEnumerable<Origins> values) =>
        new(method, site, receiver, [.. method.Parameters.Zip(values, (parameter, value) => new Argument(parameter, null, value))]);

    /// <summary>The same call to a method that takes the same values, of which the first may be its receiver.</summary>
    public Call RedirectedTo(IMethodSymbol method)
    {
        var shift = Method.Parameters.Length - method.Parameters.Length;
        var receiver = shift > 0 && ArgumentAt(0) is { } first ? first with { Parameter = null } : null;
        var arguments = Arguments.Where(argument => argument.Parameter?.Ordinal >= shift)
            .Select(argument => argument with { Parameter = method.Parameters[argument.Parameter!.Ordinal - shift] });
        return new(method, Site, receiver, [.. arguments]);
    }

    public Argument? ArgumentAt(int ordinal) => Arguments.FirstOrDefault(argument => argument.Parameter?.Ordinal == ordinal);

    /// <summary>The argument's type as the method declares it, with its type parameters still open.</summary>
    public ITypeSymbol DeclaredTypeOf(Argument argument) =>
        argument.Parameter?.OriginalDefinition.Type ?? Method.ContainingType.OriginalDefinition;
}
