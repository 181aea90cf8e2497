using System.Collections.Concurrent;
using SafeTasks.CompilerServices;

namespace SafeTasks.Engine;

/// <summary>
/// Reads a lazy sequence before any of it is passed on, so that a row which fails half-way has given nothing. What is past the limits
/// is read later, and a failure there is the partition's.
/// </summary>
internal sealed class ItemHolder<T>(RowFormat format) : IAsyncDisposable
{
    private const int MaxItems = 65_536;
    private const int MaxBytes = 16 * 1024 * 1024;

    private readonly RowCopier<T>? _copier = RowCopier<T>.For(format);
    private readonly ConcurrentQueue<IAsyncDisposable> _unfinished = [];

    public async ValueTask<RowSequence<T>> HoldAsync(RowSequence<T> sequence, CancellationToken cancellationToken)
    {
        if (sequence.Rows is T[] or List<T> || (sequence.AsyncRows ?? sequence.Rows?.ToAsyncEnumerable()) is not { } lazy)
            return sequence;

        var held = new RowBlock<T>(_copier is null ? null : format, _copier) { MaxRows = MaxItems, MaxBytes = MaxBytes };
        var items = lazy.GetAsyncEnumerator(cancellationToken);
        var isFull = false;
        try
        {
            while (!isFull && await items.MoveNextAsync())
                isFull = !held.Push(items.Current);
        }
        finally
        {
            if (isFull)
                _unfinished.Enqueue(items);
            else
                await items.DisposeAsync();
        }

        var first = held.Take(isAllThereIs: !isFull).As<T>(format.Task.Id).ToArray();
        return isFull ? new(GoOnAsync(first, items)) : new(first);
    }

    /// <summary>Lets go of the sequences that nobody read to their end.</summary>
    public async ValueTask DisposeAsync()
    {
        while (_unfinished.TryDequeue(out var items))
            await items.DisposeAsync();
    }

    private static async IAsyncEnumerable<T> GoOnAsync(T[] first, IAsyncEnumerator<T> rest)
    {
        foreach (var item in first)
            yield return item;

        while (await rest.MoveNextAsync())
            yield return rest.Current;

        await rest.DisposeAsync();
    }
}
