using System.Collections;

namespace SafeTasks.Serialization.Tests;

/// <summary>Remembers which object arrived for which, so that the oracle ends on a cycle and notices a lost or a false identity.</summary>
internal sealed class ObjectPairs
{
    private readonly List<(object Sent, object Arrived)> _pairs = [];

    /// <summary>True if there is nothing more to compare: the pair was met before, or one of its objects in another pair.</summary>
    public bool Meet(object sent, object arrived, out string? mismatch)
    {
        mismatch = null;
        if (sent is ValueType)
            return false;
        if (_pairs.Exists(pair => pair.Sent == sent && pair.Arrived == arrived))
            return true;

        if (HasIdentity(sent) && _pairs.Exists(pair => pair.Sent == sent))
            mismatch = "one object arrived as two";
        else if (HasIdentity(sent) && _pairs.Exists(pair => pair.Arrived == arrived))
            mismatch = "two objects arrived as one";
        _pairs.Add((sent, arrived));
        return mismatch is not null;
    }

    /// <summary>Forgets the pairs of a comparison that fails.</summary>
    public bool Try(Func<bool> compare)
    {
        var count = _pairs.Count;
        var isEqual = compare();
        if (!isEqual)
            _pairs.RemoveRange(count, _pairs.Count - count);
        return isEqual;
    }

    private static bool HasIdentity(object value) =>
        value.GetType().GetMethod(nameof(Equals), [typeof(object)])!.DeclaringType == typeof(object)
        && value.GetType().Name != "Broadcast`1"
        && !(value is IEnumerable items && !items.Cast<object>().Any() && IsFixed(value));

    private static bool IsFixed(object collection) =>
        collection is Array || collection.GetType().Name is var name && (name.Contains("Immutable") || name.Contains("Frozen") || name.Contains("ReadOnly"));
}
