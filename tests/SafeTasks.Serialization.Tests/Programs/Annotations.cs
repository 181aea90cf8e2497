using System.ComponentModel;
using System.Net;
using MessagePack;
using MessagePack.Formatters;

[assembly: MessagePackFormatterFor(typeof(IPEndPoint), typeof(EndPointFormatter))]
[assembly: MessagePackFormatterFor(typeof(Sealed<>), typeof(SealedFormatter<>))]
[assembly: Shippable(typeof(System.Drawing.Point))]

[MessagePackObject]
public sealed class Keyed
{
    [Key(5)] public int Last { get; set; }
    [Key(1)] public string? First { get; set; }
    public int Unkeyed { get; set; }
    [IgnoreMember] public int Computed => Last + 1;
}

[MessagePackObject(true)] public class Named { public int A { get; set; } public virtual string? B { get; set; } }
[MessagePackObject(true)] public sealed class NamedAgain : Named { public new long A { get; set; } public override string? B { get; set; } }
[MessagePackObject] public sealed record TextKeys([property: Key("a \"b\"")] int A, [property: Key("é")] int B);

public abstract class KeyedBase { [Key(0)] public virtual int A { get; set; } [Key(1)] public abstract int B { get; set; } }
public sealed class KeyedOverride : KeyedBase { [Key(0)] public override int A { get; set; } public override int B { get; set; } }

// In each of these, [IgnoreMember] marks a second view of state that does ship.
public sealed class Views
{
    [Key(0)] private int _keyed;
    private int _shown;
    private DateTime _when;

    [IgnoreMember] public int Keyed { get => _keyed; set => _keyed = value; }
    [IgnoreMember] public int Shown => _shown;
    [IgnoreMember] public DateTime When { get => _when; set => (_when, _shown) = (value, 1); }
    [Key(1)] public long Ticks { get => _when.Ticks; set => _when = new(value); }
}

public sealed class Notifying : INotifyPropertyChanged
{
    [field: IgnoreMember] public event PropertyChangedEventHandler? PropertyChanged;
    public int Value { get; set { field = value; PropertyChanged?.Invoke(this, new("Value")); } }
}

[Union(0, typeof(Circle)), Union(7, typeof(IPolygon)), Union(-3, typeof(Dot))]
public interface IShape;
[Union(0, typeof(Square)), Union(1, typeof(Cube))]
public interface IPolygon : IShape;
public sealed record Circle(double Radius, IShape? Inside = null) : IShape;
public record Square(int Side) : IPolygon;
public sealed record Cube(int Side, int Height) : Square(Side);
public readonly record struct Dot(int X) : IShape;

[Union(0, typeof(Dog)), Union(1, typeof(Puppy))]
public class Animal { public int Legs { get; set; } }
public class Dog : Animal { public string? Name { get; set; } }
public sealed class Puppy : Dog { public int Weeks { get; set; } }

[Union(0, typeof(Result<>.Ok)), Union(1, typeof(Failure<>)), Union(2, typeof(Zero))]
public abstract record Result<T> { public sealed record Ok(T Value) : Result<T>; }
public sealed record Failure<T>(string Why) : Result<T>;
public sealed record Zero : Result<int>;

[Union(0, typeof(On))]
public abstract partial class Switch { public static Switch Make() => new On(); private sealed class On : Switch { public int Since = 4; } }

public sealed class EndPointFormatter : IMessagePackFormatter<IPEndPoint?>
{
    public void Serialize(ref MessagePackWriter writer, IPEndPoint? value, MessagePackSerializerOptions options) =>
        writer.Write(value?.ToString());
    public IPEndPoint? Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options) =>
        reader.ReadString() is { } text ? IPEndPoint.Parse(text) : null;
}

public sealed class Sealed<T>(object content) { public T Content => (T)content; }

public sealed class SealedFormatter<T> : IMessagePackFormatter<Sealed<T>>
{
    public static readonly SealedFormatter<T> Instance = new();
    private SealedFormatter() { }
    public void Serialize(ref MessagePackWriter writer, Sealed<T> value, MessagePackSerializerOptions options) =>
        MessagePackSerializer.Serialize(ref writer, value.Content, options);
    public Sealed<T> Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options) =>
        new(MessagePackSerializer.Deserialize<T>(ref reader, options)!);
}

[MessagePackFormatter(typeof(Formatter))]
public readonly struct Token(string? text)
{
    private readonly object? _text = text;

    private sealed class Formatter : IMessagePackFormatter<Token>
    {
        public void Serialize(ref MessagePackWriter writer, Token value, MessagePackSerializerOptions options) =>
            writer.Write((string?)value._text);
        public Token Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options) => new(reader.ReadString());
    }
}

public sealed class OffsetFormatter(int offset) : IMessagePackFormatter<int>
{
    public void Serialize(ref MessagePackWriter writer, int value, MessagePackSerializerOptions options) => writer.Write(value + offset);
    public int Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options) => reader.ReadInt32() - offset;
}

public sealed class TextFormatter : IMessagePackFormatter<object>
{
    public void Serialize(ref MessagePackWriter writer, object value, MessagePackSerializerOptions options) => writer.Write((string)value);
    public object Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options) => reader.ReadString()!;
}

public sealed class MemberFormatters
{
    [MessagePackFormatter(typeof(OffsetFormatter), 10)] public int Offset { get; set; }
    [MessagePackFormatter(typeof(OffsetFormatter), 10)] public int? Optional { get; set; }
    [MessagePackFormatter(typeof(TextFormatter))] public object Anything = "text";
}

public static partial class Samples
{
    static Keyed Numbers => new() { First = "f", Last = 2, Unkeyed = 3 };
    static (Named, NamedAgain, TextKeys) Names => (new() { A = 1, B = "b" }, new() { A = 2, B = "c" }, new(1, 2));
    static KeyedOverride Overrides => new() { A = 1, B = 2 };
    static Views SecondViews => new() { Keyed = 1, When = DateTime.UnixEpoch };
    static Notifying Event => new() { Value = 1 };
    static IShape?[] Shapes => [null, new Circle(1, new Dot(2)), new Square(3), new Cube(4, 5)];
    static List<Animal> ConcreteBase => [new() { Legs = 2 }, new Dog { Name = "d" }, new Puppy { Legs = 4, Weeks = 3 }];
    static (Result<int>[], Result<string>[]) GenericUnions => ([new Result<int>.Ok(1), new Zero()], [new Failure<string>("why")]);
    static Switch PrivateCase => Switch.Make();
    static IPEndPoint?[] ThirdParty => [null, IPEndPoint.Parse("192.0.2.1:80")];
    static Sealed<List<int>> OpenGeneric => new(new List<int> { 1 });
    static Token?[] PrivateFormatter => [null, new Token(null), new("t")];
    static MemberFormatters[] OnMembers => [new() { Offset = 1 }, new() { Optional = 2 }];
    static System.Drawing.Point VouchedFor => new(3, 4);
}
