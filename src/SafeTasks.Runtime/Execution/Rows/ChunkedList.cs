using System.Runtime.CompilerServices;

namespace SafeTasks.Engine;

/// <summary>A list that grows by adding chunks, so that a long one is never copied and has little unused room.</summary>
internal sealed class ChunkedList<T>
{
    private const int ChunkBits = 12;
    private const int ChunkLength = 1 << ChunkBits;
    private const int FirstLength = 4;

    private T[][] _chunks = [new T[FirstLength]];

    public int Count { get; private set; }

    public ref T this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref _chunks[index >> ChunkBits][index & (ChunkLength - 1)];
    }

    public void Add(T item)
    {
        var chunk = Count >> ChunkBits;
        var offset = Count & (ChunkLength - 1);
        if (chunk == _chunks.Length)
            Array.Resize(ref _chunks, 2 * chunk);

        if (chunk > 0 && offset == 0)
            _chunks[chunk] = new T[ChunkLength];
        else if (offset == _chunks[chunk].Length)
            Array.Resize(ref _chunks[0], 4 * offset);

        _chunks[chunk][offset] = item;
        Count++;
    }

    public IEnumerable<ReadOnlyMemory<T>> Chunks()
    {
        for (var start = 0L; start < Count; start += ChunkLength)
            yield return _chunks[start >> ChunkBits].AsMemory(0, (int)Math.Min(ChunkLength, Count - start));
    }

    public T[] ToArray()
    {
        var items = new T[Count];
        var rest = items.AsMemory();
        foreach (var chunk in Chunks())
        {
            chunk.CopyTo(rest);
            rest = rest[chunk.Length..];
        }

        return items;
    }
}
