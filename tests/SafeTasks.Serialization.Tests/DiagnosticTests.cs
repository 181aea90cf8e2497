namespace SafeTasks.Serialization.Tests;

/// <summary>The errors. That ordinary types get none is shown by every program of <see cref="RoundTripTests"/>.</summary>
public sealed class DiagnosticTests
{
    private static readonly BuildResult Types = new TestProject(SampleProgram.Text("RefusedTypes")).Build();
    private static readonly BuildResult Rows = new TestProject(SampleProgram.Text("Rows")).Build();

    [Fact]
    public void Each_type_that_cannot_arrive_whole_gets_one_error() => Types.Verify();

    [Fact]
    public void Rows_and_keys_are_checked_where_they_cross_also_through_helpers() => Rows.Verify();

    [Theory]
    [InlineData("settings.Stores[].Client (HttpClient) is a connection", "[Resource]", "mark Storage.Client [property: IgnoreMember]")]
    [InlineData("log (ILogger) is a logger", "[Resource]")]
    [InlineData("service.log (ILogger<Service>) is a logger")]
    [InlineData("notifier.Changed (Action", "mark Notifier.Changed [field: IgnoreMember]")]
    [InlineData("bag (Dictionary<string, object>) may hold anything", "Declare the real type")]
    [InlineData("table (DataTable) holds cells of any type", "list of records", "formatter")]
    [InlineData("byType.Keys[] (Type)")]
    [InlineData("r (Random)", "[assembly: MessagePackFormatterFor]")]
    [InlineData("message(BadCase).Body (Stream)")]
    [InlineData("state.Cache (List<int>) is left behind", "Give it an initializer, or make it nullable")]
    [InlineData("s.When (DateTime) is left behind, and Ticks", "Remove [IgnoreMember]")]
    [InlineData("n._parts[] (Part) keeps state in Part", "Make NotPartial partial")]
    [InlineData("shapes[] (IOpen) is an interface", "sees no type that may be behind it", "[Resource]")]
    [InlineData("'Declared' cannot ship: Declared.Callback (Action", "mark Declared.Callback [IgnoreMember]")]
    [InlineData("'Numbers' cannot ship: Numbers (IOrderedEnumerable<int>) is a lazy query", "ToList()")]
    [InlineData("The rows of FetchLists -> Fetch -> CollectAsync cannot ship: row[].Body (Stream)")]
    [InlineData("key.Tags (List<string>) is compared by reference", "Total -> ReduceByKey", "override Equals and GetHashCode")]
    public void A_message_gives_the_path_and_the_remedy(string path, params string[] remedies)
    {
        var message = Assert.Single(Types.Messages.Concat(Rows.Messages), text => text.Contains(path, StringComparison.Ordinal));

        Assert.All(remedies, remedy => Assert.Contains(remedy, message));
    }

    [Fact]
    public async Task A_suppressed_error_becomes_a_refusal()
    {
        var closure = await new TestProject("""
            #pragma warning disable SAFE201
            public sealed record Upload(Stream Body);
            public static partial class Test
            {
                [DistributedTask] static partial void Send([Capture] Upload upload) { }
                public static ITaskClosure Run() => new SendClosure(new(Stream.Null));
            }
            """).Build().Verify().RunAsync<ITaskClosure>();

        Assert.Contains("upload.Body (Stream)", Wire.Refusal(closure).Reason);
    }

    [Fact]
    public async Task Rows_that_the_compiler_cannot_follow_are_refused_before_any_work()
    {
        var (error, rowsRun) = await new TestProject("""
            public interface IFetcher { Task Fetch<T>(Dataset<T> rows); }
            public sealed class Fetcher : IFetcher { public Task Fetch<T>(Dataset<T> rows) => rows.CollectAsync(); }
            public static partial class Test
            {
                [WorkerLocal] static int s_rowsRun;

                [DistributedTask] private static partial Stream Open(int id) { s_rowsRun++; return Stream.Null; }

                public static async Task<(Exception?, int)> Run()
                {
                    await using var engine = new LocalEngine();
                    try { await ((IFetcher)new Fetcher()).Fetch(engine.Parallelize([1]).Map(new OpenClosure())); }
                    catch (Exception error) { return (error, s_rowsRun); }
                    return (null, s_rowsRun);
                }
            }
            """).Build().Verify().RunAsync<(Exception?, int)>();

        Assert.Contains("row (Stream)", Assert.IsType<SafeTaskSerializationException>(error).Message);
        Assert.Equal(0, rowsRun);
    }
}
