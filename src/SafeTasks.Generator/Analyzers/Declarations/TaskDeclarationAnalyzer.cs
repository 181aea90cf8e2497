using System.Collections.Concurrent;
using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using SafeTasks.Generator.Analyzers.Shipping;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.Symbols;
using SafeTasks.Generator.Tasks;

namespace SafeTasks.Generator.Analyzers.Declarations;

/// <summary>Reports what the parser found wrong with a task's declaration, its resources and its captures.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class TaskDeclarationAnalyzer : DiagnosticAnalyzer
{
    internal static readonly DiagnosticDescriptor ContainerNotPartial =
        Rule.Error("SAFE002", "The types around a task must be partial", "{0}");

    internal static readonly DiagnosticDescriptor BadTypeArguments =
        Rule.Error("SAFE004", "The uses of a generic task cannot be named", "{0}");

    internal static readonly DiagnosticDescriptor DoubtfulTypeArguments =
        Rule.Warning("SAFE004", "The uses of a generic task cannot be named", "{0}");

    internal static readonly DiagnosticDescriptor BadRowOptions =
        Rule.Error("SAFE012", "The task cannot have this Concurrency or RowAttempts", "{0}");

    // The generator reports this one itself: a build stops before its analyzers run when a partial method lacks its other half.
    internal static readonly DiagnosticDescriptor LanguageTooOld = Rule.Error("SAFE010", "The language version is too old",
        "SafeTasks generates C# 12, and this project compiles as C# {0}. Remove LangVersion from the project, or raise it to 12.");

    private static readonly Dictionary<ProblemKind, DiagnosticDescriptor> Rules = new()
    {
        [ProblemKind.NotAMethodWithBody] = Rule.Error("SAFE001", "A task must be an ordinary method with a body", "{0}"),
        [ProblemKind.ContainerNotPartial] = ContainerNotPartial,
        [ProblemKind.ByReference] = Rule.Error("SAFE003", "A task cannot take ref or out parameters", "{0}"),
        [ProblemKind.BadTypeArguments] = BadTypeArguments,
        [ProblemKind.AsyncVoid] = Rule.Error("SAFE005", "A task cannot be async void", "{0}"),
        [ProblemKind.NoShape] = Rule.Error("SAFE006", "The signature fits no task shape", "{0}"),
        [ProblemKind.BadId] = Rule.Error("SAFE007", "A task's id must be unique and printable", "{0}"),
        [ProblemKind.NameClash] = Rule.Error("SAFE008", "A generated name is already taken", "{0}"),
        [ProblemKind.ConflictingMarks] = Rule.Error("SAFE009", "A parameter has conflicting marks", "{0}"),
        [ProblemKind.BadRowOptions] = BadRowOptions,
        [ProblemKind.BadFactory] = Rule.Error("SAFE301", "The resource's factory cannot be used", "{0}"),
    };

    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } =
        [.. Rules.Values, .. ShippingDiagnostics.All, LanguageTooOld];

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.EnableConcurrentExecution();
        context.RegisterCompilationStartAction(start =>
        {
            // Tasks share factories, and a factory's mistake is one mistake.
            var reported = new ConcurrentDictionary<(Location, string), bool>();
            start.RegisterSyntaxNodeAction(node => Analyze(node, reported), SyntaxKind.Attribute);
        });
    }

    private static void Analyze(SyntaxNodeAnalysisContext context, ConcurrentDictionary<(Location, string), bool> reported)
    {
        if (MarkedTask.At(context) is not { } method)
            return;

        void Report(Diagnostic diagnostic)
        {
            if (reported.TryAdd((diagnostic.Location, diagnostic.Id), true))
                context.ReportDiagnostic(diagnostic);
        }

        // A factory from another assembly has no line to point at.
        Location LocationOf(ISymbol symbol) =>
            symbol.Locations.Concat(method.Locations)
                .First(location => location.SourceTree is { } tree && context.Compilation.ContainsSyntaxTree(tree));

        var task = new ParsedTask(method, context.Compilation);
        foreach (var problem in task.Problems.Count > 0 ? task.Problems : DuplicateId(task, context.Compilation))
            Report(Diagnostic.Create(Rules[problem.Kind], LocationOf(problem.At), problem.Message));

        foreach (var capture in task.Captures.All.Where(capture => task.Problems.All(problem => !problem.At.IsSameAs(capture.Parameter))))
        {
            var (name, at) = (capture.Parameter.Name, LocationOf(capture.Parameter));
            foreach (var fault in TypeChecker.FindAllReportable(task.PlanFor(capture), task.Rules))
                Report(ShippingDiagnostics.Create(fault, at, $"The capture '{name}'", name, context.Compilation));
        }

        var given = task.CanRun ? LeftBehindReads.GivenTo(task) : [];
        if (LeftBehindReads.Find(method, given, $"Task '{method.Name}'", LocationOf(method), task.Rules) is { } read)
            Report(read);
    }

    // The id of each use of a generic task goes on with its type arguments.
    private static IEnumerable<Problem> DuplicateId(ParsedTask task, Compilation compilation) =>
        from other in TaskIndex.For(compilation).WithId(task.Id).Where(other =>
            TaskIndex.IsBefore(other, task.Method) && other.AllTypeArguments().Count == task.Method.AllTypeArguments().Count).Take(1)
        select new Problem(ProblemKind.BadId, task.Method,
            $"'{task.Method.Name}' has the same id as {other.DottedName()}: '{task.Id}'. Give it its own with [DistributedTask(\"id\")].");
}
