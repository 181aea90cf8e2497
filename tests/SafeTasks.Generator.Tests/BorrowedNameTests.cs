using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace SafeTasks.Generator.Tests;

/// <summary>Declares, as the user's own, every name that generated code uses. The code must still compile and work.</summary>
public class BorrowedNameTests
{
    // All of its own names start with My, and it names everything else in full, so no other declaration can disturb it.
    private const string Program = """
        public enum MyMode { MyFirst }
        [global::MessagePack.Union(0, typeof(MyLeaf))] public interface MyShape;
        public sealed record MyLeaf(int? MyNumber, MyMode MyKind, global::System.Collections.Generic.List<MyLeaf> MyItems) : MyShape;
        [global::SafeTasks.Shippable]
        public sealed class MyHidden(int myValue) { private readonly int _myTwice = 2 * myValue; public int MyGet() => _myTwice; }
        public sealed record MyOthers(
            global::Newtonsoft.Json.Linq.JToken? MyJson, global::NodaTime.DateTimeZone? MyZone,
            global::Google.Protobuf.WellKnownTypes.Timestamp? MyTime, global::System.Uri? MyAddress, (int, string?) MyPair);

        public partial class MyJobs : MyBase
        {
            private sealed record MySecret(int MyValue);

            [global::SafeTasks.DistributedTask]
            public static partial int[] MyMap(
                int myRow,
                [global::SafeTasks.Capture] MyShape myShape,
                [global::SafeTasks.Capture] MyHidden myHidden,
                [global::SafeTasks.Resource(nameof(MyOpen), Scope = global::SafeTasks.ResourceScope.Worker)] string myShared,
                global::System.Threading.CancellationToken myToken) => [myRow + myHidden.MyGet() + myShared.Length];

            [global::SafeTasks.DistributedTask]
            private static void MySave([global::SafeTasks.Partition] global::System.Collections.Generic.IEnumerable<MyOthers> myRows) { }

            private static string MyOpen([global::SafeTasks.Capture] decimal myRate = 1) => "abc";

            public static async global::System.Threading.Tasks.Task<string> MyRun()
            {
                await using global::SafeTasks.LocalEngine myEngine = new(new() { Strict = true });
                return "" + await myEngine.Parallelize([1, 2])
                    .FlatMap(new MyMapClosure(new MyLeaf(1, default, []), new(5)))
                    .Map(new MyOthers(null, null, null, null, (1, null)), (myRow, myOthers) => new MySecret(myRow + myOthers.MyPair.Item1))
                    .Map(mySecret => mySecret.MyValue)
                    .MapPartitions(myRows => myRows)
                    .ReduceAsync(int.Max);
            }
        }
        """;

    private static readonly Lazy<string[]> Borrowed = new(() =>
    [
        .. Build("MyApp", "").Driver.GetRunResult().GeneratedTrees
            .SelectMany(tree => tree.GetRoot().DescendantTokens())
            .Where(token => token.IsKind(SyntaxKind.IdentifierToken))
            .Select(token => token.ValueText)
            .Where(name => !name.Contains("My", StringComparison.OrdinalIgnoreCase) && name is not ("global" or "_"))
            .Distinct(),
    ]);

    /// <summary>A global type of such a name would hide the library from the user's own code too.</summary>
    private static readonly string[] Roots = ["System", "SafeTasks", "MessagePack", "Google", "Newtonsoft", "NodaTime"];

    [Theory]
    [InlineData("MyApp", "namespace MyApp { class @NAME; class @NAME<MyA>; class @NAME<MyA, MyB>; }")]
    [InlineData("MyApp", "namespace MyApp { class @NAME : global::System.Attribute; }")]
    [InlineData("MyApp", "namespace MyApp.@NAME { class MyType; }")]
    [InlineData("MyApp.MyInner", "namespace MyApp { class @NAME; }")]
    [InlineData("MyApp", "class @NAME : global::System.Attribute; class @NAME<MyA>; class @NAME<MyA, MyB>;")]
    [InlineData("", "class @NAME : global::System.Attribute; class @NAME<MyA>; class @NAME<MyA, MyB>;")]
    [InlineData("", "namespace @NAME { class MyType; }")]
    [InlineData("MyApp", "namespace MyImported { class @NAME; class @NAME<MyA>; class @NAME<MyA, MyB>; }")]
    [InlineData("", "namespace MyImported { class @NAME; class @NAME<MyA>; class @NAME<MyA, MyB>; }")]
    [InlineData("", "partial class MyStatics { public static int @NAME => 0; }")]
    [InlineData("MyApp", "global using @NAME = global::System.Text.Rune;")]
    [InlineData("", "global using @NAME = global::System.Text.Rune;")]
    [InlineData("MyApp", "namespace MyApp { partial class MyJobs { class @NAME; class @NAME<MyA>; } }")]
    [InlineData("MyApp", "namespace MyApp { partial class MyBase { protected static int @NAME => 0; } }")]
    [InlineData("MyApp", "namespace MyApp { static partial class MyTools { public static void @NAME(this object a) { } } }")]
    public async Task Generated_code_means_the_same_beside(string @namespace, string declaration)
    {
        var isGlobal = Regex.IsMatch(declaration, "^(class|namespace) @");

        // No directive can take var back from a nested type, or from an alias of the same scope.
        var keepsVar = declaration.Contains("MyJobs") || (@namespace.Length == 0 && declaration.Contains("using"));
        var names = Borrowed.Value.Except(isGlobal ? Roots : []).Except(keepsVar ? ["var"] : []);

        var result = Build(@namespace, string.Join("\n", names.Select(name => declaration.Replace("NAME", name))));

        Assert.Superset(new HashSet<string> { "System", "Formatters", "GeneratedCode", "JToken" }, Borrowed.Value.ToHashSet());
        Assert.Equal("16", await result.RunWithOldestLibrariesAsync());
    }

    private static BuildResult Build(string @namespace, string declarations)
    {
        var project = new TestProject(
            $"{(@namespace.Length == 0 ? "" : $"namespace {@namespace};")}\npublic partial class MyBase;\n{Program}",
            $"#pragma warning disable\n{declarations}",
            $$"""
            namespace MyImported { class MyType; }
            partial class MyStatics;
            public static class Test { public static object Run() => global::{{$"{@namespace}.MyJobs".TrimStart('.')}}.MyRun(); }
            """);
        return (project with { GlobalUsings = ["MyImported", "static MyStatics"] }).WithOldestLibraries().Build().Verify();
    }
}
