using System.Buffers;
using SafeTasks.Engine;
using SafeTasks.Serialization;

namespace SafeTasks.CompilerServices;

/// <summary>How rows of one type cross between machines, or why they cannot.</summary>
public abstract class RowType
{
    private protected RowType(string fingerprint, string? refusal)
    {
        Fingerprint = fingerprint;
        Refusal = refusal;
    }

    /// <summary>Equal on two machines if they lay these rows out alike. Empty if the rows cannot ship.</summary>
    internal string Fingerprint { get; }

    /// <summary>Why the rows cannot ship, or null if they can.</summary>
    internal string? Refusal { get; }

    internal abstract Type ClrType { get; }

    /// <summary>Rows that ship.</summary>
    public static RowType<T> Of<T>(Formatter<T> formatter, string fingerprint) => new(formatter, fingerprint, refusal: null);

    /// <summary>Rows that ship and that <c>ReduceByKey</c> can combine.</summary>
    public static RowType<(TKey, TValue)> OfPairs<TKey, TValue>(Formatter<(TKey, TValue)> formatter, string fingerprint) =>
        new PairRowType<TKey, TValue>(formatter, fingerprint);

    /// <summary>Rows that must stay on the worker.</summary>
    public static RowType<T> Unshippable<T>(string reason) => new(formatter: null, fingerprint: "", reason);

    internal abstract int Write(RowBatch rows, int targetBytes, IBufferWriter<byte> output, RowFormat format);

    internal abstract RowBatch Read(ReadOnlyMemory<byte> chunk, RowFormat format);
}

/// <inheritdoc/>
public class RowType<T> : RowType
{
    internal RowType(Formatter<T>? formatter, string fingerprint, string? refusal)
        : base(fingerprint, refusal) => Formatter = formatter;

    internal Formatter<T>? Formatter { get; }

    internal override Type ClrType => typeof(T);

    internal override int Write(RowBatch rows, int targetBytes, IBufferWriter<byte> output, RowFormat format) =>
        RowCodec.Write(
            Formatter!, rows.As<T>(format.Task.Id).Span, targetBytes, RowFormat.MaxRowBytes, output, format.Task.Id, format.Options);

    internal override RowBatch Read(ReadOnlyMemory<byte> chunk, RowFormat format) =>
        new(RowCodec.Read(Formatter!, chunk, format.Task.Id, format.Options));
}

/// <summary>Names the key and value types, which a worker could not otherwise recover without reflection.</summary>
internal sealed class PairRowType<TKey, TValue>(Formatter<(TKey, TValue)>? formatter, string fingerprint)
    : RowType<(TKey, TValue)>(formatter, fingerprint, refusal: null), IPairRowType<TValue>
{
    public Stage CreateStage(StageSetup setup, OpenWorker<ReduceWorker<TValue>> open) => new ReduceByKeyStage<TKey, TValue>(setup, open);
}
