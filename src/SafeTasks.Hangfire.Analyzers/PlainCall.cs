using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;
using SafeTasks.Hangfire.Analyzers.Wrappers;

namespace SafeTasks.Hangfire.Analyzers;

/// <summary>A call that gives Hangfire a lambda, such as <c>jobs.Enqueue(() => mailer.Send(7))</c>.</summary>
/// <param name="Api">The call of Hangfire, or of a method that hands the lambda on to it.</param>
/// <param name="Argument">The argument that holds the lambda, or a local that does.</param>
/// <param name="Lambda">The lambda.</param>
/// <param name="Job">The call inside the lambda, which the server makes later.</param>
/// <param name="MayRecur">False only if the job is known to be no recurring one.</param>
internal sealed record PlainCall(
    IInvocationOperation Api, IArgumentOperation Argument, IAnonymousFunctionOperation Lambda, IInvocationOperation Job, bool MayRecur)
{
    public const string LambdaParameter = "methodCall";

    /// <summary>Whether the lambda is written in a call of Hangfire's own.</summary>
    public bool IsDirect => HangfireTypes.MakesJobs(Api.TargetMethod.ContainingType) && Argument.Contains(Lambda.Syntax);

    /// <summary>The <c>T</c> of <c>Enqueue&lt;T&gt;</c>, or null.</summary>
    public ITypeSymbol? NamedType => Lambda.Symbol.Parameters.FirstOrDefault()?.Type;

    /// <summary>The object that the method is called on, which Hangfire replaces. Null if it is static or called on <c>T</c>.</summary>
    public IOperation? Instance =>
        Job.Instance?.WithoutConversions() is { } instance && !Lambda.Symbol.Parameters.Any(instance.Referenced().IsSameAs)
            ? instance
            : null;

    /// <summary>The arguments that Hangfire stores as JSON.</summary>
    public IEnumerable<IArgumentOperation> StoredArguments =>
        Job.Arguments.Where(argument => argument.Parameter is { } parameter && !HangfireTypes.IsSupplied(parameter.Type));

    /// <summary>A test on syntax alone, which every plain call passes and few other nodes do.</summary>
    public static bool MayBe(SyntaxNode node) =>
        node is InvocationExpressionSyntax call && call.ArgumentList.Arguments.Any(argument => MayHoldJob(argument.Expression));

    /// <summary>The first of <see cref="In"/>.</summary>
    public static PlainCall? Of(IOperation? operation) => In(operation).FirstOrDefault();

    /// <summary>The jobs that one call makes. A wrapper may take several lambdas.</summary>
    public static IEnumerable<PlainCall> In(IOperation? operation) =>
        operation is IInvocationOperation api && MayBe(api.Syntax) && !IsOnlyQuoted(api)
            ? api.Arguments.Select(argument => Of(api, argument)).OfType<PlainCall>()
            : [];

    public static bool IsNull(IOperation value) =>
        value.WithoutConversions() is IDefaultValueOperation or { ConstantValue: { HasValue: true, Value: null } };

    private static PlainCall? Of(IInvocationOperation api, IArgumentOperation argument)
    {
        if (argument.Value.ThroughLocals() is not IAnonymousFunctionOperation lambda || !IsJobShaped(lambda))
            return null;

        var body = lambda.Body.Operations.FirstOrDefault() switch
        {
            IExpressionStatementOperation statement => statement.Operation,
            IReturnOperation result => result.ReturnedValue,
            _ => null,
        };
        if (body?.WithoutConversions() is not IInvocationOperation job || argument.Parameter is not { } parameter)
            return null;

        var use = api.TargetMethod.ContainingType.Is(HangfireTypes.Job) && GoesOnlyToClient(api)
            ? JobUse.Once
            : WrapperIndex.Of(api.SemanticModel!.Compilation).UseOf(api.TargetMethod, parameter.Ordinal);
        return use == JobUse.None ? null : new(api, argument, lambda, job, MayRecur: use == JobUse.MayRecur);
    }

    private static bool MayHoldJob(ExpressionSyntax value) => value switch
    {
        LambdaExpressionSyntax lambda => lambda.ExpressionBody?.DescendantNodesAndSelf().OfType<InvocationExpressionSyntax>().Any() == true,
        ParenthesizedExpressionSyntax inner => MayHoldJob(inner.Expression),
        CastExpressionSyntax cast => MayHoldJob(cast.Expression),
        IdentifierNameSyntax name => LocalsAround(name).Any(local =>
            local.Identifier.ValueText == name.Identifier.ValueText && local.Initializer?.Value is LambdaExpressionSyntax),
        _ => false,
    };

    private static IEnumerable<VariableDeclaratorSyntax> LocalsAround(SyntaxNode node) => node.Ancestors()
        .Where(scope => scope is BlockSyntax or SwitchSectionSyntax or CompilationUnitSyntax)
        .SelectMany(scope => scope.ChildNodes())
        .Select(statement => (statement as GlobalStatementSyntax)?.Statement ?? statement)
        .OfType<LocalDeclarationStatementSyntax>()
        .SelectMany(statement => statement.Declaration.Variables);

    private static bool IsJobShaped(IAnonymousFunctionOperation lambda) =>
        IsExpressionTree(lambda)
        && lambda.Symbol is { Parameters.Length: <= 1 } signature
        && (signature.ReturnsVoid || signature.ReturnType.Is("System.Threading.Tasks.Task"));

    private static bool IsExpressionTree(IAnonymousFunctionOperation lambda) =>
        lambda.Parent is IConversionOperation { Type: { } type } && type.IsOrInherits(HangfireTypes.Expression);

    // As in mock.Verify(jobs => jobs.Enqueue(...)), which enqueues nothing.
    private static bool IsOnlyQuoted(IOperation call) => call.Ancestors().OfType<IAnonymousFunctionOperation>().Any(IsExpressionTree);

    /// <summary>Whether all that happens to a <c>Job</c> is that it is looked at, or given to Hangfire's client.</summary>
    private static bool GoesOnlyToClient(IOperation job) => job.Consumer() switch
    {
        IArgumentOperation { Parent: IInvocationOperation call } => HangfireTypes.IsClient(call.TargetMethod.ContainingType.DottedName()),
        IPropertyReferenceOperation => true,
        IVariableInitializerOperation { Parent: IVariableDeclaratorOperation { Symbol: var local } } =>
            job.Ancestors().Last().Evaluated().Where(use => use.Referenced().IsSameAs(local))
                .All(use => use.Consumer() is not IVariableInitializerOperation && GoesOnlyToClient(use)),
        _ => false,
    };
}
