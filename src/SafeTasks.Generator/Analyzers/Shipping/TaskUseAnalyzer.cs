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
        [TaskDeclarationAnalyzer.BadTypeArguments, .. ShippingDiagnostics.All];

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

            var spelling = new TypeSpelling(compilation);
            start.RegisterSyntaxNodeAction(node => Analyze(node, needs, spelling), SyntaxKind.IdentifierName, SyntaxKind.GenericName);
        });
    }

    private static void Analyze(
        SyntaxNodeAnalysisContext context, ILookup<string, (TaskNeed Need, bool IsOwn)> needs, TypeSpelling spelling)
    {
        var name = (SimpleNameSyntax)context.Node;
        if (!needs.Contains(name.Identifier.ValueText) || name.IsPartOfStructuredTrivia()
            || Mention.At(name, context.SemanticModel, context.CancellationToken) is not { } mention)
        {
            return;
        }

        var found = needs[mention.Target.Name].Where(known => known.Need.Owner == mention.Target)
            .SelectMany(known => Check(mention, known.Need, known.IsOwn, spelling)).ToList();

        // One type argument is one mistake, in however many tasks it ends up.
        var errors = found.FindAll(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);
        foreach (var diagnostic in errors.Count > 0 ? errors.Take(1) : found.GroupBy(one => one.Id, (_, same) => same.First()))
            context.ReportDiagnostic(diagnostic);
    }

    private static IEnumerable<Diagnostic> Check(Mention mention, TaskNeed need, bool isOwn, TypeSpelling spelling)
    {
        TaskUse? With(List<ITypeSymbol> arguments) => TaskUse.Of(spelling.Read(need.Closure, arguments), mention.Model.Compilation);
        if (With(mention.Arguments) is not { } use || With(mention.Symbol.OriginalDefinition.AllTypeArguments()) is not { } before)
            return [];

        var at = mention.Syntax.GetLocation();
        var isAnonymous = use.Closure.Parts().Any(part => part.IsAnonymousType);
        var why = need.Kind switch
        {
            NeedKind.Endless when !use.Closure.IsOpen() =>
                $"'{mention.Target.Name}' leads to the task {before.Name} with ever longer type arguments, or with more than "
                + $"{NeedFinder.MostForAnOwner} lists of them, and each would be a task of its own. Pass on the type parameters unchanged.",
            NeedKind.Certain when isAnonymous =>
                $"'{mention.Target.Name}' gives the task {before.Name} an anonymous type, which has no name for the task's id. "
                + "Use a tuple or a record.",
            _ => null,
        };
        return why is not null ? [Diagnostic.Create(TaskDeclarationAnalyzer.BadTypeArguments, at, why)]
            : need.Kind == NeedKind.Endless ? []
            : NewFaults(use, before, isOwn, need.Kind == NeedKind.Certain, at).Concat(NewReads(use, before, at));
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
        Diagnostic? Find(TaskUse task) => task.Method is not { } method ? null : LeftBehindReads.Find(
            method.OriginalDefinition,
            task.Captures.Select(task.PlanFor).Concat(task.IsJob ? [] : task.Rows.Take(1).Select(task.Rules.PlanFor)),
            $"Task '{task.Name}'", at, task.Rules);
        return Find(use) is { } read && Find(before) is null ? [read] : [];
    }
}
