using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Flow.Changes;

namespace SafeTasks.Analyzers.Tests.Flow;

public class ChangeTests
{
    [Theory]
    [InlineData("int f; void M(int x) => f = x;", "Store")]
    [InlineData("bool f; void M() => f = true;", "Mark")]
    [InlineData("int f; void M() { if (f == 0) f++; }", "Update")]
    [InlineData("int f; void M() { if (f != 0) f = f + 1; }", "Store")]
    [InlineData("List<int> f = []; void M(int x) { if (!f.Contains(x)) f.Add(x); }", "Add")]
    [InlineData("Queue<int> f = []; int M() => f.TryDequeue(out var x) ? x : new();", "Remove")]
    [InlineData("string? f; string M(int x) => f ??= $\"{x}\";", "Doubtful")]
    [InlineData("int[]? f; void M() => f ??= [1];", "Once")]
    [InlineData("int[] f = []; int M(int x) => f[x] != 0 ? f[x] : f[x] = x * x;", "Memo")]
    [InlineData("int[]? f; int[] M() { if (f is { } known) return known; return f = [1]; }", "Lazy")]
    [InlineData("Queue<int[]> f = []; int[] M() => f.TryDequeue(out var x) ? x : new int[8];", "Pool")]
    public void A_write_is_classified_by_the_code_around_it(string members, string change)
    {
        var code = new Snippet(members);

        var write = Assert.Single(code.Facts.Summaries.Of(code["M"], default).Effects, effect => effect.Kind == EffectKind.Write);

        Assert.Equal(change, write.Change.ToString());
    }

    [Theory]
    [InlineData("Use(u.Host);", "u.Host")]
    [InlineData("var y = x + 1; Use(y); y = u.Port;", "x")]
    [InlineData("int.TryParse(u.Query, out var y); Use(y + f);", "this.f u.Query")]
    [InlineData("Use(new[] { 1 }.Sum(item => item * x));", "x")]
    [InlineData("Use(make());", "")]
    public void A_value_is_traced_to_the_inputs_that_it_is_computed_from(string statements, string inputs)
    {
        var code = new Snippet($"int f; static void Use(object o) {{ }} void M(int x, Uri u, Func<int> make) {{ {statements} }}");

        Assert.Equal(inputs, string.Join(' ', new MethodBody(code.Bodies).InputsOf(code.CallTo("Use")).Order(StringComparer.Ordinal)));
    }

    [Theory]
    [InlineData("if (s == null) Use();", true)]
    [InlineData("if (s != null) Use();", false)]
    [InlineData("if (s is not null) return; Use();", true)]
    [InlineData("if (s is null) return; Use();", false)]
    [InlineData("if (!(s is null)) { } else Use();", true)]
    [InlineData("if (s == null) { } Use();", false)]
    public void A_guard_covers_the_code_that_runs_when_nothing_was_found(string statements, bool isCovered)
    {
        var code = new Snippet($"static void Use() {{ }} void M(string? s) {{ {statements} }}");

        var guards = code.Bodies[0].Evaluated().SelectMany(Guard.MadeBy);

        Assert.Equal(isCovered, guards.Any(guard => guard.Tests.Count > 0 && guard.Covers(code.CallTo("Use").Syntax)));
    }
}
