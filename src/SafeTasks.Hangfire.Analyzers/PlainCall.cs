using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Hangfire.Analyzers;

/// <summary>A call that gives Hangfire a lambda, such as <c>jobs.Enqueue(() => mailer.Send(7))</c>.</summary>
/// <param name="Api">The call of Hangfire.</param>
/// <param name="Lambda">Its lambda.</param>
/// <param name="Job">The call inside the lambda, which the server makes later.</param>
internal sealed record PlainCall(IInvocationOperation Api, IAnonymousFunctionOperation Lambda, IInvocationOperation Job)
{
    public const string LambdaParameter = "methodCall";

    /// <summary>The <c>T</c> of <c>Enqueue&lt;T&gt;</c>, or null.</summary>
    public ITypeSymbol? NamedType => Api.TargetMethod.TypeArguments.FirstOrDefault();

    /// <summary>The object that the method is called on, which Hangfire replaces. Null if it is static or called on <c>T</c>.</summary>
    public IOperation? Instance =>
        Job.Instance?.WithoutConversions() is { } instance && !Lambda.Symbol.Parameters.Any(instance.Referenced().IsSameAs)
            ? instance
            : null;

    /// <summary>The arguments that Hangfire stores as JSON.</summary>
    public IEnumerable<IArgumentOperation> StoredArguments =>
        Job.Arguments.Where(argument => argument.Parameter is { } parameter && !HangfireTypes.IsSupplied(parameter.Type));

    public static PlainCall? Of(IOperation? operation)
    {
        if (operation is not IInvocationOperation api || !HangfireTypes.MakesJobs(api.TargetMethod.ContainingType))
            return null;

        var value = api.Arguments.FirstOrDefault(argument => argument.Parameter?.Name == LambdaParameter)?.Value;
        var lambda = value?.WithoutConversions() is IDelegateCreationOperation creation ? creation.Target : value?.WithoutConversions();
        if (lambda is not IAnonymousFunctionOperation function)
            return null;

        var body = function.Body.Operations.FirstOrDefault() switch
        {
            IExpressionStatementOperation statement => statement.Operation,
            IReturnOperation result => result.ReturnedValue,
            _ => null,
        };
        return body?.WithoutConversions() is IInvocationOperation job ? new(api, function, job) : null;
    }

    public static bool IsNull(IOperation value) =>
        value.WithoutConversions() is IDefaultValueOperation or { ConstantValue: { HasValue: true, Value: null } };
}
