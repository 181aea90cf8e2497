using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Analyzers;
using SafeTasks.Generator.Emit;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Parsing;
using SafeTasks.Generator.Parsing.Naming;
using SafeTasks.Generator.Parsing.Tasks;
using SafeTasks.Generator.Parsing.Types;

namespace SafeTasks.Generator;

/// <summary>Writes the closure record, formatters and catalog entry of every <c>[DistributedTask]</c>.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class TaskGenerator : IIncrementalGenerator
{
    // The generator reports this one itself: a build stops before its analyzers run when a partial method lacks its other half.
    internal static readonly DiagnosticDescriptor LanguageTooOld = Rule.Error("SAFE010", "The language version is too old",
        "SafeTasks generates C# 12, and this project compiles as C# {0}. Remove LangVersion from the project, or raise it to 12.");

    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        var tasks = context.SyntaxProvider.ForAttributeWithMetadataName(
            KnownTypes.DistributedTask,
            static (node, _) => node is MethodDeclarationSyntax && IsRecentEnough(node),
            static (target, _) => TaskModelBuilder.Build(
                (IMethodSymbol)target.TargetSymbol, (MethodDeclarationSyntax)target.TargetNode, target.SemanticModel));
        var shippables = context.SyntaxProvider.ForAttributeWithMetadataName(
            KnownTypes.Shippable,
            static (node, _) => node is TypeDeclarationSyntax && IsRecentEnough(node),
            static (target, _) => PublishedModelBuilder.Build((INamedTypeSymbol)target.TargetSymbol, target.SemanticModel.Compilation));
        var all = tasks.Collect().Combine(shippables.Collect())
            .Select(static (pair, _) => pair.Left.Concat(pair.Right).OfType<Contribution>().ToList());

        context.RegisterSourceOutput(
            tasks.Select(static (part, _) => part?.Task).WithTrackingName("Tasks"),
            static (output, task) =>
            {
                if (task is not null)
                    output.AddSource(task.File.HintName, TaskEmitter.Print(task));
            });

        context.RegisterSourceOutput(
            all.SelectMany(static (parts, _) => InBuckets(parts.SelectMany(part => part.Formatters))).WithTrackingName("Formatters"),
            static (output, bucket) =>
            {
                foreach (var formatter in bucket)
                    output.AddSource(formatter.File.HintName, FormatterEmitter.Print(formatter));
            });

        context.RegisterSourceOutput(
            context.SyntaxProvider.ForAttributeWithMetadataName(
                KnownTypes.DistributedTask,
                static (node, _) => !IsRecentEnough(node),
                static (target, _) => VersionOf(target.TargetNode)).Collect(),
            static (output, versions) =>
            {
                if (!versions.IsEmpty)
                    output.ReportDiagnostic(Diagnostic.Create(LanguageTooOld, Location.None, versions[0].ToDisplayString()));
            });

        var assembly = context.CompilationProvider.Select(static (compilation, _) => FormatterSite.AssemblyName(compilation));
        context.RegisterSourceOutput(
            all.Select(static (parts, _) => Distinct(parts.Select(part => part.Entry))).Combine(assembly).WithTrackingName("Catalog"),
            static (output, catalog) =>
            {
                if (catalog.Left.Count > 0)
                    output.AddSource("Catalog.g.cs", CatalogEmitter.PrintTasks(catalog.Right, catalog.Left));
            });

        context.RegisterSourceOutput(
            all.Select(static (parts, _) => Distinct(parts.Select(part => part.Published))).WithTrackingName("ShippableTypes"),
            static (output, types) =>
            {
                if (types.Count > 0)
                    output.AddSource("ShippableTypes.g.cs", CatalogEmitter.PrintTypes(types));
            });
    }

    private static LanguageVersion VersionOf(SyntaxNode node) => ((CSharpParseOptions)node.SyntaxTree.Options).LanguageVersion;

    private static bool IsRecentEnough(SyntaxNode node) => VersionOf(node) >= LanguageVersion.CSharp12;

    // Roslyn caches the items of a list by position, so a new formatter would displace, and regenerate, all after it.
    private static IEnumerable<EquatableArray<FormatterModel>> InBuckets(IEnumerable<FormatterModel> formatters)
    {
        const int Buckets = 128;
        var byBucket = formatters.GroupBy(formatter => formatter.File.HintName, StringComparer.OrdinalIgnoreCase)
            .ToLookup(sameFile => (int)(Identifiers.HashCodeOf(sameFile.Key) % Buckets), sameFile => sameFile.First());
        return Enumerable.Range(0, byBucket.Count == 0 ? 0 : Buckets)
            .Select(bucket => new EquatableArray<FormatterModel>([.. byBucket[bucket]]));
    }

    private static EquatableArray<T> Distinct<T>(IEnumerable<T?> models) => [.. models.OfType<T>().Distinct()];
}
