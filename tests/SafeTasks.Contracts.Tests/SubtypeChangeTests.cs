namespace SafeTasks.Contracts.Tests;

/// <summary>What becomes of stored closures when found subtypes come, go or change.</summary>
public class SubtypeChangeTests
{
    [Theory]
    [InlineData("public interface T; public record A(int X) : T; «→public record B : T;»", "new A(1)")]
    [InlineData("public interface T; public record A(int X) : T; «→public class N { public record A : T; }»", "new A(1)")]
    [InlineData("public record T(int X); «→public record A() : T(0);»", "new T(1)")]
    [InlineData("public «sealed→» record T(int X); «→public record A() : T(0);»", "new T(1)")]
    [InlineData("public class T; public class A : «T→M» { public int X; } «→public class M : T;»", "new A { X = 1 }")]
    [InlineData("public class T; public class A : T { «int→long» X = 4; public long Y => X++; «→public bool New;» }", "new A()")]
    [InlineData("public interface T; «→[ShipsAs(\"A\")]» public record «A→B»(int X) : T;", "new «A→B»(1)")]
    [InlineData("public class T; namespace «One→Two» { «→[ShipsAs(\"One.A\")]» public class A : T; }", "new «One→Two».A()")]
    [InlineData("public class T; «→namespace N { [ShipsAs(\"global::A\")]» public class A : T; «→}»", "new «→N.»A()")]
    [InlineData("public interface T; namespace N { «→[ShipsAs(\"A\")]» public record «A→B»<V>(V X) : T; }", "new N.«A→B»<int>(1)")]
    [InlineData("public record T(R<«int→long»> R); public interface R<V>; public record Ok<V>(V X) : R<V>;", "new(new Ok<«int→long»>(1))")]
    [InlineData("public record T(IList<int> L); «→public class Own : List<int>;»", "new(new List<int> { 1 })")]
    [InlineData("public record T(«→int? N, »IList<int> L); public class Own : List<int>;", "new(«→null, »new Own { 1 })")]
    [InlineData("public class T { «public T? A, B;→public T? B, A;» } public class S : T { public S() => A = B = this; }", "new T { A = new S() }")]
    public void Stored_closures_survive(string types, string value)
    {
        var (old, next) = Release.OfTask("[Capture] T t, [Capture] int end", types, value + ", 99").Versions();
        var (before, after) = (new Deployed(old), new Deployed(next.After(old)));

        Assert.DoesNotContain(after.Built.Diagnostics, diagnostic => diagnostic.Id != "SAFE402");
        Assert.Equal(after.Write(), after.Rewrite(before.Write()));
    }

    [Theory]
    [InlineData("public interface T; namespace N { public record «A→B»(int X) : T; }", "new N.«A→B»(1)", "N.A")]
    [InlineData("public class T; «public class A : T;→»", "«new A()→new T()»", "A")]
    [InlineData("public class T; namespace «One→Two» { public class A : T; }", "new «One→Two».A()", "One.A")]
    public void A_subtype_that_is_renamed_or_gone_is_caught(string types, string value, string name)
    {
        var (old, next) = Release.OfTask("[Capture] T t", types, value).Versions();
        var after = new Deployed(next.After(old));

        Assert.Contains(after.Built.Diagnostics, diagnostic => diagnostic.Id == "SAFE401");
        Assert.Contains(after.Built.Messages, message => message.Contains($"[ShipsAs(\"{name}\")]", StringComparison.Ordinal));
        Assert.Contains($"the subtype '{name}'", after.Refuse(new Deployed(old).Write()).Message);
    }

    [Theory]
    [InlineData("public interface T; public record A(int X) : T; «→public record B : T;»", "new A(1)")]
    [InlineData("public record T(int X); «→public record B() : T(0);»", "new T(1)")]
    public void An_older_worker_refuses_only_the_values_that_hold_a_new_subtype(string types, string known)
    {
        var (old, next) = Release.OfTask("[Capture] T[] all", types, $"[{known}]").Versions();
        var older = new Deployed(old.After(old));
        var holdingNew = new Deployed(Release.OfTask("[Capture] T[] all", types, $"[{known}, new B()]").Versions().New).Write();

        Assert.Equal(older.Write(), older.Rewrite(new Deployed(next).Write()));
        Assert.True(older.Refuse(holdingNew).MayNeedNewerBuild);
    }

    [Fact]
    public void A_librarys_member_that_held_only_null_survives_its_first_subtype()
    {
        var library = new TestSupport.TestProject("public interface I; public class T { public I? One; public List<I> Many = []; }")
        {
            Name = "Library",
            Generators = [],
        }.Build().Verify();
        var (old, next) = (Release.OfTask("[Capture] T t", "«→public record A : I;»", "new T()") with { Libraries = [library] }).Versions();
        var after = new Deployed(next.After(old));

        Assert.DoesNotContain(after.Built.Diagnostics, diagnostic => diagnostic.Id != "SAFE402");
        Assert.Equal(after.Write(), after.Rewrite(new Deployed(old).Write()));
    }

    [Fact]
    public void What_the_second_release_stored_by_a_neighbours_list_still_opens()
    {
        var upgraded = new Deployed(new(Fixture("PetApp.cs"), Fixture("pets.contracts")));
        var stored = Fixture("pets.txt").TrimEnd().Split(' ', 2);

        var closure = SafeTaskSerializer.Deserialize(Convert.FromHexString(stored[0]), upgraded.Catalog);

        Assert.Equal(["SAFE402"], upgraded.Built.Diagnostics.Select(diagnostic => diagnostic.Id).Distinct());
        Assert.Equal(stored[1], upgraded.Assembly.GetType("Test")!.GetMethod("Answer")!.Invoke(null, [closure]));

        static string Fixture(string name) => File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Fixtures", "0.2", name));
    }

    [Fact]
    public void Closures_of_an_earlier_format_open_once_their_class_has_a_subtype()
    {
        var (old, next) = Release.OfTask(
            "[Capture] List<T> all", "public class T { public int X; «→public int Y;» } «→public class A : T;»", "[new() { X = 1 }]").Versions();
        var after = new Deployed(next);

        Assert.Equal(after.Write(), after.Rewrite(new Deployed(old).Write(new() { MaxFormat = 2 })));
    }
}
