using SafeTasks.Generator.Model;

namespace SafeTasks.Generator.Emit;

/// <summary>Prints the partition loop, which calls the task directly so that the JIT can inline it.</summary>
internal sealed class WorkerEmitter
{
    private readonly CodeWriter _code;
    private readonly TaskModel _task;
    private readonly DefinitionModel _definition;

    private WorkerEmitter(CodeWriter code, TaskModel task, DefinitionModel definition) =>
        (_code, _task, _definition) = (code, task, definition);

    private bool IsAwaited => _definition.IsAwaited;

    private string Rows => $"{Names.ReadOnlyMemory}<{_task.Input!.Type}> rows";

    public static string BaseType(TaskModel task) =>
        DefinitionEmitter.Generic(Names.Worker(task.Kind!.Value), task.Input?.Type, task.Output?.Type);

    public static string Sequence(DefinitionModel definition, string value) =>
        $"{(definition.ReturnsAsyncRows ? "asyncRows" : "rows")}: {value}";

    public static void Print(CodeWriter code, TaskModel task, DefinitionModel definition)
    {
        EquatableArray<string> fields = [.. definition.WorkerFields.Select(field => $"{field.Type} {field.Name}")];
        if (fields.Count == 0)
            code.Line($"private sealed class Worker : {BaseType(task)}");
        else
            code.List("private sealed class Worker", fields, $" : {BaseType(task)}");
        using (code.Open())
            new WorkerEmitter(code, task, definition).PrintMembers();
    }

    private void PrintMembers()
    {
        var partition = $"{Names.PartitionRows}<{_task.Input?.Type}> rows";
        var partitionRows = _definition.TakesAsyncRows ? "rows.AsAsyncEnumerable()" : "rows.AsEnumerable()";
        switch (_task.Kind)
        {
            case TaskKind.Map:
                PrintLoop(null, $"{Rows}, {Names.Memory}<{_task.Output!.Type}> results",
                    row => IsAwaited ? [$"var result = {Call(row)};", "results.Span[i] = result;"] : [$"output[i] = {Call(row)};"]);
                break;
            case TaskKind.ForEach:
                PrintLoop(null, Rows, row => [$"{Call(row)};"]);
                break;
            case TaskKind.Reduce:
                var value = _task.Input!.Type;
                PrintCall(value, "CombineAsync", $"{value} left, {value} right", Call("left", "right"));
                PrintLoop(value, $"{value} total, {Rows}", row => [$"total = {Call("total", row)};"]);
                break;
            case TaskKind.MapPartitions:
                var sequence = $"{Names.RowSequence}<{_task.Output!.Type}>";
                PrintCall(sequence, "RunAsync", partition, $"new {sequence}({Sequence(_definition, Call(partitionRows))})");
                break;
            case TaskKind.ForEachPartition:
                PrintCall(null, "RunAsync", partition, Call(partitionRows));
                break;
            default:
                PrintCall(_task.Output?.Type, "RunAsync", "", Call());
                break;
        }
    }

    private void PrintCall(string? result, string name, string parameters, string expression)
    {
        var signature = Signature(result, name, parameters);
        if (IsAwaited || result is not null)
        {
            _code.Arrow(signature, IsAwaited ? expression : Completed(expression));
            return;
        }

        using (_code.Open(signature))
            _code.Lines([$"{expression};", $"return {Completed(null)};"]);
    }

    private void PrintLoop(string? result, string parameters, Func<string, string[]> statements)
    {
        using var method = _code.Open(Signature(result, "RunAsync", parameters));
        if (!IsAwaited)
            _code.Lines(_task.Kind == TaskKind.Map ? ["var input = rows.Span;", "var output = results.Span;"] : ["var input = rows.Span;"]);
        using (_code.Open($"for (var i = 0; i < {(IsAwaited ? "rows" : "input")}.Length; i++)"))
            _code.Lines(["CurrentRow = i;", .. statements(IsAwaited ? "rows.Span[i]" : "input[i]")]);

        var total = result is null ? null : "total";
        if (!IsAwaited || total is not null)
            _code.Line($"return {(IsAwaited ? total : Completed(total))};");
    }

    private static string Completed(string? result) => result is null ? $"{Names.ValueTask}.CompletedTask" : $"new(result: {result})";

    private string Signature(string? result, string name, string parameters) =>
        $"public override {(IsAwaited ? "async " : "")}{DefinitionEmitter.Generic(Names.ValueTask, result)} {name}({parameters})";

    private string Call(params string[] inputs)
    {
        var next = 0;
        var arguments = string.Join(", ", _definition.Arguments.Select(argument => argument ?? inputs[next++]));
        return $"{(IsAwaited ? "await " : "")}{_definition.Target}({arguments})";
    }
}
