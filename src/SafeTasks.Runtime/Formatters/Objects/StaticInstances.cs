using System.Diagnostics.CodeAnalysis;
using System.Text;
using SafeTasks.Serialization;
using SafeTasks.Serialization.Graphs;

namespace SafeTasks.CompilerServices;

/// <summary>The instances that a class keeps in its own statics. One of them travels by name, and arrives as the reader's.</summary>
public sealed class StaticInstances<T>
    where T : class
{
    private const byte EntryMark = (byte)'/';

    private readonly (byte[] Name, Func<object?> Get)[] _instances;
    private readonly GraphFormatter<T>? _state;

    /// <summary>Makes the list for one class.</summary>
    /// <param name="state">
    /// Null for an enumeration class. Otherwise an instance also sends its state, and arrives as a copy if the reader's has another.
    /// </param>
    /// <param name="instances">Each static's name, and how to read what it holds: an instance, a <c>Lazy</c> or a table.</param>
    public StaticInstances(Formatter<T>? state, params (string Name, Func<object?> Get)[] instances)
    {
        _instances = Array.ConvertAll(instances, instance => (Encoding.UTF8.GetBytes(instance.Name), instance.Get));
        _state = state is null ? null : new(new StateFormatter(state));
    }

    /// <summary>Further statics that only bytes of an earlier version name. They are read, and never written.</summary>
    public IReadOnlyList<(string Name, Func<object?> Get)> InStoredBytes { get; init; } = [];

    /// <summary>Whether the value is one of the named instances.</summary>
    public bool Contains(T value) => NameOf(value) is not null;

    /// <summary>Writes the value if it is one of the instances.</summary>
    public bool TryWrite(ref WireWriter writer, T value, WriteContext context)
    {
        var isNamedAlone = _state is null || context.UnfoldedInstance is not null || value.GetType() != typeof(T);
        if (context.UnfoldedInstance == value || (NameOf(value) ?? (isNamedAlone ? null : EntryOf(value))) is not { } name)
            return false;

        context.NeedFormat(2, "a static instance");
        if (isNamedAlone)
        {
            writer.WriteExtension(Extension.StaticInstance, name);
        }
        else if (!context.TryWriteReference(ref writer, value, typeof(T)))
        {
            writer.WriteArrayHeader(2);
            writer.WriteExtension(Extension.StaticInstanceWithState, name);
            _state!.Write(ref writer, value, context);
        }

        return true;
    }

    /// <summary>Reads the next value if it names an instance.</summary>
    public bool TryRead(ref WireReader reader, Formatter<T> formatter, ReadContext context, [NotNullWhen(true)] out T? value)
    {
        if (reader.TryReadExtension(Extension.StaticInstance, out var name))
        {
            value = Find(name, context) ?? throw context.Refuse($"it is a static instance of {Owner} that is null in this process.");
        }
        else if (reader.TryReadMark(Extension.StaticInstanceWithState, out name, out var values))
        {
            context.Require(values == 1);
            context.Push();
            value = ReadWithState(ref reader, Find(name, context), _state ?? new(formatter), context);
            context.Leave();
        }
        else
        {
            value = null;
        }

        return value is not null;
    }

    private static string Owner => WriteContext.NameOf(typeof(T));

    private T ReadWithState(ref WireReader reader, T? own, GraphFormatter<T> state, ReadContext context)
    {
        var ownState = own is null ? null : Encode(own, context);
        if (ownState is not null && reader.Rest.StartsWith(ownState))
        {
            reader.ReadRaw(ownState.Length);
            return own!;
        }

        // Equal states can have different bytes, as those of an earlier build do. A class that has become an enumeration has no copies.
        var copy = state.Read(ref reader, context) ?? throw context.Corrupt();
        var isOwn = own is not null && (_state is null || (ownState is not null && ownState.AsSpan().SequenceEqual(Encode(copy, context))));
        return isOwn ? own! : copy;
    }

    private byte[]? Encode(T value, ReadContext context)
    {
        try
        {
            return _state is null ? null : ValueCodec.Write(_state, value, context.TaskId, context.Options);
        }
        catch (SafeTaskSerializationException)
        {
            // The state that arrived could be written, so this one is another.
            return null;
        }
    }

    private byte[]? NameOf(T value)
    {
        foreach (var (name, get) in _instances)
        {
            var held = get();
            if (held == value || (held is Lazy<T> { IsValueCreated: true } lazy && lazy.Value == value))
                return name;
        }

        return null;
    }

    // A table may be filled in another order elsewhere, so an entry is only named together with its state.
    private byte[]? EntryOf(T value)
    {
        foreach (var (name, get) in _instances)
        {
            if (get() is { } table and not T && InstanceTable.KeyOf(table, value) is { } key)
                return [.. name, EntryMark, .. Encoding.UTF8.GetBytes(key)];
        }

        return null;
    }

    private T? Find(ReadOnlySpan<byte> wanted, ReadContext context)
    {
        foreach (var (name, get) in _instances)
        {
            if (wanted.SequenceEqual(name))
                return get() is var held && held is Lazy<T> lazy ? lazy.Value : held as T;
            if (wanted.StartsWith(name) && wanted[name.Length] == EntryMark)
                return InstanceTable.Find(get(), Encoding.UTF8.GetString(wanted[(name.Length + 1)..])) as T;
        }

        foreach (var (name, get) in InStoredBytes)
        {
            if (name == Encoding.UTF8.GetString(wanted))
                return get() as T;
        }

        throw new SafeTaskSerializationException(context.TaskId, context.Corrupt().Path,
            $"it names a static instance that {Owner} lacks in this build. A newer build may have it. If one was renamed, use [ShipsAs].")
        {
            MayNeedNewerBuild = true,
        };
    }

    private sealed class StateFormatter(Formatter<T> members) : WireFormatter<T>
    {
        public override void Write(ref WireWriter writer, T value, WriteContext context)
        {
            context.UnfoldedInstance = value;
            members.Write(ref writer, value, context);
            context.UnfoldedInstance = null;
        }

        public override T Read(ref WireReader reader, ReadContext context) => members.Read(ref reader, context);
    }
}
