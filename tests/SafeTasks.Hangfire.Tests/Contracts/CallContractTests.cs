using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Contracts;

namespace SafeTasks.Hangfire.Tests.Contracts;

/// <summary>Plain calls in the contracts file: what is recorded, where a break is reported, and how it is settled.</summary>
public sealed class CallContractTests
{
    private static readonly Release Renamed = new("""
        namespace Shop;

        public record Box(string Name, List<Size?> Sizes);
        public enum Size { Small, Large }

        public class Mailer
        {
            public void «Send→Mail»(int invoice, Box box, CancellationToken token) { }
            static void Start(Box box) => BackgroundJob.Enqueue<Mailer>(mailer => mailer.«Send→Mail»(7, box, default));
        }
        """);

    [Fact]
    public void The_text_of_an_entry_never_changes() => Assert.EndsWith("""
        format 1

        a081ce2a call Shop.Mailer.Send
        a081ce2a   on Shop.Mailer@App
        a081ce2a     invoice System.Int32: Int32
        a081ce2a     box Shop.Box@App: @Box
        a081ce2a     token System.Threading.CancellationToken: unknown
        a081ce2a   object @Box
        a081ce2a     Name: String
        a081ce2a     Sizes: [@Size?]
        a081ce2a   enum @Size
        a081ce2a     Large: 1
        a081ce2a     Small: 0

        """, Renamed.Old.Update(), StringComparison.Ordinal);

    [Fact]
    public void A_rename_is_reported_at_the_call_until_the_old_job_is_retired()
    {
        var warning = Assert.Single(Renamed.New.Check());
        Assert.Equal("mailer.Mail(7, box, default)", TextAt(warning.Location));
        Assert.Equal(
            "Stored jobs of 'Shop.Mailer.Send' would not load, or would lose a value: 'Mailer' has no method "
            + "Send(Int32, Box, CancellationToken) any more. Keep a public Send(Int32, Box, CancellationToken) on 'Mailer', which can "
            + "call the new code. Or, once no such job is stored anywhere, run: dotnet build -p:RetireTaskContracts=Shop.Mailer.Send",
            warning.GetMessage(null));

        var updated = Renamed.New with { Contracts = Renamed.New.Update() };
        Assert.Equal("/app/safetasks.contracts", Assert.Single(updated.Check()).Location.GetLineSpan().Path);
        Assert.Empty(updated.Check(("RetireTaskContracts", "Shop.Mailer.Send")));

        var retired = updated with { Contracts = updated.Update(retiring: "Shop.Mailer.Send Shop.Mailer.Mail") };
        Assert.Empty(retired.Check());
        Assert.Matches("(?m)^.{8} call Shop.Mailer.Mail$", retired.Contracts);

        var restored = Renamed.Old with { Contracts = retired.Contracts };
        Assert.Matches("(?m)^.{8} call Shop.Mailer.Send$", restored.Update());
    }

    [Theory]
    [InlineData("«→Enqueue(() => J.B(1));»", "SAFE402")]
    [InlineData("«Enqueue(() => J.B(1));→»", "")]
    [InlineData("Enqueue(() => J.B(«1→2»));", "")]
    [InlineData("Enqueue(() => J.C(new()));", "SAFE402")]
    public void Only_a_new_form_of_job_needs_an_update(string call, string expected)
    {
        var release = new Release($$"""
            using static Hangfire.BackgroundJob;
            Enqueue(() => J.A(1));
            {{call}}
            class J { public static void A(int «n→m») { } public static void B(int n) { } public static void C(Box box) { } }
            class Box { «→public int Added;» }
            """).New;

        Assert.Equal(expected, string.Join(" ", release.Check().Select(diagnostic => diagnostic.Id)));
        Assert.Empty((release with { Contracts = release.Update() }).Check());
    }

    [Theory]
    [InlineData("class Q { public void Add<T>(Expression<Action<T>> e) => Enqueue(e); void M() => Add<«A→B»>(a => a.Run()); }", 1)]
    [InlineData("class Q { void Add<T>() where T : IJob => Enqueue<T>(a => a.Run()); void M() => Add<«A→B»>(); }", 1)]
    [InlineData("class Q { void Add<T>() where T : IJob => Enqueue<T>(a => a.Run()); void M() => Add<Other>(); }", 0)]
    [InlineData("class Q<T> where T : IJob { void Add() => Enqueue<T>(a => a.Run()); } class R : Q<«A→B»>;", 1)]
    [InlineData("class Q : Sink { void Add<T>(T e) => Enqueue(() => Take(e)); void M() => Add(new «A→B»()); }", 1)]
    [InlineData("class Q { void Add<T>(T e) => Enqueue(() => «Take→Took»(e)); public void «Take→Took»<T>(T e) { } }", 1)]
    [InlineData("class Q : Sink { void Add(IJob job) => Enqueue(() => Do(job)); void M() => Add(new «A→B»()); }", 1)]
    [InlineData("class Q : Sink { void Add(IJob job) => Enqueue(() => Do(job)); void M() => Add(new Other()); }", 0)]
    [InlineData("interface «I→H» { void Run(); } class Q(«I→H» unseen) { void M() => Enqueue(() => unseen.Run()); }", 0)]
    [InlineData("interface I { void «Run→Go»(); } class Q(I unseen) { void M() => Enqueue(() => unseen.«Run→Go»()); }", 1)]
    public void Callers_tell_which_classes_are_stored(string code, int warnings) => Assert.Equal(
        Enumerable.Repeat("SAFE406", warnings),
        new Release($$"""
            using System.Linq.Expressions;
            using static Hangfire.BackgroundJob;
            interface IJob { void Run(); }
            class «A→B» : IJob { public void Run() { } }
            class Other : IJob { public void Run() { } }
            class Sink { public void Take<T>(T value) { } public void Do(IJob job) { } }
            {{code}}
            """).New.Check().Select(diagnostic => diagnostic.Id).Where(id => id != "SAFE402"));

    [Fact]
    public void A_class_that_moves_to_another_assembly_must_be_forwarded()
    {
        const string Jobs = "public class Mailer { public class Inner { public void Send() { } } }";
        const string Call = "class Caller { void Run() => BackgroundJob.Enqueue<Mailer.Inner>(mailer => mailer.Send()); }";
        const string Forward = "[assembly: System.Runtime.CompilerServices.TypeForwardedTo(typeof(Mailer))]";
        var library = new Release(Jobs) { Name = "Jobs" }.Project.Generate().ToReference();
        var moved = new Release(Call, new Release(Call + Jobs).Update()) { Libraries = [library] };

        Assert.Contains("ForwardedTo(typeof(Mailer))] to 'App'", Assert.Single(moved.Check()).GetMessage(null), StringComparison.Ordinal);
        Assert.Equal("SAFE402", Assert.Single((moved with { Source = Forward + Call }).Check()).Id);
    }

    [Fact]
    public void A_renamed_assembly_needs_a_type_resolver_that_names_it()
    {
        var renamed = Renamed.Old with { Contracts = Renamed.Old.Update(), Name = "Store" };
        Release Resolving(string name) => renamed with
        {
            Source = renamed.Source + $$"""
                static class Setup
                {
                    static void Run() => GlobalConfiguration.Configuration.UseTypeResolver(Find);
                    static Type Find(string name) => Type.GetType(name.Replace(", {{name}}", ", Store"))!;
                }
                """,
        };

        Assert.Contains("<AssemblyName>App</AssemblyName>", Assert.Single(renamed.Check()).GetMessage(null), StringComparison.Ordinal);
        Assert.Equal("SAFE406", Assert.Single(Resolving("Other").Check()).Id);
        Assert.Equal("SAFE402", Assert.Single(Resolving("App").Check()).Id);
    }

    [Fact]
    public void Settings_of_another_serializer_do_not_count() => Assert.Equal("SAFE406", Assert.Single(new Release("""
        GlobalConfiguration.Configuration.UseRecommendedSerializerSettings();
        var forTheWeb = new JsonSerializerSettings { Converters = { new StringEnumConverter() } };
        BackgroundJob.Enqueue<List<E>>(list => list.Add(E.B));
        enum E { A, «→C,» B }
        """).New.Check()).Id);

    [Fact]
    public void Tasks_and_calls_share_the_file_and_an_update_without_the_package_keeps_the_calls()
    {
        var release = Renamed.Old with
        {
            Source = Renamed.Old.Source + "static partial class Tasks { [SafeTasks.DistributedTask] public static void Run() { } }",
        };
        var file = release.Update()!;

        Assert.Contains(" job Shop.Tasks.Run\n", file, StringComparison.Ordinal);
        Assert.Equal(file, (release with { Contracts = file }).Update(generator: new ContractsGenerator()));
        Assert.Equal(file, (release with { Contracts = (file + file).ReplaceLineEndings("\r\n") }).Update());
        Assert.Null(new Release("class Empty;").Update());
    }

    [Theory]
    [InlineData("Small: 0", "Small: 2")]
    [InlineData("Small: 0", "Small: 0\n=======")]
    public void A_damaged_entry_is_reported_and_never_overwritten(string text, string damage)
    {
        var release = Renamed.Old with { Contracts = Renamed.Old.Update()!.Replace(text, damage, StringComparison.Ordinal) };

        Assert.Equal("SAFE403", Assert.Single(release.Check()).Id);
        Assert.Null(release.Update());
    }

    [Fact]
    public void Another_target_framework_answers_only_for_the_calls_that_it_has() =>
        Assert.Equal("SAFE402", Assert.Single(Renamed.New.Check(("SafeTasksBorrowsContracts", "true"))).Id);

    [Fact]
    public void Types_without_end_are_recorded_up_to_a_limit()
    {
        var release = new Release("""
            BackgroundJob.Enqueue<List<Deep<Nest>>>(list => list.Add(new()));
            class Nest : List<Nest>;
            class Deep<T> { public T? Value; public Deep<List<T>>? Next; public Deep<T[]>? Other; }
            """);

        Assert.Empty((release with { Contracts = release.Update() }).Check());
    }

    private static string TextAt(Location place) => place.SourceTree!.GetText().ToString(place.SourceSpan);
}
