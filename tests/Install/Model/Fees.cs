namespace Model;

public interface IFee;

/// <summary>Makes subtypes that another assembly cannot name.</summary>
public static class Fees
{
    public static readonly IFee None = new Waived();

    public static IFee[] All<T>(T reason) => [None, new Flat(2), new Share(new(3)), new Explained<T>(reason)];

    private sealed class Waived : IFee;

    private sealed record Share(Rate Rate) : IFee;

    private readonly record struct Rate(int Percent);
}

internal readonly record struct Flat(int Cents) : IFee;

internal sealed record Explained<T>(T Reason) : IFee;
