using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;
using SafeTasks.Generator.Parsing;

namespace SafeTasks.Generator.Analyzers.HiddenCaptures;

/// <summary>SAFE105: a delegate's closure is whatever the compiler made of it, and cannot ship.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
internal sealed class DelegateArgumentAnalyzer : DiagnosticAnalyzer
{
    public const string Id = "SAFE105";

    private static readonly DiagnosticDescriptor Descriptor = Rule.Error(
        Id, "An operator takes a declared task, not a delegate", "'{0}' cannot ship {1}. {2}");

    private static readonly string[] OperatorTypes = [$"{KnownTypes.Dataset}`1", KnownTypes.Engine, "SafeTasks.PairDatasetExtensions"];

    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics => [Descriptor];

    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.RegisterCompilationStartAction(start =>
        {
            // Only calls with an operator's name are ever bound.
            var runtime = start.Compilation.SourceModule.ReferencedAssemblySymbols
                .FirstOrDefault(assembly => assembly.Name == KnownTypes.RuntimeAssembly);
            var operators = OperatorTypes.Select(name => runtime?.GetTypeByMetadataName(name)).OfType<INamedTypeSymbol>()
                .SelectMany(type => type.GetMembers().OfType<IMethodSymbol>())
                .Where(method => method.Parameters.Any(parameter => IsDelegate(parameter.Type)))
                .ToLookup(method => method.Name, method => method.ContainingType);
            start.RegisterSyntaxNodeAction(call => Analyze(call, operators), SyntaxKind.InvocationExpression);
        });
    }

    /// <summary>The method that a method group means, also while overload resolution fails.</summary>
    public static IMethodSymbol? MethodIn(ExpressionSyntax expression, SemanticModel model, CancellationToken cancellationToken) =>
        expression is SimpleNameSyntax or MemberAccessExpressionSyntax && model.GetSymbolInfo(expression, cancellationToken) is var info
            ? (info.Symbol ?? info.CandidateSymbols.FirstOrDefault()) as IMethodSymbol
            : null;

    private static void Analyze(SyntaxNodeAnalysisContext context, ILookup<string, INamedTypeSymbol> operators)
    {
        var (call, model) = ((InvocationExpressionSyntax)context.Node, context.SemanticModel);
        var name = ((call.Expression as MemberAccessExpressionSyntax)?.Name ?? (call.Expression as MemberBindingExpressionSyntax)?.Name
            ?? call.Expression as SimpleNameSyntax)?.Identifier.ValueText;
        if (name is null || !operators.Contains(name))
            return;

        foreach (var argument in call.ArgumentList.Arguments.Select(argument => argument.Expression))
        {
            if (Describe(argument, model, context.CancellationToken) is var (what, remedy)
                && Candidates(call, model, context.CancellationToken).Any(
                    method => operators[name].Contains(method.ContainingType?.OriginalDefinition, SymbolEqualityComparer.Default)))
            {
                context.ReportDiagnostic(Diagnostic.Create(Descriptor, argument.GetLocation(), name, what, remedy));
            }
        }
    }

    private static ImmutableArray<ISymbol> Candidates(
        InvocationExpressionSyntax call, SemanticModel model, CancellationToken cancellationToken) =>
        model.GetSymbolInfo(call, cancellationToken).Symbol is { } bound
            ? [bound]
            : model.GetMemberGroup(call.Expression, cancellationToken);

    private static (string What, string Remedy)? Describe(
        ExpressionSyntax argument, SemanticModel model, CancellationToken cancellationToken)
    {
        const string Declare =
            "Declare a [DistributedTask] method with a [Capture] parameter for each value that it needs, and pass its closure.";
        while (argument is ParenthesizedExpressionSyntax parenthesized)
            argument = parenthesized.Expression;

        if (argument is AnonymousFunctionExpressionSyntax)
            return ($"a lambda{Describe(DelegateCaptures.Of(argument, model, cancellationToken))}", Declare);
        if (MethodIn(argument, model, cancellationToken) is { } method)
        {
            return ($"the method group '{method.Name}'{Describe(DelegateCaptures.Of(argument, model, cancellationToken))}",
                method.IsTask() ? $"It is a task, so pass its closure: new {method.Name}Closure(...)." : Declare);
        }

        // A choice between lambdas has no type of its own.
        var type = model.GetTypeInfo(argument, cancellationToken);
        return IsDelegate(type.Type ?? type.ConvertedType)
            ? ("a delegate, which may have captured anything", Declare)
            : null;
    }

    private static string Describe(DelegateCaptures captures)
    {
        var parts = captures.Variables.Where(variable => variable is not ILocalSymbol { IsConst: true }).Select(v => $"'{v.Name}'")
            .ToList();
        if (captures.InstanceUses.Count > 0)
        {
            var members = captures.InstanceUses.Select(use => use.Member).OfType<ISymbol>().Select(member => $"'{member.Name}'").Distinct()
                .ToList();
            parts.Add(members.Count == 0 ? "the whole of 'this'" : $"the whole of 'this' (for {string.Join(", ", members)})");
        }

        return parts switch
        {
            [] => "",
            [var only] => $", which would capture {only}",
            _ => $", which would capture {string.Join(", ", parts.Take(parts.Count - 1))} and {parts[^1]}",
        };
    }

    private static bool IsDelegate(ITypeSymbol? type) =>
        type is { TypeKind: TypeKind.Delegate } or { SpecialType: SpecialType.System_Delegate };
}
