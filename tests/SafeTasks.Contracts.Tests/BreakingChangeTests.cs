using System.Text.RegularExpressions;

namespace SafeTasks.Contracts.Tests;

/// <summary>In each text, <c>«old→new»</c> marks what differs between the recorded version and the next.</summary>
public class BreakingChangeTests
{
    [Theory]
    [InlineData("[Capture] int «taxRate→vat»", "1",
        "the capture 'taxRate' is gone, and 'vat' is new. If it was renamed, mark its successor [ShipsAs(\"taxRate\")]")]
    [InlineData("[Capture] «int a→string? b»", "1", "If not, mark the task [NoLongerShips(\"a\")]")]
    [InlineData("[Capture] «long→int» a", "1", "the capture 'a' was Int64 and is now Int32. Keep its type")]
    [InlineData("[Capture] «long→double» a", "1", "the capture 'a' was Int64 and is now Double")]
    [InlineData("[Capture] «int→uint» a", "1", "the capture 'a' was Int32 and is now UInt32")]
    [InlineData("[Capture] «int?→int» a", "1", "the capture 'a' was Nullable<Int32> and is now Int32")]
    [InlineData("[Capture] «List<int>→int[]» a", "[]", "the capture 'a' was List<Int32> and is now Array<Int32>")]
    [InlineData("[Capture] «IList<int>→List<int>» a", "[]", "the capture 'a' was IList<Int32> and is now List<Int32>")]
    [InlineData("[Capture] Dictionary<string, «int→Guid»> a", "[]", "was Dictionary<String, Int32> and is now Dictionary<String, Guid>")]
    [InlineData("[Capture] int a«→, [Capture] string b»", "1",
        "the capture 'b' is new, and stored closures have no value for it. Give it a default")]
    [InlineData("[Capture] (int, «int→string») a", "default", "the member 'ValueTuple.Item2' in 'a' was Int32 and is now String")]
    [InlineData("[Capture] (int, int«, int→») a", "default", "the member 'ValueTuple.Item3' in 'a' was removed")]
    [InlineData("[Capture] (int «W→H», int «H→W») a", "default", "the capture 'a' was ValueTuple(W, H) and is now ValueTuple(H, W)")]
    public void Of_a_capture(string parameters, string arguments, string message) =>
        Breaks(Release.OfTask(parameters, "", $"«{arguments}→»"), message);

    [Theory]
    [InlineData("public record T(List<U> Lines); public record U(int «Sku→Code»);", "new([new(1)])",
        "the member 'U.Sku' in 't.Lines' is gone, and 'Code' is new")]
    [InlineData("public class T { «public int A;→public string? B;» }", "new()", "mark the task [NoLongerShips(\"T.A\")]")]
    [InlineData("public record T(Broadcast<U[]> Lines); public record U(«int→uint» A);", "new(Broadcast.Of<U[]>([new(1)]))",
        "the member 'U.A' in 't.Lines' was Int32 and is now UInt32")]
    [InlineData("public record T(int A«→, bool B»);", "new(1)", "the member 'T.B' in 't' is new")]
    [InlineData("public class T { public int A; «→public required int B;» }", "new()", "the member 'T.B' in 't' is new")]
    [InlineData("public class T { public T(int a) { A = a; «→B = 2 * a;» } public int A; «→public int B;» }", "new(1)", "'T.B' in 't' is new")]
    [InlineData("public class T { private T() { } public T(int a) { «→B = 3;» } «→public int B;» }", "new(1)", "'T.B' in 't' is new")]
    [InlineData("public class T { «→static int s_made; public int B = ++s_made;» }", "new()", "an initializer that uses nothing private")]
    [InlineData("public record T(int A) { «→public int? Twice { get; } = 2 * A;» }", "new(1)", "from a constructor's argument")]
    [InlineData("public class T { [Key(\"«a→b»\")] public int A; }", "new()", "mark its successor [Key(\"a\")]")]
    [InlineData("public class B { «int _x; public int X => _x++;→» } public class T : B { int _x; public int Y => _x++; }", "new()",
        "the member 'T._x' in 't' cannot be told from another")]
    [InlineData("public enum T { A«, B→» }", "T.B", "the enum value 'T.B' in 't' was removed")]
    [InlineData("public enum T { A, «→New, »B, C }", "T.C", "the enum value 'T.B' in 't' was 1 and is now 2. Give it its old number")]
    [InlineData("[Flags] public enum T { A = 1, B = «2→4» }", "T.A | T.B", "the enum value 'T.B' in 't' was 2 and is now 4")]
    [InlineData("public enum T { «A→B» }", "T.A", "mark it [ShipsAs(\"A\")]")]
    [InlineData("public enum T«→ : byte» { A }", "T.A", "was based on Int32 and is now based on Byte")]
    [InlineData("[Union(0, typeof(A))«, Union(1, typeof(B))→»] public interface T; public record A : T; public record B : T;", "new B()",
        "the union case 'T.B' in 't' was removed. Keep [Union(1, typeof(B))]")]
    [InlineData("[Union(«0→1», typeof(A)), Union(«1→0», typeof(B))] public interface T; public record A : T; public record B : T;", "new A()",
        "the union case 'T.A' in 't' had the key 0 and now has 1")]
    [InlineData("[Union(0, typeof(A))] public interface T; public record A(«int→bool» X) : T;", "new A(1)", "'A.X' in 't(A)' was Int32")]
    public void Of_a_type(string types, string value, string message) =>
        Breaks(Release.OfTask("[Capture] T t", types, $"«{value}→»"), message);

    [Fact]
    public void Of_a_factory() => Breaks(
        Release.OfTask("[Resource(nameof(Open))] Stream file", arguments: "\"p\"",
            factories: "static Stream Open([Capture] string «path→name») => Stream.Null;"),
        "the capture 'path' is gone, and 'name' is new");

    [Fact]
    public void A_job_that_takes_an_input_is_no_job() =>
        Breaks(Release.OfTask("[Capture] int a«→, int b = 0»"), "it takes an input now", isRefused: false);

    [Theory]
    [InlineData("[Capture] int a«, [Capture] int b→», [Capture] int c", "", "1, 2, 3", "the capture 'b' was removed")]
    [InlineData("«→[Capture] int? b, »[Capture] int a", "", "1", "the capture 'a' has moved")]
    [InlineData("[Capture] «int→long» a", "", "1", "the capture 'a' has another type")]
    [InlineData("[Capture] T t", "public record T(«int A, int B→int B, int A»);", "new(1, 2)", "the member 'T.A' in 't' has moved")]
    [InlineData("[Capture] T t", "public class T { «→[Key(\"A\")]» public int A; }", "new()", "the capture 't' has another type")]
    [InlineData("[Capture] T t", "public record T(U A, «U→V» B); public record U(int X); public record V(int X);", "new(new(1), new(2))",
        "had one type and now have two")]
    public void What_has_no_names_survives_less_until_it_is_retired(string parameters, string types, string arguments, string message)
    {
        var (old, @new) = Release.OfTask(parameters, types, $"«{arguments}→»").Versions();
        var later = @new with { Contracts = Regex.Replace(old.Record(), ".*matched by name\n", "") };
        var (before, after) = (new Deployed(old), new Deployed(later));

        Assert.All([message, "0.1 or 0.2"], part => Assert.Contains(part, Assert.Single(after.Built.Messages), StringComparison.Ordinal));
        after.Refuse(before.Write(StoredForm.Unchecked));
        after.Rewrite(before.Write());
        var retired = later.Record(retiring: "Jobs.Send");
        Assert.Equal(["job Jobs.Send", "job Jobs.Send"], ContractsFileTests.Headers(retired));
        Assert.Empty((later with { Contracts = retired }).Build().Diagnostics);
    }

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

        var messages = Release.OfTask("[Capture] Guid a, [Capture] int renamed, [Capture] int c = 0").After(second).Build().Messages;

        Assert.Collection(messages.Order(),
            message => Assert.Contains("'a' was Int32", message, StringComparison.Ordinal),
            message => Assert.Contains("'b' is gone", message, StringComparison.Ordinal));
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
            Assert.Contains("does not fit this build", after.Refuse(before.Write()).Message, StringComparison.Ordinal);
    }
}
