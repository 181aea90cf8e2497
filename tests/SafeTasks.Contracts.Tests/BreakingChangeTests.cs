namespace SafeTasks.Contracts.Tests;

/// <summary>In each text, <c>«old→new»</c> marks what differs between the recorded version and the next.</summary>
public class BreakingChangeTests
{
    [Theory]
    [InlineData("[Capture] int a«, [Capture] int b→», [Capture] int c", "the capture 'b' was removed. Put it back")]
    [InlineData("[Capture] int a«, [Capture] int b = 1→»", "the capture 'b' was removed")]
    [InlineData("[Capture] int «a→b», [Capture] int «b→a»", "the capture 'a' has moved. Put it back in its old position")]
    [InlineData("[Capture] int «taxRate→vat»",
        "the capture 'taxRate' is now called 'vat'. If it was renamed, mark it [ShipsAs(\"taxRate\")]")]
    [InlineData("[Capture] «int a→string b»", "the capture 'a' was removed")]
    [InlineData("[Capture] «int→long» a", "the capture 'a' was Int32 and is now Int64. Keep its type")]
    [InlineData("[Capture] «int→int?» a", "the capture 'a' was Int32 and is now Nullable<Int32>")]
    [InlineData("[Capture] «List<int>→int[]» a", "the capture 'a' was List<Int32> and is now Array<Int32>")]
    [InlineData("[Capture] Dictionary<string, «int→Guid»> a", "was Dictionary<String, Int32> and is now Dictionary<String, Guid>")]
    [InlineData("[Capture] int a«→, [Capture] string b»",
        "the capture 'b' is new, and stored closures have no value for it. Give it a default")]
    [InlineData("«→[Capture] int? b, »[Capture] int a, [Capture] int c",
        "the capture 'b' was inserted before 'a'. Declare it as the task's last capture")]
    [InlineData("«[Capture]→[Resource]» Uri a", "the capture 'a' was removed")]
    [InlineData("[Capture] (int, «int→string») a", "the member 'ValueTuple.Item2' in 'a' was Int32 and is now String")]
    public void Of_a_capture(string parameters, string message) => Breaks(Release.OfTask(parameters), message);

    [Theory]
    [InlineData("public record T(int A«, int B→»);", "the member 'T.B' in 't' was removed")]
    [InlineData("public class T { «→[IgnoreMember]» public int A; }", "the member 'T.A' in 't' was removed")]
    [InlineData("public record T(List<U> Lines); public record U(int «Sku→Code»);", "the member 'U.Sku' in 't.Lines' is now called 'Code'")]
    [InlineData("public record T(Broadcast<U[]> Lines); public record U(«int→uint» A);",
        "the member 'U.A' in 't.Lines' was Int32 and is now UInt32")]
    [InlineData("public record T(T? Next, «int A, int B→int B, int A»);", "the member 'T.A' in 't' has moved")]
    [InlineData("public class T { public int A; «→public int B;» }", "the member 'T.B' in 't' is new")]
    [InlineData("public class T { public int A; «→public string B = null!;» }", "the member 'T.B' in 't' is new")]
    [InlineData("public class T { public int A; «→public int B = Next(); static int Next() => 1;» }",
        "an initializer that uses nothing private")]
    [InlineData("public class T { «→public int? B;» public int A; }", "the member 'T.B' in 't' was inserted before 'A'")]
    [InlineData("public class T { [Key(«0→1»)] public int A; }", "the member 'T.A' in 't' has moved")]
    [InlineData("public class T { [Key(\"«a→b»\")] public int A; }", "mark it [Key(\"a\")]")]
    [InlineData("public class T { «→[Key(\"A\")]» public int A; }", "the capture 't' is still T, but")]
    [InlineData("public class B { «→public int A;» } public class T : B { «public int A;→» }", "the member 'T.A' in 't' has moved")]
    [InlineData("public record T(U A, «U→V» B); public record U(int X); public record V(int X);", "no longer has the same type as 't.A'")]
    [InlineData("public record T(U A, «V→U» B); public record U(int X); public record V(int X);",
        "was V and now has the same type as 't.A'")]
    [InlineData("public enum T { A«, B→» }", "the enum value 'T.B' in 't' was removed")]
    [InlineData("public enum T { A, «→New, »B, C }", "the enum value 'T.B' in 't' was 1 and is now 2. Give it its old number")]
    [InlineData("public enum T { «A→B» }", "mark it [ShipsAs(\"A\")]")]
    [InlineData("public enum T«→ : byte» { A }", "was based on Int32 and is now based on Byte")]
    [InlineData("[Union(0, typeof(A))«, Union(1, typeof(B))→»] public interface T; public record A : T; public record B : T;",
        "the union case 'T.B' in 't' was removed. Keep [Union(1, typeof(B))]")]
    [InlineData("[Union(«0→1», typeof(A))] public interface T; public record A : T;",
        "the union case 'T.A' in 't' had the key 0 and now has 1")]
    [InlineData("[Union(0, typeof(A))] public interface T; public record A(«int→bool» X) : T;", "the member 'A.X' in 't(A)' was Int32")]
    public void Of_a_type(string types, string message) => Breaks(Release.OfTask("[Capture] T t", types), message);

    [Fact]
    public void Of_a_factory() => Breaks(
        Release.OfTask("[Resource(nameof(Open))] Stream file",
            factories: "static Stream Open([Capture] string «path→name») => Stream.Null;"),
        "the capture 'path' is now called 'name'");

    [Theory]
    [InlineData("[Capture] int a«→, int b = 0»", "", "it takes an input now")]
    [InlineData("[Capture] T t", "[Union(«0→1», typeof(Start)), Union(«1→0», typeof(Stop))] public interface T;"
        + "public record Start : T; public record Stop : T;",
        "the union case 'T.Start' in 't' had the key 0 and now has 1")]
    public void That_no_fingerprint_shows(string parameters, string types, string message) =>
        Breaks(Release.OfTask(parameters, types), message, isRefused: false);

    [Theory]
    [InlineData("[Capture] string«?→» a", "", "the capture 'a' was String? and is now String")]
    [InlineData("[Capture] string«?→» a = \"\"", "", "the capture 'a' was String? and is now String")]
    [InlineData("[Capture] Dictionary<int, T«?→»[]> a", "public record T;",
        "was Dictionary<Int32, Array<T?>> and is now Dictionary<Int32, Array<T>>")]
    [InlineData("[Capture] T t", "public record T(Uri«?→» Link);", "the member 'T.Link' in 't' was Uri? and is now Uri. Keep it nullable")]
    public void A_reference_that_is_no_longer_nullable_is_an_error_of_its_own(string parameters, string types, string message)
    {
        var (old, @new) = Release.OfTask(parameters, types).Versions();

        var narrowed = Assert.Single(@new.After(old).Build().Diagnostics);
        var widened = Assert.Single(old.After(@new).Build().Diagnostics);

        Assert.Equal(("SAFE404", "SAFE402"), (narrowed.Id, widened.Id));
        Assert.Contains(message, narrowed.GetMessage(null), StringComparison.Ordinal);
    }

    [Fact]
    public void Each_change_is_reported_once_however_many_shapes_it_breaks()
    {
        var first = Release.OfTask("[Capture] int a, [Capture] int b");
        var second = Release.OfTask("[Capture] int a, [Capture] int b, [Capture] int c = 0").After(first);

        var messages = Release.OfTask("[Capture] long a, [Capture] int renamed, [Capture] int c = 0").After(second).Build().Messages;

        Assert.Collection(messages.Order(),
            message => Assert.Contains("'a' was Int32", message, StringComparison.Ordinal),
            message => Assert.Contains("'b' is now called", message, StringComparison.Ordinal));
    }

    [Fact]
    public void An_earlier_shape_counts_until_it_is_retired()
    {
        var second = Release.OfTask("[Capture] int a, [Capture] int b = 0").After(Release.OfTask("[Capture] int a"));
        var third = Release.OfTask("[Capture] int a, [Capture] int b").After(second);
        Assert.Contains("'b' is new", Assert.Single(third.Build().Messages), StringComparison.Ordinal);

        var contracts = third.Record(retiring: "Jobs.Send");

        Assert.Equal(["retired job Jobs.Send", "job Jobs.Send"], ContractsFileTests.Headers(contracts));
        Assert.Empty((third with { Contracts = contracts }).Build().Diagnostics);
    }

    [Theory]
    [InlineData("[Capture] Stream a", "SAFE201")]
    [InlineData("[Capture] int renamed, int x, string y", "SAFE006")]
    [InlineData("[Capture] Missing a", "CS0246")]
    public void A_faulty_task_gets_only_its_own_error(string parameters, string id) =>
        Assert.Equal([id],
            Release.OfTask(parameters).After(Release.OfTask("[Capture] int a")).Build().Diagnostics.Select(d => d.Id).Distinct());

    [Fact]
    public void Without_a_file_nothing_is_checked() => Assert.Empty(Release.OfTask("[Capture] int a").Build().Diagnostics);

    private static void Breaks(Release both, string message, bool isRefused = true)
    {
        var (old, @new) = both.Versions();
        var (before, after) = (new Deployed(old), new Deployed(@new.After(old)));

        var diagnostic = Assert.Single(after.Built.Diagnostics);
        Assert.Equal(("SAFE401", "Send"),
            (diagnostic.Id, diagnostic.Location.SourceTree!.GetText().ToString(diagnostic.Location.SourceSpan)));
        Assert.All(["the task 'Jobs.Send'", message, "-p:RetireTaskContracts=Jobs.Send"],
            part => Assert.Contains(part, diagnostic.GetMessage(null), StringComparison.Ordinal));
        if (isRefused)
            Assert.Contains("does not fit this build", after.Refuse(before.WriteDefaults()).Message, StringComparison.Ordinal);
    }
}
