using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Hangfire.Analyzers;

/// <summary>Facts about filter attributes other than Hangfire's own, which may fill a text from a job's arguments as those do.</summary>
internal static class OwnFilters
{
    public static IEnumerable<string> TextsOf(AttributeData attribute) =>
        attribute.AttributeClass?.SelfAndBases().Any(type => type.Is(HangfireTypes.Filter)) == true
            ? attribute.ConstructorArguments.Concat(attribute.NamedArguments.Select(argument => argument.Value))
                .SelectMany(constant => constant.Kind != TypedConstantKind.Array ? [constant] : constant.IsNull ? [] : constant.Values)
                .Select(constant => constant.Kind == TypedConstantKind.Primitive ? constant.Value : null)
                .OfType<string>()
            : [];

    /// <summary>False if all the filter's source is at hand, and it neither reads a job's arguments nor hands the job on.</summary>
    public static bool MayReadArguments(INamedTypeSymbol filter) => filter.SelfAndBases()
        .TakeWhile(type => !type.Is(HangfireTypes.Filter))
        .Any(type => type.DeclaringSyntaxReferences.IsEmpty || type.DeclaringSyntaxReferences
            .SelectMany(reference => reference.GetSyntax().DescendantNodes().OfType<IdentifierNameSyntax>())
            .Any(ReachesArguments));

    // These are the names of Hangfire's members.
    private static bool ReachesArguments(IdentifierNameSyntax name) => name.Identifier.ValueText switch
    {
        "Args" or "Arguments" => true,
        "Job" => name.Parent is not MemberAccessExpressionSyntax { Parent: MemberAccessExpressionSyntax },
        _ => false,
    };
}
