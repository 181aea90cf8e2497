using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;
using SafeTasks.Hangfire.Analyzers.Wrappers;

namespace SafeTasks.Hangfire.Analyzers;

/// <summary>The types of Hangfire that the rules and their fix know by name.</summary>
internal static class HangfireTypes
{
    public const string BackgroundJob = "Hangfire.BackgroundJob";
    public const string RecurringJob = "Hangfire.RecurringJob";
    public const string Job = "Hangfire.Common.Job";
    public const string Filter = "Hangfire.Common.JobFilterAttribute";
    public const string Queue = "Hangfire.QueueAttribute";
    public const string Lock = "Hangfire.DisableConcurrentExecutionAttribute";
    public const string DisplayName = "Hangfire.JobDisplayNameAttribute";
    public const string FromParameter = "Hangfire.FromParameterAttribute";
    public const string Expression = "System.Linq.Expressions.Expression";
    public const string Wrapper = "SafeTasks.HangfireWrapperAttribute";

    private const string ClientExtensions = "Hangfire.BackgroundJobClientExtensions";

    /// <summary>Whether the project has the package SafeTasks.Hangfire, without which no rule here applies.</summary>
    public static bool AreInUse(Compilation compilation) =>
        compilation.ReferencedAssemblyNames.Any(assembly => assembly.Name == "SafeTasks.Hangfire");

    public static bool Declare(ISymbol symbol) =>
        symbol.ContainingAssembly?.Name is "Hangfire.Core" or "Hangfire.NetCore" or "Hangfire.AspNetCore";

    public static bool MakesJobs(INamedTypeSymbol type) => UseBy(type.DottedName()) != JobUse.None;

    /// <summary>What the methods of the type with this full name make of a lambda.</summary>
    public static JobUse UseBy(string type) => type switch
    {
        BackgroundJob or ClientExtensions => JobUse.Once,
        RecurringJob or "Hangfire.RecurringJobManagerExtensions" or Job => JobUse.MayRecur,
        _ => JobUse.None,
    };

    /// <summary>Whether a <c>Job</c> that is given to the type runs once.</summary>
    public static bool IsClient(string type) =>
        type is "Hangfire.IBackgroundJobClient" or "Hangfire.IBackgroundJobClientV2" or "Hangfire.BackgroundJobClient" or ClientExtensions;

    /// <summary>Whether the server passes its own object for a parameter of this type, whatever the call gave.</summary>
    public static bool IsSupplied(ITypeSymbol type) =>
        type.Is(KnownTypes.CancellationToken) || type.Is("Hangfire.Server.PerformContext") || type.Is("Hangfire.IJobCancellationToken");

    /// <summary>The format string of an attribute whose placeholders may name captures.</summary>
    public static string? TemplateOf(AttributeData attribute) =>
        (attribute.AttributeClass.Is(Queue) || attribute.AttributeClass.Is(Lock) || attribute.AttributeClass.Is(DisplayName))
        && attribute.NamedArguments.All(argument => argument.Key != "ResourceType")
        && attribute.ConstructorArguments is [{ Kind: TypedConstantKind.Primitive, Value: string template }, ..]
            ? template
            : null;
}
