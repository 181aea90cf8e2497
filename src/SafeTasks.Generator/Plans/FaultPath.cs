using Microsoft.CodeAnalysis;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>A fault, and the way to it from a capture or a row.</summary>
internal sealed record FaultPath(IReadOnlyList<Edge> Steps, ITypeSymbol Owner, Fault Fault)
{
    /// <summary>All uses of a type share one plan, so the plan's annotation may be that of another use.</summary>
    public ITypeSymbol Culprit => Fault.Member?.Type ?? Owner.WithNullableAnnotation(NullableAnnotation.None);

    /// <summary>The innermost member on the path that the user can edit.</summary>
    public StateMember? EditableMember =>
        Steps.Select(step => step.Member).Append(Fault.Member).LastOrDefault(member => member is { IsInSource: true });

    /// <summary>Further warnings of the same kind from the same capture or row.</summary>
    public IReadOnlyList<FaultPath> Others { get; init; } = [];

    /// <summary>For example: <c>settings.Storage.Client (HttpClient) is a connection…</c></summary>
    public string Describe(string root)
    {
        const int OthersShown = 5;
        var leaveBehind = Fault.IsError && EditableMember is { CanBeLeftBehind: true } editable
            && (Fault.Member is null || Fault.Member != editable)
            ? $" If the task does not need it, mark {editable.Owner.Name}.{editable.Name} {editable.IgnoreMark}."
            : "";
        var others = Others.Count == 0 ? "" : " This also concerns "
            + string.Join(", ", Others.Take(OthersShown).Select(other => other.PathFrom(root)))
            + (Others.Count > OthersShown ? FormattableString.Invariant($" and {Others.Count - OthersShown} more.") : ".");
        return $"{Summarize(root)}. {Fault.Advice}{leaveBehind}{others}";
    }

    // Object and dynamic share a plan, which holds whichever of them an analyzer came to first.
    public string Summarize(string root) =>
        $"{PathFrom(root)} ({(Culprit is IDynamicTypeSymbol ? "object" : TypeNames.Display(Culprit))}) {Fault.Problem}";

    /// <summary>What a sentence about a value of <paramref name="type"/> calls the culprit.</summary>
    public string Subject(ITypeSymbol type) => Culprit.IsSameAs(type) ? "it" : TypeNames.Display(Culprit);

    private string PathFrom(string root) =>
        root + string.Concat(Steps.Select(step => step.Step)) + (Fault.Member is { } member ? "." + member.Name : "");
}
