using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Lowering.Formatters;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.Symbols;
using SafeTasks.Generator.Tasks.Generic;
using SafeTasks.Shapes;

namespace SafeTasks.Generator.Lowering.Generic;

/// <summary>
/// Models what one use gives its generic task. The task's definition is found by a constant name, which trimming and Native AOT follow:
/// it may be private to another assembly, and its type arguments private to this one.
/// </summary>
internal static class TaskUseModelBuilder
{
    private const int LongestName = 80;

    private static readonly string[] Members = ["Identity", "Identify", "CapturesShape", "Captures", "Capture", "Rows", "Row"];

    /// <param name="use">The use.</param>
    /// <param name="libraries">How many of the project's references use SafeTasks.</param>
    public static Contribution Build(TaskUse use, int libraries)
    {
        var rules = use.Rules;
        var captures = use.Captures.Select(capture => (capture.Name, Plan: use.PlanFor(capture))).ToList();
        var shipped = captures.Select(capture => capture.Plan).Concat(use.Rows.Select(rules.PlanFor))
            .Where(plan => TypeChecker.FindObstacle(plan, rules) is null);
        var standIns = StandIns.For(shipped.Select(plan => plan.Type), rules);
        var namer = new TypeNamer(rules.Compilation) { StandIn = standIns.Types.Count == 0 ? null : standIns.NameOf };
        var formatters = new FormatterExpressions(rules, namer);
        var rows = new RowModelBuilder(rules, namer, formatters);

        string? Refusal(TypePlan plan, string name) =>
            TypeChecker.FindObstacle(plan, rules) is { } obstacle ? StringLiteral.Of(obstacle.Describe(name)) : null;
        EquatableArray<string> captureTexts = [.. captures.Select(one => Refusal(one.Plan, one.Name) ?? formatters.Print(one.Plan))];
        EquatableArray<string> rowTexts = [.. use.Rows.Select(row => Refusal(rules.PlanFor(row), "row") ?? rows.Build(row).RowType)];

        var shape = use.BuildShape();
        var @namespace = $"{Names.GeneratedNamespace}.{FormatterSite.AssemblyName(rules.Compilation)}Uses";
        var className = $"{ReadableName(use)}_{Identifiers.Hash(TypeSpelling.Of(use.Closure)!)}";
        var plain = new TypeNamer(rules.Compilation);
        var useType = standIns.Types.Count == 0 && !namer.NamesRetiredCode
            ? $"typeof(global::{@namespace}.{className})"
            : FormatterExpressions.TypeNamed(RuntimeName($"{@namespace}.{className}", standIns.Types), plain);
        var definitionType = FormatterExpressions.TypeNamed(DefinitionOf(use), plain);
        var model = new TaskUseModel
        {
            ClassName = className,
            StandIns = standIns.Parameters,
            Constraints = [.. standIns.Constraints],
            Id = use.Id,
            DisplayName = use.Name,
            Shape = ShapeText.Entry(shape.Root),
            ShapesClass = ShapeEntries.ClassOf(rules),
            MayShareObjects = rules.Identity.MayRepeat(captures.Select(capture => capture.Plan)),
            Captures = captureTexts,
            Rows = rowTexts,
            Definition = FormattableString.Invariant($"{Names.GenericTasks}.Define({useType}, {definitionType}, libraries: {libraries})"),
            File = new(
                "Uses/" + Identifiers.HintName(className, needsHash: false), @namespace, Containers: [],
                ImportPlanner.For(rules.Compilation).AmongFormatters(namer, [.. Members, .. standIns.Names]),
                Usings: [], namer.NamesRetiredCode),
        };
        return new Contribution { Formatters = [.. formatters.Needed], Use = model, Shapes = ShapeEntries.Behind([shape]) };
    }

    private static string ReadableName(TaskUse use) =>
        string.Concat(Identifiers.From(use.Name.Replace("<", "Of_").Replace('.', '_').Replace(',', '_')).Take(LongestName));

    private static string RuntimeName(string name, IReadOnlyList<ITypeSymbol> arguments) =>
        RuntimeNames.WithArguments(arguments.Count == 0 ? name : FormattableString.Invariant($"{name}`{arguments.Count}"), arguments);

    private static string DefinitionOf(TaskUse use)
    {
        var parameters = use.Closure.OriginalDefinition.AllTypeArguments();
        var className = DefinitionModelBuilder.ClassNameAmong(use.Captures.Select(capture => capture.Name), parameters);
        var name = $"{RuntimeNames.Of(use.Closure)}+{className}";
        return $"{RuntimeNames.WithArguments(name, use.Closure.AllTypeArguments())}, {use.Closure.ContainingAssembly.Name}";
    }
}
