using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Tasks;

/// <summary>Which of the task shapes a method has, and its row types.</summary>
/// <param name="Kind">Null if it has none, and then <see cref="Problem"/> says why.</param>
/// <param name="Input">The type of one input row.</param>
/// <param name="Output">The type of one result; for a partition task, of one output row.</param>
/// <param name="Item">The items of a row task's result, if that is a sequence.</param>
internal sealed record TaskSignature(TaskKind? Kind, ITypeSymbol? Input = null, ITypeSymbol? Output = null, ITypeSymbol? Item = null)
{
    public Problem? Problem { get; private init; }

    public bool TakesAsyncRows { get; private init; }

    public bool ReturnsAsyncRows { get; private init; }

    public static TaskSignature Of(IMethodSymbol method, Func<IParameterSymbol, ParameterRole> roleOf)
    {
        bool IsPartition(IParameterSymbol input) => roleOf(input) == ParameterRole.Partition;

        const string Unstorable = "which cannot be kept between rows. Use an array, a string or a Memory";
        var result = FactoryResolver.Awaited(method.ReturnType);
        if (method.Parameters.FirstOrDefault(p => roleOf(p) != ParameterRole.Capture && !p.Type.IsStorable()) is { } parameter)
            return Misfit(method, parameter, $"'{parameter.Name}' is a {TypeNames.Display(parameter.Type)}, {Unstorable}");
        if (result?.IsStorable() == false)
            return Misfit(method, method, $"it returns a {TypeNames.Display(result)}, {Unstorable}");

        var (item, isAsync) = ItemOf(result);
        var inputs = method.Parameters.Where(p => roleOf(p).IsInput()).ToList();
        return inputs switch
        {
            [] => new(TaskKind.Job, Output: result),
            [var rows] when IsPartition(rows) => OfPartition(method, rows, result, item) with { ReturnsAsyncRows = isAsync },
            [var row] => new(result is null ? TaskKind.ForEach : TaskKind.Map, row.Type, result, item) { ReturnsAsyncRows = isAsync },
            [var total, var row] when result is not null && !inputs.Any(IsPartition) && HasType(total, result) =>
                HasType(row, result) ? new(TaskKind.Reduce, result) : new(TaskKind.Aggregate, row.Type, result),
            _ => Misfit(method, inputs.OrderByDescending(IsPartition).ElementAt(1),
                $"it has the inputs {string.Join(", ", inputs.Select(p => $"'{p.Name}'"))}, and a task takes one row, one [Partition], "
                + "or a total of its return type and a row. Mark the others [Capture] or [Resource]"),
        };
    }

    private static bool HasType(IParameterSymbol parameter, ITypeSymbol type) => TypeNames.Key(parameter.Type) == TypeNames.Key(type);

    private static TaskSignature OfPartition(IMethodSymbol method, IParameterSymbol rows, ITypeSymbol? result, ITypeSymbol? item)
    {
        var isAsync = rows.Type.Is(KnownTypes.AsyncEnumerable);
        if (rows.Type is not INamedTypeSymbol { TypeArguments: [var row] } || !(isAsync || rows.Type.Is(KnownTypes.Sequence)))
            return Misfit(method, rows, $"a partition streams in. Declare '{rows.Name}' as IEnumerable<T> or IAsyncEnumerable<T>");
        if (result is not null && item is null)
            return Misfit(method, method, "a partition task returns a sequence or nothing. For one value, return [value]");
        return new(result is null ? TaskKind.ForEachPartition : TaskKind.MapPartitions, row, item) { TakesAsyncRows = isAsync };
    }

    private static TaskSignature Misfit(IMethodSymbol method, ISymbol at, string why) =>
        new(Kind: null) { Problem = new(ProblemKind.NoShape, at, $"'{method.Name}' fits no task shape: {why}.") };

    private static (ITypeSymbol? Item, bool IsAsync) ItemOf(ITypeSymbol? type) => type switch
    {
        IArrayTypeSymbol { Rank: 1 } array => (array.ElementType, false),

        // A string is a sequence of chars only by accident, and a number has dozens of interfaces to search.
        { SpecialType: >= SpecialType.System_Boolean and <= SpecialType.System_String } => default,
        INamedTypeSymbol named => ItemAs(named, KnownTypes.AsyncEnumerable) is { } item
            ? (item, true)
            : (ItemAs(named, KnownTypes.Sequence), false),
        _ => default,
    };

    private static ITypeSymbol? ItemAs(INamedTypeSymbol type, string sequence) =>
        type.AllInterfaces.Prepend(type).Where(contract => contract.Is(sequence)).ToList() is [{ TypeArguments: [var item] }]
        && item.IsStorable() ? item : null;
}
