namespace Parts;

public sealed class Odometer
{
    private readonly List<int> _trips = [];

    public int Total => _trips.Sum();

    public void Drive(int distance) => _trips.Add(distance);
}
