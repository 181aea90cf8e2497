using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.FindSymbols;
using SafeTasks.Generator.Symbols;
using SafeTasks.Hangfire.Analyzers;

namespace SafeTasks.Hangfire.CodeFixes;

/// <summary>Finds the attributes that Hangfire applies to a plain call, so that its task can have the same.</summary>
internal static class JobAttributes
{
    private const string PlainDisplayName = "System.ComponentModel.DisplayNameAttribute";

    /// <summary>Null if they are not certain, or would not mean the same on a task.</summary>
    public static async Task<List<JobAttribute>?> OfAsync(
        PlainCall call, INamedTypeSymbol owner, Solution solution, CancellationToken cancellationToken)
    {
        var method = call.Job.TargetMethod;
        var isOfObject = call.NamedType is null && !method.IsStatic;
        var declared = On(owner, isOfObject ? ImplementationIn(owner, method) : method);
        if (isOfObject && owner.IsAbstract)
        {
            // Given an object, Hangfire reads the attributes of its class. Classes without any are taken for test doubles.
            var classes = await ClassesOfAsync(owner, solution, cancellationToken).ConfigureAwait(false);
            var choices = classes.Select(type => On(type, ImplementationIn(type, method))).Where(found => found.Count > 0).ToList();
            if (choices.Select(found => string.Join(", ", found)).Distinct().Count() > 1)
                return null;

            var ofClass = choices.FirstOrDefault() ?? [];
            declared = [.. declared.Where(general => ofClass.TrueForAll(general.IsOtherKind)), .. ofClass];
        }

        var ported = declared.Select(attribute => Port(attribute, method)).ToList();
        return ported.Contains(null) ? null : [.. ported.OfType<JobAttribute>()];
    }

    /// <summary>The classes in the solution that an object of an abstract type can have.</summary>
    public static async Task<List<INamedTypeSymbol>> ClassesOfAsync(INamedTypeSymbol type, Solution solution, CancellationToken token)
    {
        var search = type.TypeKind == TypeKind.Interface
            ? SymbolFinder.FindImplementationsAsync(type, solution, transitive: true, cancellationToken: token)
            : SymbolFinder.FindDerivedClassesAsync(type, solution, transitive: true, cancellationToken: token);
        return [.. (await search.ConfigureAwait(false)).Where(found => !found.IsAbstract)];
    }

    private static bool IsOtherKind(this AttributeData attribute, AttributeData other) =>
        attribute.AttributeClass?.DottedName() != other.AttributeClass?.DottedName();

    // By name and parameters, as Hangfire does. The class may belong to another project's compilation.
    private static IMethodSymbol ImplementationIn(INamedTypeSymbol type, IMethodSymbol method) =>
        type.SelfAndBases().SelectMany(part => part.GetMembers(method.Name)).OfType<IMethodSymbol>().FirstOrDefault(candidate =>
            candidate.Parameters.Select(p => p.Type.Name).SequenceEqual(method.ConstructedFrom.Parameters.Select(p => p.Type.Name)))
                ?? method;

    /// <summary>From the most general place to the most particular: base classes, the type, overridden methods, the method.</summary>
    private static List<AttributeData> On(INamedTypeSymbol type, IMethodSymbol method)
    {
        var methods = new List<IMethodSymbol>();
        for (var version = method; version is not null; version = version.OverriddenMethod)
            methods.Insert(0, version);

        var ofTypes = type.SelfAndBases().Reverse().SelectMany(part => AppliedFrom(part, isOwn: part.IsSameAs(type))).Where(IsFilter);
        var ofMethods = methods.SelectMany(part => AppliedFrom(part, isOwn: part.IsSameAs(method)))
            .Where(attribute => IsFilter(attribute) || IsDisplayName(attribute));
        return Nearest([.. ofTypes, .. ofMethods]);
    }

    private static IEnumerable<AttributeData> AppliedFrom(ISymbol symbol, bool isOwn) =>
        symbol.GetAttributes().Where(attribute => isOwn || Usage(attribute, "Inherited") != false);

    private static List<AttributeData> Nearest(List<AttributeData> attributes) =>
    [
        .. attributes.Where((attribute, i) =>
            Usage(attribute, "AllowMultiple") == true || attributes.Skip(i + 1).All(attribute.IsOtherKind)),
    ];

    private static bool IsFilter(AttributeData attribute) => attribute.AttributeClass?.IsOrInherits(HangfireTypes.Filter) == true;

    private static bool IsDisplayName(AttributeData attribute) =>
        attribute.AttributeClass is { } type && (type.IsOrInherits(HangfireTypes.DisplayName) || type.Is(PlainDisplayName));

    private static AttributeData? UsageOf(AttributeData attribute) => attribute.AttributeClass?.SelfAndBases()
        .Select(type => type.FindAttribute("System.AttributeUsageAttribute")).FirstOrDefault(usage => usage is not null);

    private static bool? Usage(AttributeData attribute, string name) =>
        UsageOf(attribute)?.NamedArguments.FirstOrDefault(argument => argument.Key == name).Value.Value as bool?;

    /// <summary>The attribute with each <c>{0}</c> turned into its parameter's name, or null if it cannot go on a task.</summary>
    private static JobAttribute? Port(AttributeData attribute, IMethodSymbol method)
    {
        if (UsageOf(attribute)?.ConstructorArguments is [{ Value: int targets }] && (targets & (int)AttributeTargets.Method) == 0)
            return null;

        var template = HangfireTypes.TemplateOf(attribute)
            ?? (attribute.AttributeClass.Is(PlainDisplayName) ? attribute.ConstructorArguments.FirstOrDefault().Value as string : null);
        if (template is null)
        {
            // Another filter that formats the job's arguments would get the task's id in their place.
            var texts = JobAttribute.ConstantsOf(attribute).Select(constant => constant.Value).OfType<string>();
            return texts.SelectMany(Placeholder.In).Any(placeholder => placeholder.IsNumber) ? null : new(attribute);
        }

        string? NameOf(Placeholder placeholder) =>
            int.TryParse(placeholder.Name, out var index) && method.Parameters.ElementAtOrDefault(index) is { } parameter
            && !HangfireTypes.IsSupplied(parameter.Type)
                ? parameter.Name
                : null;

        return Placeholder.In(template).Any(placeholder => NameOf(placeholder) is null)
            ? null
            : new(attribute) { Template = Placeholder.Replace(template, placeholder => placeholder.For(NameOf(placeholder)!)) };
    }
}
