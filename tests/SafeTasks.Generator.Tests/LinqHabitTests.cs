namespace SafeTasks.Generator.Tests;

/// <summary>What is right under LINQ and wrong on a dataset gets one diagnostic, which names the remedy.</summary>
public class LinqHabitTests
{
    [Theory]
    [InlineData("rows.Map(async (row, i) => { await Task.Yield(); return $\"{i}: {row}\"; })", "error SAFE105", "no index")]
    [InlineData("rows.ForEachAsync((row, i) => File.WriteAllTextAsync(\"page-\" + i, row))", "error SAFE105", "no index")]
    [InlineData("rows.Map(1, (row, one, i) => Task.FromResult(i.ToString()))", "error SAFE105", "no index")]
    [InlineData("rows.Map((row, i) => Task.FromResult(string.Format(\"{0}\", i)))", "warning SAFE105", "no index")]
    [InlineData("rows.Map((row, i) => Task.FromResult((row, i)))", "warning SAFE105", "no index")]
    [InlineData("rows.Map((row, i) => row + i)", "error SAFE105", "no index")]
    [InlineData("rows.FlatMap(async (row, i) => { await Task.Yield(); return new[] { i }; })", "error SAFE105", "no index")]
    [InlineData("rows.Map(Score)", "error SAFE105", "Make 'Score' static")]
    [InlineData("rows.Map(row => Score(row))", "error SAFE105", "Make 'Score' static")]
    [InlineData("rows.AggregateAsync(0, (total, row) => total + row.Length)", "error SAFE105", "merge")]
    [InlineData("rows.AggregateAsync(0, (total, row) => total + row.Length, total => 2 * total)", "error SAFE105", "merge")]
    [InlineData("rows.AggregateAsync((a, b) => a + b)", "error SAFE105", "ReduceAsync")]
    [InlineData("rows.FlatMap(row => row.Split(), (row, word) => (row, word))", "error SAFE105", "items.Select")]
    [InlineData("rows.Select(row => row.Length)", "error SAFE105", "'Map'")]
    [InlineData("rows.Where(string.IsNullOrEmpty).Count()", "error SAFE105", "'Filter'")]
    [InlineData("rows.GroupBy(row => row.Length)", "error SAFE105", "'ReduceByKey'")]
    [InlineData("rows.OrderBy(row => row)", "error SAFE105", "'CollectAsync'")]
    [InlineData("rows.Map(row => row.Split().Select(int.Parse)).CollectAsync()", "warning SAFE206", "lazy query")]
    [InlineData("rows.Map(row => from c in row select c).Filter(all => all.Any()).TakeAsync(1)", "warning SAFE206", "lazy query")]
    [InlineData("rows.Map(row => row == \"\" ? [] : row.Skip(1)).CollectAsync()", "warning SAFE206", "lazy query")]
    [InlineData("rows.Map(row => (row, row.Skip(1))).ReduceByKey((a, b) => a)", "warning SAFE206", "result.Item2")]
    [InlineData("rows.Map(Letters).CollectAsync()", "warning SAFE206", "ToList()")]
    [InlineData("rows.Map(new LettersClosure()).CollectAsync()", "warning SAFE206", "ToList()")]
    [InlineData("engine.RunAsync(() => Enumerable.Range(0, 3))", "warning SAFE206", "ToList()")]
    [InlineData("var kept = rows.Map(row => row.Skip(1)); kept.TakeAsync(1); kept.CollectAsync()", "warning SAFE206", "lazy query")]
    public void A_habit_is_explained(string call, string diagnostic, string remedy)
    {
        var found = Assert.Single(Build(call).Diagnostics, each => each.Descriptor.Category == "SafeTasks");

        Assert.Contains($": {diagnostic}: ", found.ToString());
        Assert.Contains(remedy, found.ToString());
    }

    [Fact]
    public void Code_that_comes_close_is_left_alone() => Build("""
        rows.Map(async (row, i) => { await Task.Delay(1, i); return $"{i}: {row}"; });
        rows.Map((row, _) => Task.FromResult(row));
        rows.Map((row, token) => Task.FromResult($"{token.IsCancellationRequested}"));
        rows.Map((string row, CancellationToken token) => Task.FromResult($"{token}"));
        rows.Map(row => row.Skip(1)).Map(rest => rest.Count()).CollectAsync();
        rows.Map(row => row.Skip(1)).CountAsync();
        rows.Map(row => row.Skip(1)).AggregateAsync(0, (total, rest) => total + rest.Count(), (a, b) => a + b);
        rows.FlatMap(row => row.Skip(1)).CollectAsync();
        rows.Map<IEnumerable<char>>(row => row.Skip(1).ToList()).CollectAsync();
        rows.Map(row => row.Eager()).CollectAsync();
        engine.RunAsync("a".Eager(), letters => letters.Count());
        var changed = rows.Map(row => row.Skip(1));
        changed = changed.Map<IEnumerable<char>>(rest => rest.ToList());
        changed.CollectAsync();
        rows.Zip(row => row)
        """).Verify();

    [Fact]
    public void The_static_constructor_of_a_generic_type_cannot_be_run_on_a_worker() => new TestProject("""
        class Job<T>
        {
            static Job() { }

            void Run(Dataset<int> rows) => rows.Map(x => x); // warning SAFE105
        }
        """).Build().Verify();

    private static BuildResult Build(string statement) => new TestProject($$"""
        public partial class Job
        {
            public void Run(SafeTaskEngine engine, Dataset<string> rows) { {{statement}}; }

            [DistributedTask] public static IEnumerable<char> Letters(string row) => row.Where(char.IsLetter);

            private int Score(string row) => row.Length;
        }

        namespace System.Linq
        {
            public static class Own
            {
                public static IEnumerable<char> Eager(this string text) => text.ToCharArray();

                public static void Zip(this Dataset<string> rows, Func<string, string> pair) { }
            }
        }
        """).Build();
}
