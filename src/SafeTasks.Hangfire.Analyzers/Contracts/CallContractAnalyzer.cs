using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using SafeTasks.Generator.Analyzers;
using SafeTasks.Generator.Contracts;

namespace SafeTasks.Hangfire.Analyzers.Contracts;

/// <summary>Holds a project to the plain Hangfire calls in its <c>safetasks.contracts</c>, if it has one.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class CallContractAnalyzer : DiagnosticAnalyzer
{
    private const int MostFaultsShown = 4;

    private static readonly DiagnosticDescriptor Stranded = Rule.Warning(
        "SAFE406",
        "Stored Hangfire jobs would not load, or would lose a value",
        "Stored jobs of '{0}' would not load, or would lose a value: {1}. {2}. Or, once no such job is stored anywhere, run: {3}");

    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = [Stranded, ContractAnalyzer.Unrecorded];

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.EnableConcurrentExecution();
        context.RegisterCompilationStartAction(start =>
        {
            if (start.Options.AdditionalFiles.FirstOrDefault(ContractOptions.IsContractsFile) is not { } file)
                return;

            var options = ContractOptions.From(start.Options.AnalyzerConfigOptionsProvider);
            var contracts = new ContractBook(file, start.Compilation, options, start.CancellationToken);
            if (contracts.Damage is not null)
                return;

            var check = new Check(file, new CallBook(contracts.Calls, start.Compilation, options, start.CancellationToken), options);
            start.RegisterOperationAction(check.AnalyzeCall, OperationKind.Invocation);
            start.RegisterAdditionalFileAction(check.AnalyzeFile);
        });
    }

    private static Diagnostic Report(IEnumerable<BrokenJob> jobs, Location location)
    {
        var entries = jobs.Select(job => job.Entry).ToList();
        var faults = jobs.SelectMany(job => job.Faults).GroupBy(fault => fault.What, (_, same) => same.First()).ToList();
        var more = faults.Count > MostFaultsShown ? $"; and {faults.Count - MostFaultsShown} more" : "";
        var shown = faults.Take(MostFaultsShown).ToList();

        // A shell might alter an id that has an escape in it.
        var name = entries[0].Id.Contains('%') ? $"\"{string.Join(" ", entries.Select(entry => entry.Tag))}\"" : entries[0].Id;
        return Diagnostic.Create(
            Stranded,
            location,
            jobs.First().Job.Id,
            string.Join("; ", shown.Select(fault => fault.What)) + more,
            string.Join(". ", shown.Select(fault => fault.Remedy).Distinct()),
            $"dotnet build -p:RetireTaskContracts={name}");
    }

    private sealed class Check(AdditionalText file, CallBook book, ContractOptions options)
    {
        /// <summary>The broken jobs by the call that answers for them. Those without one are under <c>Location.None</c>.</summary>
        private readonly Lazy<ILookup<Location, BrokenJob>> _broken = new(() =>
            (from job in book.Broken
             from location in book.SuccessorsOf(job.Job).Select(successor => successor.Location).Distinct().DefaultIfEmpty(Location.None)
             select (location, job)).ToLookup(found => found.location, found => found.job));

        public void AnalyzeCall(OperationAnalysisContext context)
        {
            foreach (var call in PlainCall.In(context.Operation))
            {
                var location = call.Job.Syntax.GetLocation();
                foreach (var jobs in _broken.Value[location].GroupBy(job => job.Entry.Id))
                    context.ReportDiagnostic(Report(jobs, location));

                if (!options.IsUpdating && !_broken.Value.Contains(location)
                    && book.Recorder.Of(call).FirstOrDefault(job => !job.UsesGeneratedCode && !book.IsRecorded(job.Job)) is { } current)
                {
                    context.ReportDiagnostic(
                        Diagnostic.Create(ContractAnalyzer.Unrecorded, location, "This form of the Hangfire job", current.Job.Id));
                }
            }
        }

        public void AnalyzeFile(AdditionalFileAnalysisContext context)
        {
            if (context.AdditionalFile != file || file.GetText(context.CancellationToken)?.Lines is not { } lines)
                return;

            foreach (var jobs in _broken.Value[Location.None].GroupBy(job => job.Entry.Id))
            {
                var span = lines[jobs.First().Entry.Line].Span;
                context.ReportDiagnostic(Report(jobs, Location.Create(file.Path, span, lines.GetLinePositionSpan(span))));
            }
        }
    }
}
