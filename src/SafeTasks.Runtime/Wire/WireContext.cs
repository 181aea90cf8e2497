using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using SafeTasks.Serialization;

namespace SafeTasks.CompilerServices;

/// <summary>Tracks the member being written or read, so that a refusal can name it, and limits the depth.</summary>
public abstract class WireContext
{
    private const int StepsShown = 24;
    private const int UncheckedDepth = 12;

    // One for each open object or collection, and one before them for the message itself.
    private Step[] _steps = new Step[UncheckedDepth + 1];
    private int _depth;
    private int _checkedDepth;
    private bool _holdsValues;

    private protected WireContext()
    {
    }

    internal string TaskId { get; private set; } = "";

    internal SafeTaskSerializerOptions Options { get; private set; } = SafeTaskSerializerOptions.Default;

    /// <summary>The position in the innermost collection, or -1.</summary>
    internal ref int Index => ref _steps[_depth].Index;

    /// <summary>The member of the innermost object that is being worked on, or null.</summary>
    internal ref string? Member => ref _steps[_depth].Member;

    internal int Depth => _depth;

    /// <summary>What is left of <see cref="SafeTaskSerializerOptions.MaxHashCollisions"/>.</summary>
    internal long CollisionBudget { get; set; }

    private protected bool IsInUse { get; private set; }

    /// <summary>Ends the innermost object or collection.</summary>
    public void Leave() => _depth--;

    /// <summary>Refuses a type whose fields are not those that its formatter was generated for.</summary>
    /// <param name="difference">The result of <see cref="FieldCheck.Compare"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void RequireFields(string? difference)
    {
        if (difference is not null)
            throw Refuse(difference);
    }

    /// <summary>Starts an object or collection.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void Push()
    {
        if (_depth >= _checkedDepth)
            GoDeeper();

        ref var step = ref _steps[++_depth];
        step.Value = null;
        step.Member = null;
        step.Index = -1;
    }

    /// <summary>Starts an object that no graph tracks, and keeps it so that a cycle through it can be recognised.</summary>
    internal void PushUntracked(object value)
    {
        Push();
        _steps[_depth].Value = value;
        _holdsValues = true;
    }

    internal SafeTaskSerializationException Refuse(string reason) => new(TaskId, PathOf(_steps.AsSpan(0, _depth + 1)), reason);

    internal SafeTaskSerializationException PastMaxDepth() => Refuse(
        $"it is nested deeper than the limit of {Options.MaxDepth} levels. Ship a flat list, or raise SafeTaskSerializerOptions.MaxDepth.");

    /// <summary>The capture or row that the work is in, as seen from the object or message at that depth.</summary>
    internal string? OutermostMember(int depth) => _steps[depth].Member ?? (depth < _depth ? _steps[depth + 1].Member : null);

    private protected SafeTaskSerializationException PastStack() => Refuse("it is nested too deep for the stack. Ship a flat list.");

    /// <summary>Not a refusal: the value and its bytes may be sound, and another attempt may have the memory.</summary>
    private protected InsufficientMemoryException OutOfMemory(string activity) =>
        new(Refuse($"this process ran out of memory while {activity} it.").Message);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private protected void MoveTo(string member) => _steps[_depth].Member = member;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private protected void Start(string taskId, SafeTaskSerializerOptions options)
    {
        // Storing a reference costs more than comparing it, and a thread's next message is often like its last.
        if (!ReferenceEquals(TaskId, taskId))
            TaskId = taskId;
        if (!ReferenceEquals(Options, options))
            Options = options;

        CollisionBudget = options.MaxHashCollisions;
        IsInUse = true;
        _depth = 0;
        _checkedDepth = Math.Min(UncheckedDepth, options.MaxDepth);
        _steps[0] = new Step { Index = -1 };
    }

    /// <summary>Lets go of the values, since the context is kept for the next message.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private protected void Finish()
    {
        IsInUse = false;
        if (_holdsValues)
            Array.Clear(_steps);
        _holdsValues = false;
    }

    /// <summary>Looking for a cycle only once a limit is reached keeps the check off the path of every ordinary value.</summary>
    internal SafeTaskSerializationException? FindCycle()
    {
        var seen = new Dictionary<object, int>(ReferenceEqualityComparer.Instance);
        for (var i = 1; i <= _depth; i++)
        {
            if (_steps[i].Value is { } value && !seen.TryAdd(value, i))
            {
                return new(TaskId, PathOf(_steps.AsSpan(0, i)),
                    $"it refers back to {PathOf(_steps.AsSpan(0, seen[value]))} through a broadcast, or through a type of a library that "
                    + "SafeTasks 0.1 compiled. Rebuild that library, mark the back reference [IgnoreMember], "
                    + "or refer to the object by an id.");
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

    private Exception TooDeep()
    {
        if (FindCycle() is { } cycle)
            return cycle;
        if (_depth >= Options.MaxDepth)
            return PastMaxDepth();
        return DeepStack.IsCurrent ? PastStack() : new InsufficientExecutionStackException();
    }

    /// <summary>Shallow objects, which are most, skip this: there is always room for them.</summary>
    private void GoDeeper()
    {
        var needsDeepStack = _depth >= DeepStack.LevelsWithout && !DeepStack.IsCurrent;
        if (_depth >= Options.MaxDepth || needsDeepStack || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw TooDeep();
        if (_depth + 1 == _steps.Length)
            Array.Resize(ref _steps, 2 * _steps.Length);
    }

    /// <summary>An open object or collection, and the member or item of it that is being worked on.</summary>
    private struct Step
    {
        public object? Value;
        public string? Member;
        public int Index;
    }
}
