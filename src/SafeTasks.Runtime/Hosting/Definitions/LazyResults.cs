using System.Collections;
using System.Reflection;

namespace SafeTasks.Jobs;

/// <summary>What a job's lazy sequence gave.</summary>
internal sealed class YieldedItems : List<object?>;

/// <summary>
/// Runs a job that is written with <c>yield</c>, or that returns a LINQ query. Calling it does nothing yet: its work is done by whoever
/// enumerates the result, and a queue has nobody else to do that.
/// </summary>
internal static class LazyResults
{
    private static readonly MethodInfo GetEnumerator = typeof(IAsyncEnumerable<>).GetMethod(nameof(IAsyncEnumerable<>.GetAsyncEnumerator))!;
    private static readonly MethodInfo MoveNext = typeof(IAsyncEnumerator<>).GetMethod(nameof(IAsyncEnumerator<>.MoveNextAsync))!;
    private static readonly MethodInfo Current = typeof(IAsyncEnumerator<>).GetProperty(nameof(IAsyncEnumerator<>.Current))!.GetMethod!;

    /// <summary>Gives the result itself, or runs it to its end and gives its items, if they are wanted.</summary>
    public static async ValueTask<object?> FinishAsync<TOut>(TOut result, bool keepsItems, CancellationToken cancellationToken)
    {
        var type = typeof(TOut);
        var kind = type.IsGenericType ? type.GetGenericTypeDefinition() : type;
        var items = keepsItems ? new YieldedItems() : null;
        if (result is null)
            return null;

        if (kind == typeof(IAsyncEnumerable<>))
        {
            var open = Within(type, GetEnumerator);
            await FinishAsync(Call(open, result, cancellationToken)!, open.ReturnType, items, cancellationToken);
        }
        else if (kind == typeof(IAsyncEnumerator<>))
        {
            await FinishAsync(result, type, items, cancellationToken);
        }
        else if (result is IEnumerator iterator && MayHideIterator(type))
        {
            Finish((result as IEnumerable)?.GetEnumerator() ?? iterator, items, cancellationToken);
        }
        else
        {
            return result;
        }

        return items;
    }

    // The iterators of the compiler and of LINQ are their own enumerators, and no collection is.
    private static bool MayHideIterator(Type type) =>
        type == typeof(object)
        || (type.IsInterface && (type.IsAssignableTo(typeof(IEnumerable)) || type.IsAssignableTo(typeof(IEnumerator))));

    private static void Finish(IEnumerator iterator, YieldedItems? items, CancellationToken cancellationToken)
    {
        using var owned = iterator as IDisposable;
        while (iterator.MoveNext())
        {
            cancellationToken.ThrowIfCancellationRequested();
            items?.Add(iterator.Current);
        }
    }

    // A compiled task names only the type of its whole result, so the type of an item is known to reflection alone.
    private static async ValueTask FinishAsync(object iterator, Type type, YieldedItems? items, CancellationToken cancellationToken)
    {
        var (moveNext, current) = (Within(type, MoveNext), Within(type, Current));
        await using var owned = (IAsyncDisposable)iterator;
        while (await (ValueTask<bool>)Call(moveNext, iterator)!)
        {
            cancellationToken.ThrowIfCancellationRequested();
            items?.Add(Call(current, iterator));
        }
    }

    private static MethodInfo Within(Type type, MethodInfo method) => (MethodInfo)type.GetMemberWithSameMetadataDefinitionAs(method);

    private static object? Call(MethodInfo method, object target, params object[] arguments) =>
        method.Invoke(target, BindingFlags.DoNotWrapExceptions, binder: null, arguments, culture: null);
}
