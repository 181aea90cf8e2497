using System.Reflection;

namespace SafeTasks.Serialization.Tests;

/// <summary>An instance that its class keeps in a private variable, read by a worker that has statics of its own.</summary>
public sealed class SingletonTests
{
    private const string Harness = """
        public static partial class Test
        {
            [DistributedTask] static void Send([Capture] One one) { }

            public static byte[] Write() => SafeTaskSerializer.Serialize(new SendClosure(One.Get()));

            public static string Read(byte[] bytes)
            {
                var one = SafeTaskSerializer.Deserialize<SendClosure>(bytes).One;
                return $"{One.Loads} {one.Size} {(one == One.Get() ? "same" : "copy")}";
            }
        }
        """;

    [Theory]
    [InlineData("0 1 same", "static One? s_one = new(1); public static One Value { get { return s_one!; } }")]
    [InlineData("0 1 same", "static One? s_one; public static One Value => s_one ??= new(1);")]
    [InlineData("0 1 same", "static One? s_one; public static One Value { get { if (s_one is null) s_one = new(1); return s_one; } }")]
    [InlineData("0 1 same", "public static One Value { get; private set; } = new(1);")]
    [InlineData("0 1 copy", "static One? s_one; public static One Value => s_one ??= new(Loads += Directory.Exists(\".\") ? 1 : 0);")]
    [InlineData("0 1 copy", "static One? s_one = new(1); static One Value => s_one!;")]
    [InlineData("0 1 copy", "[ThreadStatic] static One? s_one; public static One Value => s_one ??= new(1);")]
    public void It_arrives_as_the_workers_if_a_property_hands_it_out_and_is_harmless(string expected, string members)
    {
        var one = $$"""
            public sealed class One(int size)
            {
                public static int Loads;
                {{members}}
                public int Size => size;
                public static One Get() => Value;
            }
            """;
        var library = new TestProject(one) { Name = "Library", Generators = [] }.Build().Verify();

        Assert.Equal(expected, Send(new TestProject(one, Harness).Build().Verify()));
        Assert.Equal(expected, Send(new TestProject(Harness).Referencing(library).Build().Verify(), library));
    }

    private static object? Send(BuildResult build, params BuildResult[] libraries)
    {
        MethodInfo Fresh(string method) => build.Load(libraries).GetType("Test")!.GetMethod(method)!;
        return Fresh("Read").Invoke(null, [Fresh("Write").Invoke(null, null)]);
    }
}
