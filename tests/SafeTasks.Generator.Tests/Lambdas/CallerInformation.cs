using System.Collections;
using System.Diagnostics;
using System.Runtime.CompilerServices;

public static class Lambdas
{
    public static void Add()
    {
        Case(() => Rows.Map(x => Where.Member()));
        Case(() => Rows.Map(x => Where.Line() + x));
        Case(() => Rows.Map(x => Where.File()));
        Case(() => Rows.Map(x => Where.Text(x   +   1)));
        Case(() => Rows.Map(x => Where.Text(Twice(x) + nameof(x))));
        Case(() => Rows.Map(x => Where.Text(Where.Member() + Where.Text(Twice(x)))));
        Case(() => Rows.Map(x => $"{Where.Boxed()} {Where.Wide()}"));
        Case(() => Rows.Map(x => Where.Member("given")));
        Case(() => Rows.Map(x => $"{x}"?.Extended()));
        Case(() => Rows.Map(x => new Place().Name + new Place { Other = 1 }.Name));
        Case(() => Rows.Map(x => { Place place = new(); return place.Name + place[x] + place?[x]; }));
        Case(() => Rows.Map(x => new Place { x, Twice(x) }.Name));
        Case(() => Rows.Map(x => { var all = ""; foreach (var name in new Names()) all += name; return all; }));
        Case(() => Rows.Map(x => { Place place = [x]; return place.Name; }));
        Case(() => Rows.Map(x => from y in new Place() select y));
        Case(() => Rows.Map(x => Where.Rival(x)));
        Case(() => Rows.Map(x => { return Local(); static string Local([CallerMemberName] string name = "") => name; }));
        Case(() => Rows.Map(x => { Func<string> inner = () => Where.Member(); return inner(); }));
        Case(() => Rows.Map(x => Where.Logged($"{x + 1}")));
        Case(() => Rows.Map(x => Where.Logged($"{Twice(x)}"))); // error SAFE105
        Case(() => Rows.Map(x => { Debug.Assert(Twice(x) > 0); ArgumentOutOfRangeException.ThrowIfZero(Twice(x)); return x; }));
        Case(() => Rows.Map(x => { try { ArgumentNullException.ThrowIfNull(Nothing); return ""; }
            catch (Exception e) { return e.Message; } }));
        Case(() => Rows.Map(
            x =>
                Where.Line() +
                // A comment, and then an empty line.

                1000 * Where.Line(
                )));
        Case(() => Rows.Map(x =>
        {
#line 500 "Elsewhere.cs"
            var first = $"{Where.Line()} {Path.GetFileName(Where.File())}";
#line default
            return first + Where.Line();
        }));
        _ = new Members() + Members.InField + Members.InProperty + new Members()[0];
        Local();

        static void Local() => Case(() => Rows.Map(x => Where.Member() + new Place { Other = x }.Name));
    }

    public static object? Nothing => null;

    public static int Twice(int x) => 2 * x;
}

public class Members
{
    private static bool s_isAdded;

    public static readonly int InField = Do(() => Case(() => Rows.Map(x => Where.Member() + new Place { Other = x }.Name)));

    public Members()
    {
        if (s_isAdded)
            return;
        s_isAdded = true;
        Case(() => Rows.Map(x => Where.Member()));
        Case(() => Rows.Map(x => new Place { Other = x }.Name)); // error SAFE105
    }

    public static int InProperty => Do(() => Case(() => Rows.Map(x => Where.Member() + new Place { Other = x }.Name)));

    public int this[int i] => Do(() => Case(() => Rows.Map(x => Where.Member() + new Place { Other = x }.Name)));

    public static int operator +(Members a, int b) => Do(() => Case(() => Rows.Map(x => Where.Member() + new Place { Other = x }.Name)));

    private static int Do(Action action)
    {
        action();
        return 0;
    }
}

public static class Where
{
    public static string Member([CallerMemberName] string name = "") => name;
    public static int Line([CallerLineNumber] int line = 0) => line;
    public static string File([CallerFilePath] string path = "") => path;
    public static string Text(object value, [CallerArgumentExpression(nameof(value))] string text = "") => text;
    public static object? Boxed([CallerMemberName] object? @class = null) => @class;
    public static double Wide([CallerLineNumber] double line = 0) => line;
    public static string Extended(this string text, [CallerMemberName] string name = "") => text + name;
    public static string Rival(object value, [CallerMemberName] string name = "") => name;
    public static string Rival(int value, string name) => "the other overload";
    public static string Logged(Handler message) => message.Text;
}

public class Place([CallerMemberName] string name = "") : IEnumerable
{
    public string Name { get; private set; } = name;
    public int Other { get; set; }
    public string this[int i, [CallerMemberName] string caller = ""] => caller;
    public void Add(int x, [CallerMemberName] string caller = "", [CallerLineNumber] int line = 0) => Name += caller + line;
    public string Select(Func<int, int> selector, [CallerMemberName] string caller = "") => caller;
    public IEnumerator GetEnumerator() => Name.GetEnumerator();
}

public class Names;

public static class Enumerators
{
    public static IEnumerator<string> GetEnumerator(this Names names, [CallerMemberName] string caller = "") { yield return caller; }
}

[InterpolatedStringHandler]
public struct Handler(int literals, int holes)
{
    public string Text { get; private set; } = "";
    public void AppendFormatted(int value, [CallerArgumentExpression(nameof(value))] string text = "") => Text += text;
}
