using SafeTasks.Generator.Model;

namespace SafeTasks.Generator.Emit;

/// <summary>Prints a task's file: the other half of its method, and its closure record.</summary>
internal static class TaskEmitter
{
    public static string Print(TaskModel task)
    {
        var code = new CodeWriter();
        PrintContainer(code, task, depth: 0);
        return SourceFile.Print(task.File, task.IsOblivious ? "disable" : "enable annotations", code.ToString());
    }

    private static void PrintContainer(CodeWriter code, TaskModel task, int depth)
    {
        using var container = code.Open(task.File.Containers[depth]);
        var isInnermost = depth == task.File.Containers.Count - 1;
        if (!isInnermost)
        {
            PrintContainer(code, task, depth + 1);
        }
        else
        {
            PrintOtherHalf(code, task);
            if (task.HasClosure)
                PrintClosure(code, task);
        }

        if (task.Hook is { } hook && depth >= hook.Depth)
        {
            code.Line($"// Lets the catalog reach {task.ClosureName}, which it cannot name.");
            code.Line(Names.HiddenFromEditor);
            code.Arrow($"internal static {Names.TaskDefinition} {hook.Name}",
                isInnermost ? $"{Names.TaskDefinition}.Of<{task.ClosureName}>()" : $"{hook.ContainerNames[depth + 1]}.{hook.Name}");
        }
    }

    private static void PrintOtherHalf(CodeWriter code, TaskModel task)
    {
        if (task.OtherHalf is not { } half)
            return;

        if (!half.IsMissingBody)
            PrintSummary(code, task, $"A distributed task. Send it as <c>{task.ClosureName}</c>.");
        code.List(half.Signature, half.Parameters, half.Constraints + (half.IsMissingBody ? $" => {CannotRun(task)};" : ";"));
        code.BlankLine();
    }

    private static void PrintClosure(CodeWriter code, TaskModel task)
    {
        PrintSummary(code, task, $"The task <c>{task.MethodName}</c> with the values that it captures, and nothing else.");
        code.Lines(task.Captures.Select(capture =>
            $"/// <param name=\"{capture.Name.TrimStart('@')}\">{SourceFile.Xml(capture.Origin)}</param>"));

        var lastRequired = task.Captures.ToList().FindLastIndex(capture => capture.Default is null);
        var parameters = task.Captures.Select((capture, index) => capture.FormatterAttribute + capture switch
        {
            { Default: null } => $"{capture.Type} {capture.Name}",
            _ when index < lastRequired => $"{capture.DefaultAttributes} {capture.Type} {capture.Name}",
            _ => $"{capture.Type} {capture.Name} = {capture.Default}",
        });
        code.Line(Names.GeneratedCode);
        if (task.File.NamesRetiredCode)
            code.Line(Names.Obsolete);
        if (task.Generic is { Description: [_, ..] description })
            code.List("[global::SafeTasks.CompilerServices.GenericTask", description, "]");
        code.List($"{task.Accessibility} sealed record {task.ClosureType}", [.. parameters], "");
        code.Indented(": " + string.Join(", ", Interfaces(task)));
        if (task.Generic is { Constraints: [_, ..] constraints })
            code.Indented(constraints.TrimStart());
        using var body = code.Open();

        var definition = task.Definition switch
        {
            null => CannotRun(task),
            var own when task.Generic is null => $"{own.ClassName}.Instance",
            var open => $"{Names.GenericTasks}.Find(typeof({open.ClassName}), {StringLiteral.Of(open.Id)})",
        };
        code.Arrow($"static {Names.TaskDefinition} {Names.TaskClosure}<{task.ClosureType}>.Definition", definition);
        code.Arrow($"{Names.TaskDefinition} {Names.TaskClosure}.Definition", definition);
        code.Line("/// <summary>Names the captures without their values, which stay out of logs.</summary>");
        code.Arrow("public override string ToString()",
            StringLiteral.Of($"{task.ClosureName} {{{string.Join(",", task.Captures.Select(capture => " " + capture.Name))} }}"));
        if (task.Definition is not null)
            DefinitionEmitter.Print(code, task, task.Definition);
    }

    private static IEnumerable<string> Interfaces(TaskModel task)
    {
        if (task.Kind is { } kind)
        {
            yield return Names.Generic(Names.Interface(kind), task.Input?.Type, task.Output?.Type);
            if (task.Item is not null)
                yield return Names.Generic(Names.FlatMapTask, task.Input?.Type, task.Item.Type);
        }

        yield return $"{Names.TaskClosure}<{task.ClosureType}>";
    }

    private static void PrintSummary(CodeWriter code, TaskModel task, string summary)
    {
        code.Lines(["/// <summary>", $"/// {summary}"]);
        NoteEmitter.Print(code, "Ships", [.. task.Captures.Select(capture => $"{capture.Display} {capture.Name}")]);
        foreach (var note in task.Exceptions)
            NoteEmitter.Print(code, note.Title, note.Items);
        NoteEmitter.Print(code, "Made on the worker", task.MadeOnWorker);
        code.Line("/// </summary>");
    }

    private static string CannotRun(TaskModel task) =>
        $"throw new {Names.NotSupportedException}(\"The task {task.MethodName} has a SafeTasks compile error, which was suppressed.\")";
}
