using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using SafeTasks.Generator.Analyzers;
using SafeTasks.Generator.Analyzers.Declarations;
using SafeTasks.Generator.Tasks;
using SafeTasks.Generator.Tasks.Generic;

namespace SafeTasks.Generator.Contracts;

/// <summary>Holds a project's tasks to its <c>safetasks.contracts</c>, if it has one.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class ContractAnalyzer : DiagnosticAnalyzer
{
    internal const string StrandedId = "SAFE401";

    /// <summary>The property of a diagnostic that holds the id which its task seems to have had.</summary>
    internal const string OldIdProperty = "OldId";

    private const string Choice = "{2}. Or, once no such closure is stored anywhere, run: {3}";

    private static readonly DiagnosticDescriptor Stranded = Rule.Error(StrandedId, "The change would strand stored closures",
        "Stored closures of the task '{0}' would be stranded: {1}. " + Choice);

    internal static readonly DiagnosticDescriptor Unrecorded = Rule.Warning("SAFE402", "The task or its shape is not recorded yet",
        "{0} '{1}' is not in " + ContractsFile.Name + " yet. Before you release it, run: dotnet build -p:UpdateTaskContracts=true");

    private static readonly DiagnosticDescriptor Damaged = Rule.Error("SAFE403", "The contracts file is damaged",
        ContractsFile.Name + " cannot be read at line {0}: {1}");

    private static readonly DiagnosticDescriptor SurpriseNull = Rule.Error("SAFE404", "Stored closures may hold an unexpected null",
        "Stored closures of the task '{0}' may hold null where it no longer expects one: {1}. " + Choice);

    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = [Stranded, Unrecorded, Damaged, SurpriseNull];

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        // A task in a file that a tool wrote leaves closures behind like any other.
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.EnableConcurrentExecution();
        context.RegisterCompilationStartAction(start =>
        {
            if (start.Options.AdditionalFiles.FirstOrDefault(ContractOptions.IsContractsFile) is not { } file)
                return;

            var options = ContractOptions.From(start.Options.AnalyzerConfigOptionsProvider);
            var check = new Check(file, new ContractBook(file, start.Compilation, options, start.CancellationToken), options);
            start.RegisterSyntaxNodeAction(check.AnalyzeTask, SyntaxKind.Attribute);
            start.RegisterAdditionalFileAction(check.AnalyzeFile);
        });
    }

    private sealed class Check(AdditionalText file, ContractBook book, ContractOptions options)
    {
        private readonly Lazy<Dictionary<string, string>> _renames = new(() => RenameFinder.Find(book));

        public void AnalyzeTask(SyntaxNodeAnalysisContext context)
        {
            if (book.Damage is null && MarkedTask.At(context) is { } method)
            {
                var ids = ParsedTask.IsGeneric(method) ? UsesWhere(use => use.IsOf(method)) : [ParsedTask.IdOf(method)];
                foreach (var diagnostic in ids.SelectMany(each => Judge(each, method.Name, method.Locations[0])))
                    context.ReportDiagnostic(diagnostic);
            }
        }

        public void AnalyzeFile(AdditionalFileAnalysisContext context)
        {
            if (context.AdditionalFile != file)
                return;

            Location At(int line) => file.GetText(context.CancellationToken)?.Lines is { } lines
                ? Location.Create(file.Path, lines[line].Span, lines.GetLinePositionSpan(lines[line].Span))
                : Location.None;

            if (book.Damage is { } damage)
                context.ReportDiagnostic(Diagnostic.Create(Damaged, At(damage.Line), damage.Line + 1, damage.Message));

            foreach (var id in book.MissingIds.Where(id => !_renames.Value.ContainsValue(id)))
            {
                var released = book.Released(id);
                var (what, remedy) = RenameFinder.OpenIdOf(id) is { } open
                    ? ("no code uses the task with these type arguments any more",
                        $"Keep the use by naming its closure, as typeof does. If the task was renamed, mark it {Pin(open)}, "
                        + "and if a type argument was, mark that [ShipsAs] with its name here")
                    : ("the task was removed, or has another id now", $"Put it back, or mark its successor {Pin(id)}");
                context.ReportDiagnostic(
                    Diagnostic.Create(Stranded, At(released[0].Line), id, what, remedy, ContractOptions.RetireCommand(released)));
            }

            // A library's generic task has no declaration here.
            foreach (var id in book.Damage is null ? UsesWhere(use => !use.IsOwn) : [])
            {
                foreach (var diagnostic in Judge(id, id, At(book.Released(id) is [var first, ..] ? first.Line : 0)))
                    context.ReportDiagnostic(diagnostic);
            }
        }

        private static string Pin(string id) => $"[DistributedTask({StringLiteral.Of(id)})]";

        private IEnumerable<string> UsesWhere(Func<TaskUse, bool> isWanted) =>
            book.Uses.Where(same => same.Any(isWanted)).Select(same => same.Key);

        private IEnumerable<Diagnostic> Judge(string id, string name, Location at)
        {
            if (_renames.Value.TryGetValue(id, out var oldId))
            {
                var pinned = book.Uses.Contains(id) ? RenameFinder.OpenIdOf(oldId)! : oldId;
                return
                [
                    Diagnostic.Create(Stranded, at, ImmutableDictionary<string, string?>.Empty.Add(OldIdProperty, pinned), oldId,
                        "no task has that id any more", $"If '{name}' is that task, renamed or moved, pin its id with {Pin(pinned)}",
                        ContractOptions.RetireCommand(book.Released(oldId))),
                ];
            }

            if (book.Current(id) is not { } current)
                return [];

            var released = book.Released(id);
            var breaks = released.SelectMany(shape => shape.BrokenBy(current), (shape, change) => (Shape: shape, Change: change)).ToList();
            if (breaks.Count == 0)
            {
                return options.IsUpdating || released.Any(shape => shape.Tag == current.Tag)
                    ? []
                    : [Diagnostic.Create(Unrecorded, at, released.Count == 0 ? "The task" : "The new shape of the task", id)];
            }

            // The newest shape, which comes last, describes a change best.
            var retire = ContractOptions.RetireCommand([.. breaks.Select(found => found.Shape).Distinct()]);
            return breaks.Select(found => found.Change).GroupBy(change => (change.Path, change.IsOnlyAboutNull), (_, same) => same.Last())
                .Select(change =>
                    Diagnostic.Create(change.IsOnlyAboutNull ? SurpriseNull : Stranded, at, id, change.What, change.Remedy, retire));
        }
    }
}
