using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Hangfire.Analyzers.Exact;

/// <summary>Finds the filter providers that are given to Hangfire without the filters that exact arguments need.</summary>
internal static class FilterProviders
{
    private const string Provider = "Hangfire.Common.IJobFilterProvider";

    private static readonly string[] Sources =
        ["Hangfire.GlobalJobFilters", "Hangfire.Common.JobFilterProviders", "SafeTasks.ExactJobArgumentsExtensions"];

    private static readonly string[] Takers =
        ["Hangfire.BackgroundJobClient", "Hangfire.Client.BackgroundJobFactory", "Hangfire.Server.BackgroundJobPerformer"];

    public static void Register(CompilationStartAnalysisContext start)
    {
        if (ExactCall.AreOnIn(start.Compilation.Assembly) || ExactCall.MarkedReferencesOf(start.Compilation).Any())
            start.RegisterOperationAction(Analyze, OperationKind.SimpleAssignment, OperationKind.Argument, OperationKind.Invocation);
    }

    private static void Analyze(OperationAnalysisContext context)
    {
        if (ProviderIn(context.Operation) is { } provider && !provider.IsNull() && !HasFilters(provider, context.Compilation, []))
            context.ReportDiagnostic(Diagnostic.Create(PlainCallAnalyzer.LacksFilters, provider.Syntax.GetLocation()));
    }

    private static IOperation? ProviderIn(IOperation operation) => operation switch
    {
        IAssignmentOperation { Target: IPropertyReferenceOperation { Property: var property } } assignment
            when property.Type.Is(Provider) && property.ContainingType.Is("Hangfire.BackgroundJobServerOptions") => assignment.Value,
        IArgumentOperation { Parent: IObjectCreationOperation { Type: var made }, Parameter: { } parameter } argument
            when parameter.Type.Is(Provider) && Takers.Any(made.Is) => argument.Value,
        IInvocationOperation { TargetMethod: { TypeArguments: [var service, ..] } method }
            when service.Is(Provider) && (method.Name.StartsWith("Add", StringComparison.Ordinal)
                || method.Name.StartsWith("TryAdd", StringComparison.Ordinal) || method.ContainingType.Name == "ServiceDescriptor")
                && method.ContainingAssembly.Name == "Microsoft.Extensions.DependencyInjection.Abstractions" => operation,
        _ => null,
    };

    /// <summary>Whether the code that makes the provider names a source of the filters, or takes one that is judged elsewhere.</summary>
    private static bool HasFilters(IOperation root, Compilation compilation, List<ISymbol> seen) => root.DescendantsAndSelf().Any(part =>
        part switch
        {
            IInvocationOperation { TargetMethod: { ReturnType: var result, TypeArguments: [var asked] } }
                when result.Is(Provider) && asked.Is(Provider) => true,
            IParameterReferenceOperation { Type: var type } => type.Is(Provider),
            IInvocationOperation { TargetMethod: var method } =>
                method.TypeArguments.Prepend<ISymbol>(method).Any(used => Supplies(used, compilation, seen)),
            IObjectCreationOperation { Type: { } type } => Supplies(type, compilation, seen),
            ILocalReferenceOperation { Local: var local } when IsProvider(local.Type) && IsNew(local, seen) =>
                StatementsWith(local, part).Any(statement => HasFilters(statement, compilation, seen)),
            IMemberReferenceOperation { Member: var member } => Supplies(member, compilation, seen),
            _ => false,
        });

    private static bool Supplies(ISymbol symbol, Compilation compilation, List<ISymbol> seen) =>
        Sources.Any(symbol.ContainingType.Is)
        || (IsProvider(symbol as ITypeSymbol ?? (symbol as IMethodSymbol)?.ReturnType ?? symbol.ValueType()) && IsNew(symbol, seen)
            && (from reference in symbol.DeclaringSyntaxReferences
                where compilation.ContainsSyntaxTree(reference.SyntaxTree)
                let model = CompilationFacts.Of(compilation).Source.ModelOf(reference.SyntaxTree)
                from node in reference.GetSyntax().DescendantNodesAndSelf()
                select model.GetOperation(node)).Any(body => body is { Parent: null } && HasFilters(body, compilation, seen)));

    private static IEnumerable<IOperation> StatementsWith(ILocalSymbol local, IOperation use) => use.Ancestors().Last().Descendants()
        .Where(operation => operation is IInvocationOperation { Instance: { } instance } && instance.Referenced().IsSameAs(local))
        .Concat(use.ValuesGivenTo(local));

    private static bool IsProvider(ITypeSymbol? type) => type?.IsOrInherits(Provider) == true;

    private static bool IsNew(ISymbol symbol, List<ISymbol> seen)
    {
        var isNew = !seen.Exists(symbol.IsSameAs);
        seen.Add(symbol);
        return isNew;
    }
}
