using System.Runtime.CompilerServices;
using SafeTasks.Engine;
using SafeTasks.Engine.Files;

namespace SafeTasks.Csv;

/// <summary>
/// Cuts files as <c>ReadLines</c> does, and tells each range how it begins. Workers survey the ranges of the files that were cut, a few
/// ahead of those that are being read, so a job that stops early surveys little more than it reads.
/// </summary>
internal sealed class CsvSource(FileSource files, PlanStage surveying) : RowSource(typeof(CsvRange), files.Partitions)
{
    public override IEnumerable<string> FindFiles() => files.FindFiles();

    public override async IAsyncEnumerable<InputPartition> SplitAsync(
        Job job, int slots, TaskPlan plan, [EnumeratorCancellation] CancellationToken cancellationToken)
    {
        var (parts, total) = await files.CutAsync(slots, cancellationToken);
        FileRange[] beforeCuts = [.. parts.SelectMany(ranges => ranges).Where(EndsAtCut)];
        var survey = new Pipeline(new CollectionSource<FileRange>(beforeCuts, beforeCuts.Length), [surveying]);
        await using var surveys = survey.StreamAsync<Survey>(job.Engine, observers: default, cancellationToken).GetAsyncEnumerator(default);

        CsvRange? previous = null;
        var isInQuotes = false;
        foreach (var (index, ranges) in parts.Index())
        {
            List<CsvRange> placed = [];
            foreach (var range in ranges)
            {
                var next = range.Start == 0
                    ? new CsvRange(range, FirstLine: 1, EndLine: long.MaxValue, StartsInQuotes: false)
                    : new CsvRange(range, FirstLine: previous!.EndLine, EndLine: long.MaxValue, isInQuotes);
                if (EndsAtCut(range) && await surveys.MoveNextAsync())
                {
                    next = next with { EndLine = next.FirstLine + surveys.Current.Lines };
                    isInQuotes = next.StartsInQuotes ? surveys.Current.StaysInQuotes : surveys.Current.EndsInQuotes;
                }

                placed.Add(previous = next);
            }

            yield return new InputPartition(index, placed.Count, total, () => new ListRows<CsvRange>(placed, 0, placed.Count));
        }
    }

    private static bool EndsAtCut(FileRange range) => range.End < range.File.Length;
}
