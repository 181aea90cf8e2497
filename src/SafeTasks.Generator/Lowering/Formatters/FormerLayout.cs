using SafeTasks.Generator.Model;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.Tasks;
using SafeTasks.Shapes;

namespace SafeTasks.Generator.Lowering.Formatters;

/// <summary>A task's closure as SafeTasks 0.1 laid it out, where that is not how it is written now.</summary>
internal sealed class FormerLayout
{
    private readonly List<TypePlan> _plans;

    private FormerLayout(List<TypePlan> plans, Shape shape, IEnumerable<GeneratedPlan> generated)
    {
        _plans = plans;
        Shape = shape;
        Generated = generated;
    }

    public Shape Shape { get; }

    /// <summary>The formatters that reading it takes.</summary>
    public IEnumerable<GeneratedPlan> Generated { get; }

    /// <summary>Null if the layout is the same, or if that version could not have shipped the closure.</summary>
    public static FormerLayout? Of(ParsedTask task, Shape current)
    {
        var rules = task.Rules;
        var now = task.Captures.All.Select(task.PlanFor).ToList();
        if (!now.Exists(rules.DiffersFromFormer) || now.Exists(plan => TypeChecker.FindObstacle(plan, rules) is not null))
            return null;

        // A capture that it would have refused has been added since.
        var former = rules.Former;
        var plans = now.ConvertAll(plan =>
            rules.DiffersFromFormer(plan) && former.PlanFor(plan.Type) is var then && TypeChecker.FindObstacle(then, former) is null
                ? then
                : plan);
        var shapes = new ShapeBuilder(rules);
        var root = new Composite(CompositeKind.Object, current.Root.Label);
        root.Members.AddRange(current.Root.Members.Select((member, index) => new ShapeMember(
            member.Key, member.Name,
            shapes.WireTypeOf(plans[index]).DeclaredAs(task.Captures.All[index].Parameter.Type), member.IsOptional)));
        var shape = new Shape(root);
        return ShapeFingerprint.HashOf(shape) == ShapeFingerprint.HashOf(current) ? null : new(plans, shape, shapes.Generated);
    }

    public FormerLayoutModel ToModel(IEnumerable<SlotModel> slots, FormatterExpressions formatters) => new(
        ShapeText.Format(Shape),
        [.. slots.Zip(_plans, (slot, plan) =>
            slot with { Formatter = formatters.ForSlot(plan, "former" + Identifiers.PascalCase(slot.Name)) })]);
}
