using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace SafeTasks.CompilerServices;

/// <summary>Tracks the member being written or read, so that a refusal can name it, and limits the depth.</summary>
public abstract class WireContext
{
    private const int StepsShown = 24;

    private Step[] _steps = new Step[16];
    private int _depth;
    private int _maxDepth;

    private protected WireContext()
    {
    }

    internal string TaskId { get; private set; } = "";

    internal SafeTaskSerializerOptions Options { get; private set; } = SafeTaskSerializerOptions.Default;

    /// <summary>The position in the innermost collection, or -1.</summary>
    internal int Index { get; set; }

    /// <summary>What is left of <see cref="SafeTaskSerializerOptions.MaxHashCollisions"/>.</summary>
    internal long CollisionBudget { get; set; }

    private protected string? Member { get; set; }

    /// <summary>Ends the innermost object or collection.</summary>
    public void Leave()
    {
        ref var step = ref _steps[--_depth];
        (Member, Index) = (step.Member, step.Index);
        step.Value = null;
    }

    /// <summary>Starts an object or collection. <paramref name="value"/> is kept only to recognise a cycle.</summary>
    internal void Push(object? value = null)
    {
        if (_depth >= _maxDepth || (_depth >= 16 && !RuntimeHelpers.TryEnsureSufficientExecutionStack()))
            throw TooDeep();
        if (_depth == _steps.Length)
            Array.Resize(ref _steps, 2 * _depth);

        ref var step = ref _steps[_depth++];
        (step.Member, step.Index) = (Member, Index);
        if (value is not null)
            step.Value = value;
        (Member, Index) = (null, -1);
    }

    internal SafeTaskSerializationException Refuse(string reason) =>
        new(TaskId, PathOf([.. _steps.AsSpan(0, _depth), new(Member, Index)]), reason);

    private protected void Start(string taskId, SafeTaskSerializerOptions options)
    {
        (TaskId, Options, Member, Index) = (taskId, options, null, -1);
        _maxDepth = options.MaxDepth;
        CollisionBudget = options.MaxHashCollisions;
    }

    private protected void Finish()
    {
        while (_depth > 0)
            Leave();
    }

    /// <summary>Looking for a cycle only once a limit is reached keeps the check off the path of every ordinary value.</summary>
    internal SafeTaskSerializationException? FindCycle()
    {
        var seen = new Dictionary<object, int>(ReferenceEqualityComparer.Instance);
        for (var i = 0; i < _depth; i++)
        {
            if (_steps[i].Value is { } value && !seen.TryAdd(value, i))
            {
                return new(TaskId, PathOf(_steps.AsSpan(0, i + 1)),
                    $"it refers back to {PathOf(_steps.AsSpan(0, seen[value] + 1))}, and a cycle cannot ship. "
                    + "Mark the back reference [IgnoreMember], or refer to the object by an id.");
            }
        }

        return null;
    }

    private static string PathOf(ReadOnlySpan<Step> steps)
    {
        var path = new StringBuilder();
        for (var i = 0; i < steps.Length; i++)
        {
            if (i == StepsShown / 2 && steps.Length > StepsShown)
            {
                path.Append(CultureInfo.InvariantCulture, $".({steps.Length - StepsShown} more)");
                i = steps.Length - (StepsShown / 2);
            }

            if (steps[i].Member is { } member)
                path.Append(path.Length > 0 ? "." : "").Append(member);
            if (steps[i].Index >= 0)
                path.Append(CultureInfo.InvariantCulture, $"[{steps[i].Index}]");
        }

        return path.ToString();
    }

    private SafeTaskSerializationException TooDeep() => FindCycle() ?? Refuse(_depth >= _maxDepth
        ? $"it is nested deeper than the limit of {_maxDepth} levels. Ship a flat list, or raise SafeTaskSerializerOptions.MaxDepth."
        : $"it is nested {_depth} levels deep, which is too deep for this thread's stack. Ship a flat list.");

    private record struct Step(string? Member, int Index, object? Value = null);
}
