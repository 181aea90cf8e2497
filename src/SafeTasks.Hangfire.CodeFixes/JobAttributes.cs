using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;
using SafeTasks.Hangfire.Analyzers;

namespace SafeTasks.Hangfire.CodeFixes;

/// <summary>Finds the attributes that Hangfire applies to a plain call, so that its task can have the same.</summary>
internal static class JobAttributes
{
    private const string PlainDisplayName = "System.ComponentModel.DisplayNameAttribute";

    private static readonly string[] Formatting = [HangfireTypes.Queue, HangfireTypes.Lock, HangfireTypes.DisplayName, PlainDisplayName];

    /// <summary>Null if they would not mean the same on a task.</summary>
    public static List<JobAttribute>? Of(PlainCall call, JobTarget target, IReadOnlyList<TaskParameter> arguments)
    {
        var ofType = Inherited(target.Type.SelfAndBases()).Where(IsFilter).ToList();
        var ofMethod = On(JobTarget.Versions(target.Method));

        // The client of Enqueue<T> sees only the method that the lambda names, and for an override that is its first declaration.
        if (call.NamedType is not null && !On([JobTarget.Versions(call.Job.TargetMethod).Last()]).SequenceEqual(ofMethod))
            return null;

        // Of two filters of one kind the method's counts, unless an order says otherwise.
        var replaced = ofType.Where(general => ofMethod.Exists(general.IsReplacedBy)).ToList();
        if (replaced.Count > 0 && replaced.Concat(ofMethod).Any(filter => filter.NamedArguments.Any(argument => argument.Key == "Order")))
            return null;

        var ported = ofType.Except(replaced).Concat(ofMethod).Select(attribute => Port(attribute, arguments)).ToList();
        return ported.Contains(null) ? null : [.. ported.OfType<JobAttribute>()];
    }

    /// <summary>The <c>[FromResult]</c> or the like of one of the method's parameters.</summary>
    public static JobAttribute? SourceOf(IParameterSymbol parameter, IMethodSymbol method) =>
        Inherited(JobTarget.Versions(method).Select(version => version.Parameters[parameter.Ordinal]))
            .Where(mark => mark.AttributeClass?.IsOrInherits(HangfireTypes.FromParameter) == true)
            .Select(mark => new JobAttribute(mark)).FirstOrDefault();

    private static List<AttributeData> On(IEnumerable<IMethodSymbol> versions) =>
        [.. Inherited(versions).Where(attribute => IsFilter(attribute) || IsFormatting(attribute))];

    /// <summary>What reflection gives for the first of the symbols, which inherits from the others.</summary>
    private static List<AttributeData> Inherited(IEnumerable<ISymbol> symbols)
    {
        var found = symbols.First().GetAttributes().ToList();
        foreach (var attribute in symbols.Skip(1).SelectMany(symbol => symbol.GetAttributes()))
        {
            if (Usage(attribute, "Inherited") != false && !found.Exists(attribute.IsReplacedBy))
                found.Add(attribute);
        }

        return found;
    }

    private static bool IsReplacedBy(this AttributeData attribute, AttributeData other) =>
        attribute.AttributeClass.IsSameAs(other.AttributeClass) && Usage(attribute, "AllowMultiple") != true;

    private static bool IsFilter(AttributeData attribute) => attribute.AttributeClass?.IsOrInherits(HangfireTypes.Filter) == true;

    private static bool IsFormatting(AttributeData attribute) => attribute.AttributeClass is { } type && Formatting.Any(type.IsOrInherits);

    private static AttributeData? UsageOf(AttributeData attribute) => attribute.AttributeClass?.SelfAndBases()
        .Select(type => type.FindAttribute("System.AttributeUsageAttribute")).FirstOrDefault(usage => usage is not null);

    private static bool? Usage(AttributeData attribute, string name) =>
        UsageOf(attribute)?.NamedArguments.FirstOrDefault(argument => argument.Key == name).Value.Value as bool?;

    /// <summary>The attribute with each <c>{0}</c> turned into its capture's name, or null if it cannot go on a task.</summary>
    private static JobAttribute? Port(AttributeData attribute, IReadOnlyList<TaskParameter> arguments)
    {
        if (UsageOf(attribute)?.ConstructorArguments is [{ Value: int targets }] && (targets & (int)AttributeTargets.Method) == 0)
            return null;
        if (!IsFormatting(attribute))
            return new(attribute);

        // A lock without a name is named after the job's method, so the task would get another, and overlap with the plain jobs.
        // The text of a subclass, or one from a resource file, is out of sight.
        if (!Formatting.Any(attribute.AttributeClass.Is)
            || attribute.NamedArguments.Any(argument => argument.Key == "ResourceType")
            || attribute.ConstructorArguments is not [{ Value: string template }, ..]
            || string.IsNullOrWhiteSpace(template))
        {
            return null;
        }

        string? NameOf(Placeholder placeholder) =>
            int.TryParse(placeholder.Name, out var index) && arguments.ElementAtOrDefault(index) is { Role: TaskRole.Capture } capture
                ? capture.Name
                : null;

        return Placeholder.In(template).Any(placeholder => NameOf(placeholder) is null)
            ? null
            : new(attribute) { Template = Placeholder.Replace(template, placeholder => placeholder.For(NameOf(placeholder)!)) };
    }
}
