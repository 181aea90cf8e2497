using System.Collections.ObjectModel;
using System.Collections.Specialized;
using System.ComponentModel;
using System.Runtime.CompilerServices;
using SafeTasks.CompilerServices;
using SafeTasks.Serialization.Keys;

namespace SafeTasks.Serialization.Collections;

/// <summary>
/// Handlers are code, and stay behind. If one belongs to an object that ships with the collection, that object would miss a change
/// on the worker. So the collection arrives with a handler that refuses any change, unless something has subscribed again.
/// </summary>
internal static class Subscribers<T>
{
    /// <summary>Whether an object in the value would miss a change.</summary>
    public static bool AreInValue(ObservableCollection<T> collection, WriteContext context) =>
        HasHandlers(collection) && IsMissed([Changed(collection), PropertyChanged(collection)], context);

    /// <summary>The items of a class that derives from the collection, in a plain one with the same handlers.</summary>
    public static ObservableCollection<T>? CopyIfAny(ObservableCollection<T> collection, IList<T> items)
    {
        if (!HasHandlers(collection))
            return null;

        var copy = new ObservableCollection<T>(items);
        Changed(copy) = Changed(collection);
        PropertyChanged(copy) = PropertyChanged(collection);
        return copy;
    }

    public static ObservableCollection<T> Guarded(T[] items, ReadContext context)
    {
        var collection = new ObservableCollection<T>(items);
        collection.CollectionChanged += new Lost(context.TaskId, context.Corrupt().Path).Refuse;
        return collection;
    }

    public static void MoveGuard(ObservableCollection<T> from, ObservableCollection<T> to) => Changed(to) += Changed(from);

    private static bool HasHandlers(ObservableCollection<T> collection) =>
        Changed(collection) is not null || PropertyChanged(collection) is not null;

    private static bool IsMissed(Delegate?[] events, WriteContext context) =>
        InValue(events, context).Any(handler => Relays.ListenersOf(handler) is not { } listeners || InValue(listeners, context).Any());

    private static IEnumerable<Delegate> InValue(IEnumerable<Delegate?> events, WriteContext context) => events
        .SelectMany(handlers => handlers?.GetInvocationList() ?? [])
        .Where(handler => OwnersOf(handler.Target).OfType<object>().Any(owner => owner is Lost || context.Graph?.HasMet(owner) == true));

    // A lambda that uses a local variable as well as its object has a closure for a target.
    private static IEnumerable<object?> OwnersOf(object? target) =>
        target?.GetType() is { DeclaringType: { } owner } closure && closure.IsCompilerGenerated()
            ? closure.AllFields().Where(field => field.FieldType.HasSameMetadataDefinitionAs(owner)).Select(field => field.GetValue(target))
            : [target];

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "CollectionChanged")]
    private static extern ref NotifyCollectionChangedEventHandler? Changed(ObservableCollection<T> collection);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "PropertyChanged")]
    private static extern ref PropertyChangedEventHandler? PropertyChanged(ObservableCollection<T> collection);

    private sealed class Lost(string taskId, string path)
    {
        public void Refuse(object? sender, NotifyCollectionChangedEventArgs change)
        {
            if (sender is ObservableCollection<T> collection && Changed(collection)!.HasSingleTarget && PropertyChanged(collection) is null)
            {
                throw new SafeTaskSerializationException(taskId, path,
                    "the collection was changed, and an object that came with it was not told, because its handler stayed behind. "
                    + "Compute the result from the collection, or keep the handler in an [IgnoreMember] field "
                    + "and subscribe again in IMessagePackSerializationCallbackReceiver.OnAfterDeserialize.");
            }
        }
    }
}
