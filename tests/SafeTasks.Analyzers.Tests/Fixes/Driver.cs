namespace SafeTasks.Analyzers.Tests.Fixes;

internal static class Driver
{
    /// <summary>
    /// A file whose <c>Test.Run</c> gives the expression as text. It may use <c>engine</c> and <c>rows</c>, which are 1, 2 and 3.
    /// </summary>
    public static string Returning(string expression) => $$"""
        public static class Test
        {
            public static async Task<string> Run()
            {
                await using var engine = new LocalEngine();
                var rows = engine.Parallelize(new[] { 1, 2, 3 }, partitions: 1);
                return string.Join(" ", {{expression}});
            }
        }
        """;
}
