using System.Diagnostics.CodeAnalysis;

public sealed record Positional(int Id, string Name = "none", decimal Rate = 1.5m) { public DateOnly? Since { get; init; } }
public sealed record Doubling(int X) { public int X { get; init; } = X * 2; }
public readonly record struct Point(int X, int Y);
public sealed class Nothing;
public struct NothingAtAll;

public sealed class Members
{
    private readonly int _readonly;
    private volatile int _volatile;
    private volatile string? _volatileText;
    public volatile bool Flag;
    internal int Internal;
    public readonly string Text;
    public int GetOnly { get; }
    public int PrivateSet { get; private set; }
    private int Private { get; set; }
    public int PrivateGet { private get; set; }
    public required string Required { get; init; }
    public int Sum => _readonly + _volatile + Private + (_volatileText?.Length ?? 0);

    public Members(int n) =>
        (_readonly, _volatile, _volatileText, Flag, Internal, Text, GetOnly, PrivateSet, Private) = (n, 2, "v", true, 3, "t", 4, 5, 6);
}

public sealed class Transforming
{
    public Transforming(string name, int count) => (Name, Count) = (name + "!", count + 1);
    public string Name { get; }
    public int Count { get; }
}

public sealed class Swapping
{
    public Swapping(int a, int b) { A = b; B = a; }
    public int A { get; }
    public int B { get; }
}

public sealed class Overloaded
{
    public Overloaded() => Kind = 1;
    public Overloaded(long kind) => Kind = (int)kind + 100;
    public Overloaded(int kind) { this.Kind = kind; }
    public int Kind { get; }
}

public sealed class CountingSetter
{
    private int _value;
    public int Sets { get; private set; }
    public int Value { get => _value; set { _value = value + 1; Sets++; } }
}

public sealed class RequiredByHand
{
    private string _name = "";
    public required string Name { get => _name; set => _name = value + "!"; }
}

public sealed class RequiredByConstructor
{
    [SetsRequiredMembers] public RequiredByConstructor(int id) => Id = id;
    public required int Id { get; init; }
}

public sealed partial class FieldKeyword
{
    public string Trimmed { get; set => field = value + "."; } = "start";
    public int Scaled { get => field * 10; set; }
    public List<int> Lazy => field ??= [1];
    public partial int Split { get; set; }
    public partial int Split { get => field + 1; set; }
}

public sealed class Defaults
{
    private static int s_made;
    public List<string> Tags { get; } = ["default"];
    public string? Note { get; set; } = "default";
    public int Retries = 3;
    public int Serial { get; } = ++s_made;
}

public sealed class Primary(int captured, string stored, int scaled)
{
    private readonly int _scaled = scaled * 2;
    public string Stored { get; } = stored;
    public int Next() => captured++ + _scaled;
}

public struct PrimaryStruct(int captured) { public readonly int Twice => captured * 2; }

public struct WithConstructor
{
    public WithConstructor() => Hidden = 7;
    private int Hidden { get; set; }
    public int Visible = 8;
}

public readonly struct Money
{
    private readonly long _cents;
    public Money(decimal amount) => _cents = (long)(amount * 100);
    public decimal Amount => _cents / 100m;
}

public abstract class Base(int id)
{
    private readonly int _same = id;
    protected string Protected = "base";
    public virtual string Name { get; set; } = "base";
    public int Hidden { get; set; }
    public abstract int Abstract { get; init; }
    public int Same => _same;
    public void SetBase(string name) => Protected = name;
}

public class Middle(int id) : Base(id + 1)
{
    private readonly int _same = id;
    public override int Abstract { get; init; }
    public override string Name { get => base.Name + "?"; set => base.Name = value + "!"; }
    public int Other => _same;
}

public sealed class Leaf() : Middle(5)
{
    public new string Hidden { get; set; } = "leaf";
    public override string Name { get; set; } = "leaf";
}

public abstract record Event(Guid Id);
public sealed record Renamed(Guid Id, string To) : Event(Id);
public class RequiredBase { public virtual required string Name { get; set; } }
public sealed class RequiredOverride : RequiredBase { public override required string Name { get; set; } }
public sealed class Changed : EventArgs { public int Count { get; init; } }

public interface INamed<T> { T Name { get; set; } }
public sealed class Explicit : INamed<string>, INamed<int>
{
    string INamed<string>.Name { get; set; } = "explicit";
    int INamed<int>.Name { get; set; } = 1;
    public long Name { get; set; }
}

public class Box<T>(T value) { private readonly List<T> _history = [value]; public T Value => value; public int Count => _history.Count; }
public sealed class IntBox() : Box<int>(3);
public sealed class Flipped<A, B>(B b, A a) : Box<B>(b) { public A First { get; } = a; }
public readonly struct Wrapper<T>(T inner) where T : struct, IComparable<T>
{
    private readonly T? _inner = inner;
    public T? Inner => _inner;
}

public sealed class Constrained<TBase, TItem, TEnum>(TItem item, TEnum kind)
    where TBase : class where TItem : TBase, new() where TEnum : unmanaged, Enum
{
    public string Show() => $"{item} {kind}";
}

public sealed class Outer<T>
{
    public enum Kind { A, B }
    public sealed class Inner<U>(T first, U second, Kind kind) { public string Show() => $"{first} {second} {kind}"; }
}

public sealed class Tree { public List<Tree> Children { get; } = []; public Forest? Under { get; set; } }
public sealed record Forest(Dictionary<string, Tree> Trees);
public record struct Branch(int Value, Branch[] Rest);

public sealed partial class Trie
{
    private readonly Node _root = new() { Next = { ['a'] = new() { Mark = Mark.End } } };
    private (Mark, Node?) _last = (Mark.End, null);
    public int Size => _root.Next.Count + (int)_last.Item1;

    private enum Mark { None, End }
    private sealed class Node { public Dictionary<char, Node> Next { get; } = []; public Mark Mark; }
}

public partial class Shelf { protected record Slot(int Row); }
public sealed partial class TallShelf : Shelf { private readonly Slot _top = new(9); public int Top => _top.Row; }

public sealed class Dated
{
    [Obsolete] public int Old { get; set; } = 1;
    [Obsolete("Gone.", error: true)] public int Gone = 2;
    public int HalfOld { get; [Obsolete] set; } = 3;
    [Experimental("TRY1")] public int Trial { get; set; } = 4;
}

public sealed class DatedSetter { public int Value { get; [Obsolete] set; } = 3; }
public sealed record Awkward(int value, int reader, int context, int @class, int Class, int _, int Instance, int Write, int 名前);

public sealed class Countdown(int from) : IEnumerable<int>, IDisposable
{
    public IEnumerator<int> GetEnumerator() => Enumerable.Range(0, from).GetEnumerator();
    System.Collections.IEnumerator System.Collections.IEnumerable.GetEnumerator() => GetEnumerator();
    public void Dispose() { }
}

public static partial class Samples
{
    private sealed record Secret(int Code, Level Level, Secret? Next);
    private enum Level { Low, High }

    static T With<T>(T value, Action<T> change) { change(value); return value; }

    static Positional?[] Records => [null, new(1, null!, 0) { Since = DateOnly.MaxValue }];
    static Doubling RecordThatTransforms => new(2);
    static (Point, Point?, Nothing, NothingAtAll) Plain => (new(1, 2), new(3, 4), new(), default);
    static Members EveryKindOfMember => new(1) { Required = "r", PrivateGet = 7 };
    static (Transforming, Swapping, Overloaded) Constructors => (new("a", 1), new(1, 2), new(5L));
    static CountingSetter Setter => new() { Value = 1 };
    static (RequiredByHand, RequiredByConstructor, RequiredOverride) Required => (new() { Name = "a" }, new(1), new() { Name = "b" });
    static FieldKeyword Field => new() { Trimmed = "a", Scaled = 2, Split = 3 };
    static Defaults EmptiedDefaults => With(new Defaults { Note = null, Retries = 0 }, defaults => defaults.Tags.Clear());
    static Primary PrimaryConstructor => With(new Primary(1, "s", 2), primary => primary.Next());
    static (PrimaryStruct, WithConstructor, WithConstructor, Money) Structs => (new(1), new(), default, new(1.25m));
    static Middle Overridden => new(1) { Name = "m", Abstract = 2 };
    static Leaf Hidden =>
        With(new Leaf { Hidden = "h", Name = "n", Abstract = 1 }, leaf => { ((Base)leaf).Hidden = 9; leaf.SetBase("p"); });
    static (Renamed, Changed) Derived => (new(Guid.AllBitsSet, "x"), new() { Count = 1 });
    static Explicit ExplicitProperties => With(new Explicit { Name = 2 }, named => ((INamed<string>)named).Name = "changed");
    static (Box<string>, Box<Box<int?>>, IntBox, Flipped<int, string>) Generics => (new("a"), new(new(1)), new(), new("b", 2));
    static (Wrapper<int>, Constrained<object, Nothing, DayOfWeek>) Constraints => (new(1), new(new(), DayOfWeek.Friday));
    static Outer<int>.Inner<string> NestedGeneric => new(1, "a", Outer<int>.Kind.B);
    static Tree Recursive => new() { Children = { new(), new() { Under = new(new() { ["a"] = new() }) } } };
    static Branch RecursiveStruct => new(1, [new(2, [])]);
    static (Trie, TallShelf) PrivateMemberTypes => (new(), new());
    static Dictionary<Level, Box<Secret>> PrivateCapture => new() { [Level.High] = new(new(1, Level.High, new(2, Level.Low, null))) };
    static (Dated, DatedSetter) Deprecated => (new(), new());
    static Awkward Names => new(1, 2, 3, 4, 5, 6, 7, 8, 9);
    static Countdown OwnSequence => new(3);
}
