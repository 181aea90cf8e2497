using System.Runtime.Serialization;

public abstract class Animal;

public sealed class Cat(int lives) : Animal
{
    public int Lives => lives;
}

public sealed class Dog : Animal;

[KnownType(typeof(Cat))]
public class Shelter
{
    public List<Animal> Animals { get; } = [];

    public Shelter? Partner { get; set; }
}

public sealed class Farm : Shelter;

public sealed class Litter : List<Animal>;

public static partial class Test
{
    [DistributedTask]
    public static partial string Show([Capture] Shelter shelter, [Capture] Animal first) =>
        $"{((Cat)first).Lives} {shelter.Animals[0] == first} {shelter.Partner == shelter}";

    public static ITaskClosure Run()
    {
        var shelter = new Shelter { Animals = { new Cat(9) } };
        return new ShowClosure(shelter.Partner = shelter, shelter.Animals[0]);
    }

    public static string Answer(ITaskClosure closure) => (ShowClosure)closure is var (shelter, first) ? Show(shelter, first) : "";
}
