using Microsoft.CodeAnalysis;
using SafeTasks.TestSupport;

namespace SafeTasks.Spark.Tests.Tables;

public sealed class MappingTests
{
    [Fact]
    public void Types_that_no_table_can_hold_are_refused_and_their_neighbours_are_not() => Project("""
        using System.Collections.Immutable;
        using System.ComponentModel.DataAnnotations.Schema;
        class Jobs
        {
            void Run<T>(SparkEngine spark, Dataset<Hides> hidden, Dataset<Wide> wide, Dataset<string?> lines, Stream stream)
            {
                spark.ReadParquet<Node>("a"); // error SAFE211
                spark.ReadParquet<Grows<int>>("a"); // error SAFE211
                spark.ReadParquet<Of<object>>("a"); // error SAFE211
                spark.ReadParquet<Of<Uri>>("a"); // error SAFE211
                spark.ReadParquet<Of<int[,]>>("a"); // error SAFE211
                spark.ReadParquet<Of<HashSet<int>>>("a"); // error SAFE211
                spark.ReadParquet<Of<Dictionary<byte[], int>>>("a"); // error SAFE211
                spark.ReadParquet<Of<List<T>>>("a"); // error SAFE211
                spark.Read<Dictionary<string, string>>("csv", "a"); // error SAFE211
                hidden.WriteParquetAsync("a"); // error SAFE211
                spark.ReadParquet<Of<Of<Of<int?>?>>>("a");
                spark.ReadParquet<Leaf>("a");
                spark.Read<Wide>("json", "a").WriteAsync("orc", "b");
                spark.Sql<long?>($"SELECT 1 FROM {wide}, {lines}");
                stream.WriteAsync(new byte[1]);
            }
        }
        record Node(int Id, List<Node> Children);
        record Leaf(int Id) { [NotMapped] public Leaf? Parent { get; set; } }
        record Grows<T>(Grows<List<T>>? Next);
        record Of<T>(T Value);
        class Hides { private List<int> _seen = []; public int Id { get; set; } public void See() => _seen.Add(Id); }
        record Wide(ImmutableArray<int>? A, ImmutableList<Leaf?> B, IEnumerable<byte[]?> C, IDictionary<DayOfWeek, (int row, Leaf item)> D,
            ICollection<IReadOnlyList<Guid?>>? E = null);
        """).Build().Verify();

    [Fact]
    public void A_hole_must_be_a_table_or_a_parameter() => Project("""
        class Jobs
        {
            void Run<T>(SparkEngine spark, Dataset<int> rows, Dataset<T> open, int n, T any, object boxed, ISet<int> set, SqlQuery made)
            {
                spark.Sql<int>($"SELECT '%{n}%'"); // error SAFE211
                spark.Sql<int>($"SELECT 'it\\'s {n}'"); // error SAFE211
                spark.Sql<int>($"SELECT \"a" + $"{n}\""); // error SAFE211
                spark.Sql<int>($"SELECT `{n}`"); // error SAFE211
                spark.Sql<int>($"SELECT 1 -- {n}"); // error SAFE211
                spark.Sql<int>($"SELECT /* /* a */ {rows} */ 1"); // error SAFE211
                spark.Sql<int>($"SELECT {n:D2}"); // error SAFE211
                spark.Sql<int>($"SELECT {n,2}"); // error SAFE211
                spark.Sql<int>($"SELECT {(n, n)}"); // error SAFE211
                spark.Sql<int>($"SELECT * FROM {open}"); // error SAFE211
                spark.Sql<int>(made); // error SAFE211
                spark.Sql<int>($"SELECT '--', r'\\', {n} /* ' /* */ */, {any} -- it's\n, {boxed}, {set}, {null} FROM {rows}");
                spark.Sql<int>($"SELECT * FROM {rows.Map(x => (x, Half: x / 2.0))} " + $"JOIN {rows}");
                SparkTableExtensions.Sql<int>(query: $"SELECT 1", spark: spark);
            }
        }
        """).Build().Verify();

    private static TestProject Project(string source) => new(source)
    {
        References = [.. TestProject.DefaultReferences, MetadataReference.CreateFromFile(typeof(SparkEngine).Assembly.Location)],
    };
}
