using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Plans;
using SafeTasks.Hangfire.Analyzers.Json;

namespace SafeTasks.Hangfire.Analyzers.Exact;

/// <summary>Finds what an argument loses once exact arguments, if they are on, have done what they can.</summary>
internal sealed class ExactCoverage(Compilation compilation, JsonRules json)
{
    private readonly bool _isOn = ExactCall.AreOnIn(compilation.Assembly);
    private readonly JsonRules _failures = json.OnlyFailures();

    public JsonLoss? FindLoss(PlainCall call, IArgumentOperation argument)
    {
        var loss = JsonArgument.FindLoss(argument, json);
        if (loss is null || !_isOn)
            return loss;
        if (call.MayRecur)
            return Despite(loss, "a job that may be a recurring one is stored as JSON alone");
        if (JsonArgument.FindLoss(argument, _failures) is { } failure)
            return Despite(failure, "Hangfire must still be able to write and read the JSON");

        var rules = ArgumentRules.Of(compilation);
        var form = ExactCall.Of(call, rules);
        var exact = form.Arguments.Find(known => known.Parameter.Ordinal == argument.Parameter!.Ordinal);
        var obstacle = exact.Obstacle
            ?? (JsonArgument.HasOwnComparer(argument.Value) ? "only the framework's own comparers ship" : null)
            ?? rules.Within(exact.Plan!).Select(plan => FindRemaining(plan, rules)).FirstOrDefault(found => found is not null)
            ?? (form.WasGenerated(compilation) ? null : "no code could be generated for this call");
        return obstacle is null ? null : Despite(loss, obstacle);
    }

    private static JsonLoss Despite(JsonLoss loss, string obstacle) =>
        loss with { Remedy = $"Exact arguments cannot help: {obstacle}. {loss.Remedy}" };

    private string? FindRemaining(TypePlan plan, ArgumentRules rules)
    {
        if (ArgumentRules.IsJson(plan))
            return json.FindLoss(plan.Type) is null ? null : ExactArgument.DecidesItself(plan.Type);
        if (plan.Type.TypeKind != TypeKind.Enum && json.Settings.Converts(plan.Type))
            return $"a converter decides what is stored of {plan.Type.Name}";

        var member = (plan as ObjectPlan)?.Members.FirstOrDefault(member => member.Disposition == Disposition.Refused
            || (member.IsMissing && json.FindLoss(plan.Type)?.Path == "." + member.State.Name));
        return member is null ? null : $"{plan.Type.Name}.{member.State.Name} {member.Reason}";
    }
}
