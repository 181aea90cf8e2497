using System.Collections;
using Far;
using static System.Math;
using static Hidden;
using Io = System.IO;
using Pair = (int Left, int Right);
using Secret = Hidden;

public static class Lambdas
{
    private const int size = 3;
    private const string Formatters = "const";
    private const Mood Usual = Mood.High;
    private const double Zero = -0d;

    public static void Add()
    {
        const int limit = 7;
        const long Wide = 1;
        var outer = 0;
        Case(() => Rows.Map(x => { var sum = 0; foreach (var size in new[] { 1, 2 }) sum += size; return sum + (x * size); }));
        Case(() => Rows.Map(x => new[] { x }.Sum(limit => limit) + limit));
        Case(() => Rows.Map(x => { { var limit = x; x += limit; } return x + limit; }));
        Case(() => Rows.Map(x => $"{new { size, limit, Shared }} {(size, limit).limit} {Formatters} {Usual} {Zero} {Wide << 40}"));
        Case(() => Rows.Map(x => x switch { size or limit => "no", < size and > 1 => "two", _ => "one" }));
        Case(() => Rows.Map(x => { return Scale(); static int Scale(int by = limit, string name = nameof(outer)) => by + name.Length; }));
        Case(() => Rows.Map(x => { var scale = (int by = size + limit) => by; return scale(); }));
        Case(() => Rows.Map(x => { [Note(limit, Name = nameof(outer))] static int Same(int y) => y; return Same(x); }));
        Case(() => Rows.Map(x => { var same = [NoteAttribute(size)] (int y) => y; return same.Method.GetCustomAttributes(false).Length; }));
        Case(() => Rows.Map(x => $"{x,Nested.Width:D2}|{Shared,size}|{$"{Shared:000}"}|{(x > 1 ? Shared : 0)}"));
        Case(() => Rows.Map(x => $$"""{{Shared}} {{nameof(Nested.Width)}} {{nameof(outer)}}"""));
        Case(() => Rows.Map(x => typeof(Nested).Name + typeof(Generic<>).Name + new Generic<Nested>().Name + default(Mood)));
        Case(() => Rows.Map(x => new Pair(x, Max(x, 2))).Map(pair => pair.Right + Io::Path.GetExtension("a.b") + Io.FileMode.Open));
        Case(() => Rows.Map(x => (x, Shared, twice: 2 * x)).Map(row => row.x + row.Shared + row.twice));
        Case(() => Rows.Map(x => Abs(-x)));
        Case(() => Rows.Map(x => Run(x) + RunClosure + Equals(x) + ReferenceEquals(null, null) + Definition));
        Case(() => Rows.Map(row => { var captures = row; var @class = captures; return @class; }));
        Case(() => Rows.Map(@int => @int + 1).Map(_ => _ + 1).Map(static int (int x) => x).Map(delegate (int x) { return x; }));
        Case(() => Rows.Map(x => x.Near()));
        Case(() => Rows.Map(x => { var (a, b) = (long)x; return a + b; }));
        Case(() => Rows.Map(x => x.InFile())); // error SAFE105
        Case(() => Rows.Map(x => { var (a, b) = x; return a + b; })); // error SAFE105
        Case(() => Rows.Map(x => x is (1, _))); // error SAFE105
        Case(() => Rows.Map(x => { foreach (var y in x) return y; return 0; })); // error SAFE105
        Case(() => Rows.Map(x => { int[] all = [.. x]; return all[0]; })); // error SAFE105
        Case(() => Rows.Map(x => { Bag bag = [x]; return bag.Last; })); // error SAFE105
        Case(() => Rows.Map(x => new Bag { x }.Last)); // error SAFE105
        Case(() => Rows.Map(async x => await x)); // error SAFE105
        Case(() => Rows.Map(x => from y in x select y + 1)); // error SAFE105
        Case(() => Rows.Map(x => Imported)); // error SAFE105
        Case(() => Rows.Map(x => Secret.Imported)); // error SAFE105
        Case(() => Rows.Map(x => { List<int> all = [x]; return all[0] + nameof(Hidden); }));
        Case(() => Rows.Map(x => x + outer)); // error SAFE105
        Case(() => Rows.Map(x => { var (a, b) = (short)x; return a; })); // error SAFE002
        Case(() => Rows.Map(x => { foreach (var (a, b) in new[] { (short)x }) return a; return 0; })); // error SAFE002
        Shop.Orders.Job.Add();
        new Derived().Add();
        Odd.Add();
        InFile.Add();
        Generic<string>.Add();
    }

    public static int Shared => 5;
    public static int RunClosure => 1;
    public static int Definition => 2;
    public static int Run(int x) => -x;
    public static string Abs(int x) => "own";
    public static string Equals(int x) => "equal";
    private static void Deconstruct(this short x, out int a, out int b) => (a, b) = (7, 8);

    public enum Mood { Low, High }

    public class Nested { public const int Width = 4; }

    public sealed class NoteAttribute(int number) : Attribute { public string Name { get; set; } = ""; }
}

public class Generic<T>
{
    private const int Own = 9;

    public string Name => typeof(T).Name;

    public static int Count => 1;

    public static void Add()
    {
        Case(() => Rows.Map(x => x + Own + nameof(T) + Generic<int>.Count));
        Case(() => Rows.Map(x => typeof(T).Name));
        Case(() => Rows.Map(x => Count));
    }
}

public class Parent<T>
{
    public static T Value => default!;
}

public class Derived : Parent<(int Count, dynamic Any)>
{
    public Lambdas.Mood Mood { get; }

    public DayOfWeek DayOfWeek { get; }

    public void Add()
    {
        Case(() => Rows.Map(x => Value.Count + $"{Value.Any?.Length}"));
        Case(() => Rows.Map(x => DayOfWeek.Monday + x));
        Case(() => Rows.Map(x => nameof(Mood) + Pick(x)));
        Case(() => Rows.Map(x => Mood)); // error SAFE105
        Case(() => Rows.Map(x => base.ToString())); // error SAFE105
    }

    public static string Pick(int x) => "static";
    public string Pick(long x) => "instance";
}

public static class Odd
{
    public static void Add() => Case(() => Rows.Map(x => { var boxed = x; return boxed.GetType().Name + nameof(x); }));

    public static string nameof(int x) => "a method";

    public class var { public static implicit operator var(int x) => new(); }
}

public class Bag : IEnumerable<int>
{
    public int Last { get; set; }
    public IEnumerator<int> GetEnumerator() { yield break; }
    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}

file class InFile
{
    private const int Own = 4;

    public static int Shared => 1;

    public static void Add()
    {
        Case(() => Rows.Map(x => x + Own));
        Case(() => Rows.Map(x => Shared)); // error SAFE105
    }
}

// Each hides a method of Far, which a copy in another file would find in its place.
file static class Hidden
{
    public static int Imported => 1;
    public static string InFile(this int x) => "file";
    public static void Deconstruct(this int x, out int a, out int b) => (a, b) = (1, 2);
    public static IEnumerator<int> GetEnumerator(this int x) { yield return 1; }
    public static void Add(this Bag bag, int x) => bag.Last = 1;
    public static System.Runtime.CompilerServices.TaskAwaiter<int> GetAwaiter(this int x) => Task.FromResult(1).GetAwaiter();
    public static int Select(this int x, Func<int, int> selector) => 1;
}

namespace Far
{
    public static class Extensions
    {
        public static string Near(this int x) => "far";
        public static string InFile(this int x) => "far";
        public static void Deconstruct(this long x, out int a, out int b) => (a, b) = (3, 4);
    }
}

namespace Shop
{
    using Text = global::System.Text.StringBuilder;

    public static class Extensions { public static string Near(this int x) => "shop"; }

    public static class System { public const string Name = "not the framework"; }

    namespace Orders
    {
        using static global::System.String;

        public partial class Job
        {
            private int Count { get; set; }

            public static void Add()
            {
                Case(() => Rows.Map(x => new Text(x.Near()).Append(System.Name).Append(Concat("a", "b")).ToString()));
                Case(() => Rows.Map(x => new Job { Count = x }.Count++ + Inner.Twice(x)));
                Inner.Add();
            }

            private static int Half(int x) => x / 2;

            private static class Inner
            {
                public static void Add()
                {
                    Case(() => Rows.Map(x => Half(x) + Twice(x)));
                    Case(() => Rows.Map(x => Thrice(x))); // error SAFE002
                }

                public static int Twice(int x) => 2 * x;
                private static int Thrice(int x) => 3 * x;
            }
        }
    }
}
