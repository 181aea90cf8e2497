using System.Reflection;

namespace SafeTasks.Benchmarks.Harness;

/// <summary>Marks a static method that takes a <see cref="Timing"/> and returns an async sequence of <see cref="Figure"/>s.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class BenchmarkAttribute : Attribute;

/// <summary>A method marked with <see cref="BenchmarkAttribute"/>.</summary>
internal sealed record Benchmark(string Name, Func<Timing, IAsyncEnumerable<Figure>> MeasureAsync)
{
    /// <summary>The benchmarks that the filters pick, or all of them. A whole name picks only that one.</summary>
    public static List<Benchmark> Find(IReadOnlyList<string> filters)
    {
        var all = typeof(Benchmark).Assembly.GetTypes()
            .SelectMany(type => type.GetMethods(BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Static))
            .Where(method => method.IsDefined(typeof(BenchmarkAttribute)))
            .OrderByDescending(method => method.DeclaringType!.Namespace, StringComparer.Ordinal)
            .ThenBy(method => method.DeclaringType!.Name, StringComparer.Ordinal)
            .ThenBy(method => method.MetadataToken)
            .Select(Of)
            .ToList();
        return filters.Count == 0 ? all : [.. all.Intersect(filters.SelectMany(Matching))];

        List<Benchmark> Matching(string filter) => all.Find(benchmark => benchmark.Name == filter) is { } exact
            ? [exact]
            : all.FindAll(benchmark => benchmark.Name.Contains(filter, StringComparison.OrdinalIgnoreCase));
    }

    private static Benchmark Of(MethodInfo method) =>
        new($"{method.DeclaringType!.Name}.{method.Name}", method.CreateDelegate<Func<Timing, IAsyncEnumerable<Figure>>>());
}
