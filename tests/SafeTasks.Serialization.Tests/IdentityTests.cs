using System.Collections.Frozen;
using System.Collections.Immutable;
using static SafeTasks.Serialization.Tests.Linked;

namespace SafeTasks.Serialization.Tests;

/// <summary>The limits and refusals of shared objects. That they arrive as one is shown by the program Graphs and the property tests.</summary>
public sealed class IdentityTests
{
    [Fact]
    public void A_wide_entity_graph_ships_though_it_is_too_deep_to_follow()
    {
        var products = Enumerable.Range(0, 2000).Select(id => new Entity(id)).ToList();
        var orders = Enumerable.Range(0, 3000).Select(id => new Entity(-1 - id)).ToList();
        var random = new Random(1);
        foreach (var order in orders)
        {
            foreach (var product in random.GetItems([.. products], 3))
            {
                order.Related.Add(product);
                product.Related.Add(order);
            }
        }

        var arrived = Wire.Trip(new LoadClosure(orders)).Entities;

        Assert.Equal(orders.Select(Describe), arrived.Select(Describe));
        Assert.All(arrived, order => Assert.All(order.Related, product => Assert.Contains(product.Related, back => ReferenceEquals(back, order))));
        Assert.All(arrived, order => Assert.Contains(new Entity(order.Id), order.Related.First().Related));

        static string Describe(Entity entity) => $"{entity.Id}: {string.Join(",", entity.Related.Select(other => other.Id))}";
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_long_chain_meets_one_limit_whether_or_not_it_links_back(bool linksBack)
    {
        var chain = Enumerable.Range(0, 10_000).Select(id => new Entity(id)).ToList();
        foreach (var (entity, next) in chain.Zip(chain.Skip(1)))
        {
            entity.Related.Add(next);
            if (linksBack)
                next.Related.Add(entity);
        }

        var closure = new LoadClosure([chain[0]]);
        var refusal = Wire.Refusal(closure, new() { MaxDepth = 10_000 });

        Assert.Equal(1, Assert.Single(Wire.Trip(closure).Entities[0].Related).Id);
        Assert.Contains("limit of 10000 levels", refusal.Reason);
        Assert.StartsWith("Entities", refusal.Path);
    }

    [Fact]
    public void The_size_limit_holds_in_a_cycle()
    {
        var loop = new Entity(1) { Text = new string('x', 200_000) };
        loop.Related.Add(loop);

        var refusal = Wire.Refusal(new LoadClosure([loop]), new() { MaxClosureBytes = 100_000 });

        Assert.Contains("passes the limit of 100,000 bytes", refusal.Reason);
    }

    [Fact]
    public void A_tree_is_written_with_no_allocation_and_fits_the_first_format()
    {
        var closure = new PairClosure([], [], [1], [1]);
        var output = new System.Buffers.ArrayBufferWriter<byte>(1000);
        SafeTaskSerializer.Serialize(output, closure);

        Assert.Equal(0, Wire.BytesAllocatedBy(() => SafeTaskSerializer.Serialize(output, closure)));
        Assert.Equal(1, SafeTaskSerializer.Serialize(closure, StoredForm.Unchecked)[1]);
    }

    [Theory]
    [InlineData("92 C70050 91 92 D45200 C0")] // a reference before any object
    [InlineData("92 C70050 91 92 C70051 92 D45200 C0")] // an immutable record that holds itself
    [InlineData("92 C70050 91 92 C70051 92 C70051 92 C0 C0")] // a mark on a mark
    [InlineData("92 C70050 91 92 C70051 C0")] // a mark on null
    [InlineData("93 C70050 91 C70053 92 C0 C0")] // a deferred object of a type that is never deferred
    [InlineData("93 C70050 91 C0 92 C0 C0")] // an object that nothing refers to
    [InlineData("91 92 C70051 92 C0 C0")] // a mark outside a graph
    [InlineData("92 C70050 91 92 92 C70051 92 C0 C0 D652FFFFFFFF")] // a negative number
    public void A_bad_reference_is_damage(string captures)
    {
        var genuine = SafeTaskSerializer.Serialize(new FollowClosure(null), StoredForm.Unchecked);
        byte[] forged = [.. genuine[..Wire.EnvelopeLength(genuine)], .. Convert.FromHexString(captures.Replace(" ", ""))];

        Assert.Contains("corrupt", Wire.Refusal<FollowClosure>(forged).Reason);
    }

    [Fact]
    public void Changing_any_byte_of_a_graph_gives_a_value_or_a_refusal()
    {
        Entity a = new(1), b = new(2);
        a.Related.UnionWith([a, b]);
        b.Related.Add(a);
        List<Entity> all = [a, b];
        a.Siblings = all;
        var genuine = SafeTaskSerializer.Serialize(new LoadClosure(all), StoredForm.Unchecked);

        var refused = 0;
        for (var position = Wire.EnvelopeLength(genuine); position < genuine.Length; position++)
        {
            foreach (var replacement in new byte[] { 0, 1, 2, 3, 80, 81, 82, 83, 84, 0x92, 0x93, 0xC0 })
            {
                byte[] bytes = [.. genuine];
                bytes[position] = replacement;
                var error = Record.Exception(() => SafeTaskSerializer.Deserialize<LoadClosure>(bytes));
                refused += error is null ? 0 : Assert.IsType<SafeTaskSerializationException>(error).Reason.Length > 0 ? 1 : 0;
            }
        }

        Assert.True(refused > genuine.Length);
    }

    [Fact]
    public void What_no_order_of_reading_can_build_is_refused()
    {
        var holder = new Entity(1);
        holder.Frozen = Enumerable.Range(2, 100).Select(id => new Entity(id)).Append(holder).Index().ToFrozenSet();
        var loop = new Knot([]);
        loop.Items.Add(loop);

        Assert.Contains("frozen collection in a cycle", Wire.Refusal<LoadClosure>(SafeTaskSerializer.Serialize(new LoadClosure([holder]))).Reason);
        Assert.Contains("holds itself", Wire.Refusal(new SpinClosure(loop)).Reason);
    }

    [Fact]
    public async Task Each_row_and_each_broadcast_is_a_graph_of_its_own()
    {
        var entity = new Entity(1) { Text = new string('x', 3_000_000) };
        entity.Related.Add(entity);
        await using var engine = new LocalEngine(new() { Strict = true });

        var answers = await engine.Parallelize([entity, entity], partitions: 1).Map(new CheckClosure(Broadcast.Of(entity))).CollectAsync();

        Assert.Equal([(true, true), (true, true)], answers);
    }
}

public static partial class Linked
{
    [DistributedTask] public static void Load([Capture] List<Entity> entities) { }

    [DistributedTask] public static void Follow([Capture] Plan? step) { }

    [DistributedTask] public static void Spin([Capture] Knot loop) { }

    [DistributedTask]
    public static void Pair([Capture] int[] a, [Capture] int[] b, [Capture] List<int> c, [Capture] ImmutableArray<int> d) { }

    [DistributedTask]
    public static (bool Row, bool Broadcast) Check(Entity row, [Capture] Broadcast<Entity> shared) => (HoldsItself(row), HoldsItself(shared.Value));

    private static bool HoldsItself(Entity entity) => ReferenceEquals(entity, entity.Related.Single());

    public sealed record Plan(Plan? Left, Plan? Right);

    public readonly record struct Knot(List<Knot> Items);

    public sealed class Entity(int id)
    {
        public HashSet<Entity> Related { get; } = [];

        public List<Entity>? Siblings { get; set; }

        public FrozenSet<(int, Entity)>? Frozen { get; set; }

        public string? Text { get; set; }

        public int Id { get; init; } = id;

        public override bool Equals(object? obj) => obj is Entity other && other.Id == Id;

        public override int GetHashCode() => Id;
    }
}
