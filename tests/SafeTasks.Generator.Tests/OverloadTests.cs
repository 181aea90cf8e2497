using Microsoft.CodeAnalysis.CSharp;

namespace SafeTasks.Generator.Tests;

public sealed class OverloadTests
{
    [Theory]
    [InlineData(LanguageVersion.CSharp12)]
    [InlineData(LanguageVersion.Preview)]
    public async Task A_bare_default_or_null_after_a_task_is_no_lambda(LanguageVersion version)
    {
        var program = new TestProject("""
            public static partial class Test
            {
                public static async Task<int[]> Run()
                {
                    await using var engine = new LocalEngine();
                    await engine.RunAsync(new PingClosure(), default);
                    await engine.RunAsync(new PingClosure(), null);
                    await engine.RunAsync(new PingClosure(), null, default);
                    await engine.RunAsync(new PingClosure(), default, CancellationToken.None);

                    var rows = engine.Parallelize([3, 4]);
                    await rows.ForEachAsync(new DropClosure(), default);
                    await rows.ForEachPartitionAsync(new DropAllClosure(), default);
                    await rows.ForEachAsync(1, (row, step) => Drop(row + step), default);

                    await using var worker = new SafeTaskWorker(SafeTasks.Generated.AppTasks.Catalog, null, default);
                    await worker.RunAsync(SafeTaskSerializer.Serialize(new PingClosure(), default), default);
                    await worker.RunAsync(SafeTaskSerializer.Serialize(new PingClosure(), null), 1, default);
                    return
                    [
                        await engine.RunAsync(new OneClosure(), default),
                        await engine.RunAsync(new OneClosure(), null),
                        await engine.RunAsync(new OneClosure(), null, default),
                        await engine.RunAsync(() => 2, default),
                        await engine.RunAsync(3, three => three, default),
                        await rows.ReduceAsync(new AddClosure(), default),
                        await rows.ReduceAsync((int a, int b) => a * b, default),
                        await rows.ReduceAsync(10, (a, b, ten) => a + b + ten, default),
                        await rows.AggregateAsync(0, new AddClosure(), new AddClosure(), default),
                    ];
                }

                [DistributedTask] public static void Ping() { }
                [DistributedTask] public static int One() => 1;
                [DistributedTask] public static void Drop(int row) { }
                [DistributedTask] public static void DropAll([Partition] IEnumerable<int> rows) { }
                [DistributedTask] public static int Add(int a, int b) => a + b;
            }
            """) { ParseOptions = new(version) };

        var results = await program.Build().Verify().RunAsync<int[]>();

        Assert.Equal([1, 1, 1, 2, 3, 7, 12, 17, 7], results);
    }
}
