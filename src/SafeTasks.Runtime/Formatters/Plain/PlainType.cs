using SafeTasks.CompilerServices;
using SafeTasks.Serialization.Collections;

namespace SafeTasks.Serialization;

/// <summary>
/// A type that can be behind <see cref="object"/>. Each class below makes only collections of a class above it, so there are only so
/// many types, and Native AOT compiles them all.
/// </summary>
internal abstract class PlainType
{
    public abstract IUntypedFormatter Formatter { get; }

    /// <summary>Null if no such collection of this type ships.</summary>
    /// <param name="form">The kind of collection.</param>
    /// <param name="anything">The formatter of a key that is an <see cref="object"/>.</param>
    public virtual PlainType? In(PlainForm form, Formatter<object?> anything) => null;

    /// <summary>A type that ships alone, and in an array, a list or a dictionary by string.</summary>
    public static PlainType Of<T>(Formatter<T> formatter) => new Item<T>(formatter);

    /// <summary>A type that ships in every form, and in one of those three around that.</summary>
    public static PlainType Common<T>(Formatter<T> formatter) => new CommonItem<T>(formatter);

    private static Outermost<T> Last<T>(Formatter<T> formatter) => new(formatter);

    private static Formatter<Dictionary<TKey, T>?> DictionaryOf<TKey, T>(Formatter<TKey> key, Formatter<T> value)
        where TKey : notnull =>
        new CollectionFormatter<Dictionary<TKey, T>, KeyValuePair<TKey, T>>(
            new EntryFormatter<TKey, T>(key, value), [DictionaryKinds<TKey, T>.MakeDictionary()]);

    private class Outermost<T>(Formatter<T> formatter) : PlainType
    {
        public override IUntypedFormatter Formatter => formatter;

        protected Formatter<T> Typed => formatter;
    }

    private sealed class Item<T>(Formatter<T> formatter) : Outermost<T>(formatter)
    {
        public override PlainType? In(PlainForm form, Formatter<object?> anything) => form switch
        {
            PlainForm.Array => Last(new ArrayFormatter<T>(Typed)),
            PlainForm.List => Last(new ListFormatter<T>(Typed)),
            PlainForm.ByString => Last(DictionaryOf<string, T>(Formatters.String!, Typed)),
            _ => null,
        };
    }

    private sealed class CommonItem<T>(Formatter<T> formatter) : Outermost<T>(formatter)
    {
        public override PlainType? In(PlainForm form, Formatter<object?> anything) => form switch
        {
            PlainForm.Array => Of(new ArrayFormatter<T>(Typed)),
            PlainForm.List => Of(new ListFormatter<T>(Typed)),
            PlainForm.ByString => Of(DictionaryOf<string, T>(Formatters.String!, Typed)),
            PlainForm.Set => Of(new CollectionFormatter<HashSet<T>, T>(Typed, [SequenceKinds<T>.MakeHashSet()])),
            PlainForm.ByInt32 => Of(DictionaryOf(Formatters.Int32, Typed)),
            PlainForm.ByObject => Of(DictionaryOf<object, T>(anything!, Typed)),
            _ => null,
        };
    }
}
