using System.Runtime.CompilerServices;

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

    /// <summary>Whether a row that is kept may later be found changed, by code that still refers to it or to a part of it.</summary>
    internal abstract bool CanChange { get; }

    /// <summary>Rows that ship.</summary>
    public static RowType<T> Of<T>(Formatter<T> formatter, string fingerprint) => Of(formatter, fingerprint, isImmutable: false);

    /// <summary>Rows that ship. Those that are immutable through and through never need to be copied.</summary>
    public static RowType<T> Of<T>(Formatter<T> formatter, string fingerprint, bool isImmutable) =>
        new(formatter, fingerprint, refusal: null, isImmutable);

    /// <summary>Rows that ship and that <c>ReduceByKey</c> can combine.</summary>
    public static RowType<(TKey, TValue)> OfPairs<TKey, TValue>(Formatter<(TKey, TValue)> formatter, string fingerprint) =>
        OfPairs(formatter, fingerprint, isImmutable: false);

    /// <summary>Rows that ship and that are pairs.</summary>
    /// <param name="formatter">Writes and reads a pair.</param>
    /// <param name="fingerprint">Identifies the layout of a pair.</param>
    /// <param name="isImmutable">Whether a pair is immutable through and through, and so never needs to be copied.</param>
    /// <param name="comparedByReference">The part of the key that lacks value equality, which rules out <c>ReduceByKey</c>.</param>
    public static RowType<(TKey, TValue)> OfPairs<TKey, TValue>(
        Formatter<(TKey, TValue)> formatter, string fingerprint, bool isImmutable, string? comparedByReference = null) =>
        new PairRowType<TKey, TValue>(formatter, fingerprint, isImmutable) { ComparedByReference = comparedByReference };

    /// <summary>Pairs of which only some subtypes of the key lack value equality, so that each key is compared with a copy.</summary>
    public static RowType<(TKey, TValue)> OfTriedPairs<TKey, TValue>(
        Formatter<(TKey, TValue)> formatter, string fingerprint, bool isImmutable) =>
        new PairRowType<TKey, TValue>(formatter, fingerprint, isImmutable) { TriesKeys = true };

    /// <summary>Rows that must stay on the worker.</summary>
    public static RowType<T> Unshippable<T>(string reason) => new(formatter: null, fingerprint: "", reason, isImmutable: false);

    internal abstract TResult Accept<TResult>(IRowTypeVisitor<TResult> visitor);
}

/// <inheritdoc/>
public class RowType<T> : RowType
{
    internal RowType(Formatter<T>? formatter, string fingerprint, string? refusal, bool isImmutable)
        : base(fingerprint, refusal)
    {
        Formatter = formatter;
        CanChange = !isImmutable && RuntimeHelpers.IsReferenceOrContainsReferences<T>() && typeof(T) != typeof(string);
    }

    internal Formatter<T>? Formatter { get; }

    internal override Type ClrType => typeof(T);

    internal override bool CanChange { get; }

    internal override TResult Accept<TResult>(IRowTypeVisitor<TResult> visitor) => visitor.Visit(this);
}

/// <summary>Gets at the type argument of a row type.</summary>
internal interface IRowTypeVisitor<out TResult>
{
    TResult Visit<T>(RowType<T> type);
}

/// <summary>A row type <c>(TKey, TValue)</c>, seen by a task that knows only <typeparamref name="TValue"/>.</summary>
internal interface IPairRowType<TValue>
{
    void Accept(IKeyVisitor visitor);
}

/// <summary>Gets at the key type of pairs.</summary>
internal interface IKeyVisitor
{
    void Visit<TKey>();
}

/// <summary>Names the key and value types, which a worker could not otherwise recover without reflection.</summary>
internal sealed class PairRowType<TKey, TValue>(Formatter<(TKey, TValue)>? formatter, string fingerprint, bool isImmutable)
    : RowType<(TKey, TValue)>(formatter, fingerprint, refusal: null, isImmutable), IPairRowType<TValue>
{
    /// <summary>The part of the key that lacks value equality, if there is one.</summary>
    public string? ComparedByReference { get; init; }

    /// <summary>Whether some subtypes of the key lack it, so that only a key's value can tell.</summary>
    public bool TriesKeys { get; init; }

    public void Accept(IKeyVisitor visitor) => visitor.Visit<TKey>();
}
