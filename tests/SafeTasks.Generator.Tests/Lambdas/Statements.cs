#define LOUD
#undef DROPPED
using System.Diagnostics;

public static class Lambdas
{
    public static void Add()
    {
        Case(() => Rows.Map(x => int.MaxValue + x));
        Case(() => checked(Rows.Map(x => { try { return int.MaxValue + x; } catch (OverflowException) { return 0; } })));
        checked
        {
            Case(() => Rows.Map(x => Try(() => (byte)(x - 2))));
            Case(() => unchecked(Rows.Map(x => Try(() => (byte)(x - 2)))));
            Case(() => Rows.Map(x => (new Money(x) + new Money(x)).Cents));
            Case(() => Rows.Map(x => x > 5 ? throw new InvalidOperationException() : x));
        }

        unchecked
        {
            Case(() => Rows.Map(x => (int)uint.MaxValue + x));
        }

        Case(() => Rows.Map(x => { Loud(ref x); Quiet(ref x); OfProject(ref x); Dropped(ref x); return x; }));
        Case(() => Rows.Map(x =>
#if LOUD && PROJECT
            x + 1
#elif NEVER
            x + 2 {
#else
            x + 3
#endif
            ));
#if LOUD
        Case(() => Rows.Map(x =>
        {
            x *= 2;
#else
        Never(() => Rows.Map(x => {
#endif
            #region One
#pragma warning disable CS0168
            int unused;
            #endregion
#nullable disable
            return x + """
                #if is only text,
                  and so is // this
                """ + @"
#line 1 ";
        }));
        Case(() => Rows.Map(x => Defaults(x) + Defaults(b: x, a: x + 1) + Sum(x, 2, 3) + Sum()));
        Case(() => Rows.Map(x => { return Even(x); bool Even(int n) => n == 0 || Odd(n - 1); bool Odd(int n) => n > 0 && Even(n - 1); }));
        Case(() => Rows.Map(x => { return Count<int>().Sum(); IEnumerable<int> Count<T>() { yield return x; yield return 4; } }));
        Case(() => Rows.Map(x => new[] { x, 2, 3 } is [1, .. var rest, > 2] ? rest.Length : -1));
        Case(() => Rows.Map(x => (object)new Money(x) is Money(> 1) { Cents: var cents } && int.TryParse("4", out var n) ? cents + n : 0));
        Case(() => Rows.Map(x => string.Concat(
            from a in Enumerable.Range(0, 3)
            let b = a * x
            join c in new[] { 1, 2 } on a equals c
            orderby b descending
            group new { a, b, Shared } by c % 2 into same
            select same.First())));
        Case(() => Rows.Map(x => { again: if (++x < 5) goto again; switch (x) { case 5: goto default; default: return x; } }));
        Case(() => Rows.Map(x => { Span<int> all = stackalloc[] { x, 2 }; ref var first = ref all[0]; first++; return all[..^1][0]; }));
        Case(() => Rows.Map(x => (new Money(x) with { Cents = -x }).Cents + "a"u8.Length + ((nint)x).GetType().Name));
        Case(() => Rows.Map(async x => { await Task.Yield(); await using var stream = new MemoryStream(x); return stream.Capacity; }));
        Case(() => Rows.Map(x => Task.FromResult(x)));
        Case(() => Rows.Map<long>(x => x).Map(x => x << 40));
        Case(() => Rows.Map(double (x) => x).Map(x => x / 4));
        Case(() => Rows.Map(x => x > 1 ? x : (int?)null).Map(x => x ?? -1));
        Case(() => Rows.Map(x => { System.Linq.Expressions.Expression<Func<int, int>> tree = y => y + Shared; return tree.ToString(); }));
        unsafe
        {
            Case(() => Rows.Map(x => { var at = &x; return *at + sizeof(Money); }));
        }

        Case(() => Rows.Map(x => (string)Visit((dynamic)x)));
        Case(() => Rows.Map(x => (dynamic)x).Map(x => (string)$"{Visit(x)} {x + 1} {Alone(x)}"));
        Case(() => Rows.Map(x => (int)((dynamic)$"{x}").Length));
        Case(() => Rows.Map(x => (string)Guarded((dynamic)x))); // error SAFE002
        Case(() => Rows.Map(x => (string)Lambdas.Guarded((dynamic)x))); // warning SAFE105
        new Late().Add();
    }

    public static int Shared => 5;

    public static string Try(Func<int> work)
    {
        try { return $"{work()}"; }
        catch (OverflowException) { return "overflow"; }
    }

    [Conditional("LOUD")] public static void Loud(ref int x) => x += 10;
    [Conditional("QUIET")] public static void Quiet(ref int x) => x += 100;
    [Conditional("PROJECT")] public static void OfProject(ref int x) => x += 1000;
    [Conditional("DROPPED")] public static void Dropped(ref int x) => x += 10000;
    public static string Defaults(int a, int b = 4, decimal c = 0.5m, DayOfWeek? d = DayOfWeek.Friday) => $"{a} {b} {c} {d}";
    public static int Sum(params ReadOnlySpan<int> all) => all.Length;
    public static string Visit(int x) => "number";
    public static string Visit(object x) => "other";
    public static string Alone(int x) => "alone";
    private static string Guarded(int x) => "private";
    public static string Guarded(object x) => "public";
}

public record struct Money(int Cents)
{
    public static Money operator +(Money a, Money b) => new(1);
    public static Money operator checked +(Money a, Money b) => new(2);
}

public class Early
{
    public static string Visit(int x) => "base";
}

public partial class Late : Early
{
    private int Secret => 3;

    public void Add()
    {
        Case(() => Rows.Map(x => (string)Visit((dynamic)x) + (string)Visit((dynamic)"text")));
        Case(() => Rows.Map(x => (int)((dynamic)new Late()).Secret));
        Case(() => Rows.Map(x => (string)Mixed((dynamic)x))); // error SAFE105
        new Later().Add();
    }

    private static string Visit(string x) => "derived";
    public static string Mixed(string x) => "static";
    public string Mixed(int x) => "instance";
}

public class Later : Early
{
    public void Add() => Case(() => Rows.Map(x => (string)Visit((dynamic)x) + (string)Visit((dynamic)"text")));

    public static string Visit(string x) => "derived";
}
