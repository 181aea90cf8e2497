using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Tasks.Inline;

/// <summary>Named as the attributes are, as in <c>[CallerMemberName]</c>.</summary>
internal enum CallerFact
{
    LineNumber,
    FilePath,
    MemberName,
    ArgumentExpression,
}

/// <summary>An argument that the compiler supplies from the place of a call, which a copy of the call does not share.</summary>
internal sealed record CallerArgument(IArgumentOperation Argument, CallerFact Fact, object Value)
{
    private static readonly CallerFact[] Facts = (CallerFact[])Enum.GetValues(typeof(CallerFact));

    public IParameterSymbol Parameter => Argument.Parameter!;

    /// <summary>The list to which a copy can add it by name. Null if the call has none, or might then choose another overload.</summary>
    public BaseArgumentListSyntax? List =>
        Argument.Parent is { IsImplicit: false, Syntax: var call } && !Overloads(call).Any(CouldTakeOver)
            ? call.ChildNodes().OfType<BaseArgumentListSyntax>().FirstOrDefault()
            : null;

    public static CallerArgument? Of(IArgumentOperation argument) =>
        argument.ArgumentKind == ArgumentKind.DefaultValue && ConstantIn(argument.Value) is { } value
            ? Facts.Where(fact => Takes(argument.Parameter!, fact))
                .Select(fact => new CallerArgument(argument, fact, value)).FirstOrDefault()
            : null;

    public static bool Takes(IParameterSymbol parameter, CallerFact fact) =>
        parameter.HasAttribute($"System.Runtime.CompilerServices.Caller{fact}Attribute");

    /// <summary>The constant before it was boxed or converted.</summary>
    public static object? ConstantIn(IOperation value) =>
        value is IConversionOperation conversion ? ConstantIn(conversion.Operand) : value.ConstantValue.Value;

    private ImmutableArray<ISymbol> Overloads(SyntaxNode call) => call is InvocationExpressionSyntax invocation
        ? Argument.Parent!.SemanticModel!.GetMemberGroup(invocation.Expression)
        : Parameter.ContainingType.GetMembers(Parameter.ContainingSymbol.Name);

    private bool CouldTakeOver(ISymbol overload)
    {
        var required = ((overload as IMethodSymbol)?.Parameters ?? (overload as IPropertySymbol)?.Parameters ?? [])
            .Where(parameter => parameter is { IsOptional: false, IsParams: false }).ToList();
        return required.Count <= Argument.Parent!.ChildOperations.OfType<IArgumentOperation>().Count()
            && required.Exists(parameter => parameter is { RefKind: RefKind.None } && parameter.Name == Parameter.Name);
    }
}
