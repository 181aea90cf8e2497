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

    public Argument? ArgumentAt(int ordinal) => Arguments.FirstOrDefault(argument => argument.Parameter?.Ordinal == ordinal);

    /// <summary>The argument's type as the method declares it, with its type parameters still open.</summary>
    public ITypeSymbol DeclaredTypeOf(Argument argument) =>
        argument.Parameter?.OriginalDefinition.Type ?? Method.ContainingType.OriginalDefinition;
}
