using System.Buffers;
using System.Text;
using MessagePack;
using Microsoft.Extensions.DependencyInjection;
using SafeTasks.TestSupport;

namespace SafeTasks.Hangfire.Tests;

/// <summary>Protected closures, whatever the queue.</summary>
public sealed partial class ProtectorTests : IDisposable
{
    private const string Card = "4111-1111";

    private static readonly ChargeClosure Closure = new(Card);

    private readonly KeyRing _keys = new();

    public void Dispose() => _keys.Dispose();

    [Fact]
    public void The_bytes_show_the_task_and_no_capture()
    {
        var options = _keys.Options();
        var output = new ArrayBufferWriter<byte>();
        SafeTaskSerializer.Serialize(output, Closure, options);

        Assert.All([SafeTaskSerializer.Serialize(Closure, options), output.WrittenSpan.ToArray()], bytes =>
        {
            Assert.StartsWith("[3,\"charge\",\"", MessagePackSerializer.ConvertToJson(bytes), StringComparison.Ordinal);
            Assert.DoesNotContain(Card, Encoding.Latin1.GetString(bytes), StringComparison.Ordinal);
            Assert.Equal(Closure, SafeTaskSerializer.Deserialize<ChargeClosure>(bytes, _keys.Options()));
        });
    }

    [Fact]
    public void A_changed_bit_is_damage_and_is_refused_under_a_new_checksum_too()
    {
        var options = _keys.Options() with { AllowUnprotected = true };
        var sound = SafeTaskSerializer.Serialize(Closure, options);
        for (var bit = 0; bit < 8 * sound.Length; bit++)
        {
            byte[] bytes = [.. sound];
            bytes[bit / 8] ^= (byte)(1 << (bit % 8));

            Assert.True(Refusal(bytes, options) is { NeedsKey: false, MayNeedNewerBuild: false });
            if (bit < 8 * (sound.Length - sizeof(uint)))
                Refusal(StoredForm.Reseal(bytes), options);
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void Bytes_without_protection_open_only_during_a_migration(int format)
    {
        var bytes = SafeTaskSerializer.Serialize(Closure, new() { MaxFormat = format });

        var refusal = Refusal(bytes, _keys.Options());

        Assert.Contains("AllowUnprotected", refusal.Reason, StringComparison.Ordinal);
        Assert.Equal(Closure, SafeTaskSerializer.Deserialize<ChargeClosure>(bytes, _keys.Options() with { AllowUnprotected = true }));
    }

    [Fact]
    public void Bytes_open_after_the_key_is_rotated_and_a_key_that_is_gone_is_named()
    {
        var first = _keys.AddKey();
        var older = SafeTaskSerializer.Serialize(Closure, _keys.Options());
        _keys.AddKey();
        var newer = SafeTaskSerializer.Serialize(Closure, _keys.Options());
        Assert.Equal(Closure, SafeTaskSerializer.Deserialize<ChargeClosure>(older, _keys.Options()));

        _keys.Remove(first);
        var refusal = Refusal(older, _keys.Options());

        Assert.Equal(Closure, SafeTaskSerializer.Deserialize<ChargeClosure>(newer, _keys.Options()));
        Assert.True(refusal is { NeedsKey: true, MayNeedNewerBuild: true, TaskId: "charge" });
        Assert.Contains(first.ToString(), refusal.Reason, StringComparison.Ordinal);
    }

    [Fact]
    public void No_protector_or_one_for_another_purpose_is_not_damage_either()
    {
        var bytes = SafeTaskSerializer.Serialize(Closure, _keys.Options());

        Assert.All([Refusal(bytes, options: null), Refusal(bytes, _keys.Options("other"))], refusal => Assert.True(refusal.NeedsKey));
    }

    [Fact]
    public void An_earlier_format_is_never_written_in_the_clear_instead() => Assert.Contains(
        "format 2 cannot be protected",
        Assert.Throws<SafeTaskSerializationException>(() => SafeTaskSerializer.Serialize(Closure, _keys.Options() with { MaxFormat = 2 }))
            .Reason,
        StringComparison.Ordinal);

    [Fact]
    public void The_size_limit_counts_what_protection_adds()
    {
        var options = _keys.Options();
        var size = (int)SafeTaskSerializer.Describe(Closure, options).Bytes;

        var refusal = Assert.Throws<SafeTaskSerializationException>(
            () => SafeTaskSerializer.Serialize(Closure, options with { MaxClosureBytes = size - 1 }));

        Assert.Equal("Card", refusal.Path);
        Assert.Equal(size, SafeTaskSerializer.Serialize(Closure, options with { MaxClosureBytes = size }).Length);
    }

    [Fact]
    public async Task A_worker_takes_its_protector_from_its_container_and_an_engine_needs_none()
    {
        var (options, charged) = (_keys.Options(), new List<string>());
        await using var services = new ServiceCollection().AddSingleton(_ => options).AddSingleton(charged)
            .AddSafeTaskWorker(new TaskCatalog([TaskDefinition.Of<ChargeClosure>()])).BuildServiceProvider();
        await using var engine = new LocalEngine(new() { Serializer = options, Services = services });
        var worker = services.GetRequiredService<SafeTaskWorker>();

        await worker.RunAsync(SafeTaskSerializer.Serialize(Closure, options));
        await engine.RunAsync(Closure);
        await Assert.ThrowsAsync<SafeTaskSerializationException>(() => worker.RunAsync(SafeTaskSerializer.Serialize(Closure)));

        Assert.Equal([Card, Card], charged);
    }

    private static SafeTaskSerializationException Refusal(byte[] bytes, SafeTaskSerializerOptions? options) =>
        Assert.Throws<SafeTaskSerializationException>(
            () => SafeTaskSerializer.Deserialize(bytes, new TaskCatalog([TaskDefinition.Of<ChargeClosure>()]), options));

    [DistributedTask("charge")]
    private static void Charge([Capture] string card, [Resource] List<string> charged) => charged.Add(card);
}
