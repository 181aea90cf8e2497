using System.Collections.Concurrent;
using System.Collections.Frozen;
using System.Collections.Immutable;
using MessagePack;
using Microsoft.Extensions.Logging;
using static SafeTasks.Serialization.Tests.Tasks;

namespace SafeTasks.Serialization.Tests;

public sealed class LimitTests
{
    private const int MiB = 1 << 20;

    [Fact]
    public void Writing_and_reading_stop_at_the_same_depth_and_name_the_capture()
    {
        // The captures are the first level.
        var (deepest, tooDeep) = (new WalkClosure(Node.Chain(49_999)), new WalkClosure(Node.Chain(50_000)));
        var tooDeepBytes = SafeTaskSerializer.Serialize(tooDeep, new() { MaxDepth = 50_001 });

        Assert.Equal(49_999, LengthOf(Wire.Trip(deepest).Start));
        Assert.All([Wire.Refusal(tooDeep), Wire.Refusal<WalkClosure>(tooDeepBytes)], refusal =>
        {
            Assert.Contains("limit of 50000 levels", refusal.Reason);
            Assert.StartsWith("Start.Next.", refusal.Path);
            Assert.InRange(refusal.ToString().Length, 100, 5_000);
        });
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_chain_of_ten_thousand_ships_from_a_small_stack(bool isLinkedBack)
    {
        var closure = new WalkClosure(Chain(10_000, isLinkedBack));

        Assert.Equal(10_000, OnStackOf(MiB / 4, () => LengthOf(Wire.Trip(closure).Start)));
        Assert.Single(OnStackOf(MiB / 4, () => SafeTaskSerializer.Describe(closure)).Members);
        Assert.StartsWith("Start.", Wire.Refusal(closure, new() { MaxDepth = 5_000 }).Path);
    }

    [Fact]
    public void No_setting_lets_the_stack_overflow()
    {
        var options = new SafeTaskSerializerOptions { MaxDepth = int.MaxValue };
        var deepNodes = Wire.Forge(new WalkClosure(null), (ref writer) => Repeat(ref writer, [0x93, 0xC0, 0xC0], 6_000_000));

        Assert.Contains("stack", OnStackOf(MiB, () => Wire.Refusal<WalkClosure>(deepNodes, options)).Reason);
    }

    [Fact]
    public void The_depth_limit_also_guards_a_users_formatter()
    {
        var bytes = Wire.Forge(new NestClosure(new(0)), (ref writer) => Repeat(ref writer, [0x91], 1_000_000));

        Assert.Equal(10_000, OnStackOf(MiB / 4, () => Wire.Trip(new NestClosure(new(10_000)))).Nesting.Depth);
        Assert.Contains("limit of 500 levels", Wire.Refusal(new NestClosure(new(600)), new() { MaxDepth = 500 }).Reason);
        Assert.Contains("limit of 50000 levels", Wire.Refusal<NestClosure>(bytes).Reason);
    }

    [Fact]
    public void Finding_the_end_of_the_captures_does_not_recurse()
    {
        var bytes = Wire.Forge(new NestClosure(new(0)), (ref writer) => Repeat(ref writer, [0x91], 1_000_000));

        var refusal = OnStackOf(MiB, () => Wire.Refusal<WalkClosure>(bytes));

        Assert.Contains("another task, 'nest'", refusal.Reason);
    }

    [Fact]
    public void A_large_closure_is_logged_with_its_largest_capture()
    {
        var log = new Log();
        var options = new SafeTaskSerializerOptions { Logger = log };
        var largerBroadcast = new Settings(1, Broadcast.Of(new byte[3 * MiB]));

        SafeTaskSerializer.Serialize(new LoadClosure(Nesting.Secret, new byte[MiB - 1500], largerBroadcast), options);
        Assert.Empty(log);

        SafeTaskSerializer.Serialize(new LoadClosure(Nesting.Secret, new byte[MiB], largerBroadcast), options);
        Assert.Matches(@"^Warning: The stored closure of task load .* largest capture is Payload, .* capture its key", Assert.Single(log));
        Assert.DoesNotContain(Nesting.Secret, log[0]);
    }

    [Fact]
    public void A_closure_past_64_MiB_is_refused_unless_the_bulk_is_a_broadcast()
    {
        var bulk = new byte[64 * MiB];

        var refusal = Wire.Refusal(new LoadClosure("", bulk));

        Assert.Equal("Payload", refusal.Path);
        Assert.Contains("67,108,864 bytes. Keep large data in a store of its own", refusal.Reason);
        Assert.True(SafeTaskSerializer.Describe(new LoadClosure("", [], new(1, Broadcast.Of(bulk)))).Bytes > bulk.Length);
    }

    [Fact]
    public async Task Only_an_engine_advises_a_broadcast()
    {
        var options = new SafeTaskSerializerOptions { MaxClosureBytes = 1_000 };
        var closure = new LoadClosure("", new byte[2_000]);
        await using var engine = new LocalEngine(new() { Serializer = options });

        var sent = await Assert.ThrowsAsync<SafeTaskSerializationException>(() => engine.RunAsync(closure));

        Assert.Contains("Broadcast.Of", sent.Reason);
        Assert.DoesNotContain("Broadcast", Wire.Refusal(closure, options).Reason);
    }

    [Fact]
    public void The_size_limits_are_exact_and_configurable()
    {
        var closure = new LoadClosure(new string('é', 3_000), new byte[5_000]);
        var size = SafeTaskSerializer.Serialize(closure).Length;
        var broadcast = new LoadClosure("", [], new(1, Broadcast.Of(new byte[5_000])));

        Assert.Equal(size, SafeTaskSerializer.Serialize(closure, new() { MaxClosureBytes = size }).Length);
        Assert.Contains("MaxClosureBytes", Wire.Refusal(closure, new() { MaxClosureBytes = size - 1 }).Reason);
        Assert.Equal("Settings.Table", Wire.Refusal(broadcast, new() { MaxBroadcastBytes = 5_000 }).Path);
        Assert.Throws<ArgumentOutOfRangeException>(() => new SafeTaskSerializerOptions { MaxDepth = 0 });
    }

    [Fact]
    public void A_small_value_with_vast_bytes_stops_at_the_size_limit()
    {
        var text = new string('x', 10_000);
        var graph = new Node { Children = [.. Enumerable.Range(0, 100_000).Select(_ => new Node { Text = text })] };

        var refusal = Wire.Refusal(new WalkClosure(graph), new() { MaxClosureBytes = MiB });

        Assert.StartsWith("Task 'walk', at Start: the closure passes the limit of 1,048,576 bytes", refusal.Message);
    }

    [Fact]
    public void Keys_with_one_hash_code_are_refused_on_both_sides()
    {
        var generous = new SafeTaskSerializerOptions { MaxHashCollisions = int.MaxValue };
        var strict = new SafeTaskSerializerOptions { MaxHashCollisions = 1_000 };
        var keys = Colliding(1_000).ToList();
        IReadOnlySet<long>[] sets = [keys.ToHashSet(), keys.ToImmutableHashSet(), keys.ToFrozenSet()];
        var map = keys.ToDictionary(key => key, _ => (byte)0);
        ITaskClosure[] maps = [new KeysClosure(map), new KeysClosure(new ConcurrentDictionary<long, byte>(map))];

        Assert.All(maps.Concat(sets.Select(set => new IdsClosure(set))), closure =>
        {
            var bytes = SafeTaskSerializer.Serialize(closure, generous);
            var catalog = new TaskCatalog([closure.Definition]);
            Assert.Contains("share a hash code", Wire.Refusal(closure, strict).Reason);
            Assert.Throws<SafeTaskSerializationException>(() => SafeTaskSerializer.Deserialize(bytes, catalog, strict));
            Faithful.Equal(closure, SafeTaskSerializer.Deserialize(bytes, catalog));
        });
    }

    [Fact]
    public void A_forged_set_of_colliding_keys_is_refused_by_default()
    {
        var bytes = Wire.Forge(new IdsClosure(new HashSet<long>()), (ref writer) =>
        {
            writer.WriteArrayHeader(200_000);
            foreach (var key in Colliding(200_000))
                writer.Write(key);
        });

        Assert.Contains("share a hash code", Wire.Refusal<IdsClosure>(bytes).Reason);
    }

    [Fact]
    public void Keys_that_only_share_a_bucket_get_another_table_size()
    {
        const int Count = 20_000;
        var buckets = new HashSet<long>().EnsureCapacity(Count);
        var sent = new HashSet<long>(3 * Count);
        sent.UnionWith(Enumerable.Range(0, Count).Select(i => (long)i * buckets));

        var arrived = (HashSet<long>)Wire.Trip(new IdsClosure(sent)).Ids;

        Assert.Equal(sent.ToList(), arrived.ToList());
        Assert.NotEqual(buckets, arrived.Capacity);
    }

    [Fact]
    public void Describe_sums_the_items_of_a_collection_member_by_member()
    {
        var nodes = new Dictionary<string, Node> { ["a"] = new() { Text = Nesting.Secret }, ["b"] = new() { Next = new() } };
        var withBroadcast = new LoadClosure("", [], new(1, Broadcast.Of(new byte[2_000])));

        var whole = SafeTaskSerializer.Describe(new LookupClosure(nodes));

        Assert.Equal(SafeTaskSerializer.Serialize(new LookupClosure(nodes)).Length, whole.Bytes);
        Assert.Equal(
            [$"lookup: {whole.Bytes} bytes", "  Nodes: 23 bytes", "    Text: 9 bytes", "    Children: 2 bytes", "    Next: 5 bytes"],
            whole.ToString().Split(Environment.NewLine));
        Assert.Contains("Table: 2,004 bytes (broadcast)", SafeTaskSerializer.Describe(withBroadcast).ToString());
    }

    // A long's hash code is its halves combined by exclusive or.
    private static IEnumerable<long> Colliding(int count) => Enumerable.Range(0, count).Select(i => ((long)i << 32) | (uint)i);

    private static Node Chain(int length, bool isLinkedBack)
    {
        var first = Node.Chain(length);
        for (var node = first; isLinkedBack && node.Next is { } next; node = next)
            next.Children = [node];
        return first;
    }

    private static int LengthOf(Node? node)
    {
        var length = 0;
        for (; node is not null; node = node.Next)
            length++;
        return length;
    }

    private static void Repeat(ref MessagePackWriter writer, byte[] opening, int levels)
    {
        for (var level = 0; level < levels; level++)
            writer.WriteRaw(opening);
        writer.WriteNil();
    }

    private static T OnStackOf<T>(int bytes, Func<T> work)
    {
        var task = new Task<T>(work);
        var thread = new Thread(() => task.RunSynchronously(TaskScheduler.Default), bytes);
        thread.Start();
        thread.Join();
        return task.GetAwaiter().GetResult();
    }

    private sealed class Log : List<string>, ILogger
    {
        public IDisposable? BeginScope<TState>(TState state) => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        void ILogger.Log<TState>(LogLevel level, EventId id, TState state, Exception? error, Func<TState, Exception?, string> format) =>
            Add($"{level}: {format(state, error)}");
    }
}
