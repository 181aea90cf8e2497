using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.VisualBasic;

namespace SafeTasks.Serialization.Tests;

public sealed class OtherAssemblyTests
{
    private static readonly BuildResult Library = SampleProgram.PlainLibrary(SampleProgram.Text("Library"));

    [Fact]
    public Task Plain_and_vouched_for_types_arrive_unchanged() => SampleProgram.ShipAsync(SampleProgram.Text("FromLibrary"), Library);

    [Fact]
    public void An_editor_that_sees_the_source_generates_the_same_code_as_a_build()
    {
        var project = SampleProgram.Project(SampleProgram.Text("FromLibrary"));

        var inEditor = project with { References = project.References.Add(Library.Compilation.ToMetadataReference()) };

        Assert.Equal(project.Referencing(Library).Build().GeneratedCode, inEditor.Build().Verify().GeneratedCode);
    }

    [Fact]
    public void What_may_hide_state_or_cannot_ship_is_reported()
    {
        var build = new TestProject("""
            using Library;
            public sealed class Parcel : Tracked;
            public static partial class Job
            {
                [DistributedTask] static partial void A([Capture] List<Tally> tallies) { } // warning SAFE206
                [DistributedTask] static partial void B([Capture] Account account) { } // warning SAFE206
                [DistributedTask] static partial void C([Capture] Parcel parcel) { } // warning SAFE206
                [DistributedTask] static partial void D([Capture] (Tally, Client) both) { } // error SAFE201
                [DistributedTask] static partial void E([Capture] IRule rule) { } // error SAFE203
                static Dataset<Tally> Rows(SafeTaskEngine engine) => engine.Parallelize(new Tally[0]); // warning SAFE206
            }
            """).Referencing(Library).Build().Verify();

        Assert.Contains(
            "The capture 'tallies' may not arrive whole: tallies[] (Tally) comes from Library, and its member Sum may use private fields "
            + "that do not ship. Mark it [Shippable] there, vouch for it with [assembly: Shippable(typeof(Tally))], "
            + "or give it a formatter.",
            build.Messages);
    }

    [Fact]
    public Task Shippable_there_carries_private_state() => SampleProgram.ShipAsync(
        """
        using SafeTasks.Domain;
        public static partial class Samples
        {
            static Dictionary<string, Tally?> Tallies => new() { ["a"] = new Tally().Add(3).Add(4), ["b"] = null };
            static IRule Rule => Rules.Above(2);
            static Pair<Tally> Generic => new(new Tally().Add(1)) { Boxed = new Tally().Add(2) };
            static Cell<int> GenericStruct => new(5);
        }
        """,
        ShippableLibrary());

    [Fact]
    public void Private_state_that_no_published_formatter_covers_is_an_error() => new TestProject("""
        using SafeTasks.Domain;
        public sealed class Mine : Tally;
        public static partial class Job
        {
            [DistributedTask] static partial void A([Capture] Mine mine) { } // error SAFE202
            [DistributedTask] static partial void B([Capture] Bag<int> bag) { } // error SAFE202
        }
        """).Referencing(ShippableLibrary()).Build().Verify();

    [Fact]
    public async Task Visual_Basic_auto_properties_arrive_unchanged()
    {
        const string Source = """
            Public Class Invoice
                Public Sub New(number As Integer)
                    Me.Number = number + 1
                End Sub
                Public ReadOnly Property Number As Integer
                Public Property Note As String = "none"
            End Class

            Public Class Stamp
                Public Sub New(text As String)
                    Length = Microsoft.VisualBasic.Len(text)
                End Sub
                Public ReadOnly Property Length As Integer
                Public Shared ReadOnly Property Style As Microsoft.VisualBasic.CompareMethod
            End Class
            """;
        using var image = new MemoryStream();
        var options = new VisualBasicCompilationOptions(OutputKind.DynamicallyLinkedLibrary);
        var library = VisualBasicCompilation.Create(
            "Basic", [VisualBasicSyntaxTree.ParseText(Source)], TestProject.DefaultReferences, options);
        Assert.True(library.Emit(image).Success);
        var project = SampleProgram.Project(
            """public static partial class Samples { static (Invoice, Stamp) Both => (new(1) { Note = null }, new("abc")); }""");

        var references = project.References.Add(MetadataReference.CreateFromImage(image.ToArray()));
        var build = (project with { References = references }).Build().Verify();

        Wire.AssertShips(await build.RunAsync<ITaskClosure>(build with { Compilation = library }));
    }

    private static BuildResult ShippableLibrary() => new TestProject("""
        using MessagePack;
        namespace SafeTasks.Domain;

        [Shippable]
        public partial class Tally
        {
            private readonly List<Entry> _entries = [];
            [IgnoreMember] private readonly object _gate = new();
            public Tally Add(int n) { lock (_gate) _entries.Add(new(n)); return this; }
            private sealed record Entry(int Amount);
        }

        [Shippable, Union(0, typeof(AboveRule))] public interface IRule;
        internal sealed class AboveRule(int limit) : IRule { public bool Holds(int n) => n > limit; }
        public static class Rules { public static IRule Above(int limit) => new AboveRule(limit); }

        [Shippable]
        public sealed class Pair<T>(T first)
        {
            public T First { get; } = first;
            public T? Second { get; set; }
            public object? Boxed { get => Second; set => Second = (T?)value; }
        }

        [Shippable] public readonly struct Cell<T>(T value) { public T Value => value; }
        [Shippable] public sealed class Bag<T> { private readonly List<T> _items = []; public int Count => _items.Count; }
        """) { Name = "SafeTasks.Domain" }.Build().Verify();
}
