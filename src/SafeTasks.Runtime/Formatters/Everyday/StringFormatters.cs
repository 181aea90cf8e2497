using System.Collections;
using System.Collections.Specialized;
using System.Runtime.CompilerServices;
using System.Text;
using System.Web;
using SafeTasks.CompilerServices;
using SafeTasks.Serialization.Collections;

namespace SafeTasks.Serialization.Everyday;

/// <summary><c>[text, the most that it may hold]</c>.</summary>
internal sealed class StringBuilderFormatter : ContainerFormatter<StringBuilder>
{
    public static readonly StringBuilderFormatter Instance = new();

    protected override void WriteContents(ref WireWriter writer, StringBuilder value, WriteContext context)
    {
        writer.WriteArrayHeader(2);
        writer.Write(value.ToString());
        writer.Write(value.MaxCapacity);
    }

    protected override StringBuilder ReadContents(ref WireReader reader, ReadContext context)
    {
        reader.ReadArrayOf(2);
        var text = reader.ReadText();
        return new StringBuilder(text.Length, maxCapacity: reader.ReadInt32()).Append(text);
    }
}

/// <summary>The bytes that stand for the comparer in a collection's header.</summary>
internal sealed class StringComparerFormatter : ClassFormatter<StringComparer>
{
    public static readonly StringComparerFormatter Instance = new();

    protected override void WriteContents(ref WireWriter writer, StringComparer value, WriteContext context)
    {
        if (!CollectionHeader.CanCarry(value))
            throw context.Refuse($"it holds a {WriteContext.NameOf(value.GetType())}, which is code. Use one of StringComparer's own.");
        writer.WriteBinary(CollectionHeader.BytesOf(value));
    }

    protected override StringComparer ReadContents(ref WireReader reader, ReadContext context) =>
        CollectionHeader.ReadComparer(reader.ReadBinary()) ?? throw context.Corrupt();
}

/// <summary><c>[comparer, {key: values}]</c>. The comparer is nil for a parsed query string, which prints itself as one.</summary>
internal sealed class NameValueCollectionFormatter : ContainerFormatter<NameValueCollection>
{
    public static readonly NameValueCollectionFormatter Instance = new();

    private static readonly EntryFormatter<string?, string?[]?> Entry = new(Formatters.String, Formatters.Array(Formatters.String));

    protected override void WriteContents(ref WireWriter writer, NameValueCollection value, WriteContext context)
    {
        var isQuery = value.GetType().Assembly == typeof(HttpUtility).Assembly;
        if (!isQuery)
            context.RequireExact(value);

        var entries = new KeyValuePair<string?, string?[]?>[value.Count];
        for (var i = 0; i < entries.Length; i++)
            entries[i] = new(value.GetKey(i), value.GetValues(i));

        writer.WriteArrayHeader(2);
        var comparer = isQuery ? null : TravellingComparer.Of(ComparerOf(value), defaultComparer: this, context);
        StringComparerFormatter.Instance.Write(ref writer, comparer, context);
        Entry.WriteMany(ref writer, entries, context);
    }

    protected override NameValueCollection ReadContents(ref WireReader reader, ReadContext context)
    {
        reader.ReadArrayOf(2);
        var comparer = StringComparerFormatter.Instance.Read(ref reader, context);
        var collection = comparer is null ? HttpUtility.ParseQueryString("") : new NameValueCollection(comparer);
        var entries = Entry.ReadMany(ref reader, context);
        foreach (var (key, values) in entries)
        {
            foreach (var text in values ?? [null])
                collection.Add(key, text);
        }

        return collection.Count == entries.Length ? collection : throw HashedKeys.Duplicate(context);
    }

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_keyComparer")]
    private static extern ref IEqualityComparer ComparerOf(NameObjectCollectionBase collection);
}
