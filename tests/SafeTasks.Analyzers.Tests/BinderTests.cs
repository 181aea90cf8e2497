using Microsoft.CodeAnalysis;
using Microsoft.Extensions.Caching.Memory;
using Microsoft.Extensions.Configuration;

namespace SafeTasks.Analyzers.Tests;

/// <summary>Statics that the driver fills through a library, with no assignment in sight.</summary>
public class BinderTests
{
    [Fact]
    public void What_a_binder_a_loader_or_a_cache_is_given_has_changed()
    {
        var libraries = new[] { typeof(IConfiguration), typeof(ConfigurationBinder), typeof(IMemoryCache) }
            .Select(type => MetadataReference.CreateFromFile(type.Assembly.Location));

        new TestProject("""
            using System.Xml;
            using Microsoft.Extensions.Caching.Memory;
            using Microsoft.Extensions.Configuration;

            IConfiguration configuration = null!;
            configuration.GetSection("prices").Bind(Job.Bound);
            Fill(Job.Nested.Inner);
            configuration.Get<Switches>();
            Job.Rules.LoadXml("<rules/>");
            Job.Warmed.Set("rate", 3);
            Job.Memo.Set("rate", 3);
            Console.WriteLine(Job.Printed);

            void Fill(Prices prices) => configuration.Bind("prices", prices);

            public sealed class Prices { public int Rate { get; set; } = 1; }
            public sealed class Shop { public Prices Inner { get; } = new(); public int Size { get; set; } }
            public sealed class Switches { public static bool IsOn { get; set; } }

            public static partial class Job
            {
                public static readonly Prices Bound = new(), Printed = new();
                public static readonly Shop Nested = new();
                public static readonly XmlDocument Rules = new();
                public static readonly IMemoryCache Warmed = null!, Memo = null!;

                [DistributedTask] public static int Instance(int x) => x * Bound.Rate; // warning SAFE102
                [DistributedTask] public static int Part(int x) => x * Nested.Inner.Rate; // warning SAFE102
                [DistributedTask] public static bool Static(int x) => Switches.IsOn; // warning SAFE102
                [DistributedTask] public static string Loaded(int x) => Rules.InnerText; // warning SAFE102
                [DistributedTask] public static int Cached(string key) => Warmed.Get<int>(key); // warning SAFE102
                [DistributedTask] public static int OtherPart(int x) => x * Nested.Size;
                [DistributedTask] public static int OnlyRead(int x) => x * Printed.Rate;
                [DistributedTask] public static int FilledHereToo(string key) => Memo.GetOrCreate(key, _ => key.Length);
            }
            """) { References = [.. TestProject.DefaultReferences, .. libraries] }.Build().Verify();
    }

    [Fact]
    public void Another_assemblys_types_are_judged_by_signatures_and_fields()
    {
        var library = new TestProject("""
            public sealed class Tags : IEnumerable<string>
            {
                public void Keep(string tag) { }
                public bool Add(int size) => size > 0;
                public IEnumerator<string> GetEnumerator() { yield break; }
                System.Collections.IEnumerator System.Collections.IEnumerable.GetEnumerator() => GetEnumerator();
            }

            public sealed class Gateway : IDisposable
            {
                private readonly HttpClient _http = new();
                public void Dispose() => _http.Dispose();
            }

            public sealed class PaperClient : IDisposable { public void Dispose() { } }
            """) { Name = "Library" }.Build();

        new TestProject("""
            public static partial class Job
            {
                private static readonly Tags Kept = new(), Asked = new();

                [DistributedTask] public static void Keeps(string x) => Kept.Keep(x); // warning SAFE103
                [DistributedTask] public static bool Asks(int x) => Asked.Add(x);
                [DistributedTask] public static void Connects(int x) => new Gateway().Dispose(); // warning SAFE302
                [DistributedTask] public static void DoesNot(int x) => new PaperClient().Dispose();
            }
            """).Referencing(library).Build().Verify();
    }
}
