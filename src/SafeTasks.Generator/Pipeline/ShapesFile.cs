using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Contracts;
using SafeTasks.Generator.Emit;
using SafeTasks.Generator.Lowering;
using SafeTasks.Generator.Model;
using SafeTasks.Shapes;

namespace SafeTasks.Generator;

/// <summary>The steps that gather each type's shape into one file. They run again only if a shape or the contracts file changes.</summary>
internal static class ShapesFile
{
    public static void Add(
        IncrementalGeneratorInitializationContext context,
        IncrementalValueProvider<List<Contribution>> all,
        IncrementalValueProvider<string> assembly)
    {
        var recorded = context.AdditionalTextsProvider.Where(ContractOptions.IsContractsFile).Select(Read).Collect();
        var shapes = all.Select(static (parts, _) => new Gathered(
            [
                .. parts.Select(part => part.Task is { Generic: null } task ? task.Definition : null).OfType<DefinitionModel>()
                    .Select(task => (task.Id, task.Shape)),
                .. parts.Select(part => part.Use).OfType<TaskUseModel>().Select(use => (use.Id, use.Shape)),
            ],
            ShapeEntries.Merge(parts.SelectMany(part => part.Shapes))));
        var file = shapes.Combine(recorded).Select(static (input, _) => (
            IsNeeded: input.Left.Tasks.Count + input.Left.Types.Count > 0,
            input.Left.Types,
            Lost: LostMembers(input.Left, input.Right.FirstOrDefault() ?? [])));

        context.RegisterSourceOutput(file.Combine(assembly).WithTrackingName("Shapes"), static (output, input) =>
        {
            if (input is var ((isNeeded, types, lost), name) && isNeeded)
                output.AddSource("Shapes.g.cs", ShapesEmitter.Print(name + "Shapes", types, lost));
        });
    }

    // The analyzer reports a damaged file.
    private static List<Contract> Read(AdditionalText file, CancellationToken cancellationToken)
    {
        try
        {
            string[] lines = [.. file.GetText(cancellationToken)?.Lines.Select(line => line.ToString()) ?? []];
            CallEntry.TakeFrom(lines);
            return ContractsFile.Parse(lines);
        }
        catch (ShapeFormatException)
        {
            return [];
        }
    }

    private static EquatableArray<LostMembersModel> LostMembers(Gathered current, List<Contract> recorded)
    {
        var table = new Lazy<ShapeTable>(() => new(string.Join("\n", current.Types)));
        return
        [
            .. from task in current.Tasks
               join contract in recorded on task.Id equals contract.TaskId into contracts
               where contracts.Any()
               let shape = table.Value.Resolve(task.Shape)
               let lost = contracts.SelectMany(contract => new ShapeDiff(contract.Shape, shape, isByPosition: false).Lost)
               select new LostMembersModel(task.Id, [.. lost.Distinct()]),
        ];
    }

    private sealed record Gathered(EquatableArray<(string Id, string Shape)> Tasks, EquatableArray<string> Types);
}
