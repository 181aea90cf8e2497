using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;

namespace SafeTasks.Generator.Analyzers.Declarations;

/// <summary>What is wrong with the use of a closure, and what a code fix can do about it.</summary>
/// <param name="Message">The whole message.</param>
internal sealed record Misuse(string Message)
{
    /// <summary>The operator that the closure does fit, if it can take the place of the one that is called.</summary>
    public string? Operator { get; init; }

    /// <summary>The full name of the attribute that <see cref="Unmarked"/> lack.</summary>
    public string? Mark { get; init; }

    public IReadOnlyList<IParameterSymbol> Unmarked { get; init; } = [];
}

/// <summary>SAFE011: says why a closure cannot be made or passed, where the compiler only lists types.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
internal sealed class ClosureUseAnalyzer : DiagnosticAnalyzer
{
    public const string Id = "SAFE011";

    private static readonly DiagnosticDescriptor Descriptor = Rule.Error(Id, "The closure does not fit its use", "{0}");

    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics => [Descriptor];

    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.RegisterOperationAction(Analyze, OperationKind.Invalid);
    }

    private static void Analyze(OperationAnalysisContext context)
    {
        if (context.Operation is not { IsImplicit: false, SemanticModel: { } model })
            return;

        if (context.Operation.Syntax is BaseObjectCreationExpressionSyntax creation)
        {
            Report(context, creation, MissingCaptures.In(creation, model));
        }
        else if (context.Operation.Syntax is InvocationExpressionSyntax call)
        {
            // A closure that lacks a capture has the wrong shape because of that.
            foreach (var argument in call.ArgumentList.Arguments)
            {
                if (argument.Expression is not BaseObjectCreationExpressionSyntax made || MissingCaptures.In(made, model) is null)
                    Report(context, argument.Expression, ClosureFit.Check(call, argument, model));
            }
        }
    }

    private static void Report(OperationAnalysisContext context, SyntaxNode at, Misuse? misuse)
    {
        if (misuse is null)
            return;

        var declarations = misuse.Unmarked.SelectMany(parameter => parameter.Locations)
            .Where(location => location.SourceTree is { } tree && context.Compilation.ContainsSyntaxTree(tree));
        var properties = ImmutableDictionary<string, string?>.Empty
            .Add(nameof(Misuse.Operator), misuse.Operator)
            .Add(nameof(Misuse.Mark), misuse.Mark);
        context.ReportDiagnostic(Diagnostic.Create(Descriptor, at.GetLocation(), declarations, properties, misuse.Message));
    }
}
