using System.Runtime.CompilerServices;
using MessagePack;
using SafeTasks.Serialization.Graphs;
using SafeTasks.Serialization.Keys;

namespace SafeTasks.CompilerServices;

public sealed partial class ReadContext
{
    /// <summary>Null unless the bytes say that the value shares objects.</summary>
    internal GraphReader? Graph { get; set; }

    /// <summary>Whether a key may lead further than the reader's own recursion went, which it cannot in a tree.</summary>
    internal bool HasSharedObjects { get; set; }

    /// <summary>Whether what has just been read may lead to an object that still lacks its members.</summary>
    public bool IsInCycle => Graph is { HasBlanks: true };

    /// <summary>Whether the next value is an object that is reached more than once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsReference(ref WireReader reader) => Graph is not null && GraphReader.IsAtReference(reader);

    /// <summary>Reads such an object, or finds it if it was read before.</summary>
    public T ReadReference<T>(ref WireReader reader, Formatter<T> formatter) => Graph!.Read(ref reader, formatter, type: null, this);

    /// <summary>Lets an object restore the members that it left behind, once all that it refers to is complete.</summary>
    public void AfterReading<T>(ref T value)
        where T : IMessagePackSerializationCallbackReceiver
    {
        if (typeof(T).IsValueType)
            value.OnAfterDeserialize();
        else
            WhenComplete<IMessagePackSerializationCallbackReceiver>(value, static complete => complete.OnAfterDeserialize());
    }

    /// <summary>The same through a callback that the object has for another serializer.</summary>
    public void AfterReading(object value, Action<object> callback) => WhenComplete(value, callback);

    /// <summary>Refuses a struct whose hash code would be computed from objects that still lack their members.</summary>
    public void RequireNoCycle(string member)
    {
        if (IsInCycle)
        {
            throw At(member).Refuse(
                "it is a struct's hash code of objects in a cycle, which arrive after it. Compute it in GetHashCode, or use a class.");
        }
    }

    /// <summary>Whether a field that may be data holds the object's hash code.</summary>
    public bool IsHashCode<T>(T value, int? field)
        where T : notnull => !IsInCycle && field is not (null or 0) && HashCodeOf(ref value) == field;

    /// <summary>Has an object compute its cached hash code again, since that of a string differs between processes.</summary>
    /// <returns>False if the object does not compute it on demand, and so still has the one that was sent.</returns>
    public bool TryRenewHash<T>(ref T value, ref int hash)
        where T : notnull
    {
        var sent = hash;
        if (sent is 0 or -1)
            return true;

        // Types mark a hash that is still to be computed with one of these.
        foreach (var unset in (ReadOnlySpan<int>)[0, -1])
        {
            hash = unset;
            if (IsInCycle)
                return true;

            _ = HashCodeOf(ref value);
            if (hash != unset)
                return true;
        }

        hash = sent;
        return false;
    }

    /// <summary>Runs the action now, or as soon as no object that the target may lead to lacks its members.</summary>
    internal void WhenComplete<T>(T target, Action<T> action)
        where T : class => WhenComplete(Turn.InOrder, target, action);

    /// <inheritdoc cref="WhenComplete{T}(T, Action{T})"/>
    internal void WhenComplete<T>(Turn turn, T target, Action<T> action, Func<bool>? isStale = null)
        where T : class
    {
        if (IsInCycle)
            Graph!.Waiting.Add(turn, target, complete => action((T)complete), isStale);
        else
            action(target);
    }

    /// <summary>Calls an object's own <c>GetHashCode</c>, or refuses it if that would overflow the stack.</summary>
    internal int HashCodeOf<T>(ref T value)
        where T : notnull
    {
        if (HasSharedObjects)
            KeyGuard.RequireHashCode(value);
        return value.GetHashCode();
    }
}
