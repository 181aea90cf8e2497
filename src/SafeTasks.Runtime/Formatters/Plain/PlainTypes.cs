using System.Collections.Concurrent;
using SafeTasks.CompilerServices;
using SafeTasks.Serialization.Everyday;

namespace SafeTasks.Serialization;

/// <summary>Finds the formatter of a plain type, by the type or by its code. That of a collection is made when it is first met.</summary>
/// <param name="anything">The formatter of the items and keys that are an <see cref="object"/> again.</param>
internal sealed class PlainTypes(Formatter<object?> anything)
{
    /// <summary>A type's position here is its code, which is stored.</summary>
    private static readonly PlainType[] Items =
    [
        .. BoxedValue.Coded,
        PlainType.Common(Formatters.String), PlainType.Common(Formatters.Boolean), PlainType.Common(Formatters.Int64),
        PlainType.Common(Formatters.Double), PlainType.Of(Formatters.IntPtr), PlainType.Of(Formatters.UIntPtr),
        PlainType.Of(EverydayFormatters.JsonElement), PlainType.Of(new NoValueFormatter()),
        NullOr(Formatters.Boolean), NullOr(Formatters.Int32), NullOr(Formatters.Int64), NullOr(Formatters.Double),
        NullOr(Formatters.Decimal), NullOr(Formatters.DateTime), NullOr(Formatters.Guid),
    ];

    private readonly ConcurrentDictionary<Type, PlainCode> _codes =
        new(Items.Select((item, code) => KeyValuePair.Create(item.Formatter.Type, new PlainCode(code))));

    private readonly ConcurrentDictionary<int, PlainType> _collections = new();

    /// <summary>The plain types that are not collections.</summary>
    public static IEnumerable<Type> Singles => Items.Select(item => item.Formatter.Type);

    /// <summary>Null if the type is not plain.</summary>
    public IUntypedFormatter? Find(Type type, out PlainCode code)
    {
        if (_codes.TryGetValue(type, out code))
            return Find(code);
        if (CodeOf(type, levels: 2) is not { } found || Find(found) is not { } formatter)
            return null;

        _codes[type] = code = found;
        return formatter;
    }

    /// <summary>Null if no type has the code.</summary>
    public IUntypedFormatter? Find(PlainCode code)
    {
        if (code.Value == code.Item)
            return code.Item < Items.Length ? Items[code.Item].Formatter : null;
        if (_collections.TryGetValue(code.Value, out var known))
            return known.Formatter;

        var type = code.Item == PlainCode.Object ? PlainType.Common(anything) : Items.ElementAtOrDefault(code.Item);
        foreach (var form in code.Forms)
            type = type?.In(form, anything);
        return type is null ? null : _collections.GetOrAdd(code.Value, type).Formatter;
    }

    private static PlainType NullOr<T>(Formatter<T> value)
        where T : struct => PlainType.Of(Formatters.Nullable(value));

    private static (PlainForm Form, Type Item)? PartsOf(Type type) => (type.IsGenericType ? type.GetGenericTypeDefinition() : null) switch
    {
        null => type.IsSZArray ? (PlainForm.Array, type.GetElementType()!) : null,
        var open when open == typeof(List<>) => (PlainForm.List, type.GenericTypeArguments[0]),
        var open when open == typeof(HashSet<>) => (PlainForm.Set, type.GenericTypeArguments[0]),
        var open when open == typeof(Dictionary<,>) && type.GenericTypeArguments is [var key, var value] =>
            key == typeof(string) ? (PlainForm.ByString, value)
            : key == typeof(int) ? (PlainForm.ByInt32, value)
            : key == typeof(object) ? (PlainForm.ByObject, value)
            : null,
        _ => null,
    };

    private PlainCode? CodeOf(Type type, int levels) =>
        type == typeof(object) ? new(PlainCode.Object)
        : _codes.TryGetValue(type, out var known) ? known
        : levels > 0 && PartsOf(type) is var (form, item) ? CodeOf(item, levels - 1)?.In(form)
        : null;

    private sealed class NoValueFormatter : WireFormatter<DBNull?>
    {
        public override void Write(ref WireWriter writer, DBNull? value, WriteContext context) => writer.Write(value is not null);

        public override DBNull? Read(ref WireReader reader, ReadContext context) => reader.ReadBoolean() ? DBNull.Value : null;
    }
}
