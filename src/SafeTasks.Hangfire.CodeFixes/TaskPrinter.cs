using Microsoft.CodeAnalysis;
using SafeTasks.CodeFixes.Editing;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Hangfire.CodeFixes;

/// <summary>Prints a planned task as a method. Each level of indentation is a tab, for the caller to replace.</summary>
internal static class TaskPrinter
{
    private const int LongestSignature = 120;

    public static string Class(string name, string? summary, bool isPublic, string methods) =>
        (summary is null ? "" : $"/// <summary>{summary}</summary>\n")
        + $"{(isPublic ? "public" : "internal")} static partial class {name}\n{{\n"
        + string.Join("\n", methods.Split('\n').Select(line => line == "" ? "" : $"\t{line}"))
        + "\n}";

    public static string Print(PlannedTask task, string name, TaskHome home, bool isInPublicClass)
    {
        var isPublic = task.Types.SelectMany(SymbolFacts.Parts).OfType<INamedTypeSymbol>().All(type => type.IsPublic());
        var parameters = task.Parameters.Select(parameter => Declare(parameter, home)).ToList();
        var head = $"{(isPublic ? "public" : "internal")} static {home.NameOf(task.Method.ReturnType)} {Names.Escape(name)}";
        var signature = $"{head}({string.Join(", ", parameters)})";
        if (signature.Length > LongestSignature)
            signature = $"{head}(\n\t{string.Join(",\n\t", parameters)})";

        var lines = new List<string>();
        if (isPublic && isInPublicClass)
            lines.Add($"/// <summary>Runs <c>{task.Owner.Name}.{task.Method.Name}</c>.</summary>");

        lines.Add("[DistributedTask]");
        lines.AddRange(task.Attributes.Select(attribute => $"[{attribute.Print(home)}]"));
        if (task.State.Count == 0)
        {
            lines.Add($"{signature} =>\n\t{Call(task, home)};");
        }
        else
        {
            lines.AddRange([signature, "{"]);
            lines.AddRange(task.State.Select(state =>
                $"\t{Names.Escape(task.Receiver!.Name)}.{Names.Escape(state.Member)} = {Names.Escape(state.Capture.Name)};"));
            lines.AddRange([$"\t{(task.Method.ReturnsVoid ? "" : "return ")}{Call(task, home)};", "}"]);
        }

        return string.Join("\n", lines);
    }

    private static string Declare(TaskParameter parameter, TaskHome home)
    {
        var source = parameter.Source is null ? "" : $", {parameter.Source.Print(home)}";
        var marks = parameter.Role == TaskRole.Token ? "" : $"[{parameter.Role}{source}] ";
        return $"{marks}{home.NameOf(parameter.Type)} {Names.Escape(parameter.Name)}";
    }

    private static string Call(PlannedTask task, TaskHome home)
    {
        var method = task.Method;
        var target = task.Receiver is null ? home.NameOf(task.Owner) : Names.Escape(task.Receiver.Name);
        var types = method.IsGenericMethod ? $"<{string.Join(", ", method.TypeArguments.Select(home.NameOf))}>" : "";

        // Null, or a capture of a narrower type than its parameter, could choose another overload.
        var isOverloaded = task.Owner.SelfAndBases().Concat(task.Owner.AllInterfaces).Any(type => type.GetMembers(method.Name).Length > 1);
        var arguments = task.Arguments.Zip(method.Parameters, (argument, parameter) =>
        {
            var isNull = argument.Role == TaskRole.Null;
            var cast = isOverloaded && (isNull || !argument.Type.IsSameAs(parameter.Type)) ? $"({home.NameOf(parameter.Type)})" : "";
            var forgiven = argument.Type.IsDeclaredNullable() && !parameter.Type.IsDeclaredNullable() ? "!" : "";
            return cast + (isNull ? argument.Value : Names.Escape(argument.Name) + forgiven);
        });
        return $"{target}.{Names.Escape(method.Name)}{types}({string.Join(", ", arguments)})";
    }
}
