using SafeTasks.CompilerServices;
using SafeTasks.Serialization;

namespace SafeTasks.Engine;

/// <summary>Refuses a key that would not equal itself once it has crossed, and so would get several totals.</summary>
internal sealed class KeyTrial<TKey, TValue>(Formatter<(TKey, TValue)> pairs, string taskId, SafeTaskSerializerOptions options)
{
    // A pair that cannot be encoded is left to be refused where it crosses.
    private readonly RowCopier<(TKey Key, TValue)> _copier = new(
        pair => ValueCodec.Write(pairs, pair, taskId, options), (_, bytes) => ValueCodec.Read(pairs, bytes, "key", taskId, options));

    public void Try((TKey Key, TValue) pair)
    {
        if (!EqualityComparer<TKey>.Default.Equals(pair.Key, _copier.Copy(pair).Key))
        {
            throw new SafeTaskSerializationException(taskId, "key",
                $"a {UnknownSubtypes.NameOf(pair.Key!.GetType())} does not equal a copy of itself, so ReduceByKey would give it several "
                + "totals. Use a key of strings, numbers, tuples and records, or override Equals and GetHashCode.");
        }
    }
}
