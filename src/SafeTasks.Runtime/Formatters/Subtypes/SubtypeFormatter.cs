namespace SafeTasks.CompilerServices;

/// <summary>Writes a value as <c>[key, value]</c>, by its runtime type. The reader makes only the types in the list.</summary>
public abstract class SubtypeFormatter<T> : WireFormatter<T?>, ISubtypeList
    where T : class
{
    // Listed on first use, since a subtype's formatter may refer to this one while it is initialised.
    private Table Subtypes => field ??= new(List());

    /// <inheritdoc/>
    public sealed override void Write(ref WireWriter writer, T? value, WriteContext context)
    {
        if (value is null)
            writer.WriteNil();
        else
            Write(ref writer, value, Find(value, context) ?? throw context.UndeclaredSubtype(value, typeof(T)), context);
    }

    /// <inheritdoc/>
    public sealed override T? Read(ref WireReader reader, ReadContext context)
    {
        if (reader.TryReadNil())
            return null;

        return Subtypes.ByKey.GetValueOrDefault(context.ReadCase(ref reader))?.Formatter!.ReadObject(ref reader, context) as T
            ?? throw context.Corrupt();
    }

    /// <inheritdoc/>
    public Subtype[] ListSubtypes() => List();

    internal static void Write(ref WireWriter writer, T value, Subtype subtype, WriteContext context)
    {
        writer.WriteArrayHeader(2);
        writer.Write(subtype.Key);
        subtype.Formatter!.WriteObject(ref writer, value, context);
    }

    /// <summary>Null if the list does not know the value's type. Refuses one that is known not to ship.</summary>
    internal Subtype? Find(T value, WriteContext context)
    {
        var (table, type) = (Subtypes, value.GetType());
        if (table.ByType.TryGetValue(type, out var exact))
            return exact;
        if (table.Refusals.Count > 0 && table.Refusals.TryGetValue(type.ToString(), out var reason))
            throw context.Refuse(reason);

        // A listed type may stand for others: a collection's interface, or a class whose static instances are of subclasses.
        foreach (var subtype in table.Unsealed)
        {
            if (subtype.Formatter!.Type.IsInstanceOfType(value))
                return subtype;
        }

        return null;
    }

    /// <summary>The subtypes that the compiler saw.</summary>
    protected abstract Subtype[] List();

    private sealed class Table(Subtype[] all)
    {
        public Dictionary<int, Subtype> ByKey { get; } = Shipping(all).ToDictionary(subtype => subtype.Key);

        public Dictionary<Type, Subtype> ByType { get; } = Shipping(all).ToDictionary(subtype => subtype.Formatter!.Type);

        public Subtype[] Unsealed { get; } =
            [.. Shipping(all).Where(subtype => subtype.Formatter!.Type is { IsSealed: false } or { IsArray: true })];

        public Dictionary<string, string> Refusals { get; } = all.Where(subtype => subtype.Refusal is not null)
            .Select(subtype => subtype.Refusal!.Value).DistinctBy(refusal => refusal.Type).ToDictionary();

        private static IEnumerable<Subtype> Shipping(Subtype[] all) => all.Where(subtype => subtype.Formatter is not null);
    }
}
