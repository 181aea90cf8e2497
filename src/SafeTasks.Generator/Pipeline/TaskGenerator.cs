using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Analyzers.Declarations;
using SafeTasks.Generator.Columns;
using SafeTasks.Generator.Emit;
using SafeTasks.Generator.Lowering;
using SafeTasks.Generator.Lowering.Formatters;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator;

/// <summary>Writes the closure record, formatters and catalog entry of every declared and inline task.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class TaskGenerator : IIncrementalGenerator
{
    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        var tasks = context.SyntaxProvider.ForAttributeWithMetadataName(
            KnownTypes.DistributedTask,
            static (node, _) => node is MethodDeclarationSyntax && IsRecentEnough(node),
            static (target, _) => BuildDeclared(target));
        var declared = tasks.Select(static (part, _) => part?.Task).WithTrackingName("Tasks");
        var inline = FindInlineTasks(context, declared);
        var models = declared.Collect().Combine(inline)
            .Select(static (parts, _) => parts.Left.Concat(parts.Right.Select(part => part.Task)).OfType<TaskModel>().ToList());
        var shippables = context.SyntaxProvider.ForAttributeWithMetadataName(
            KnownTypes.Shippable,
            static (node, _) => node is TypeDeclarationSyntax && IsRecentEnough(node),
            static (target, _) => PublishedModelBuilder.Build((INamedTypeSymbol)target.TargetSymbol, target.SemanticModel.Compilation));
        var assembly = context.CompilationProvider.Select(static (compilation, _) => FormatterSite.AssemblyName(compilation));
        var written = tasks.Collect().Combine(shippables.Collect()).Combine(inline)
            .Select(static (parts, _) => parts.Left.Left.Concat(parts.Left.Right).Concat(parts.Right).OfType<Contribution>().ToList());
        var all = written.Combine(TaskUseFiles.Add(context, written, models, assembly))
            .Select(static (parts, _) => parts.Left.Concat(parts.Right).ToList());

        context.RegisterSourceOutput(
            declared,
            static (output, task) =>
            {
                if (task is not null)
                    output.AddSource(task.File.HintName, TaskEmitter.Print(task));
            });

        AddFiles(context, inline.Select(Each(part => part.Task)), task => task.File.HintName, TaskEmitter.Print);
        AddFiles(context, inline.Select(Each(part => part.Call)), call => call.HintName, InlineCallEmitter.Print);
        AddFiles(context, inline.Select(Each(part => part.Columns)), task => task.File.HintName, ColumnTaskEmitter.Print);
        AddFiles(
            context,
            all.Select(static (parts, _) => parts.SelectMany(part => part.Formatters)),
            formatter => formatter.File.HintName,
            FormatterEmitter.Print);

        context.RegisterSourceOutput(
            context.SyntaxProvider.ForAttributeWithMetadataName(
                KnownTypes.DistributedTask,
                static (node, _) => !IsRecentEnough(node),
                static (target, _) => VersionOf(target.TargetNode)).Collect(),
            static (output, versions) =>
            {
                if (versions.IsEmpty)
                    return;

                var version = versions[0].ToDisplayString();
                output.ReportDiagnostic(Diagnostic.Create(TaskDeclarationAnalyzer.LanguageTooOld, Location.None, version));
            });

        // An app that only has exact arguments may register its catalog all the same.
        var owner = context.CompilationProvider.Select(static (compilation, _) => (
            Name: FormatterSite.AssemblyName(compilation),
            HasJobs: compilation.Assembly.HasAttribute(KnownTypes.ExactJobArguments)));
        context.RegisterSourceOutput(
            all.Select(static (parts, _) => (
                Entries: Distinct(parts.Select(part => part.Entry)),
                HasGenerics: parts.Exists(part => part.Task?.Generic is not null))).Combine(owner).WithTrackingName("Catalog"),
            static (output, catalog) =>
            {
                if (catalog.Left.Entries.Count > 0 || catalog.Left.HasGenerics || catalog.Right.HasJobs)
                    output.AddSource("Catalog.g.cs", CatalogEmitter.PrintTasks(catalog.Right.Name, catalog.Left.Entries));
            });

        context.RegisterSourceOutput(
            all.Select(static (parts, _) => Distinct(parts.Select(part => part.Published))).Combine(assembly)
                .WithTrackingName("ShippableTypes"),
            static (output, types) =>
            {
                if (types.Left.Count > 0)
                    output.AddSource("ShippableTypes.g.cs", CatalogEmitter.PrintTypes(types.Right, types.Left));
            });

        ShapesFile.Add(context, all, assembly);
    }

    private static LanguageVersion VersionOf(SyntaxNode node) => ((CSharpParseOptions)node.SyntaxTree.Options).LanguageVersion;

    private static bool IsRecentEnough(SyntaxNode node) => VersionOf(node) >= LanguageVersion.CSharp12;

    private static Contribution? BuildDeclared(GeneratorAttributeSyntaxContext target)
    {
        var site = DeclaredSite.Of((IMethodSymbol)target.TargetSymbol, (MethodDeclarationSyntax)target.TargetNode, target.SemanticModel);
        return site is null ? null : TaskModelBuilder.Build(site);
    }

    private static IncrementalValueProvider<List<Contribution>> FindInlineTasks(
        IncrementalGeneratorInitializationContext context, IncrementalValuesProvider<TaskModel?> declared)
    {
        var calls = context.SyntaxProvider.CreateSyntaxProvider(
            static (node, _) => node is InvocationExpressionSyntax call
                && (Operators.NameIn(call) ?? ColumnCall.NameIn(call)) is not null
                && IsRecentEnough(node),
            static (target, _) => (InvocationExpressionSyntax)target.Node);
        return calls.Collect().Combine(declared.Collect()).Combine(context.CompilationProvider).Select(static (input, cancellationToken) =>
        {
            var ((candidates, tasks), compilation) = input;
            return new InlineTaskFinder(compilation, tasks.OfType<TaskModel>(), cancellationToken).Build(candidates);
        });
    }

    private static Func<List<Contribution>, CancellationToken, IEnumerable<T>> Each<T>(Func<Contribution, T?> model) =>
        (parts, _) => parts.Select(model).OfType<T>();

    // Roslyn caches the items of a list by position, so a new file would displace, and regenerate, all after it. Buckets keep their places.
    internal static void AddFiles<T>(
        IncrementalGeneratorInitializationContext context,
        IncrementalValueProvider<IEnumerable<T>> models,
        Func<T, string> hintName,
        Func<T, string> print)
    {
        const int Buckets = 128;
        var buckets = models.SelectMany((all, _) =>
        {
            var byBucket = all.GroupBy(hintName, StringComparer.OrdinalIgnoreCase)
                .ToLookup(sameFile => (int)(Identifiers.HashCodeOf(sameFile.Key) % Buckets), sameFile => sameFile.First());
            return Enumerable.Range(0, byBucket.Count == 0 ? 0 : Buckets).Select(bucket => new EquatableArray<T>([.. byBucket[bucket]]));
        });

        // A file that shares its bucket with a changed one is compared again, and not printed again.
        context.RegisterSourceOutput(
            buckets.SelectMany(static (bucket, _) => bucket),
            (output, model) => output.AddSource(hintName(model), print(model)));
    }

    private static EquatableArray<T> Distinct<T>(IEnumerable<T?> models) => [.. models.OfType<T>().Distinct()];
}
