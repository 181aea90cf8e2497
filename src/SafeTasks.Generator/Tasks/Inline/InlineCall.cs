using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Tasks.Inline;

/// <summary>A call that gives an operator delegates in place of closures, for the generator and the analyzers alike.</summary>
internal sealed class InlineCall
{
    private InlineCall(
        InvocationExpressionSyntax syntax, IInvocationOperation call, SemanticModel model, bool entersGenerics,
        CancellationToken cancellationToken)
    {
        Syntax = syntax;
        Operator = call.TargetMethod;
        Model = model;
        Home = new InlineHome(model.GetEnclosingSymbol(syntax.SpanStart, cancellationToken)!, model.Compilation, entersGenerics);
        var arguments = call.Arguments.OrderBy(argument => argument.Parameter!.Ordinal).ToList();
        Captures = arguments.Find(argument => Operators.IsCaptures(argument.Parameter!))?.Value;
        Tasks =
        [
            .. arguments.Where(argument => Operators.IsDelegate(argument.Parameter!))
                .Select(argument => new InlineTask(this, argument, cancellationToken)),
        ];
    }

    public InvocationExpressionSyntax Syntax { get; }

    public IMethodSymbol Operator { get; }

    public SemanticModel Model { get; }

    public InlineHome Home { get; }

    /// <summary>The argument that declares the captures, if there is one.</summary>
    public IOperation? Captures { get; }

    /// <summary>One for each delegate: <c>AggregateAsync</c> has two.</summary>
    public IReadOnlyList<InlineTask> Tasks { get; }

    /// <summary>Whether the generator can write the tasks, and so intercepts the call.</summary>
    public bool CanRun => Tasks.All(task => task.Problem is null)
        && !Tasks.Any(task => task.Syntax.GetDiagnostics().Any(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error))
        && !Operator.Parameters.SelectMany(parameter => parameter.Type.Parts()).Any(part => part is IErrorTypeSymbol);

    /// <summary>Null for any other call, and for one that does not compile.</summary>
    public static InlineCall? At(InvocationExpressionSyntax syntax, SemanticModel model, CancellationToken cancellationToken) =>
        Operators.NameIn(syntax) is not null
        && model.GetSymbolInfo(syntax, cancellationToken).Symbol is IMethodSymbol called && called.TakesDelegates()
        && model.GetOperation(syntax, cancellationToken) is IInvocationOperation call
        && model.GetEnclosingSymbol(syntax.SpanStart, cancellationToken)?.ContainingType is not null
            ? Place(syntax, call, model, cancellationToken)
            : null;

    /// <summary>Whether an argument is a lambda or names a method, which is known even while the call does not bind.</summary>
    public static bool HasFunction(InvocationExpressionSyntax syntax, SemanticModel model, CancellationToken cancellationToken) =>
        syntax.ArgumentList.Arguments.Any(argument => IsFunction(argument.Expression, model, cancellationToken));

    public static bool IsFunction(ExpressionSyntax argument, SemanticModel model, CancellationToken cancellationToken) =>
        WithoutParentheses(argument) switch
        {
            AnonymousFunctionExpressionSyntax => true,
            SimpleNameSyntax name => model.LookupSymbols(name.SpanStart, name: name.Identifier.ValueText).OfType<IMethodSymbol>().Any(),
            MemberAccessExpressionSyntax member => MethodIn(member, model, cancellationToken) is not null,
            _ => false,
        };

    /// <summary>The method that a method group means, also while overload resolution fails.</summary>
    public static IMethodSymbol? MethodIn(ExpressionSyntax expression, SemanticModel model, CancellationToken cancellationToken) =>
        expression is SimpleNameSyntax or MemberAccessExpressionSyntax && model.GetSymbolInfo(expression, cancellationToken) is var info
            ? (info.Symbol ?? info.CandidateSymbols.FirstOrDefault()) as IMethodSymbol
            : null;

    public static ExpressionSyntax WithoutParentheses(ExpressionSyntax expression) =>
        expression is ParenthesizedExpressionSyntax parenthesized ? WithoutParentheses(parenthesized.Expression) : expression;

    // A copy stays outside a generic type while it can, since it is then one task for all the type's arguments.
    private static InlineCall Place(
        InvocationExpressionSyntax syntax, IInvocationOperation call, SemanticModel model, CancellationToken cancellationToken)
    {
        var outside = new InlineCall(syntax, call, model, entersGenerics: false, cancellationToken);
        return outside.Home.Closed is [{ Arity: > 0 }, ..] && outside.Tasks.Any(task => InlineProblems.FindHidden(task) is not null)
            ? new InlineCall(syntax, call, model, entersGenerics: true, cancellationToken)
            : outside;
    }
}
