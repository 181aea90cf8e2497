// former.txt and former.contracts were written by SafeTasks 0.1 from this source and FormerLibrary.cs.
#pragma warning disable SAFE206, SAFE208, SAFE209
using System.Text.Json.Serialization;
using Library;
using SafeTasks;

[assembly: Shippable(typeof(Vouched))]

public sealed class Product : Entity { public string Label { get; set; } = ""; }
public sealed record Basket(List<Guessed> Accounts, Plain Plain);

[JsonDerivedType(typeof(Dog), "dog")]
public class Animal { public int Legs { get; set; } }
public sealed class Dog : Animal;

public sealed class Login { public string Name { get; set; } = ""; [JsonIgnore] public string? Password { get; set; } }
public sealed class Node { public string Text { get; set; } = ""; public List<Node> Children { get; set; } = []; }

public sealed class Hashed(int number)
{
    private int _hash;
    public int Number { get; } = number;
    public override int GetHashCode() => _hash != 0 ? _hash : _hash = Number * 31;
    public override bool Equals(object? other) => other is Hashed hashed && hashed.Number == Number;
}

public static partial class Jobs
{
    [DistributedTask]
    public static string Unchanged(
        [Capture] Plain plain, [Capture] Measure measure, [Capture] Cached cached, [Capture] Login login, [Capture] HashSet<Hashed> set) =>
        $"{plain.Id} {plain.Name} {measure.Value} {cached.Id} {cached.Recent!.Count} {login.Password} {set.Contains(new Hashed(3))}";

    [DistributedTask]
    public static string Hidden([Capture] Unseen unseen, [Capture] OnlyInternal other) =>
        $"{unseen} {other.Id} {OnlyInternal.SecretOf(other)}";

    [DistributedTask]
    public static string Guess([Capture] Guessed account, [Capture] Vouched vouched) =>
        $"{account.Owner} {account.Balance} {vouched.Twice}";

    [DistributedTask]
    public static string Inherit([Capture] Product product, [Capture] Box<string> box) =>
        $"{product.Id} {product.Label} {box.Content}";

    [DistributedTask]
    public static string Nest([Capture] Broadcast<Basket> basket) =>
        $"{basket.Value.Accounts[0].Balance} {basket.Value.Plain.Id}";

    [DistributedTask]
    public static string Listed([Capture] Animal?[] animals) =>
        $"{animals[0]!.Legs} {animals[1] is null}";

    [DistributedTask]
    public static string Instance([Capture] Status status) =>
        status.Name;

    [DistributedTask]
    public static string Twice([Capture] Node node) =>
        $"{node.Children[0].Text} {node.Children[1].Text}";
}

public static class Test
{
    public static ITaskClosure[] Run()
    {
        var shared = new Node { Text = "leaf" };
        return
        [
            new Jobs.UnchangedClosure(new() { Id = 1, Name = "a" }, new(2), new() { Id = 3 }, new() { Password = "p" }, [new(3)]),
            new Jobs.HiddenClosure(new Unseen { Id = 4 }.Add("x"), OnlyInternal.Of(5)),
            new Jobs.GuessClosure(new("Ada") { Balance = 6 }, new() { Size = 7 }),
            new Jobs.InheritClosure(new() { Id = 8, Label = "l" }, new() { Content = "c" }),
            new Jobs.NestClosure(Broadcast.Of(new Basket([new("Bo") { Balance = 9 }], new() { Id = 10 }))),
            new Jobs.ListedClosure([new() { Legs = 2 }, null]),
            new Jobs.InstanceClosure(Status.Paid),
            new Jobs.TwiceClosure(new() { Children = [shared, shared] }),
        ];
    }

    public static string Answer(ITaskClosure closure) => closure switch
    {
        Jobs.UnchangedClosure c => Jobs.Unchanged(c.Plain, c.Measure, c.Cached, c.Login, c.Set),
        Jobs.HiddenClosure c => Jobs.Hidden(c.Unseen, c.Other),
        Jobs.GuessClosure c => Jobs.Guess(c.Account, c.Vouched),
        Jobs.InheritClosure c => Jobs.Inherit(c.Product, c.Box),
        Jobs.NestClosure c => Jobs.Nest(c.Basket),
        Jobs.ListedClosure c => Jobs.Listed(c.Animals),
        Jobs.InstanceClosure c => Jobs.Instance(c.Status),
        _ => Jobs.Twice(((Jobs.TwiceClosure)closure).Node),
    };
}
