using SafeTasks;

namespace Library;

[Shippable]
public sealed class Tally
{
    private int _sum;

    public int Sum => _sum;

    public void Add(int amount) => _sum += amount;
}
