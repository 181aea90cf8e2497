using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using Microsoft.CodeAnalysis.Text;
using SafeTasks.CodeFixes.Editing;
using SafeTasks.Generator.Symbols;
using SafeTasks.Hangfire.Analyzers;

namespace SafeTasks.Hangfire.CodeFixes;

/// <summary>Changes a plain call to pass a closure. It edits argument by argument, because one may hold another call to change.</summary>
internal sealed class CallRewriter
{
    // The first version with static extension methods. The Roslyn that this is compiled against has no name for it.
    private const LanguageVersion CSharp14 = (LanguageVersion)1400;

    private readonly PlainCall _call;
    private readonly PlannedTask _task;
    private readonly SemanticModel _model;
    private readonly InvocationExpressionSyntax _syntax;

    private CallRewriter(PlainCall call, PlannedTask task, SemanticModel model)
    {
        _call = call;
        _task = task;
        _model = model;
        _syntax = (InvocationExpressionSyntax)call.Api.Syntax;
    }

    private IMethodSymbol Api => _call.Api.TargetMethod;

    private bool IsOnStaticClass => Api.ContainingType.Is(HangfireTypes.BackgroundJob) || Api.ContainingType.Is(HangfireTypes.RecurringJob);

    private bool MakesJobOnly => Api.ContainingType.Is(HangfireTypes.Job);

    private bool LacksId => Api.Name == "AddOrUpdate" && Api.Parameters.All(parameter => parameter.Name != "recurringJobId");

    public static CallRewriter? For(PlainCall call, PlannedTask task, SemanticModel model)
    {
        var rewriter = new CallRewriter(call, task, model);
        var isExtensionCall = model.GetSymbolInfo(call.Api.Syntax).Symbol is IMethodSymbol { ReducedFrom: not null };

        // Hangfire makes a missing id from the job's type, and a different id would leave two recurring jobs.
        var isIdKnown = task.Owner is { IsGenericType: false, ContainingType: null };
        return (rewriter.IsOnStaticClass || rewriter.MakesJobOnly || isExtensionCall)
            && (!rewriter.LacksId || isIdKnown)
            && Evaluation.StaysAlike(call, task)
                ? rewriter
                : null;
    }

    public void Rewrite(SourceEdits edits, TaskHome home, string closure)
    {
        if (MakesJobOnly)
        {
            edits.Replace(_syntax.Expression, "SafeTaskJob.From");
            Imports.Ensure(edits, _model, _syntax, "SafeTasks.Hangfire", "SafeTaskJob");
        }
        else
        {
            RewriteName(edits);
            Imports.Ensure(edits, _model, _syntax, "Hangfire", "BackgroundJob");
        }

        if (LacksId)
            edits.Insert(_syntax.SyntaxTree, _syntax.ArgumentList.Arguments[0].SpanStart, $"\"{_task.Owner.Name}.{_task.Method.Name}\", ");

        var lambda = Argument(PlainCall.LambdaParameter)!;
        var values = string.Join(", ", _task.Captures.Select(capture => capture.Value));
        edits.Replace(lambda, $"{(lambda.NameColon is null ? "" : "closure: ")}new {home.Qualify(closure, _model, _syntax)}({values})");
        MoveQueueAndTimeZone(edits);
    }

    private ArgumentSyntax? Argument(string parameter) =>
        _call.Api.Arguments.FirstOrDefault(argument => argument.Parameter?.Name == parameter)
            is { ArgumentKind: ArgumentKind.Explicit } given
            ? _syntax.ArgumentList.Arguments.FirstOrDefault(argument => argument.Span.Contains(given.Value.Syntax.Span))
            : null;

    private void RewriteName(SourceEdits edits)
    {
        var name = Api.Name == "ContinueWith" ? "ContinueJobWith" : Api.Name;
        var access = _syntax.Expression as MemberAccessExpressionSyntax;
        var hasStatics = ((CSharpParseOptions)_syntax.SyntaxTree.Options).LanguageVersion >= CSharp14;
        if (!IsOnStaticClass || (hasStatics && access is not null))
        {
            edits.Replace(access?.Name ?? ((MemberBindingExpressionSyntax)_syntax.Expression).Name, name);
            return;
        }

        var client = Api.ContainingType.Is(HangfireTypes.BackgroundJob) ? "BackgroundJobClient" : "RecurringJobManager";
        edits.Replace(_syntax.Expression, hasStatics ? $"{Api.ContainingType.Name}.{name}" : $"new {client}().{name}");
    }

    // A queue before the lambda is the job's own. The obsolete overloads take a time zone and a queue after it, which are options now.
    private void MoveQueueAndTimeZone(SourceEdits edits)
    {
        var queue = Argument("queue");
        var zone = Argument("timeZone");
        var isObsolete = Api.Parameters.Any(parameter => parameter.Name == "timeZone");
        var settings = new List<string>();
        if (zone is not null && _model.GetConstantValue(zone.Expression) is not { HasValue: true })
            settings.Add($"TimeZone = {zone.Expression}");
        if (queue is not null && isObsolete)
            settings.Add($"QueueName = {queue.Expression}");

        var added = settings.Count > 0 ? $", options: new RecurringJobOptions {{ {string.Join(", ", settings)} }}"
            : queue is not null ? $", queue: {queue.Expression}"
            : "";
        var list = _syntax.ArgumentList.Arguments;
        var lastKept = list.Last(argument => argument != queue && argument != zone);
        foreach (var moved in list.Where(argument => (argument == queue || argument == zone) && argument.SpanStart < lastKept.SpanStart))
            edits.Replace(_syntax.SyntaxTree, TextSpan.FromBounds(moved.SpanStart, list[list.IndexOf(moved) + 1].SpanStart), "");

        edits.Replace(_syntax.SyntaxTree, TextSpan.FromBounds(lastKept.Span.End, list.Last().Span.End), added);
    }
}
