using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Parsing.Naming;

namespace SafeTasks.Generator.Parsing.Types;

internal enum FaultKind
{
    /// <summary>A type parameter or a type that does not bind: nothing to report here.</summary>
    Unknown,
    CannotShip,
    LosesState,
    OpenHierarchy,
    MayHideState,
}

/// <summary>The change that a code fix can offer.</summary>
internal enum Remedy
{
    None,
    Resource,
    IgnoreMember,
    Union,
    Partial,
}

/// <summary>Why a type does not ship, or may not ship whole.</summary>
/// <param name="Kind">Picks the diagnostic.</param>
/// <param name="Problem">Continues the sentence "it …".</param>
/// <param name="Advice">A sentence on what to do.</param>
/// <param name="Remedy">The same for a code fix.</param>
/// <param name="Member">The member at fault, if it is not the type as a whole.</param>
internal sealed record Fault(FaultKind Kind, string Problem, string Advice, Remedy Remedy = Remedy.None, StateMember? Member = null)
{
    public bool IsError => Kind is FaultKind.CannotShip or FaultKind.LosesState or FaultKind.OpenHierarchy;
}

/// <summary>A fault, and the way to it from a capture or a row.</summary>
internal sealed record FaultPath(IReadOnlyList<Edge> Steps, ITypeSymbol Owner, Fault Fault)
{
    /// <summary>All uses of a type share one plan, so the plan's annotation may be that of another use.</summary>
    public ITypeSymbol Culprit => Fault.Member?.Type ?? Owner.WithNullableAnnotation(NullableAnnotation.None);

    /// <summary>The innermost member on the path that the user can edit.</summary>
    public StateMember? EditableMember =>
        Steps.Select(step => step.Member).Append(Fault.Member).LastOrDefault(member => member is { IsInSource: true });

    /// <summary>For example: <c>settings.Storage.Client (HttpClient) is a connection…</c></summary>
    public string Describe(string root)
    {
        var path = root + string.Concat(Steps.Select(step => step.Step)) + (Fault.Member is { } member ? "." + member.Name : "");
        var leaveBehind = Fault.Kind == FaultKind.CannotShip && EditableMember is { CanBeLeftBehind: true } editable
            ? $" If the task does not need it, mark {editable.Owner.Name}.{editable.Name} {editable.IgnoreMark}."
            : "";
        return $"{path} ({TypeNamer.Display(Culprit)}) {Fault.Problem}. {Fault.Advice}{leaveBehind}";
    }
}
