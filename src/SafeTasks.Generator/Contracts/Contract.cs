using System.Security.Cryptography;
using System.Text;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.Tasks;
using SafeTasks.Generator.Tasks.Generic;
using SafeTasks.Shapes;

namespace SafeTasks.Generator.Contracts;

/// <summary>One shape of one task's closure: an entry of the contracts file, or what the code declares now.</summary>
internal sealed record Contract
{
    public const int TagLength = 8;

    public Contract(string taskId, bool isJob, Shape shape)
    {
        (TaskId, IsJob, Shape) = (taskId, isJob, shape);
        var types = shape.Walk().SelectMany(composite => composite.Members).Select(member => member.Type).OfType<WireType>()
            .Select(type => ShapeText.Format(type, _ => "@", showsNull: true));
        var instances = shape.Walk().SelectMany(composite => composite.Instances);
        var identity = string.Join("\n", [taskId, isJob ? "job" : "task", ShapeFingerprint.HashOf(shape), .. types, .. instances]);
        using var sha = SHA256.Create();
        Tag = ShapeFingerprint.ToHex([.. sha.ComputeHash(Encoding.UTF8.GetBytes(identity)).Take(TagLength / 2)]).ToLowerInvariant();
    }

    public string TaskId { get; }

    /// <summary>Whether the task takes no input, so that a queue can run it.</summary>
    public bool IsJob { get; }

    public Shape Shape { get; }

    /// <summary>Names the entry and is its checksum. Committed files hold it, so what it covers can never change.</summary>
    public string Tag { get; }

    /// <summary>The other shapes that this build reads: those of released versions of SafeTasks, where they differ.</summary>
    public IReadOnlyList<Shape> ReleasedShapes { get; init; } = [];

    /// <summary>Whether only format 3 has this shape. Closures in an earlier one name no members, and so survive fewer changes.</summary>
    public bool HasNames { get; init; }

    public bool IsRetired { get; init; }

    /// <summary>The line of the file where the entry starts, from zero.</summary>
    public int Line { get; init; }

    /// <summary>Null for a task with a mistake of its own, which has its own diagnostic.</summary>
    public static Contract? Of(IMethodSymbol method, Compilation compilation)
    {
        var task = new ParsedTask(method, compilation);
        if (!task.CanRun || TaskIndex.For(compilation).WithId(task.Id).Count() != 1
            || task.Captures.All.Any(capture => TypeChecker.FindObstacle(task.PlanFor(capture), task.Rules) is not null))
        {
            return null;
        }

        var shape = task.BuildShape();
        return new Contract(task.Id, task.Signature.Kind == TaskKind.Job, shape)
        {
            HasNames = true,
            ReleasedShapes = [.. task.ReleasedLayouts(shape).Select(layout => layout.Shape)],
        };
    }

    /// <summary>Null for a use whose captures cannot ship, which has its own diagnostic.</summary>
    public static Contract? Of(TaskUse use) =>
        use.Captures.Any(capture => TypeChecker.FindObstacle(use.PlanFor(capture), use.Rules) is not null)
            ? null
            : new Contract(use.Id, use.IsJob, use.BuildShape()) { HasNames = true };

    /// <summary>What stands between closures of this shape and a build with the <paramref name="current"/> one.</summary>
    public IReadOnlyList<BreakingChange> BrokenBy(Contract current)
    {
        if (IsJob && !current.IsJob)
        {
            return [new("", "it takes an input now, and a stored job has none to give",
                "Mark the new parameter [Capture] or [Resource]")];
        }

        if (HasNames)
            return new ShapeDiff(Shape, current.Shape, isByPosition: false).Changes;

        // The fewer changes are the likelier explanation.
        return current.ReleasedShapes.Prepend(current.Shape).Select(shape => ChangesByPosition(shape.WithoutSubtypes()))
            .OrderBy(changes => changes.Count).First();
    }

    // A worker decides by the fingerprint, so whatever it would refuse is an error here, even if the diff cannot name it.
    private List<BreakingChange> ChangesByPosition(Shape current)
    {
        var changes = new ShapeDiff(Shape, current, isByPosition: true).Changes;
        var refusal = ShapeFingerprint.Match(current, ShapeFingerprint.Of(Shape)).Refusal;
        return refusal is null || changes.Any(change => !change.IsOnlyAboutNull)
            ? changes
            : [new("", "two members had one type and now have two, or the reverse" + ShapeDiff.WithoutNames, "Undo the change")];
    }
}

/// <summary>One change that strands stored closures.</summary>
/// <param name="Path">The capture or member. Several recorded shapes that break there are one mistake.</param>
/// <param name="What">What happened to it.</param>
/// <param name="Remedy">How to keep the stored closures readable.</param>
/// <param name="IsOnlyAboutNull">The bytes can still be read, but may put a null where the code no longer expects one.</param>
internal sealed record BreakingChange(string Path, string What, string Remedy, bool IsOnlyAboutNull = false);
