using System.Collections.Immutable;
using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CodeRefactorings;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;

namespace SafeTasks.Analyzers.Tests.Fixes;

/// <summary>A user in an IDE, with a project open, who picks code fixes by their titles.</summary>
internal sealed class Editor : IDisposable
{
    private static readonly CodeFixProvider[] Providers =
    [
        .. Assembly.Load("SafeTasks.CodeFixes").GetTypes()
            .Where(type => type.IsDefined(typeof(ExportCodeFixProviderAttribute)))
            .Select(type => (CodeFixProvider)Activator.CreateInstance(type)),
    ];

    private static readonly CodeRefactoringProvider Refactoring = (CodeRefactoringProvider)Activator.CreateInstance(
        Assembly.Load("SafeTasks.CodeFixes").GetTypes().Single(type => type.IsDefined(typeof(ExportCodeRefactoringProviderAttribute))));

    private readonly AdhocWorkspace _workspace = new();
    private Project _project;

    public Editor(params string[] sources)
    {
        var template = new TestProject(sources);
        var compilation = template.CreateCompilation();
        _project = _workspace.AddProject("App", LanguageNames.CSharp)
            .WithCompilationOptions(compilation.Options)
            .WithParseOptions(template.ParseOptions)
            .WithMetadataReferences(template.References)
            .AddAnalyzerReference(new Generators(template.Generators));
        foreach (var tree in compilation.SyntaxTrees)
            _project = _project.AddDocument(tree.FilePath, SourceText.From(tree.ToString()), filePath: tree.FilePath).Project;
    }

    public async Task<string> TextAsync() => string.Join("\n", await SourcesAsync());

    public async Task<List<string>> TitlesAsync() => [.. (await OffersAsync()).Select(offer => offer.Action.Title)];

    public async Task ApplyAsync(string title) => await ApplyAsync((await FindAsync(title)).Action);

    /// <summary>Applies the refactoring that is on offer with the cursor at some text of the first file.</summary>
    public async Task RefactorAsync(string at)
    {
        var document = _project.Documents.First();
        var cursor = new TextSpan((await document.GetTextAsync()).ToString().IndexOf(at, StringComparison.Ordinal), 0);
        var offered = new List<CodeAction>();
        await Refactoring.ComputeRefactoringsAsync(new(document, cursor, offered.Add, default));
        await ApplyAsync(Assert.Single(offered));
    }

    /// <summary>The text that each fix on offer would give, applied by itself.</summary>
    public async Task<List<(string Title, string Text)>> PreviewAllAsync()
    {
        var (original, previews) = (_project, new List<(string, string)>());
        foreach (var offer in await OffersAsync())
        {
            await ApplyAsync(offer.Action);
            previews.Add((offer.Action.Title, await TextAsync()));
            _project = original;
        }

        return previews;
    }

    public async Task ApplyEverywhereAsync(string title)
    {
        var (provider, action, diagnostic) = await FindAsync(title);
        var context = new FixAllContext(
            _project.GetDocument(diagnostic.Location.SourceTree),
            provider,
            FixAllScope.Solution,
            action.EquivalenceKey,
            [diagnostic.Id],
            new Found([.. (await DiagnosticsAsync()).Where(other => other.Id == diagnostic.Id)]),
            CancellationToken.None);
        await ApplyAsync(await provider.GetFixAllProvider().GetFixAsync(context));
    }

    /// <summary>Requires a build without any diagnostic, and gives the result of its <c>Test.Run</c>.</summary>
    public async Task<string> RunAsync()
    {
        var build = await BuildAsync();
        return await build.RunAsync<string>();
    }

    public async Task<BuildResult> BuildAsync()
    {
        var build = new TestProject(await SourcesAsync()).Build();
        Assert.True(build.Diagnostics.IsEmpty, $"{string.Join("\n", build.Diagnostics)}\n{await TextAsync()}");
        return build;
    }

    public void Dispose() => _workspace.Dispose();

    private async Task<string[]> SourcesAsync() =>
        await Task.WhenAll(_project.Documents.SkipLast(1).Select(async document => (await document.GetTextAsync()).ToString()));

    private async Task ApplyAsync(CodeAction action)
    {
        var change = (ApplyChangesOperation)Assert.Single(await action.GetOperationsAsync(CancellationToken.None));
        _project = change.ChangedSolution.GetProject(_project.Id);
    }

    private async Task<Offer> FindAsync(string title)
    {
        var offers = await OffersAsync();
        return offers.Find(offer => offer.Action.Title.StartsWith(title, StringComparison.Ordinal)) ?? throw new InvalidOperationException(
            $"Offered: {string.Join("; ", offers.Select(offer => offer.Action.Title))}\n{string.Join("\n", await DiagnosticsAsync())}");
    }

    private async Task<ImmutableArray<Diagnostic>> DiagnosticsAsync() =>
        await (await _project.GetCompilationAsync()).WithAnalyzers(TestProject.Analyzers).GetAnalyzerDiagnosticsAsync();

    private async Task<List<Offer>> OffersAsync()
    {
        var offers = new List<Offer>();
        foreach (var diagnostic in (await DiagnosticsAsync()).OrderBy(diagnostic => diagnostic.Location.SourceSpan.Start))
        {
            foreach (var provider in Providers.Where(provider => provider.FixableDiagnosticIds.Contains(diagnostic.Id)))
            {
                var document = _project.GetDocument(diagnostic.Location.SourceTree);
                await provider.RegisterCodeFixesAsync(
                    new(document, diagnostic, (action, _) => offers.Add(new(provider, action, diagnostic)), default));
            }
        }

        return offers;
    }

    private sealed record Offer(CodeFixProvider Provider, CodeAction Action, Diagnostic Diagnostic);

    private sealed class Generators(ImmutableArray<ISourceGenerator> generators) : AnalyzerReference
    {
        public override string FullPath => null;

        public override object Id => this;

        public override ImmutableArray<DiagnosticAnalyzer> GetAnalyzers(string language) => [];

        public override ImmutableArray<DiagnosticAnalyzer> GetAnalyzersForAllLanguages() => [];

        public override ImmutableArray<ISourceGenerator> GetGenerators(string language) => generators;
    }

    private sealed class Found(IEnumerable<Diagnostic> diagnostics) : FixAllContext.DiagnosticProvider
    {
        public override Task<IEnumerable<Diagnostic>> GetAllDiagnosticsAsync(Project project, CancellationToken cancellationToken) =>
            Task.FromResult(diagnostics);

        public override Task<IEnumerable<Diagnostic>> GetDocumentDiagnosticsAsync(Document document, CancellationToken cancellationToken) =>
            Task.FromResult(diagnostics.Where(diagnostic => diagnostic.Location.SourceTree.FilePath == document.FilePath));

        public override Task<IEnumerable<Diagnostic>> GetProjectDiagnosticsAsync(Project project, CancellationToken cancellationToken) =>
            Task.FromResult(Enumerable.Empty<Diagnostic>());
    }
}
