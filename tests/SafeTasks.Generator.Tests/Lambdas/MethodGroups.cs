using System.Runtime.CompilerServices;
using static Imported;

public partial class Lambdas : Base
{
    public static void Add()
    {
        Case(() => Rows.Map(Text.Show));
        Case(() => Rows.Map(Text.Format));
        Case(() => Rows.Map(Text.Show<int>));
        Case(() => Rows.Map((Text.Show)));
        Case(() => Rows.Map(x => $"{x}").Map(Text.Wide));
        Case(() => Rows.Map(x => $"{x}").Map(Text.Late));
        Case(() => Rows.Map(x => (dynamic)x).Map<string>(Text.Late));
        Case(() => Rows.Map(x => (dynamic)x).Map<string>(Text.TypeOf));
        Case(() => Rows.Map(x => new[] { x }).Map(Text.Many));
        Case(() => Rows.Map(x => new[] { $"{x}" }).Map(Text.Spread));
        Case(() => Rows.Map(Text.Later));
        Case(() => Rows.Map(Text.Extended));
        Case(() => Rows.Map(Convert.ToString).Map(int.Parse).Map(Math.Abs));
        Case(() => Rows.Map(Box<long>.Name));
        Case(() => Rows.Map(FromImport));
        Case(() => Rows.Map(Inherited));
        Case(() => Rows.Map(Secret));
        Case(() => Rows.Map(Equals));
        Case(() => Rows.Map(new Lambdas().Own)); // error SAFE105
        Case(() => Rows.Map(Local)); // error SAFE105
        Case(() => Rows.Map(OfFile.Name)); // error SAFE105
        Closed.Add();

        static int Local(int x) => x;
    }

    private static string Secret(int x) => "private";
    public static string Secret(long x) => "public";
    private static string Equals(int x) => "own";
    private int Own(int x) => x;
}

public class Closed : Base
{
    public static void Add()
    {
        Case(() => Rows.Map(Inherited));
        Case(() => Rows.Map(FromImport));
        Case(() => Rows.Map(Secret)); // error SAFE002
    }

    public static string FromImport(int x) => "closed";
    private static string Secret(int x) => "private";
    public static string Secret<T>(T x) => "public";
}

public class Base
{
    public static string Inherited(int x) => "exact";
    public static string Inherited(int x, int y = 0) => "optional";
}

public static class Imported
{
    public static string FromImport(int x) => "imported";
}

public static class Box<T>
{
    public static string Name(int x) => typeof(T).Name;
}

public static class Text
{
    public static string Show<T>(T x) => "generic";
    public static string Show(params int[] x) => "params";
    public static string Format(int x) => "old";
    [OverloadResolutionPriority(1)] public static string Format(int x, string format = "") => "new";
    public static string Wide(object x) => "object";
    public static string Wide(string x, int y = 0) => "optional";
    public static string Late(dynamic x) => "dynamic";
    public static string Late(int x, int y = 0) => "int";
    public static string TypeOf<T>(T x) => typeof(T).Name;
    public static int Many(params int[] all) => all.Length;
    public static string Spread(params object[] all) => all[0].GetType().Name;
    public static Task<int> Later(int x) => Task.FromResult(-x);
    public static int Extended(this int x) => x + 1;
}

file static class OfFile
{
    public static string Name(int x) => "file";
}
