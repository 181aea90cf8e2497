using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Parsing.Naming;

namespace SafeTasks.Generator.Parsing.Tasks;

/// <summary>Which of the task shapes a method has, and its row types.</summary>
/// <param name="Kind">Null if it has none, and then <paramref name="Problem"/> says why.</param>
/// <param name="Input">The type of one input row.</param>
/// <param name="Output">The type of one result; for a partition task, of one output row.</param>
/// <param name="Item">The items of a row task's result, if that is a sequence.</param>
/// <param name="Problem">Why the signature fits no shape.</param>
internal sealed record TaskSignature(TaskKind? Kind, ITypeSymbol? Input = null, ITypeSymbol? Output = null, ITypeSymbol? Item = null, Problem? Problem = null)
{
    public bool TakesAsyncRows { get; private init; }

    public bool ReturnsAsyncRows { get; private init; }

    public static TaskSignature Of(IMethodSymbol method)
    {
        var inputs = method.Parameters.Where(parameter => parameter.GetRole() is ParameterRole.Input or ParameterRole.Partition).ToList();
        var result = FactoryResolver.Awaited(method.ReturnType);
        if (method.Parameters.FirstOrDefault(parameter => parameter.GetRole() != ParameterRole.Capture && !parameter.Type.IsStorable()) is { } unstorable)
            return Misfit(unstorable, $"'{unstorable.Name}' is a {TypeNamer.Display(unstorable.Type)}, which cannot be kept between rows. Take an array, a string or a Memory");
        if (result?.IsStorable() == false)
            return Misfit(method, $"it returns a {TypeNamer.Display(result)}, which cannot be kept between rows. Return an array, a string or a Memory");

        var (item, isAsync) = result is null ? default : ItemOf(result);
        if (inputs is [var only] && only.GetRole() == ParameterRole.Partition)
        {
            var takesAsync = only.Type.Is(KnownTypes.AsyncEnumerable);
            if (only.Type is not INamedTypeSymbol { TypeArguments: [var row] } || !(takesAsync || only.Type.Is("System.Collections.Generic.IEnumerable")))
                return Misfit(only, $"a partition is read once, as it arrives. Declare '{only.Name}' as IEnumerable<T> or IAsyncEnumerable<T>");
            return result is not null && item is null
                ? Misfit(method, "a partition task returns a sequence or nothing. For one value, return a sequence of one: [value]")
                : new(result is null ? TaskKind.ForEachPartition : TaskKind.MapPartitions, row, item) { TakesAsyncRows = takesAsync, ReturnsAsyncRows = isAsync };
        }

        return inputs switch
        {
            [] => new(TaskKind.Job, Output: result),
            [var row] => new(result is null ? TaskKind.ForEach : TaskKind.Map, row.Type, result, item) { ReturnsAsyncRows = isAsync },
            [_, _] when result is not null && inputs.All(p => p.GetRole() == ParameterRole.Input && TypeNamer.Key(p.Type) == TypeNamer.Key(result)) =>
                new(TaskKind.Reduce, result),
            _ => Misfit(inputs.Where(parameter => parameter.GetRole() == ParameterRole.Input).Skip(inputs.Any(p => p.GetRole() == ParameterRole.Partition) ? 0 : 1).FirstOrDefault() ?? inputs[1],
                $"it has the inputs {string.Join(", ", inputs.Select(p => $"'{p.Name}'"))}, and a task takes one row, one [Partition], or two values of its return type. "
                + "Mark the others [Capture] or [Resource]"),
        };

        TaskSignature Misfit(ISymbol at, string why) => new(null, Problem: new(ProblemKind.NoShape, at, $"'{method.Name}' fits no task shape: {why}."));
    }

    // A string is a sequence of chars only by accident.
    private static (ITypeSymbol? Item, bool IsAsync) ItemOf(ITypeSymbol type)
    {
        if (type is IArrayTypeSymbol { Rank: 1 } array)
            return (array.ElementType, false);
        if (type is not INamedTypeSymbol named || type.SpecialType == SpecialType.System_String)
            return default;

        ITypeSymbol? Find(string name) => named.AllInterfaces.Prepend(named).Where(contract => contract.Is(name)).ToList() is [{ TypeArguments: [var item] }] && item.IsStorable() ? item : null;

        return Find(KnownTypes.AsyncEnumerable) is { } asyncItem ? (asyncItem, true) : (Find("System.Collections.Generic.IEnumerable"), false);
    }
}
