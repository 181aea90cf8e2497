using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace SafeTasks.Serialization.Collections;

/// <summary>The collections of a subtype, for a formatter that knows their items only by a base type.</summary>
internal abstract class CovariantKinds
{
    protected abstract Array All { get; }

    /// <summary>They take and give arrays of the subtype.</summary>
    public static CollectionKind<TItem>[] Of<TItem>(Type subtype) =>
        (CollectionKind<TItem>[])Made<TItem>.BySubtype.GetOrAdd(subtype, Make, typeof(TItem)).All;

    // Native AOT compiles one form of a generic class for all reference types, so this costs no code for each subtype.
    [UnconditionalSuppressMessage("AOT", "IL3050", Justification = "Both type arguments are reference types.")]
    private static CovariantKinds Make(Type subtype, Type item) =>
        (CovariantKinds)Activator.CreateInstance(typeof(Typed<,>).MakeGenericType(item, subtype))!;

    private static class Made<TItem>
    {
        public static readonly ConditionalWeakTable<Type, CovariantKinds> BySubtype = [];
    }

    private sealed class Typed<TItem, TSubtype> : CovariantKinds
        where TItem : class
        where TSubtype : class
    {
        protected override Array All { get; } = Array.ConvertAll(SequenceKinds<TSubtype>.All, Widen);

        private static CollectionKind<TItem> Widen(CollectionKind<TSubtype> kind) =>
            new(kind.Code, kind.Type, (items, comparer, context) => kind.Make((TSubtype[])(object)items, comparer, context))
            {
                AlsoHolds = kind.AlsoHolds,
                Instead = (value, context) => kind.Instead?.Invoke(value, context) is { } other ? Widen(other) : null,
                IsSorted = kind.IsSorted,
                View = kind.View,
                ItemsOf = value => (TItem[])(object)kind.ItemsOf(value),
                ComparerOf = (value, items, context) => kind.ComparerOf(value, (TSubtype[])(object)items, context),
            };
    }
}
