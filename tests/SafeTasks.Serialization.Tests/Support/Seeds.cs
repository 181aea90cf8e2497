using System.Globalization;
using CsCheck;

namespace SafeTasks.Serialization.Tests;

/// <summary>Runs a property on seeds 1, 2, 3…, so that a failure repeats. <c>SAFETASKS_SEEDS=50</c> runs fifty times as many.</summary>
internal static class Seeds
{
    private static readonly int Factor =
        int.Parse(Environment.GetEnvironmentVariable("SAFETASKS_SEEDS") ?? "1", CultureInfo.InvariantCulture);

    public static void Check(int count, Action<PCG> property)
    {
        for (var seed = 1u; seed <= count * Factor; seed++)
        {
            try
            {
                property(new PCG(stream: seed, seed));
            }
            catch (Exception error)
            {
                throw new InvalidOperationException($"Seed {seed} fails.", error);
            }
        }
    }

    public static T Draw<T>(this PCG random, Gen<T> generator) => generator.Generate(random, min: null, out _);

    public static T Pick<T>(this PCG random, params IReadOnlyList<T> choices) => choices[random.Below(choices.Count)];

    public static int Below(this PCG random, int limit) => random.Draw(Gen.Int[0, limit - 1]);
}
