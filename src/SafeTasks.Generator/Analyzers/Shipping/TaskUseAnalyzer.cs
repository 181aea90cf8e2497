using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;
using SafeTasks.Generator.Analyzers.Declarations;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;
using SafeTasks.Generator.Tasks.Generic;

namespace SafeTasks.Generator.Analyzers.Shipping;

/// <summary>Checks the type arguments of generic tasks where they are chosen, however many generic helpers lie between.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
internal sealed class TaskUseAnalyzer : DiagnosticAnalyzer
{
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } =
        [TaskDeclarationAnalyzer.BadTypeArguments, TaskDeclarationAnalyzer.DoubtfulTypeArguments, .. ShippingDiagnostics.All];

    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.EnableConcurrentExecution();
        context.RegisterCompilationStartAction(start =>
        {
            var compilation = start.Compilation;
            var needs = PublishedNeeds.Libraries(compilation).SelectMany(PublishedNeeds.In).Select(need => (Need: need, IsOwn: false))
                .Concat(PublishedNeeds.Own(compilation).Select(need => (Need: need, IsOwn: true)))
                .OrderBy(found => found.Need.Kind).ToLookup(found => found.Need.Owner.Name);
            if (needs.Count == 0)
                return;

            var checker = new Checker(needs, compilation);
            start.RegisterSyntaxNodeAction(checker.Analyze, SyntaxKind.IdentifierName, SyntaxKind.GenericName);
        });
    }

    // What was wrong before these arguments has been reported further in. A library may have had a formatter that this project lacks.
    private static IEnumerable<Diagnostic> NewFaults(TaskUse use, TaskUse before, bool isOwn, bool isCertain, Location at) =>
        from capture in use.Captures
        let known = TypeChecker.FindAllReportable(before.PlanFor(before.Captures[capture.Ordinal]), use.Rules)
        from path in TypeChecker.FindAllReportable(use.PlanFor(capture), use.Rules)
        where (!isOwn && path.Fault.IsError) || known.All(earlier => earlier.Fault.Kind != path.Fault.Kind)
        let fault = ArgumentBehind(path, use) ?? path
        select ShippingDiagnostics.Create(
            fault, at, $"The capture '{capture.Name}' of {use.Name}", capture.Name, use.Rules.Compilation,
            fault.Fault.IsError && !isCertain ? ShippingDiagnostics.MayBeRefused : null);

    // A member of a library's type is only a warning, since nobody here can edit it. Its type argument is this project's to change.
    private static FaultPath? ArgumentBehind(FaultPath doubt, TaskUse use) => (
        from path in doubt.Others.Prepend(doubt)
        let member = path.Fault.Member
        where path.Fault.Kind == FaultKind.MayBeRefused && member is not null && member.DeclaredType.IsOpen()
            && use.Closure.AllTypeArguments().Exists(argument => member.Type.Parts().Any(argument.IsSameAs))
        let inner = TypeChecker.FindReportable(use.Rules.PlanFor(member.Type), use.Rules)
        where inner is { Fault.IsError: true }
        select inner with { Steps = [.. path.Steps, new Edge("." + member.Name, member.Type), .. inner.Steps] }).FirstOrDefault();

    private static IEnumerable<Diagnostic> NewReads(TaskUse use, TaskUse before, Location at)
    {
        Diagnostic? Find(TaskUse task) => task.Code is not { } code ? null : LeftBehindReads.Find(
            code,
            task.Captures.Select(task.PlanFor).Concat(task.IsJob ? [] : task.Rows.Take(1).Select(task.Rules.PlanFor)),
            $"Task '{task.Name}'", at, task.Rules);
        return Find(use) is { } read && Find(before) is null ? [read] : [];
    }

    private sealed class Checker(ILookup<string, (TaskNeed Need, bool IsOwn)> needs, Compilation compilation)
    {
        private readonly TypeSpelling _spelling = new(compilation);
        private readonly Lazy<ILookup<string, TaskUse>> _uses = new(() => PublishedNeeds.UsesIn(compilation).ToLookup(use => use.Id));

        public void Analyze(SyntaxNodeAnalysisContext context)
        {
            var name = (SimpleNameSyntax)context.Node;
            if (!needs.Contains(name.Identifier.ValueText) || name.IsPartOfStructuredTrivia())
                return;

            var found = Mention.At(name, context.SemanticModel, context.CancellationToken).SelectMany(mention => needs[mention.Target.Name]
                .Where(known => known.Need.Owner == mention.Target).SelectMany(known => Check(mention, known.Need, known.IsOwn))).ToList();

            // One type argument is one mistake, in however many tasks it ends up.
            var errors = found.FindAll(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);
            foreach (var diagnostic in errors.Count > 0 ? errors.Take(1) : found.GroupBy(one => one.Id, (_, same) => same.First()))
                context.ReportDiagnostic(diagnostic);
        }

        private IEnumerable<Diagnostic> Check(Mention mention, TaskNeed need, bool isOwn)
        {
            var (at, name) = (mention.Syntax.GetLocation(), mention.Target.Name);
            Diagnostic[] Unnamed(string why, bool isSure) =>
            [
                Diagnostic.Create(
                    isSure ? TaskDeclarationAnalyzer.BadTypeArguments : TaskDeclarationAnalyzer.DoubtfulTypeArguments,
                    at, $"'{name}' {why}."),
            ];

            var isCertain = need.Kind != NeedKind.Possible;
            if (!isOwn && _spelling.Lacking(need.Closure) is { } lacking)
                return Unnamed($"leads to a task that needs '{lacking}', which this project lacks. Reference that assembly", isCertain);

            var declared = _spelling.Read(need.Closure, mention.Symbol.OriginalDefinition.AllTypeArguments());
            if (TaskUse.Of(mention.Apply(need, _spelling), compilation) is not { } use
                || TaskUse.Of(declared, compilation) is not { } before)
            {
                return [];
            }

            return (need.Kind, use.Closure.IsOpen()) switch
            {
                (NeedKind.Endless, true) => [],
                (NeedKind.Endless, false) => Unnamed(
                    $"leads to the task {before.Name} with ever longer type arguments, or with more than {NeedFinder.MostForAnOwner} "
                    + "lists of them, and each would be a task of its own. Pass on the type parameters unchanged", isSure: true),
                _ when use.BadArgument is { } why => Unnamed($"gives the task {before.Name} {why}", isCertain),
                (_, false) when _uses.Value[use.Id].Count() > 1 => Unnamed(
                    $"makes the task '{use.Id}', and other type arguments give that id too. Rename one type, or mark it [ShipsAs]",
                    isSure: true),
                _ => NewFaults(use, before, isOwn, isCertain, at).Concat(NewReads(use, before, at)),
            };
        }
    }
}
