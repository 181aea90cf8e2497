using System.Collections;
using System.Collections.ObjectModel;
using Sdk;

public static partial class Samples
{
    private static ICommand[] Commands => [new Create(7), new Orders.Created(1), new Users.Created("a"), new Tick(3), Hidden.Make(), null!];
    private static List<Notice> Notices => [new(), new Sms { Phone = "5" }, new UrgentSms { Phone = "6", Level = 2 }];
    private static (Notice, Sms) OneObject => new Sms { Phone = "5" } is var sms ? (sms, sms) : default;
    private static Notice Ring => Link(new Sms { Phone = "1" }, new Notice(), new UrgentSms { Phone = "2" });
    private static (ICounter, ICounter) OneBox => (ICounter)new Counter { Count = 2 } is var box ? (box, box) : default;
    private static IExpression Tree => new Not(new All([new Literal(true), new Not(new Literal(false))]));
    private static Result<int>[] Results => [new Ok<int>(1), new Result<int>.Failed("no"), new Zero()];
    private static Result<string>[] Constrained => [new Ok<string>("a"), new Named<string>("b")];
    private static IEvent[] Events => [new Changed<int>(1), Raise("a"), Outer(2.5), new Log<Guid>().First, Sdk.Events.Start(), Sdk.Events.Of(1m)];
    private static IEvent[] MadeByLibrary =>
    [
        Sdk.Events.Start('c'), Sdk.Events.Start(1, 2), Sdk.Events.Named(), Sdk.Events.Later(new Create(1)), Sdk.Events.Many(3f),
        new Journal<byte>().Entry("a"), Passing(4u),
    ];
    private static IEvent[] MadeByExtensions => [((short)5).AsEvent(), 6L.Twice];
    private static ISource<Notice> Covariant => new Constant<Sms>(new() { Phone = "7" });
    private static Message[] Messages => [new UserMessage("a"), Message.System("b"), new Reply("c")];
    private static Shape[] Shapes => [new Strip(1), new Square(2), Shape.Dot()];
    private static Options Options => new() { Stops = { "x" }, Groups = { ["k"] = Options.NewList() } };
    private static IReadOnlyList<int>[] Lists => [new List<int> { 1 }, new[] { 2 }, new Page<int>(9) { 3 }, new Numbers { 4 }, new Steps(2)];
    private static List<int> DerivedList => new Page<int>(1) { 5 };
    private static Unit[] Units => [Unit.Metre, Unit.Second, new Scaled(Unit.Metre, 1000)];

    private static Notice Link(params Notice[] ring)
    {
        for (var i = 0; i < ring.Length; i++)
            ring[i].Next = ring[(i + 1) % ring.Length];
        return ring[0];
    }

    private static IEvent Raise<T>(T value) => new Changed<T>(value);

    private static IEvent Passing<T>(T value) => Sdk.Events.Start(value);

    private static IEvent Outer<T>(T value) => Raise(new[] { value });
}

public interface ICommand;
public sealed record Create(int Id) : ICommand;
public readonly record struct Tick(int At) : ICommand;
public static class Orders { public sealed record Created(int Id) : ICommand; }
public static class Users { public sealed record Created(string Name) : ICommand; }
public static class Hidden
{
    public static ICommand Make() => new Secret(4);

    private sealed record Secret(int Code) : ICommand;
}

public class Notice { public Notice? Next { get; set; } }
public class Sms : Notice { public required string Phone { get; init; } }
public sealed class UrgentSms : Sms { public int Level { get; init; } }

public interface ICounter;
public struct Counter : ICounter { public int Count; }

public interface IExpression;
public sealed record Literal(bool Value) : IExpression;
public sealed record Not(IExpression Inner) : IExpression;
public sealed record All(List<IExpression> Parts) : IExpression;

public abstract record Result<T> { public sealed record Failed(string Why) : Result<T>; }
public sealed record Ok<T>(T Value) : Result<T>;
public sealed record Named<T>(T Value) : Result<T> where T : class, IComparable<T>;
public sealed record Nested<T>(Result<T[]> Inner) : Result<T>;
public sealed record Zero : Result<int>;

public sealed record Changed<T>(T Value) : IEvent;
public sealed class Log<T> { public IEvent First { get; } = new Changed<T?[]>([default]); }

public static class Raising
{
    extension<T>(T value)
    {
        public IEvent Twice => new Changed<(T, T)>((value, value));

        public IEvent AsEvent() => new Changed<T>(value);
    }
}

public interface ISource<out T>;
public sealed record Constant<T>(T Value) : ISource<T>;

public sealed class Reply(string text) : UserMessage(text);
public sealed record Square(double Side) : Shape;

public sealed class Page<T>(int total) : List<T> { public int Total => total; }
public sealed class Numbers : Collection<int>;
public sealed class Steps(int count) : IReadOnlyList<int>
{
    public int Count => count;
    public int this[int index] => index;
    public IEnumerator<int> GetEnumerator() => Enumerable.Range(0, count).GetEnumerator();
    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}

public abstract class Unit
{
    public static readonly Unit Metre = new Plain(), Second = new Plain();

    private sealed class Plain : Unit;
}
public sealed class Scaled(Unit unit, int factor) : Unit { public override string ToString() => $"{factor} {unit}"; }
