using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Analyzers.Shipping;

/// <summary>Rows enter with a task's formatter: their own type's if any task has it, or else that of what the first tasks take.</summary>
/// <param name="Source">The call to <c>Parallelize</c>.</param>
/// <param name="Own">The rows' own type.</param>
/// <param name="TakenAs">The base types that the first tasks take them as.</param>
internal sealed record EnteringRows(IInvocationOperation Source, ITypeSymbol Own, IReadOnlyList<ITypeSymbol> TakenAs)
{
    /// <summary>Null unless one expression shows the whole job, and no task in it names the rows' own type.</summary>
    public static EnteringRows? Of(IInvocationOperation action)
    {
        if (!IsOfDataset(action) || action.Type.Is(KnownTypes.Dataset))
            return null;

        var tasks = new List<(bool IsFilter, List<ITypeSymbol> Rows)>();
        var call = action;
        for (; call is not null && IsOfDataset(call); call = call.Instance as IInvocationOperation)
        {
            if (call.Arguments.FirstOrDefault(argument => argument.Parameter?.Name is "task" or "add") is not { } task)
                continue;
            if (task.Value.WithoutConversions().Type is not { IsRecord: true } closure || RowTypesOf(closure) is not [_, ..] rows)
                return null;
            tasks.Insert(0, (call.TargetMethod.Name == "Filter", rows));
        }

        if (call?.TargetMethod is not { Name: "Parallelize", TypeArguments: [var own] } source
            || !source.ContainingType.IsOrInherits(KnownTypes.Engine)
            || own.Parts().Any(part => part is ITypeParameterSymbol)
            || tasks.Count == 0
            || tasks.SelectMany(task => task.Rows).Any(row => TypeNames.Key(row) == TypeNames.Key(own)))
        {
            return null;
        }

        return new(call, own, [.. tasks.Take(tasks.TakeWhile(task => task.IsFilter).Count() + 1).Select(task => task.Rows[0])]);
    }

    private static bool IsOfDataset(IInvocationOperation call) => call.TargetMethod.ReceiverType().Is(KnownTypes.Dataset);

    /// <summary>The closure's input type, followed by its outputs.</summary>
    private static List<ITypeSymbol> RowTypesOf(ITypeSymbol closure) =>
    [
        .. closure.AllInterfaces.Where(shape => shape.ContainingNamespace.DottedName() == "SafeTasks" && shape.Name != "ITaskClosure")
            .SelectMany(shape => shape.TypeArguments),
    ];
}
