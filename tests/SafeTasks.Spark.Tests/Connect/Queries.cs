using Apache.Arrow;
using SafeTasks.Spark.Protocol;

namespace SafeTasks.Spark.Tests.Connect;

internal static class Queries
{
    public static Relation Sql(string query) => new() { Sql = new() { Query = query } };

    public static Relation Numbers(int count) => new() { Range = new() { End = count, Step = 1, NumPartitions = 4 } };

    public static Task<List<long>> NumbersAsync(this SparkSession session, string query, CancellationToken cancellationToken = default) =>
        session.NumbersAsync(Sql(query), cancellationToken);

    public static async Task<List<long>> NumbersAsync(
        this SparkSession session, Relation relation, CancellationToken cancellationToken = default)
    {
        List<long> numbers = [];
        await foreach (var batch in session.QueryAsync(relation, cancellationToken))
            numbers.AddRange(((Int64Array)batch.Column(0)).Values);
        return numbers;
    }

    public static RecordBatch Batch(IEnumerable<long> numbers) =>
        new RecordBatch.Builder().Append("n", false, column => column.Int64(values => values.AppendRange(numbers))).Build();

    public static long[] UpTo(int count) => [.. Enumerable.Range(0, count).Select(n => (long)n)];
}
