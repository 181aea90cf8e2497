using MessagePack;
using MessagePack.Formatters;

namespace SafeTasks.Serialization.Tests;

/// <summary>What the user's own code throws during a write or a read is shown for what it is, and never with its message.</summary>
public sealed partial class ThrownExceptionTests
{
    private const string Secret = "opensesame";

    internal enum Mishap
    {
        Throws,
        ThrowsInsideAnother,
        ReadsPastTheEnd,
        RunsOutOfMemory,
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_formatters_exception_shows_its_type_and_stack(bool onWrite)
    {
        var refusal = Assert.IsType<SafeTaskSerializationException>(Failure(Mishap.Throws, onWrite));

        Assert.Equal("Items[0]", refusal.Path);
        Assert.Contains($"its formatter, {nameof(FragileFormatter)}, threw {nameof(KeyNotFoundException)}", refusal.Reason);
        Assert.Contains($"{nameof(FragileFormatter)}.{nameof(FragileFormatter.Fail)}(", refusal.Reason);
    }

    [Fact]
    public void The_cause_of_a_wrapped_exception_shows_too() =>
        Assert.Contains("caused by System.Collections.Generic.KeyNotFoundException", Failure(Mishap.ThrowsInsideAnother, false).Message);

    [Fact]
    public void A_formatter_that_reads_too_much_is_named() =>
        Assert.Contains($"{nameof(FragileFormatter)}, threw EndOfStreamException", Failure(Mishap.ReadsPastTheEnd, false).Message);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Running_out_of_memory_is_no_refusal(bool onWrite)
    {
        var error = Assert.IsAssignableFrom<OutOfMemoryException>(Failure(Mishap.RunsOutOfMemory, onWrite));

        Assert.Contains("at Items[0]: this process ran out of memory", error.Message);
    }

    [Fact]
    public void A_keys_own_exception_is_not_blamed_on_the_bytes()
    {
        var key = new Touchy();
        var closure = new HashClosure([key]);
        key.Throws = true;

        var refusal = Wire.Refusal<HashClosure>(SafeTaskSerializer.Serialize(closure));

        Assert.Contains("Touchy.GetHashCode", refusal.Reason);
        Assert.DoesNotContain("corrupt", refusal.Reason);
        Assert.DoesNotContain(Secret, refusal.ToString());
    }

    [DistributedTask]
    internal static int Carry([Capture] Fragile[] items) => items.Length;

    [DistributedTask]
    internal static int Hash([Capture] HashSet<Touchy> keys) => keys.Count;

    private static Exception Failure(Mishap mishap, bool onWrite)
    {
        var error = Assert.ThrowsAny<Exception>(() => Wire.Trip(new CarryClosure([new(mishap, onWrite)])));
        Assert.DoesNotContain(Secret, error.ToString());
        Assert.DoesNotContain("corrupt", error.Message);
        return error;
    }

    [MessagePackFormatter(typeof(FragileFormatter))]
    internal sealed record Fragile(Mishap Mishap, bool OnWrite);

    internal sealed record Touchy
    {
        public bool Throws { get; set; }

        public override int GetHashCode() => Throws ? throw new OverflowException(Secret) : 0;
    }

    internal sealed class FragileFormatter : IMessagePackFormatter<Fragile>
    {
        [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.NoInlining)]
        public static Fragile Fail(Mishap mishap) => throw (mishap switch
        {
            Mishap.Throws => new KeyNotFoundException(Secret),
            Mishap.ThrowsInsideAnother => new MessagePackSerializationException(Secret, new KeyNotFoundException(Secret)),
            _ => (Exception)new InsufficientMemoryException(Secret),
        });

        public void Serialize(ref MessagePackWriter writer, Fragile value, MessagePackSerializerOptions options) =>
            writer.Write((int)(value.OnWrite ? Fail(value.Mishap) : value).Mishap);

        public Fragile Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options)
        {
            var mishap = (Mishap)reader.ReadInt32();
            return mishap == Mishap.ReadsPastTheEnd ? new(mishap, reader.ReadBoolean()) : Fail(mishap);
        }
    }
}
