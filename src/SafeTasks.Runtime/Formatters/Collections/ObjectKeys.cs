using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using SafeTasks.CompilerServices;
using SafeTasks.Serialization.Graphs;
using SafeTasks.Serialization.Keys;

namespace SafeTasks.Serialization.Collections;

/// <summary>Makes a collection from its items and the comparer that came with them.</summary>
internal delegate object BuildCollection<TItem>(TItem[] items, object? comparer, ReadContext context);

/// <summary>Builds a hashed or sorted collection inside a cycle, where a key may not have the members that it is found by yet.</summary>
internal abstract class ObjectKeys<TItem>
{
    /// <summary>Null for keys that hold no object.</summary>
    public static ObjectKeys<TItem>? For<TKey>(
        [DynamicallyAccessedMembers(FieldCopier.Fields)] Type collection, Func<TItem, TKey> keyOf, bool isSorted) =>
        KeyGuard.MayBeObjects<TKey>() ? new Typed<TKey>(collection, keyOf, isSorted) : null;

    /// <summary>The same keys in a read-only wrapper.</summary>
    public abstract ObjectKeys<TItem> In([DynamicallyAccessedMembers(FieldCopier.Fields)] Type wrapper);

    public abstract object Build(BuildCollection<TItem> build, TItem[] items, object? comparer, ReadContext context);

    private sealed class Typed<TKey>(
        [DynamicallyAccessedMembers(FieldCopier.Fields)] Type collection, Func<TItem, TKey> keyOf, bool isSorted) : ObjectKeys<TItem>
    {
        // Only the frozen collections are abstract. Their real type depends on their keys.
        private readonly FieldCopier? _copier = collection.IsAbstract ? null : new(collection);

        public override ObjectKeys<TItem> In([DynamicallyAccessedMembers(FieldCopier.Fields)] Type wrapper) =>
            new Typed<TKey>(wrapper, keyOf, isSorted);

        public override object Build(BuildCollection<TItem> build, TItem[] items, object? comparer, ReadContext context)
        {
            if (!context.IsInCycle || items is [] || comparer is ReferenceEqualityComparer || HashByIdentity(items))
                return build(items, comparer, context);
            if (_copier is null && (typeof(TKey).IsValueType || !RuntimeFeature.IsDynamicCodeSupported))
                return BuildAndCheck(build, items, comparer, context);

            // Meanwhile it holds its keys by reference, since another key's code may look at them. Structs cannot be held so.
            // An empty immutable collection is the framework's only one, so it is cloned before it is filled.
            var early = typeof(TKey).IsValueType
                ? Objects.Clone(build([], comparer, context))
                : build(items, isSorted ? ByPlace(items) : ReferenceEqualityComparer.Instance, context);
            var digest = 0;
            context.WhenComplete(Turn.UntilSettled, early, Fill, isStale: () => DigestOf(items) != digest);
            return early;

            void Fill(object target)
            {
                digest = DigestOf(items);
                var built = build(items, comparer, context);
                (_copier ?? CopierOfFrozen(built, target, context)).Copy(built, target);
            }
        }

        [UnconditionalSuppressMessage("Trimming", "IL2072", Justification = "With a JIT, every field that is used can be reflected on.")]
        private static FieldCopier CopierOfFrozen(object built, object target, ReadContext context) =>
            built.GetType() == target.GetType() ? new(built.GetType()) : throw Frozen(context);

        private static SafeTaskSerializationException Frozen(ReadContext context) => context.Refuse(
            "it is a frozen collection in a cycle, and its keys are found by members that arrive after it. Use a HashSet or a Dictionary.");

        private object BuildAndCheck(BuildCollection<TItem> build, TItem[] items, object? comparer, ReadContext context)
        {
            var refusal = Frozen(context);
            try
            {
                var digest = DigestOf(items);
                var frozen = build(items, comparer, context);
                context.WhenComplete(Turn.Last, frozen, built => _ = DigestOf(items) == digest ? built : throw refusal);
                return frozen;
            }
            catch (Exception error) when (error is NullReferenceException or SafeTaskSerializationException)
            {
                throw refusal;
            }
        }

        /// <summary>Whether no key has code of its own to find it by, as most entities have none. Native AOT cannot tell.</summary>
        private bool HashByIdentity(TItem[] items) => !isSorted && RuntimeFeature.IsDynamicCodeSupported
            && Array.TrueForAll(items, item => keyOf(item)?.GetType() is not { } type || KeyTrace.Of(type, KeyCall.Hash).IsOpaque);

        private Comparer<object?> ByPlace(TItem[] items)
        {
            var places = new Dictionary<object, int>(ReferenceEqualityComparer.Instance);
            foreach (var key in items.Select(keyOf).OfType<object>())
                places.TryAdd(key, places.Count);
            return Comparer<object?>.Create((one, other) => PlaceOf(one).CompareTo(PlaceOf(other)));

            int PlaceOf(object? key) => key is null ? -1 : places[key];
        }

        /// <summary>A number that changes if the keys would be placed otherwise.</summary>
        private int DigestOf(TItem[] items)
        {
            var digest = new HashCode();
            if (isSorted)
            {
                KeyGuard.RequireComparable(items, keyOf, comparer: null);
                for (var i = 1; i < items.Length; i++)
                    digest.Add(Math.Sign(Comparer<TKey>.Default.Compare(keyOf(items[i - 1]), keyOf(items[i]))));
            }
            else
            {
                KeyGuard.RequireHashable(items, keyOf, comparer: null);
                foreach (var item in items)
                    digest.Add(keyOf(item));
            }

            return digest.ToHashCode();
        }
    }
}

file static class Objects
{
    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "MemberwiseClone")]
    public static extern object Clone(object original);
}
