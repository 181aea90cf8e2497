using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Analyzers.Declarations;

/// <summary>Compares the shape of a closure with the one that a method takes.</summary>
internal sealed class ClosureFit(string called, ClosureType closure, INamedTypeSymbol wanted, Compilation compilation)
{
    // The most telling first: a task that returns a sequence also maps, and one that reduces also aggregates.
    private static readonly ShapeWords[] Shapes =
    [
        new("IFlatMapTask", "takes a row and returns a sequence", "FlatMap", Inputs: 1),
        new("IMapTask", "takes a row and returns a value", "Map", Inputs: 1),
        new("IMapPartitionsTask", "takes a [Partition] and returns a sequence", "MapPartitions", Inputs: 1),
        new("IForEachTask", "takes a row and returns nothing", "ForEachAsync", Inputs: 1),
        new("IForEachPartitionTask", "takes a [Partition] and returns nothing", "ForEachPartitionAsync", Inputs: 1),
        new("IReduceTask", "combines two values of one type", "ReduceAsync", Inputs: 2),
        new("IAggregateTask", "adds a row to a total", "AggregateAsync", Inputs: 2),
        new("IJobTask", "takes no input", "engine.RunAsync", Inputs: 0),
    ];

    /// <summary>The operators of each group can stand in each other's place with no other change.</summary>
    private static readonly string[][] Alike = [["Map", "Filter", "FlatMap", "MapPartitions"], ["ForEachAsync", "ForEachPartitionAsync"]];

    /// <summary>Null unless the argument is a closure that no overload takes.</summary>
    public static Misuse? Check(InvocationExpressionSyntax call, ArgumentSyntax argument, SemanticModel model)
    {
        if (ClosureType.Of(model.GetTypeInfo(argument.Expression).Type) is not { Shapes.Count: > 0 } closure)
            return null;

        var position = call.ArgumentList.Arguments.IndexOf(argument);
        var misuses = (
            from overload in model.GetMemberGroup(call.Expression).OfType<IMethodSymbol>()
            let parameter = argument.NameColon is { Name.Identifier.ValueText: var name }
                ? overload.Parameters.FirstOrDefault(candidate => candidate.Name == name)
                : overload.Parameters.ElementAtOrDefault(position)
            where parameter is not null && ClosureType.IsShape(parameter.Type)
            select new ClosureFit(overload.Name, closure, (INamedTypeSymbol)parameter.Type, model.Compilation).Check()).ToList();
        return misuses.Contains(null) ? null : misuses.FirstOrDefault() ?? RowsWithoutKeys(call, model);
    }

    private static Misuse? RowsWithoutKeys(InvocationExpressionSyntax call, SemanticModel model) =>
        call.Expression is MemberAccessExpressionSyntax { Name.Identifier.ValueText: "ReduceByKey" } access
        && model.GetTypeInfo(access.Expression).Type is INamedTypeSymbol { TypeArguments: [var row] } rows
        && rows.Is(KnownTypes.Dataset) && IsKnown(row)
        && row is not INamedTypeSymbol { IsTupleType: true, TupleElements.Length: 2 }
            ? new($"'ReduceByKey' needs rows that are (key, value) tuples, and these are {TypeNames.Display(row)}. "
                + "Map the rows to such tuples first, or use ReduceAsync for one total.")
            : null;

    private static ShapeWords? WordsFor(INamedTypeSymbol shape) => Array.Find(Shapes, words => words.Interface == shape.Name);

    private static bool IsKnown(ITypeSymbol type) =>
        !type.Parts().Any(part => part is IErrorTypeSymbol or ITypeParameterSymbol { DeclaringMethod: not null });

    private Misuse? Check()
    {
        if (closure.Shape(wanted.Name) is not { } actual)
            return WrongShape();
        if (actual.Arity == 0 || wanted.Name == "IJobTask")
            return null;

        if (!TakesRows(actual))
        {
            var what = called == "ReduceByKey" ? "values" : "rows";
            return new($"{Capitalized()} takes {TypeNames.Display(actual.TypeArguments[0])}, and the {what} given to '{called}' are "
                + $"{TypeNames.Display(wanted.TypeArguments[0])}. Change its parameter, or Map the rows first.");
        }

        return wanted.Arity == 2 && IsKnown(wanted.TypeArguments[1]) && !IsSame(wanted.TypeArguments[1], actual.TypeArguments[1])
            ? new($"'{called}' needs a task that returns {TypeNames.Display(wanted.TypeArguments[1])}, and {closure.Name} returns "
                + $"{TypeNames.Display(actual.TypeArguments[1])}.{(called == "Filter" ? " To keep its results, use Map." : "")}")
            {
                Operator = called == "Filter" ? "Map" : null,
            }
            : null;
    }

    private Misuse? WrongShape()
    {
        var own = Shapes.Select(words => closure.Shape(words.Interface)).OfType<INamedTypeSymbol>().FirstOrDefault();
        if (own is null || WordsFor(wanted) is not { } needs || WordsFor(own) is not { } has)
            return null;

        var start = $"'{called}' needs a task that {needs.Description}, and {closure.Name} ";
        if (wanted.Name.Contains("Partition") && closure.Inputs is [{ Type: INamedTypeSymbol { TypeArguments: [var row] } type } rows]
            && (type.Is(KnownTypes.Sequence) || type.Is(KnownTypes.AsyncEnumerable)) && Converts(wanted.TypeArguments[0], row))
        {
            return new($"{start}takes '{rows.Name}' as one row. Mark it [Partition].") { Mark = KnownTypes.Partition, Unmarked = [rows] };
        }

        var description = has.Interface == "IMapTask"
            ? $"takes a row and returns {TypeNames.Display(own.TypeArguments[1])}"
            : has.Description;
        if (has.Inputs > needs.Inputs && closure.Inputs.Skip(needs.Inputs).ToList() is [_, ..] surplus)
        {
            var names = string.Join(" and ", surplus.Select(parameter => $"'{parameter.Name}'"));
            return new($"{start}{description}. Mark {names} [Capture] and pass a value to its closure, or use {has.Operator}.");
        }

        var canSwap = Alike.Any(group => group.Contains(called) && group.Contains(has.Operator)) && TakesRows(own);
        return new($"{start}{description}. Use {has.Operator}.") { Operator = canSwap ? has.Operator : null };
    }

    private bool TakesRows(INamedTypeSymbol actual)
    {
        var rows = wanted.TypeArguments[0];
        var taken = actual.TypeArguments[0];
        if (!IsKnown(rows) || !IsKnown(taken))
            return true;

        return actual.TypeParameters[0].Variance == VarianceKind.In ? Converts(rows, taken) : IsSame(rows, taken);
    }

    private bool Converts(ITypeSymbol from, ITypeSymbol to) =>
        compilation.ClassifyConversion(from, to) is { IsIdentity: true } or { IsImplicit: true, IsReference: true };

    private bool IsSame(ITypeSymbol first, ITypeSymbol second) => compilation.ClassifyConversion(first, second).IsIdentity;

    private string Capitalized() => char.ToUpperInvariant(closure.Name[0]) + closure.Name[1..];

    private sealed record ShapeWords(string Interface, string Description, string Operator, int Inputs);
}
