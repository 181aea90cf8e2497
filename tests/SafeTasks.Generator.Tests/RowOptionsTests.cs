namespace SafeTasks.Generator.Tests;

public class RowOptionsTests
{
    [Theory]
    [InlineData("Concurrency = 2", "int Run(int x) => x;")]
    [InlineData("Concurrency = 2", "IEnumerable<int> Run(int x) => [x];")]
    [InlineData("Concurrency = 0", "Task Run(int x) => Task.Delay(x);")]
    [InlineData("Concurrency = 10_001", "Task Run(int x) => Task.Delay(x);")]
    [InlineData("RowAttempts = 0", "int Run(int x) => x;")]
    [InlineData("RowAttempts = 101", "int Run(int x) => x;")]
    [InlineData("RowAttempts = 2", "int Run() => 1;")]
    [InlineData("RowAttempts = 2", "int Run(int a, int b) => a + b;")]
    [InlineData("RowAttempts = 2", "long Run(long total, int row) => total + row;")]
    [InlineData("Concurrency = 2", "Task Run([Partition] IEnumerable<int> rows) => Task.CompletedTask;")]
    public void Options_that_could_have_no_effect_are_refused(string options, string task) =>
        Projects.Job($"[DistributedTask({options})] public static {task} // error SAFE012\nstatic object Use() => new RunClosure();")
            .Build().Verify();

    [Theory]
    [InlineData("Concurrency = 10_000, RowAttempts = 100", "Task Run(int x) => Task.Delay(x);")]
    [InlineData("\"id\", Concurrency = 2", "ValueTask<bool> Run(int x) => new(x > 0);")]
    [InlineData("Concurrency = 2", "IAsyncEnumerable<int> Run(int x) => AsyncEnumerable.Repeat(x, x);")]
    [InlineData("RowAttempts = 2", "void Run(int x) { }")]
    [InlineData("Concurrency = 1, RowAttempts = 1", "int Run(int a, int b) => a + b;")]
    public void A_task_that_takes_one_row_may_have_them(string options, string task) =>
        Projects.Job($"[DistributedTask({options})] public static {task}").BuildClean();

    [Fact]
    public void A_lambda_has_them_under_the_same_rules() => Projects.Job("""
        static int s_total;

        public static void Use(Dataset<int> rows, int outer)
        {
            rows.Map([DistributedTask] (x) => x);
            rows.Map(([DistributedTask(RowAttempts = 2)] static (x) => x));
            rows.Map(outer, [DistributedTask(Concurrency = 2)] (x, wait, token) => Task.FromResult(x + wait));
            rows.ForEachAsync([DistributedTask(Concurrency = 2)] async (x) => await Task.Delay(x));
            rows.Map([DistributedTask(Concurrency = 2)] (x) => x); // error SAFE012
            rows.ReduceAsync([DistributedTask(RowAttempts = 2)] (a, b) => a + b); // error SAFE012
            rows.Map([DistributedTask("id")] (x) => x); // error SAFE001
            rows.Map([DistributedTask(RowAttempts = 2)] (x) => x + outer); // error SAFE105
            rows.Map([DistributedTask(RowAttempts = 2)] (x) => s_total += x); // error SAFE103
            new[] { 1 }.Select([DistributedTask(RowAttempts = 2)] (x) => x); // error SAFE001
        }
        """).Build().Verify();

    [Fact]
    public void A_lambda_whose_options_differ_is_another_task()
    {
        var (first, second) = (CodeWith(2), CodeWith(3));

        Assert.Contains("public override int Concurrency => 2;", first);
        Assert.Contains("public override int RowAttempts => 4;", first);
        Assert.NotEqual(first.Split("id: ")[1].Split('\n')[0], second.Split("id: ")[1].Split('\n')[0]);

        static string CodeWith(int slots) => string.Concat(Projects.Job($$"""
            private const int Slots = {{slots}};

            public static object Use(Dataset<int> rows)
            {
                const int tries = 4;
                return rows.Map([DistributedTask(Concurrency = Slots, RowAttempts = tries)] (x) => Task.FromResult(x));
            }
            """).BuildClean().Driver.GetRunResult().GeneratedTrees);
    }
}
