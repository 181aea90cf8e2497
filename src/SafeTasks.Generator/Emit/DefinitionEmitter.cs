using SafeTasks.Generator.Model;

namespace SafeTasks.Generator.Emit;

/// <summary>Prints the class inside a closure that holds its formatter and makes its resources.</summary>
internal static class DefinitionEmitter
{
    public static void Print(CodeWriter code, TaskModel task, DefinitionModel definition)
    {
        var baseType = Names.Generic(
            task.Item is null ? Names.Definition(task.Kind!.Value) : Names.FlatMapDefinition,
            task.ClosureType, task.Input?.Type, task.Output?.Type, task.Item?.Type,
            WorkerEmitter.IsStruct(task) ? $"{definition.ClassName}.{definition.WorkerName}" : null);
        var inline = task.Generic?.Inline;
        using var body = code.Open(task.Generic is null
            ? $"private sealed class {definition.ClassName}() : {baseType}(Identity)"
            : $"private sealed class {definition.ClassName}({Names.TaskUse} use) : {baseType}(use.Identify())"
                + (inline is null ? "" : $", {Names.GenericInlineTask}"));
        if (task.Generic is null)
        {
            code.Line($"public static readonly {definition.ClassName} Instance = new();");
            LayoutEmitter.Fields(code, definition.Layout.Fields);
            PrintIdentity(code, definition.Id, definition.DisplayName, definition.Shape, definition.ShapesClass);
        }
        else
        {
            LayoutEmitter.Fields(code, definition.Layout.Fields, isStatic: false);
        }

        if (inline is not null)
            PrintInline(code, definition, inline);
        if (definition.IsInline)
            code.Arrow("public override bool IsInline", "true");
        if (definition.Concurrency > 1)
            code.Arrow("public override int Concurrency", $"{definition.Concurrency}");
        if (definition.RowAttempts > 1)
            code.Arrow("public override int RowAttempts", $"{definition.RowAttempts}");
        if (definition.Resources.Count > 0)
            code.Arrow("public override bool HasResources", "true");
        if (definition.MayShareObjects || task.Generic is not null)
            code.Arrow("protected override bool MayShareObjects", task.Generic is null ? "true" : "use.MayShareObjects");
        foreach (var (name, row) in new[] { ("Input", task.Input), ("Output", task.Output), ("Item", task.Item) })
        {
            if (row is not null)
                code.Arrow($"protected override {Names.RowType}<{row.Type}> {name}", row.RowType);
        }

        var closure = $"{task.ClosureType} closure";
        using (code.Open($"protected override void Write(ref {Names.Writer} writer, {closure}, {Names.WriteContext} context)"))
        {
            code.Line("context.Enter();");
            LayoutEmitter.Write(code, definition.Layout);
            code.Line("context.Leave();");
        }

        using (code.Open($"protected override {task.ClosureType} Read(ref {Names.Reader} reader, {Names.ReadContext} context)"))
        {
            LayoutEmitter.Read(code, definition.Layout);
            code.List($"return new {task.ClosureType}", [.. definition.Layout.Slots.Select(slot => slot.Local)], ";");
        }

        if (definition.Released.Count > 0)
            ReleasedLayoutEmitter.Print(code, task.ClosureType, definition.Released);
        if (task.Item is not null)
        {
            code.Arrow(
                $"protected override {Names.RowSequence}<{task.Item.Type}> Flatten({task.Output!.Type} result)",
                $"new({WorkerEmitter.Sequence(definition, "result")})");
        }

        PrintOpen(code, task, definition);
        WorkerEmitter.Print(code, task, definition);
    }

    public static void PrintIdentity(CodeWriter code, string id, string name, string shape, string shapesClass)
    {
        ShapesEmitter.PrintConstant(code, "private", "CapturesShape", [shape]);
        code.List($"private static {Names.TaskIdentity} Identity => new",
            [$"id: {StringLiteral.Of(id)}", $"name: {StringLiteral.Of(name)}", "CapturesShape", $"{shapesClass}.Types"], ";");
        code.BlankLine();
    }

    private static void PrintInline(CodeWriter code, DefinitionModel definition, GenericInlineModel inline)
    {
        code.Arrow($"string {Names.GenericInlineTask}.OpenId", StringLiteral.Of(definition.Id));
        code.Arrow($"global::System.Type[] {Names.GenericInlineTask}.Key()", $"[{string.Join(", ", inline.Key)}]");
        code.Arrow($"{Names.TaskClosure} {Names.GenericInlineTask}.Create(object? captures)", inline.Creation);
    }

    private static void PrintOpen(CodeWriter code, TaskModel task, DefinitionModel definition)
    {
        var isAsync = definition.Resources.Any(resource => resource.IsAwaited || resource.Shared is not null);
        var signature = $"protected override {(isAsync ? "async " : "")}{Names.ValueTask}<{WorkerEmitter.OpenedType(task, definition)}> "
            + $"OpenAsync({task.ClosureType} closure, {Names.ResourceOwner} resources)";
        var worker = $"new {definition.WorkerName}({string.Join(", ", definition.WorkerFields.Select(field => field.Value))})";
        if (definition.Resources.Count == 0)
        {
            code.Arrow(signature, $"new({worker})");
            return;
        }

        using var body = code.Open(signature);
        foreach (var resource in definition.Resources)
        {
            if (resource.Shared is not { } shared)
            {
                code.Line($"var {resource.Local} = {resource.Creation};");
                continue;
            }

            var create = resource.IsAwaited
                ? $"async worker => {resource.Creation}"
                : $"worker => {Names.ValueTask}.FromResult({resource.Creation})";
            code.List(
                $"var {resource.Local} = await resources.GetSharedAsync",
                [shared.Key, $"[{string.Join(", ", shared.Arguments)}]", create],
                ";");
        }

        code.Line(isAsync ? $"return {worker};" : $"return new({worker});");
    }
}
