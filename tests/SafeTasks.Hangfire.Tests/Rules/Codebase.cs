using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.Diagnostics;
using SafeTasks.Hangfire.Analyzers;
using SafeTasks.TestSupport;

namespace SafeTasks.Hangfire.Tests.Rules;

/// <summary>A solution whose projects have one file each, and refer to all that come before them. The last is the program.</summary>
internal sealed class Codebase : FixAllContext.DiagnosticProvider, IDisposable
{
    private static readonly CodeFixProvider Fix = (CodeFixProvider)Activator.CreateInstance(
        Assembly.Load("SafeTasks.Hangfire.CodeFixes").GetType("SafeTasks.Hangfire.CodeFixes.PortCallFix", throwOnError: true));

    private readonly AdhocWorkspace _workspace = new();
    private readonly List<(ProjectId Id, TestProject Template)> _projects = [];
    private Solution _solution;

    public Codebase(params TestProject[] projects)
    {
        _solution = _workspace.CurrentSolution;
        foreach (var template in projects)
        {
            var compilation = template.CreateCompilation();
            var project = _solution.AddProject(template.Name, template.Name, LanguageNames.CSharp)
                .WithCompilationOptions(compilation.Options)
                .WithParseOptions(template.ParseOptions)
                .WithMetadataReferences(template.References)
                .WithProjectReferences(_projects.Select(earlier => new ProjectReference(earlier.Id)));
            foreach (var tree in compilation.SyntaxTrees)
                project = project.AddDocument(tree.FilePath, tree.GetText(), filePath: $"/{template.Name}/{tree.FilePath}").Project;
            _projects.Add((project.Id, template));
            _solution = project.Solution;
        }

        SetKindOfLast(OutputKind.ConsoleApplication);
    }

    public void SetKindOfLast(OutputKind kind)
    {
        var last = _solution.GetProject(_projects[^1].Id);
        _solution = last.WithCompilationOptions(last.CompilationOptions.WithOutputKind(kind)).Solution;
    }

    public async Task<string> TextAsync(int project = 0) => (await FileOf(project).GetTextAsync()).ToString();

    public async Task FixAllAsync(string id)
    {
        var context = new FixAllContext(FileOf(0), Fix, FixAllScope.Solution, "PortCallFix", [id], this, CancellationToken.None);
        Id = id;
        await ApplyAsync(await Fix.GetFixAllProvider().GetFixAsync(context));
    }

    /// <summary>Fixes the first call that can be fixed, and tells whether there was one.</summary>
    public async Task<bool> FixOneAsync(string id = "SAFE503")
    {
        Id = id;
        var actions = new List<CodeAction>();
        foreach (var diagnostic in await GetAllDiagnosticsAsync(FileOf(0).Project, CancellationToken.None))
            await Fix.RegisterCodeFixesAsync(new(FileOf(0), diagnostic, (action, _) => actions.Add(action), CancellationToken.None));
        if (actions.Count > 0)
            await ApplyAsync(actions[0]);
        return actions.Count > 0;
    }

    /// <summary>Builds each project, and requires exactly the diagnostics that its lines ask for.</summary>
    public async Task<BuildResult[]> BuildAsync()
    {
        var builds = new List<BuildResult>();
        foreach (var (index, (_, template)) in _projects.Index())
        {
            var text = await TextAsync(index);
            var references = template.References.AddRange(builds.Select(build => MetadataReference.CreateFromImage(build.Emit())));
            var result = (template with { Sources = [text], References = references }).Build();
            Assert.True(Record.Exception(() => result.Verify()) is null, $"{string.Join("\n", result.Diagnostics)}\n{text}");
            builds.Add(result);
        }

        return [.. builds];
    }

    public override async Task<IEnumerable<Diagnostic>> GetAllDiagnosticsAsync(Project project, CancellationToken cancellationToken)
    {
        var compilation = await project.GetCompilationAsync(cancellationToken);
        var found = await compilation.WithAnalyzers([new PlainCallAnalyzer()]).GetAnalyzerDiagnosticsAsync(cancellationToken);
        return found.Where(diagnostic => diagnostic.Id == Id).OrderBy(diagnostic => diagnostic.Location.SourceSpan.Start);
    }

    public override Task<IEnumerable<Diagnostic>> GetDocumentDiagnosticsAsync(Document document, CancellationToken cancellationToken) =>
        GetAllDiagnosticsAsync(document.Project, cancellationToken);

    public override Task<IEnumerable<Diagnostic>> GetProjectDiagnosticsAsync(Project project, CancellationToken cancellationToken) =>
        Task.FromResult(Enumerable.Empty<Diagnostic>());

    public void Dispose() => _workspace.Dispose();

    private string Id { get; set; } = "SAFE503";

    private Document FileOf(int project) => _solution.GetProject(_projects[project].Id).Documents.First();

    private async Task ApplyAsync(CodeAction action) =>
        _solution = ((ApplyChangesOperation)Assert.Single(await action.GetOperationsAsync(CancellationToken.None))).ChangedSolution;
}
