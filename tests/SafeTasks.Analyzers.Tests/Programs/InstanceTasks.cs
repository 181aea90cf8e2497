public class JobBase
{
    protected int Inherited = 1;

    protected virtual int Step(int x) => x;
}

public partial class Job(int offset) : JobBase
{
    private const int Constant = 2;
    private static readonly int Fixed = 3;
    private readonly int _threshold = 100;

    public event Action? Changed;

    private int Limit => _threshold;

    private int this[int i] => i;

    private static int Twice(int x) => 2 * x;

    private int Scale(int x) => x * _threshold;

    [DistributedTask] public bool Field(int x) => x > _threshold; // error SAFE101
    [DistributedTask] public bool Qualified(int x) => x > this._threshold; // error SAFE101
    [DistributedTask] public bool Property(int x) => x > Limit; // error SAFE101
    [DistributedTask] public int Method(int x) => Scale(x); // error SAFE101
    [DistributedTask] public int Parameter(int x) => x + offset; // error SAFE101
    [DistributedTask] public int Base(int x) => base.Step(x); // error SAFE101
    [DistributedTask] public int FromBase(int x) => x + Inherited; // error SAFE101
    [DistributedTask] public int Indexer(int x) => this[x]; // error SAFE101
    [DistributedTask] public void Event(int x) => Changed?.Invoke(); // error SAFE101
    [DistributedTask] public string Whole(int x) => $"{this}"; // error SAFE101
    [DistributedTask] public int InLambda(int[] xs) => xs.Count(x => x > _threshold); // error SAFE101
    [DistributedTask] public int MethodGroup(int[] xs) => xs.Sum(Scale); // error SAFE101

    [DistributedTask]
    public int EachUse(int x)
    {
        return Local(x)
            + offset // error SAFE101
            + Limit; // error SAFE101

        int Local(int y) => y + _threshold; // error SAFE101
    }

    [DistributedTask]
    public int NoUse(int x) // error SAFE101
    {
        var list = new List<int> { Capacity = nameof(_threshold).Length };
        return Twice(x) + Constant + Fixed + list.Sum(Same) + Same(x) + new Job(1)._threshold;

        int Same(int y) => y;
    }

    [DistributedTask] public static int Static(int x) => Twice(x) + Constant;

    public int NotATask(int x) => x + offset;
}

public partial struct Window(int size)
{
    [DistributedTask] public readonly int Clamp(int x) => Math.Min(x, size); // error SAFE101
}

public partial record Options(int Size)
{
    [DistributedTask] public int Clamp(int x) => Math.Min(x, Size); // error SAFE101
}
