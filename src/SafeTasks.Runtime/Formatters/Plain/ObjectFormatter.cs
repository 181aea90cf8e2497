using System.Runtime.CompilerServices;
using MessagePack;
using SafeTasks.CompilerServices;
using SafeTasks.Serialization.Everyday;
using SafeTasks.Serialization.Keys;

namespace SafeTasks.Serialization;

/// <summary>
/// A member or an item that is declared as <see cref="object"/>. A plain value lies as a <see cref="BoxedValue"/> does, with a
/// <see cref="PlainCode"/>, and a <c>[Shippable]</c> type as any other subtype.
/// </summary>
internal sealed class ObjectFormatter : WireFormatter<object?>, ISubtypeList
{
    private static readonly ConditionalWeakTable<SubtypeFormatter<object>, ObjectFormatter> Instances = [];

    private readonly SubtypeFormatter<object> _shippable;
    private readonly PlainTypes _plain;

    private ObjectFormatter(SubtypeFormatter<object> shippable) => (_shippable, _plain) = (shippable, new(this));

    public static ObjectFormatter With(SubtypeFormatter<object> shippable) => Instances.GetValue(shippable, static list => new(list));

    public override void Write(ref WireWriter writer, object? value, WriteContext context)
    {
        if (value is null)
        {
            writer.WriteNil();
            return;
        }

        if (_plain.Find(value.GetType(), out var code) is not { } plain)
        {
            // An array of a subtype would pass for one of its base.
            var found = _shippable.Find(value, context);
            if (found is null || (value is Array && found.Formatter!.Type != value.GetType()))
                throw Refuse(value, context);

            OpenFormatter<object>.WriteSubtype(ref writer, value, found, context);
            return;
        }

        // Behind object, == compares even boxes and strings by reference. A collection keeps its identity by itself.
        var isSingle = code.Value == code.Item && value is not byte[];
        if ((isSingle && context.TryWriteReference(ref writer, value, typeof(object))) || BoxedValue.TryWriteAlone(ref writer, value))
            return;

        writer.WriteArrayHeader(2);
        writer.Write(code.Value);
        plain.WriteObject(ref writer, value, context);
    }

    public override object? Read(ref WireReader reader, ReadContext context)
    {
        if (context.IsReference(ref reader))
            return context.ReadReference(ref reader, this);
        if (reader.NextType != MessagePackType.Array)
            return BoxedValue.Read(ref reader, context);
        if (reader.TryReadMark(Extension.Subtype, out _, out var values))
            return (values == 1 ? _shippable.Read(ref reader, context) : null) ?? throw context.Corrupt();

        return _plain.Find(new PlainCode(context.ReadCase(ref reader)))?.ReadObject(ref reader, context) ?? throw context.Corrupt();
    }

    public Subtype[] ListSubtypes() => [.. _shippable.ListSubtypes(), .. PlainTypes.Singles.Select(Subtype.Named)];

    private static SafeTaskSerializationException Refuse(object value, WriteContext context)
    {
        var type = value.GetType();
        var name = UnknownSubtypes.NameOf(type);
        var remedy = value switch
        {
            _ when type.Name.StartsWith('<') => "Put a Dictionary<string, object>, a List<object> or a [Shippable] record in its place",
            Enum => $"Mark {name} [Shippable], or name it in [assembly: Shippable(typeof({name}))]",
            System.Collections.IEnumerable when type.IsArray || type.IsFramework() =>
                "Copy it into a List<object> or a Dictionary<string, object>, "
                + $"or name it in [assembly: Shippable(typeof({name}))]",
            _ when type.IsFramework() => "Put the data that it is made from in its place",
            _ => $"Mark {name} [Shippable] in a project that this one references, or name it in [assembly: Shippable(typeof({name}))]",
        };
        return context.Refuse($"it is declared as object and holds a {name}. Only plain values, their lists and dictionaries, and "
            + $"[Shippable] types ship behind object. {remedy}, or declare the member with its real type.");
    }
}
