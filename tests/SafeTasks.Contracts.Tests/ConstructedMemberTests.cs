namespace SafeTasks.Contracts.Tests;

/// <summary>New members that a constructor fills.</summary>
public class ConstructedMemberTests
{
    [Theory]
    [InlineData("public abstract record B«→(int Level = 1)»; public record T(int A) : B«→(5)»;")]
    [InlineData("public abstract record B«→(string? Kind)»; public record T(int A) : B«→(\"order\")»;")]
    [InlineData("public abstract record B«→(int Level = 1)»; public record T(int A«→, int Level = 5») : B«→(Level)»;")]
    [InlineData("public abstract record B«→(int Level = 1)»; public record T(int A) : B«→()»;")]
    [InlineData("public record B<V>«→(List<V> L)»; public record M<V>() : B<V>«→(new List<V>(1))»; public record T(int A) : M<int>;")]
    [InlineData("public class B«→(long n)» { «→public long N => n;» } public class T : B { "
        + "public int A; public T(int a) «→: base(7)» => A = a; }")]
    [InlineData("public class T { public int A; «→public int R;» public T(int a«→, int r = 3») { A = a; «→R = r;» } }")]
    [InlineData("public class T { public T(int a«→, string? n = \"x\"») { «→N = n;» } "
        + "«→public string? N { get; private set; } public void Grow() => N += \"y\";» }")]
    [InlineData("public class B { «→public int N; protected B(int n) => N = n;» } public class T(int a) : B«→(7)» { public int A = a; }")]
    public void It_gets_what_is_passed_for_its_parameter(string types) => Grows(types, "new(1)");

    [Theory]
    [InlineData("public class T { public T() : this(0«→, 3») { } T(int a«→, int r») { A = a; «→R = r;» } public int A; «→public int R;» }")]
    [InlineData("public class T { public T() { «→R = 3;» } «→public int R { get; private set; } public void Use() => R--;» }")]
    [InlineData("public class T { public T() { «→L = Make(); L.Add(2);» } «→public List<int> L { get; } List<int> Make() => [1];» }")]
    public void It_is_taken_from_a_new_object(string types) => Grows(types, "new()");

    [Theory]
    [InlineData("public class T { public T() { «→N = new(this);» } «→public Kid N;» } public class Kid(T t) { public T Parent = t; }")]
    [InlineData("public class T { public T() { «→N = []; N.Add(this);» } «→public List<T> N;» }")]
    [InlineData("public class T { public T() { «→N = L.AsReadOnly();» } public List<int> L = []; «→public IReadOnlyList<int> N;» }")]
    [InlineData("public class T { public T() : this(\"\") { } "
        + "public T(string a) { A = a; «→N = a.Length;» } public string A; «→public int N;» }")]
    [InlineData("public class T { public T(int a = 1«→, int n = 2») { «→N = a * n;» } «→public int N;» }")]
    [InlineData("public record B(bool Ok«→, int N»); public record T() : B(int.TryParse(\"1\", out var n)«→, n»);")]
    public void It_is_refused_if_it_is_made_from_other_state(string types)
    {
        var (old, @new) = Release.OfTask("[Capture] T t", types, "new()").Versions();

        Assert.Contains(@new.After(old).Build().Diagnostics, diagnostic => diagnostic.Id == "SAFE401");
        Assert.Contains("'T.N' is new", new Deployed(@new).Refuse(new Deployed(old).Write()).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("")]
    [InlineData(" = 0")]
    public void A_hash_code_is_computed(string initializer) => Grows($$"""
        public sealed class T
        {
            public readonly string A;
            «→readonly int _hash{{initializer}};»
            public T(string a) { A = a; «→_hash = a.GetHashCode();» }
            public override int GetHashCode() => «A.GetHashCode()→_hash»;
        }
        """, "new(\"a\")");

    private static void Grows(string types, string value) => CompatibleChangeTests.Grows(Release.OfTask("[Capture] T t", types, value));
}
