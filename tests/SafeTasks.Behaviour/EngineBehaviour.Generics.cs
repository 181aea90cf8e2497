using System.Numerics;

namespace SafeTasks.Behaviour;

public abstract partial class EngineBehaviour
{
    [Fact]
    public async Task Generic_tasks_and_lambdas_run_with_their_callers_type_arguments()
    {
        var rows = Generics.Above(Generics.Convert<int, long>(Numbers(10, 3)), 6L);

        Assert.Equal([7L, 8L, 9L], await rows.CollectAsync());
        Assert.Equal(24L, await rows.ReduceAsync(new Generics.AddClosure<long>()));
        Assert.Equal(["8", "9"], await Generics.Above(rows.Map(x => $"{x}"), "7").CollectAsync());
        Assert.Equal([7L, 9L], await rows.Without(8L).CollectAsync());
        Assert.Equal([0, 2], await Generics.Without(Numbers(3, 2), 1).CollectAsync());
    }
}

internal static partial class Generics
{
    [DistributedTask]
    public static T Add<T>(T a, T b)
        where T : INumber<T> => a + b;

    internal static Dataset<T> Above<T>(Dataset<T> rows, T limit)
        where T : IComparable<T> => rows.Filter(new IsAboveClosure<T>(limit));

    internal static Dataset<TOut> Convert<TIn, TOut>(Dataset<TIn> rows)
        where TIn : INumber<TIn>
        where TOut : INumber<TOut> => rows.Map(row => TOut.CreateChecked(row));

    extension<T>(Dataset<T> rows)
    {
        internal Dataset<T> Without(T value) => rows.Filter(value, (row, other) => !Equals(row, other));
    }

    [DistributedTask]
    private static bool IsAbove<T>(T row, [Capture] T limit)
        where T : IComparable<T> => row.CompareTo(limit) > 0;
}
