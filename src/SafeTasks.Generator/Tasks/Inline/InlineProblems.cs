using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Tasks.Inline;

/// <summary>What keeps a delegate from being an inline task. Only the first is reported, since one mistake often implies others.</summary>
internal static class InlineProblems
{
    private const string Declared = "declare a [DistributedTask] method and pass its closure";

    public static Problem? Find(InlineTask task)
    {
        if ((InForm(task) ?? InCaptures(task) ?? ResultProblems.Find(task)) is { } why)
            return NotInline(task, why);

        // Anonymous rows are one mistake, which is reported where they are made.
        if (task.Signature.Parameters.Any(parameter => task.RoleOf(parameter) != ParameterRole.Capture && IsAnonymous(parameter.Type)))
            return new(ProblemKind.ReportedElsewhere, task.Parameter, "");

        return (InTypes(task) ?? InCalls(task)) is { } other ? NotInline(task, other) : InAccess(task);
    }

    public static string TooManyParameters(string name) =>
        $"It has a parameter that nothing supplies, and rows have no index. Pass its value first: {name}(value, (..., value) => ...)";

    public static string Describe(ISymbol symbol) =>
        symbol is ITypeSymbol type ? TypeNames.Display(type) : symbol.ToDisplayString(SymbolDisplayFormat.CSharpShortErrorMessageFormat);

    /// <summary>Something that the copy needs and cannot reach.</summary>
    public static ISymbol? FindHidden(InlineTask task) =>
        task.Needs.Concat(task.Generics.Named).FirstOrDefault(symbol => !task.Call.Home.Reaches(symbol));

    private static Problem NotInline(InlineTask task, string why) => new(ProblemKind.NotInline, task.Parameter, $"{task.Subject} {why}.");

    private static string? InForm(InlineTask task) => task switch
    {
        { Lambda: null, Group: null } => "may have captured anything. Write the lambda in the call itself, or name a static method",
        { Group.Method: var method } when method.IsTask() && (Operators.IsForMisfits(task.Call.Operator) || HasResource(method)) =>
            $"is a task, so pass its closure: new {method.Name}Closure"
            + $"{(method.IsGenericMethod ? $"<{string.Join(", ", method.TypeArguments.Select(TypeNames.Display))}>" : "")}(...)",
        { Lambda.Symbol: var lambda } when HasResource(lambda) =>
            $"has a [Resource] parameter, which an inline task cannot have. For resources, {Declared}",
        _ when Operators.IsForMisfits(task.Call.Operator) => $"fits none of its forms. {FormOf(task)}",
        _ when TokenUses.Of(task) is [var first, ..] uses && uses.All(TokenUses.IsText) =>
            $"only turns '{first.Parameter.Name}' into text. {TokenUses.Explanation}. Number the rows before they enter the dataset",
        _ => null,
    };

    private static bool HasResource(IMethodSymbol function) =>
        function.Parameters.Any(parameter => parameter.HasAttribute(KnownTypes.Resource));

    private static string FormOf(InlineTask task)
    {
        var name = task.Call.Operator.Name;
        return name switch
        {
            _ when (task.Lambda?.Symbol ?? task.Group!.Method).Parameters.Length > Operators.InputsOf(name) => TooManyParameters(name),
            "Map" => "It must take a row and return a value. If that has no type of its own, cast it",
            "Filter" => "It must take a row and return bool",
            "FlatMap" => "It must take a row and return a sequence. If it does, state the type of the items: FlatMap<int>(...)",
            "MapPartitions" => "It must take an IEnumerable<T> or IAsyncEnumerable<T> of the rows, and return a sequence",
            "ForEachPartitionAsync" => "It must take an IEnumerable<T> or IAsyncEnumerable<T> of the rows",
            "ForEachAsync" => "It must take one row",
            "RunAsync" => "It must return a value that can be kept, or nothing",
            _ => "It must take two values and return one of the same type",
        };
    }

    private static string? InCaptures(InlineTask task)
    {
        var uses = task.Uses;
        var parts = uses.Variables.Select(use => $"'{use.Syntax}'").Distinct().ToList();
        if (uses.Instance.Count > 0)
        {
            var members = uses.Instance.Where(use => use.Symbol is not null).Select(use => $"'{use.Symbol!.Name}'").Distinct().ToList();
            parts.Add(members.Count == 0 ? "the whole of 'this'" : $"the whole of 'this' (for {string.Join(", ", members)})");
        }

        return (task, parts) switch
        {
            ({ Group: not null }, [_]) when uses.Instance is [var use] && IsOwnMethod(use) =>
                $"would capture {Join(parts)}. {RemediesOf(task).Single()}",
            ({ Group: not null }, [_, ..]) => $"would capture {Join(parts)}. Name a static method, or call this one from a lambda",
            ({ Group.Instance: not null }, _) when uses.LocalFunctions.Count == 0 =>
                "belongs to an object on the driver. Name a static method, or call this one from a lambda",
            (_, [_, ..]) => $"would capture {Join(parts)}, which it does not declare. {string.Join(". ", RemediesOf(task))}",
            _ when uses.LocalFunctions is [var use, ..] =>
                $"needs the local function '{use.Symbol!.Name}', which a worker cannot call. Make it a static method of a type",
            _ => null,
        };
    }

    /// <summary>Declaring a token or a delegate would only lead to the next error, since neither ships.</summary>
    private static IEnumerable<string> RemediesOf(InlineTask task)
    {
        var name = task.Call.Operator.Name;
        string RemedyOf(OuterUse use) => task.Call.Model.GetTypeInfo(use.Syntax).Type switch
        {
            _ when IsOwnMethod(use) => $"Make '{use.Symbol!.Name}' static, and pass it any value that it needs",
            { } type when type.Is(KnownTypes.CancellationToken) => Operators.TakesToken(name)
                ? "For the job's CancellationToken, return a Task and take the token as the lambda's last parameter"
                : $"For the job's CancellationToken, {Declared}",
            { TypeKind: TypeKind.Delegate } when use.Symbol is not IMethodSymbol => "In place of a delegate, call a static method",
            _ => $"Pass what it needs as the first argument of '{name}', in a tuple if there is more than one value, and take that as a "
                + "further parameter",
        };

        return task.Uses.Variables.Concat(task.Uses.Instance).Select(RemedyOf).Distinct();
    }

    private static bool IsOwnMethod(OuterUse use) => use.Symbol is IMethodSymbol { DeclaringSyntaxReferences.IsEmpty: false };

    private static string? InTypes(InlineTask task)
    {
        if (task.SignatureTypes.Any(IsAnonymous))
            return "takes or returns an anonymous type, which generated code cannot name. Use a tuple or a record";

        return task.NeededTypes.FirstOrDefault(part => part is INamedTypeSymbol { IsFileLocal: true }) is { } fileLocal
            ? $"uses the file-local '{fileLocal.Name}', and is compiled in another file. Make that internal"
            : task.Generics.Problem;
    }

    private static string? InCalls(InlineTask task) => task switch
    {
        _ when task.Uses.Implied.OfType<IMethodSymbol>().Any(Operators.TakesDelegates) =>
            "has another inline task inside it. Move that call to a static method",
        { Copy.Lost: { } lost } =>
            $"calls '{Describe(lost.ContainingSymbol)}' in a form that would change the caller information in '{lost.Name}'. "
            + "Move that call to a static method",
        _ => null,
    };

    private static Problem? InAccess(InlineTask task)
    {
        var home = task.Call.Home;
        if (FindHidden(task) is not { } hidden)
            return null;

        var name = Describe(hidden);
        return home.ToOpenFor(hidden) is [_, ..] types
            ? new(ProblemKind.ContainerNotPartial, task.Parameter,
                $"{task.Subject} uses '{name}', which generated code can reach only from inside its type. "
                + $"Make {Join([.. types.Select(closed => $"'{closed.Name}'")])} partial.")
            : NotInline(task, $"uses '{name}', which generated code cannot reach. Make that internal");
    }

    private static bool IsAnonymous(ITypeSymbol type) => type.Parts().Any(part => part.IsAnonymousType);

    private static string Join(List<string> parts) =>
        parts is [var only] ? only : $"{string.Join(", ", parts.Take(parts.Count - 1))} and {parts[^1]}";
}
