using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow.Library;

namespace SafeTasks.Generator.Flow.Walking;

/// <summary>Conditions, switches and handlers. No condition is evaluated: any branch may run.</summary>
internal sealed class BranchWalker(BodyWalker walker)
{
    private Variables Variables => walker.Variables;

    public Origins? Visit(IOperation operation) => operation switch
    {
        IConditionalOperation choice => VisitIf(choice),
        ICoalesceOperation choice => walker.Visit(choice.Value) + Variables.Maybe(() => walker.Visit(choice.WhenNull)),
        IConditionalAccessOperation access => VisitConditionalAccess(access),
        ISwitchExpressionOperation choice => VisitSwitch(choice),
        ISwitchOperation choice => VisitSwitch(choice),
        IIsPatternOperation test => walker.Patterns.Match(test.Pattern, walker.Visit(test.Value)),
        ICatchClauseOperation handler => Variables.Maybe(() => walker.VisitChildren(handler)),
        _ => null,
    };

    private Origins VisitIf(IConditionalOperation choice)
    {
        if (Logging.OnlySwitchesLog(choice, walker.Source))
            walker.Log.IgnoreSettings(() => walker.Visit(choice.Condition));
        else
            walker.Visit(choice.Condition);
        return Variables.OneOf([() => walker.Visit(choice.WhenTrue), () => walker.Visit(choice.WhenFalse)]);
    }

    private Origins VisitConditionalAccess(IConditionalAccessOperation access)
    {
        var outer = Variables.ConditionalReceiver;
        Variables.ConditionalReceiver = walker.Visit(access.Operation);
        var value = walker.Visit(access.WhenNotNull);
        Variables.ConditionalReceiver = outer;
        return value;
    }

    private Origins VisitSwitch(ISwitchExpressionOperation choice)
    {
        var input = walker.Visit(choice.Value);
        return Variables.OneOf(choice.Arms.Select(arm => new Func<Origins>(() =>
        {
            walker.Patterns.Match(arm.Pattern, input);
            walker.Visit(arm.Guard);
            return walker.Visit(arm.Value);
        })));
    }

    private Origins VisitSwitch(ISwitchOperation choice)
    {
        var input = walker.Visit(choice.Value);
        var sections = choice.Cases.Select(section => new Func<Origins>(() => VisitSection(section, input)));
        var hasDefault = choice.Cases.Any(section => section.Clauses.Any(clause => clause.CaseKind == CaseKind.Default));
        return hasDefault ? Variables.OneOf(sections) : Variables.Maybe(() => Variables.OneOf(sections));
    }

    private Origins VisitSection(ISwitchCaseOperation section, Origins input)
    {
        foreach (var clause in section.Clauses.OfType<IPatternCaseClauseOperation>())
        {
            walker.Patterns.Match(clause.Pattern, input);
            walker.Visit(clause.Guard);
        }

        foreach (var statement in section.Body)
            walker.Visit(statement);
        return Origins.None;
    }
}
