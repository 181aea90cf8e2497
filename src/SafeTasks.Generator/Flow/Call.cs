using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow;

/// <summary>A value handed to a method. The receiver has no parameter, and a value from a delegate's caller has no operation.</summary>
internal sealed record Argument(IParameterSymbol? Parameter, IOperation? Operation, Origins Value);

/// <summary>A use of a method, constructor, accessor or operator, with its arguments already evaluated.</summary>
internal sealed record Call(IMethodSymbol Method, SyntaxNode Site, Argument? Receiver, ImmutableArray<Argument> Arguments)
{
    /// <summary>Null where the language makes the call, as <c>foreach</c> and <c>using</c> do.</summary>
    public IOperation? Operation { get; init; }

    /// <summary>Whether the method is an override or an implementation that the call is presumed to reach.</summary>
    public bool IsPresumed { get; init; }

    /// <summary>What the method works on: its receiver, or else its first argument.</summary>
    public Argument? Subject => Receiver ?? ArgumentAt(0);

    public static Call With(IMethodSymbol method, IOperation site, Argument? receiver, IEnumerable<Origins> values)
    {
        var arguments = method.Parameters.Zip(values, (parameter, value) => new Argument(parameter, null, value));
        return new(method, site.Syntax, receiver, [.. arguments]) { Operation = site };
    }

    /// <summary>The same call to a method that takes the same values, of which the first may be its receiver.</summary>
    public Call RedirectedTo(IMethodSymbol method)
    {
        var shift = Method.Parameters.Length - method.Parameters.Length;
        var receiver = shift > 0 && ArgumentAt(0) is { } first ? first with { Parameter = null } : null;
        var arguments = Arguments.Where(argument => argument.Parameter?.Ordinal >= shift)
            .Select(argument => argument with { Parameter = method.Parameters[argument.Parameter!.Ordinal - shift] });
        return this with { Method = method, Receiver = receiver, Arguments = [.. arguments] };
    }

    public Argument? ArgumentAt(int ordinal) => Arguments.FirstOrDefault(argument => argument.Parameter?.Ordinal == ordinal);

    /// <summary>The argument that stands for the root of one of the callee's origins.</summary>
    public Argument? ArgumentFor(Origin origin) => origin.Root is IParameterSymbol parameter ? ArgumentAt(parameter.Ordinal) : Receiver;

    /// <summary>One of the callee's origins in the caller's terms.</summary>
    public Origins Resolve(Origin origin)
    {
        var isPresumed = IsPresumed || origin.IsPresumed;
        if (origin.IsStatic)
            return Origins.Of(origin.SeenThrough(Method, Site)).PresumedIf(isPresumed);

        var given = ArgumentFor(origin)?.Value.PresumedIf(isPresumed) ?? Origins.None;
        var value = origin.Path.Steps.Aggregate(given, (owner, step) => owner.Get(step));
        if (origin.IsDirect)
            return value;
        return origin.Within.Steps.Reverse().Aggregate(origin.IsQuerySource ? value.Sources : value, (held, step) => held.HeldAt(step));
    }

    /// <summary>The argument's type as the caller wrote it.</summary>
    public ITypeSymbol TypeOf(Argument argument) =>
        argument.Operation?.WithoutConversions().Type ?? argument.Parameter?.Type ?? Method.ContainingType;

    /// <summary>The argument's type as the method declares it, with its type parameters still open.</summary>
    public ITypeSymbol DeclaredTypeOf(Argument argument) =>
        argument.Parameter?.OriginalDefinition.Type ?? Method.ContainingType.OriginalDefinition;
}
