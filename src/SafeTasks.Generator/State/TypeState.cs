using Microsoft.CodeAnalysis;

namespace SafeTasks.Generator.State;

/// <summary>The state of a whole class hierarchy.</summary>
/// <param name="Levels">The members of each class, base class first.</param>
/// <param name="Faults">What cannot be seen of it.</param>
/// <param name="CheckedLevels">The classes that may have other fields at run time, with those that they have here.</param>
/// <param name="HiddenEvents">The events that are hidden from serializers, whose subscribers are no part of the state.</param>
/// <param name="Constructor">The one that takes state which only properties show, if there is such state.</param>
internal sealed record TypeState(
    IReadOnlyList<IReadOnlyList<StateMember>> Levels,
    IReadOnlyList<Fault> Faults,
    IReadOnlyList<(INamedTypeSymbol Type, IReadOnlyList<string> Fields)> CheckedLevels,
    IReadOnlyList<StateMember> HiddenEvents,
    ConstructorCall? Constructor)
{
    public IEnumerable<StateMember> Members => Levels.SelectMany(level => level);
}

/// <summary>A constructor, and the member that each of its parameters is given.</summary>
/// <param name="Method">If generated code cannot name it, it may belong to another compilation.</param>
/// <param name="Arguments">The members.</param>
internal sealed record ConstructorCall(IMethodSymbol Method, IReadOnlyList<StateMember> Arguments)
{
    /// <summary>Null unless there is a member for each parameter.</summary>
    public static ConstructorCall? Match(IMethodSymbol constructor, Func<IParameterSymbol, StateMember?> argumentFor)
    {
        var byValue = constructor.Parameters.Where(parameter => parameter.RefKind == RefKind.None);
        var arguments = byValue.Select(argumentFor).OfType<StateMember>().ToList();
        return arguments.Count == constructor.Parameters.Length ? new(constructor, arguments) : null;
    }
}
