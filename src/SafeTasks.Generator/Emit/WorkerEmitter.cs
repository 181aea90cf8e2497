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

    private string Row => IsAwaited ? "rows.Span[i]" : "input[i]";

    public static string BaseType(TaskModel task) =>
        Names.Generic(Names.Worker(task.Kind!.Value), task.Input?.Type, task.Output?.Type);

    public static string Sequence(DefinitionModel definition, string value) =>
        $"{(definition.ReturnsAsyncRows ? "asyncRows" : "rows")}: {value}";

    public static void Print(CodeWriter code, TaskModel task, DefinitionModel definition)
    {
        EquatableArray<string> fields = [.. definition.WorkerFields.Select(field => $"{field.Type} {field.Name}")];
        var baseType = definition.IsPredicate ? Names.Generic(Names.FilterWorker, task.Input!.Type) : BaseType(task);
        if (fields.Count == 0)
            code.Line($"private sealed class Worker : {baseType}");
        else
            code.List("private sealed class Worker", fields, $" : {baseType}");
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
                PrintMap();
                if (_definition.IsPredicate)
                    PrintFilter();
                break;
            case TaskKind.ForEach:
                using (_code.Open(Signature(null, "RunAsync", Rows)))
                    PrintLoop([$"{CallInLoop(Row)};"]);
                break;
            case TaskKind.Reduce:
                var value = _task.Input!.Type;
                PrintCall(value, "CombineAsync", $"{value} left, {value} right", Call("left", "right"));
                using (_code.Open(Signature(value, "RunAsync", $"{value} total, {Rows}")))
                    PrintLoop([$"total = {CallInLoop("total", Row)};"], result: "total");
                break;
            case TaskKind.Aggregate:
                var total = _task.Output!.Type;
                PrintCall(total, "CombineAsync", $"{total} total, {_task.Input!.Type} row", Call("total", "row"));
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

    private void PrintMap()
    {
        using var method = _code.Open(Signature(null, "RunAsync", $"{Rows}, {Names.Memory}<{_task.Output!.Type}> results"));
        string[] body = IsAwaited ? [$"var result = {CallInLoop(Row)};", "results.Span[i] = result;"] : [$"output[i] = {CallInLoop(Row)};"];
        PrintLoop(body, output: "results");
    }

    // Every row is copied, and kept by counting it, since a copy costs less than a branch that is hard to predict.
    private void PrintFilter()
    {
        using var method = _code.Open(Signature("int", "FilterAsync", $"{Rows}, {Names.Memory}<{_task.Input!.Type}> kept"));
        _code.Line("var count = 0;");
        PrintLoop([$"{(IsAwaited ? "kept.Span" : "output")}[count] = {Row};", $"count += {CallInLoop(Row)} ? 1 : 0;"], "kept", "count");
    }

    // A span cannot live across an await, so an async loop takes one for each row.
    private void PrintLoop(string[] body, string? output = null, string? result = null)
    {
        if (!IsAwaited)
            _code.Lines(output is null ? ["var input = rows.Span;"] : ["var input = rows.Span;", $"var output = {output}.Span;"]);
        _code.Lines(_definition.CaptureLocals.Select(local => $"var {local.Name} = {local.Value};"));
        using (_code.Open($"for (var i = 0; i < {(IsAwaited ? "rows" : "input")}.Length; i++)"))
            _code.Lines(["CurrentRow = i;", .. body]);

        if (!IsAwaited || result is not null)
            _code.Line($"return {(IsAwaited ? result : Completed(result))};");
    }

    private static string Completed(string? result) => result is null ? $"{Names.ValueTask}.CompletedTask" : $"new(result: {result})";

    private string Signature(string? result, string name, string parameters) =>
        $"public override {(IsAwaited ? "async " : "")}{Names.Generic(Names.ValueTask, result)} {name}({parameters})";

    private string Call(params string[] inputs) => Call(_definition.Arguments, inputs);

    private string CallInLoop(params string[] inputs) => Call(
        _definition.Arguments.Select(value => _definition.CaptureLocals.FirstOrDefault(local => local.Value == value)?.Name ?? value),
        inputs);

    private string Call(IEnumerable<string?> arguments, string[] inputs)
    {
        var next = 0;
        var list = string.Join(", ", arguments.Select(argument => argument ?? inputs[next++]));
        return $"{(IsAwaited ? "await " : "")}{_definition.Target}({list})";
    }
}
