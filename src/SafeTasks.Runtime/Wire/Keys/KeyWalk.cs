using System.Reflection;
using System.Runtime.CompilerServices;

namespace SafeTasks.Serialization.Keys;

/// <summary>
/// Finds out whether hashing or comparing a key would overflow the stack, which no process survives. It visits the objects that the
/// key's code would visit, and runs none of that code. What it has seen stays valid only while those objects do not change.
/// </summary>
internal sealed class KeyWalk
{
    // More than one level of a hand-written hash takes, even through LINQ.
    private const int BytesPerLevel = 1024;
    private const int Open = -1;

    // How deep each call goes.
    private readonly Dictionary<Visit, int> _levels = [];
    private readonly List<object?> _found = [];
    private int _levelsWithRoom = 32;
    private bool _hasDiffered;

    /// <summary>Why the call cannot be made for a key, or null if it can. Without another key, no comparison is taken to stop.</summary>
    public string? FindFault(KeyCall call, object key, object? other = null)
    {
        _hasDiffered = false;
        try
        {
            var levels = LevelsOf(new(call, key, other));
            if (levels > _levelsWithRoom)
            {
                RequireRoomFor(levels);
                _levelsWithRoom = levels;
            }

            return null;
        }
        catch (Exception error) when (error is InsufficientExecutionStackException or EndlessCallException)
        {
            _levels.Clear();
            var method = $"{call.Method.Name} of {key.GetType().Name.Split('`')[0]}";
            return error is EndlessCallException
                ? $"{method} follows members that lead round in a cycle, and would never end. Base it on an id, or take the cycle out."
                : $"{method} follows a chain of members that is too long for this thread's stack. Base it on an id.";
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static byte RequireRoomFor(int levels)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        Span<byte> level = stackalloc byte[BytesPerLevel];
        level[^1] = levels == 0 ? default : RequireRoomFor(levels - 1);
        return level[0];
    }

    private static bool IsCached(object value, List<FieldInfo> caches) =>
        caches.Count > 0 && caches.TrueForAll(field => field.GetValue(value) is not (null or false or 0 or -1 or 0L or 0u or 0ul));

    private int LevelsOf(Visit visit)
    {
        var (call, value, other) = visit;
        var trace = KeyTrace.Of(value.GetType(), call);
        if (other is not null && (other.GetType() != value.GetType() || (trace.IsOpaque && !value.Equals(other))))
            _hasDiffered = true;
        if (_hasDiffered || (other is null && !trace.MayGoFar) || (other == value && trace.ComparedByReference.Count > 0))
            return 0;
        if (!call.IsForPairs && IsCached(value, trace.Caches))
            return 0;
        if (!_levels.TryAdd(visit, Open))
            return _levels[visit] is var known and not Open ? known : throw new EndlessCallException();

        RuntimeHelpers.EnsureSufficientExecutionStack();
        var levels = 1 + Math.Max(LevelsOfOne(trace, value, isInPair: other is not null), LevelsOfPair(trace, value, other));
        if (_hasDiffered)
            _levels.Remove(visit);
        else
            _levels[visit] = levels;
        return levels;
    }

    private int LevelsOfOne(KeyTrace trace, object value, bool isInPair)
    {
        var deepest = 0;
        foreach (var (path, call) in trace.Steps)
        {
            if (call is null || (isInPair && call.IsForPairs))
                continue;

            var first = _found.Count;
            path.Follow(value, _found);
            for (int i = first, end = _found.Count; i < end; i++)
            {
                // Code that asks whether the object is its own parent stops there.
                if (_found[i] is { } next && !(next == value && trace.ComparedByReference.Contains(path)))
                    deepest = Math.Max(deepest, LevelsOf(new(call, next, Other: null)));
            }

            _found.RemoveRange(first, _found.Count - first);
        }

        return deepest;
    }

    private int LevelsOfPair(KeyTrace trace, object value, object? other)
    {
        if (other is null)
            return 0;

        var deepest = LevelsOfOne(trace, other, isInPair: true);
        foreach (var (path, call) in trace.Steps.Where(step => step.Call?.IsForPairs != false).TakeWhile(_ => !_hasDiffered))
        {
            List<object?> ones = [], others = [];
            path.Follow(value, ones);
            path.Follow(other, others);
            foreach (var (one, another) in ones.Zip(others).TakeWhile(_ => !_hasDiffered))
            {
                if (call is not null && one is not null && another is not null)
                    deepest = Math.Max(deepest, LevelsOf(new(call, one, another)));
                else
                    _hasDiffered = call is null ? !Equals(one, another) : one != another;
            }

            _hasDiffered |= ones.Count != others.Count;
        }

        return deepest;
    }

    private readonly record struct Visit(KeyCall Call, object Value, object? Other)
    {
        public bool Equals(Visit visit) => Value == visit.Value && Other == visit.Other && Call == visit.Call;

        public override int GetHashCode() => HashCode.Combine(RuntimeHelpers.GetHashCode(Value), RuntimeHelpers.GetHashCode(Other));
    }

    private sealed class EndlessCallException : InvalidOperationException;
}
