using System.Text;
using MessagePack;
using static SafeTasks.Serialization.Tests.Tasks;

namespace SafeTasks.Serialization.Tests;

public sealed class BadBytesTests
{
    // Without a checksum, so that damage reaches the formatters.
    private static readonly byte[] Valid = SafeTaskSerializer.Serialize(Format1.Closure(), StoredForm.Unchecked);

    [Fact]
    public void Every_truncation_and_any_trailing_byte_is_refused()
    {
        for (var length = 0; length < Valid.Length; length++)
            Assert.Contains("truncated", Wire.Refusal<Format1.EveryLayoutClosure>(Valid[..length]).Reason);

        Assert.Contains("corrupt", Wire.Refusal<Format1.EveryLayoutClosure>([.. Valid, 0]).Reason);
    }

    [Fact]
    public void Mutated_bytes_give_a_refusal_or_a_sound_closure_at_little_cost()
    {
        var (refused, accepted) = (0, 0);
        Wire.Trip(Format1.Closure());
        Seeds.Check(3_000, random =>
        {
            var bytes = Damage.Do(Valid, random);
            Format1.EveryLayoutClosure? closure = null;
            Exception? error = null;

            var allocated = Wire.BytesAllocatedBy(() =>
                error = Record.Exception(() => closure = SafeTaskSerializer.Deserialize<Format1.EveryLayoutClosure>(bytes)));

            // The constant covers what is made once, such as the task's shape, and the exception itself.
            Assert.InRange(allocated, 0, (32 * bytes.Length) + 500_000);
            if (closure is null)
            {
                Assert.True(error is SafeTaskSerializationException { InnerException: null }, error.ToString());
                Assert.DoesNotContain(Nesting.Secret, error.Message);
                refused++;
            }
            else
            {
                Faithful.Equal(closure, Wire.Trip(closure));
                accepted++;
            }
        });

        Assert.True(refused > accepted && accepted > 0, $"{refused} refused, {accepted} accepted");
    }

    [Fact]
    public void Headers_that_lie_at_every_level_cost_a_small_multiple_of_the_input()
    {
        const int Length = 200_000;
        var bytes = Wire.Forge(new HeavyClosure([]), (ref writer) =>
        {
            for (var level = 0; level < 200; level++)
            {
                writer.WriteArrayHeader(Length / 100);
                writer.WriteArrayHeader(4);
            }

            writer.WriteRaw(new byte[Length]);
        });

        Assert.InRange(Wire.BytesAllocatedBy(() => Wire.Refusal<HeavyClosure>(bytes)), 0, 10 * bytes.Length);
    }

    [Fact]
    public void Honest_collections_past_that_allowance_still_arrive()
    {
        var items = Enumerable.Range(0, 1_000).Select(i => i == 999 ? new Bulky([default], default, default, default) : (Bulky?)null);
        var closure = new SparseClosure([.. items]);

        Faithful.Equal(closure, Wire.Trip(closure));
    }

    [Theory]
    [InlineData(int.MaxValue, int.MaxValue)]
    [InlineData(20_000, 20_000)]
    [InlineData(-1, -1)]
    public void A_grid_is_only_as_large_as_its_items(int rows, int columns)
    {
        var bytes = Wire.Forge(new GridClosure(null), (ref writer) =>
        {
            writer.WriteArrayHeader(3);
            writer.Write(rows);
            writer.Write(columns);
            writer.WriteRaw([0x91, 0]);
        });

        Assert.InRange(Wire.BytesAllocatedBy(() => Wire.Refusal<GridClosure>(bytes)), 0, 100_000);
    }

    [Theory]
    [InlineData("82A161C0A161C0", "two of its keys are equal")]
    [InlineData("92D4472182A162C0A161C0", "another order")]
    [InlineData("92D4470180", "corrupt")]
    [InlineData("81A1FFC0", "corrupt")]
    [InlineData("81C0C0", "corrupt")]
    public void A_dictionary_that_no_writer_would_make_is_refused(string hex, string reason)
    {
        var bytes = Wire.Forge(new LookupClosure(null), (ref writer) => writer.WriteRaw(Convert.FromHexString(hex)));

        Assert.Contains(reason, Wire.Refusal<LookupClosure>(bytes).Reason);
    }

    [Fact]
    public void Foreign_bytes_are_called_foreign() => Assert.All(
        [[], Encoding.UTF8.GetBytes("{\"json\":1}"), MessagePackSerializer.Serialize(new[] { 1, 2, 3, 4 }), new byte[1000]],
        (byte[] bytes) => Assert.Contains("not a SafeTasks closure", Wire.Refusal<WalkClosure>(bytes).Message));

    [Fact]
    public void A_newer_format_asks_for_an_update()
    {
        var bytes = SafeTaskSerializer.Serialize(new WalkClosure(null));
        bytes[1] = 4;

        Assert.Contains("in format 4", Wire.Refusal<WalkClosure>(StoredForm.Reseal(bytes)).Reason);
    }

    [Fact]
    public void A_wrong_fingerprint_is_named()
    {
        var bytes = SafeTaskSerializer.Serialize(new WalkClosure(null), StoredForm.Unchecked);
        bytes[Array.IndexOf(bytes, MessagePackCode.Bin8) + 2] ^= 1;

        Assert.Contains("fingerprint", Wire.Refusal<WalkClosure>(bytes).Reason);
    }

    [Fact]
    public void Another_or_an_unknown_task_is_named_in_printable_text()
    {
        var catalog = new TaskCatalog([TaskDefinition.Of<WalkClosure>()]);
        var id = "a\n\u001b[2J\u202e" + new string('b', 10_000);
        var stranger = MessagePackSerializer.Serialize((1, id, new byte[8], Array.Empty<int>()));

        var unknown = Assert.Throws<SafeTaskSerializationException>(() => SafeTaskSerializer.Deserialize(stranger, catalog));

        Assert.Contains("another task, 'sum'", Wire.Refusal<WalkClosure>(SafeTaskSerializer.Serialize(new SumClosure([]))).Reason);
        Assert.StartsWith("Task 'a??[2J?bbb", unknown.Message);
        Assert.Contains("no registered catalog has this task", unknown.Reason);
        Assert.InRange(unknown.Message.Length, 0, 500);
    }
}
