using System.Globalization;
using System.Text.RegularExpressions;
using SafeTasks;

namespace SparkLogs;

internal static partial class Report
{
    public static Task WriteAsync(SparkEngine spark, string folder, int firstError)
    {
        var visits = spark.ReadLines(Path.Join(folder, "*.log"))
            .FlatMap(new ParseClosure(Pattern: @"GET /products/([0-9]+) ([0-9]+)"));
        var products = spark.ReadParquet<Product>(Path.Join(folder, "products"));
        var traffic = spark.Sql<Traffic>($"""
            SELECT p.Category, count(*) AS Visits, count_if(v.Status >= {firstError}) AS Errors
            FROM {visits} v JOIN {products} p ON p.Id = v.Product
            GROUP BY p.Category ORDER BY Visits DESC
            """);
        return traffic.WriteParquetAsync(Path.Join(folder, "traffic"));
    }

    [DistributedTask]
    private static IEnumerable<Visit> Parse(string line, [Resource(nameof(Compile), Scope = ResourceScope.Worker)] Regex request) =>
        request.Matches(line).Select(match => new Visit(Number(match.Groups[1]), Number(match.Groups[2])));

    private static Regex Compile([Capture] string pattern) => new(pattern, RegexOptions.Compiled);

    private static int Number(Group digits) => int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture);
}
