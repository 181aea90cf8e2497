using System.Collections.Concurrent;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.DependencyInjection;
using SafeTasks.Behaviour;
using static SafeTasks.Isolation.Tests.Sights;

namespace SafeTasks.Isolation.Tests;

public sealed class WhatAWorkerSeesTests
{
    [Fact]
    public async Task Tasks_and_merges_have_fresh_statics_and_other_hash_codes()
    {
        await using var engine = new IsolatedEngine();
        var rows = engine.Parallelize([1, 2, 3], partitions: 3);
        Rate = 100;

        Assert.Equal(6, await rows.ReduceAsync(new AddWithRateClosure()));
        Assert.Equal([(0, 6)], await rows.Map(x => (0, x)).ReduceByKey(new AddWithRateClosure()).CollectAsync());
        Assert.NotEqual(Hashes(), await engine.RunAsync(new HashesClosure()));
    }

    [Fact]
    public async Task A_worker_has_the_apps_shared_frameworks_and_native_libraries_and_the_variables_asked_for()
    {
        await using var engine = new IsolatedEngine(new() { EnvironmentVariables = { ["SHOP"] = "north" } });

        Assert.Equal(("Not Found", 42L), await engine.RunAsync(new UseLibrariesClosure()));
        Assert.Equal("north", await engine.RunAsync(new VariableClosure("SHOP")));
        Assert.Null(await engine.RunAsync(new VariableClosure("DOTNET_STARTUP_HOOKS")));
    }

    [Fact]
    public async Task A_worker_finds_the_tasks_that_a_package_supplies_for_the_apps_types()
    {
        using var folder = new TempFolder();
        await using var engine = new IsolatedEngine();

        await engine.ReadCsv<Stock>(folder.Write("in.csv", "Item,Count\nnut,3\n")).WriteCsvAsync(folder["out"]);

        Assert.Equal([new Stock("nut", 3)], await engine.ReadCsv<Stock>(folder["out"]).CollectAsync());
    }

    [Fact]
    public async Task A_worker_can_be_in_another_time_zone()
    {
        var options = new IsolatedEngineOptions();
        var zone = TimeZoneInfo.FindSystemTimeZoneById("Tokyo Standard Time");
        if (OperatingSystem.IsWindows())
        {
            Assert.Throws<PlatformNotSupportedException>(() => options.TimeZone = zone);
            return;
        }

        Assert.Throws<ArgumentException>(() => options.TimeZone = TimeZoneInfo.CreateCustomTimeZone("Mars", TimeSpan.Zero, "", ""));
        options.TimeZone = zone;
        await using var engine = new IsolatedEngine(options);

        Assert.Equal(TimeSpan.FromHours(9), await engine.RunAsync(new OffsetClosure()));
    }

    [Fact]
    public async Task The_serializers_limits_and_large_closures_reach_the_worker()
    {
        await using var engine = new IsolatedEngine(new() { Serializer = new() { MaxDepth = 5 } });
        var lookUp = new Basics.LookUpClosure([.. Enumerable.Range(1, 500_000)]);

        Assert.Equal([1, 500_000], await engine.Parallelize([0, 499_999], 1).Map(lookUp).CollectAsync());
        Assert.NotNull(await engine.RunAsync(new ChainClosure(2)));
        await Assert.ThrowsAsync<SafeTaskSerializationException>(() => engine.RunAsync(new ChainClosure(20)));
    }

    [Fact]
    public async Task Half_a_surrogate_pair_in_a_failure_arrives_unchanged()
    {
        await using var engine = new IsolatedEngine(new() { MaxAttempts = 1 });

        var error = await Assert.ThrowsAsync<SafeTaskFailedException>(() => engine.RunAsync(new ThrowClosure('\ud83d')));

        Assert.Equal("\ud83d", error.ExceptionMessage);
    }

    [Fact]
    public async Task Services_come_from_any_static_method_and_are_disposed_with_the_engine()
    {
        ConcurrentQueue<string> printed = [];
        await using (var engine = new IsolatedEngine(new() { ConfigureServices = Add<Noisy>, Output = printed.Enqueue }))
            await engine.RunAsync(new UseNoisyClosure());

        Assert.Equal(["disposed"], printed);

        static void Add<T>(IServiceCollection services)
            where T : class => services.AddSingleton<T>();
    }

    [Fact]
    public void Services_that_a_worker_could_not_call_by_name_are_refused()
    {
        Action<IServiceCollection>[] unnamed =
        [
            _ => { },
            static _ => { },
            new List<IServiceCollection>().Add,
            (Action<IServiceCollection>)WorkersProbe.AddServices + WorkersProbe.AddServices,
        ];

        Assert.All(unnamed, configure => Assert.Contains(
            "must name one static method",
            Assert.Throws<ArgumentException>(() => new IsolatedEngineOptions { ConfigureServices = configure }).Message));
    }

    [Fact]
    public async Task Services_that_throw_or_are_missing_are_named()
    {
        await using var broken = new IsolatedEngine(new() { ConfigureServices = Refuse });
        await using var bare = new IsolatedEngine(new() { MaxAttempts = 1 });

        var thrown = await Assert.ThrowsAsync<SafeTaskFailedException>(() => broken.RunAsync(new HashesClosure()));
        var missing = await Assert.ThrowsAsync<SafeTaskFailedException>(() => bare.RunAsync(new UseNoisyClosure()));

        Assert.Matches("after 1 attempt.*IOException: No settings.*ConfigureServices", thrown.Message);
        Assert.Matches("Noisy.*ConfigureServices", missing.Message);

        static void Refuse(IServiceCollection services) => throw new IOException("No settings.");
    }
}

public sealed record Link(int Number, Link Next);

public sealed record Stock(string Item, int Count);

public sealed class Noisy : IDisposable
{
    public void Dispose() => Console.WriteLine("disposed");
}

#pragma warning disable SAFE106, SAFE107 // These tasks are there to show what differs on a worker.
public static partial class Sights
{
    [WorkerLocal] internal static int Rate;

    [DistributedTask] public static int AddWithRate(int a, int b) => a + b + Rate;
    [DistributedTask] public static (int, int) Hashes() => ("a".GetHashCode(), "b".GetHashCode());
    [DistributedTask] public static string Variable([Capture] string name) => Environment.GetEnvironmentVariable(name);
    [DistributedTask] public static TimeSpan Offset() => TimeZoneInfo.Local.BaseUtcOffset;
    [DistributedTask] public static Link Chain([Capture] int length) => length == 0 ? null : new(length, Chain(length - 1));
    [DistributedTask] public static void Throw([Capture] char text) => throw new FormatException($"{text}");

#nullable enable
    [DistributedTask] public static string UseNoisy([Resource] Noisy noisy) => noisy.GetType().Name;
#nullable restore

    [DistributedTask]
    public static (string, long) UseLibraries([Resource(nameof(Open))] SqliteConnection db)
    {
        using var product = new SqliteCommand("SELECT 6 * 7", db);
        return (ReasonPhrases.GetReasonPhrase(404), (long)product.ExecuteScalar());
    }

    private static SqliteConnection Open()
    {
        var db = new SqliteConnection("Data Source=:memory:");
        db.Open();
        return db;
    }
}
