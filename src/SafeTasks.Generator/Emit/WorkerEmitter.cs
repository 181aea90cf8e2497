using SafeTasks.Generator.Model;

namespace SafeTasks.Generator.Emit;

/// <summary>Prints the type that holds a task's captures and resources, and calls the task with them.</summary>
internal sealed class WorkerEmitter(CodeWriter code, TaskModel task, DefinitionModel definition)
{
    private string? Input => task.Input?.Type;

    private string? Output => task.Output?.Type;

    public static bool IsStruct(TaskModel task) => Names.IsCalledForEachRow(task.Kind!.Value);

    /// <summary>The type that the definition hands to the engine.</summary>
    public static string OpenedType(TaskModel task, DefinitionModel definition) => IsStruct(task) ? definition.WorkerName : BaseType(task);

    public static string Sequence(DefinitionModel definition, string value) =>
        $"{(definition.ReturnsAsyncRows ? "asyncRows" : "rows")}: {value}";

    public static void Print(CodeWriter code, TaskModel task, DefinitionModel definition)
    {
        var declaration = $"{(IsStruct(task) ? "public readonly struct" : "private sealed class")} {definition.WorkerName}";
        EquatableArray<string> fields = [.. definition.WorkerFields.Select(field => $"{field.Type} {field.Name}")];
        var bases = definition.IsPlain ? $" : {BaseType(task)}, {Names.PlainWorker}" : $" : {BaseType(task)}";
        if (fields.Count == 0)
            code.Line(declaration + bases);
        else
            code.List(declaration, fields, bases);
        using (code.Open())
            new WorkerEmitter(code, task, definition).PrintRun();
    }

    private static string BaseType(TaskModel task) => Names.Generic(Names.Worker(task.Kind!.Value), task.Input?.Type, task.Output?.Type);

    private void PrintRun()
    {
        var partition = $"{Names.PartitionRows}<{Input}> rows";
        var partitionRows = definition.TakesAsyncRows ? "rows.AsAsyncEnumerable()" : "rows.AsEnumerable()";
        switch (task.Kind)
        {
            case TaskKind.Map or TaskKind.ForEach:
                PrintRowRun(Output, $"{Input} row", "row");
                break;
            case TaskKind.Reduce or TaskKind.Aggregate:
                PrintRowRun(Output ?? Input, $"{Output ?? Input} total, {Input} row", "total", "row");
                break;
            case TaskKind.MapPartitions:
                PrintSequenceRun(partition, Call(partitionRows));
                break;
            case TaskKind.ForEachPartition:
                PrintRun(null, partition, Call(partitionRows));
                break;
            default:
                PrintRun(Output, "", Call());
                break;
        }
    }

    private void PrintRowRun(string? result, string parameters, params string[] inputs)
    {
        if (definition.IsPlain)
            code.Arrow($"public {result} Run({parameters})", Call(inputs));
        PrintRun(result, parameters, definition.IsPlain ? $"Run({string.Join(", ", inputs)})" : Call(inputs));
    }

    // The task's own Task or ValueTask is handed on, since an async method around it would cost more than a quick task does.
    private void PrintRun(string? result, string parameters, string call)
    {
        var signature = Signature(result, parameters);
        switch (definition.Returns)
        {
            case ReturnKind.ValueTask:
                code.Arrow(signature, call);
                break;
            case ReturnKind.Task:
                code.Arrow(signature, $"new(task: {call})");
                break;
            case ReturnKind.Plain when result is not null:
                code.Arrow(signature, $"new(result: {call})");
                break;
            default:
                using (code.Open(signature))
                    code.Lines([$"{call};", $"return {Names.ValueTask}.CompletedTask;"]);
                break;
        }
    }

    private void PrintSequenceRun(string parameters, string call)
    {
        var sequence = $"{Names.RowSequence}<{Output}>";
        if (definition.Returns == ReturnKind.Plain)
            code.Arrow(Signature(sequence, parameters), $"new(result: new {sequence}({Sequence(definition, call)}))");
        else
            code.Arrow(Signature(sequence, parameters, "async "), $"new {sequence}({Sequence(definition, $"await {call}")})");
    }

    private string Signature(string? result, string parameters, string modifier = "") =>
        $"public {(IsStruct(task) ? "" : "override ")}{modifier}{Names.Generic(Names.ValueTask, result)} RunAsync({parameters})";

    private string Call(params string[] inputs)
    {
        var next = 0;
        return $"{definition.Target}({string.Join(", ", definition.Arguments.Select(argument => argument ?? inputs[next++]))})";
    }
}
