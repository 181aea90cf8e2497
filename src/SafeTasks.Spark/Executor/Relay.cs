namespace SafeTasks.Spark;

/// <summary>Passes one task's Arrow streams between Spark and a worker. Being between them, the daemon can say why a worker died.</summary>
internal static class Relay
{
    private const int BlockBytes = 64 * 1024;

    private static readonly TimeSpan CheckPeriod = TimeSpan.FromSeconds(2);

    /// <summary>Gives the report of a failure, or null on success. The worker is then ready for another task, or is stopping.</summary>
    public static Report? Run(SparkTask task, SparkSocket spark, WorkerProcess worker)
    {
        worker.Write(FrameKind.Task, task.Encode());
        using var finished = new CancellationTokenSource();
        var feeding = Task.Run(() => FeedAsync(spark.Input, worker, finished.Token));
        var watching = WatchAsync(spark, worker, finished.Token);
        var isReusable = false;
        try
        {
            var frame = worker.Read();
            for (; frame is (FrameKind.Data, var rows); frame = worker.Read())
                spark.WriteRows(rows);

            isReusable = frame is { Kind: FrameKind.End or FrameKind.Failed };
            return frame switch
            {
                null => task.Failed(worker.Name, worker.ExplainDeath(task.Step.TaskId)),
                (FrameKind.End, _) => null,
                var (_, report) => Report.Decode([.. report]),
            };
        }
        finally
        {
            if (!isReusable)
                worker.Stop();

            finished.Cancel();
            Task.WaitAll(feeding, watching);
        }
    }

    /// <summary>Spark closes the socket of a task that it has killed, which the feed cannot see while the worker takes no input.</summary>
    private static async Task WatchAsync(SparkSocket spark, WorkerProcess worker, CancellationToken finished)
    {
        while (true)
        {
            await Task.Delay(CheckPeriod, finished).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (finished.IsCancellationRequested)
                return;

            if (worker.IsBackedUp && spark.IsClosedBySpark())
                worker.Stop();
        }
    }

    private static async Task FeedAsync(Stream input, WorkerProcess worker, CancellationToken finished)
    {
        var block = new byte[BlockBytes];
        try
        {
            while (await input.ReadAsync(block, finished) is > 0 and var count)
                worker.Write(FrameKind.Data, block.AsSpan(0, count));

            worker.Stop();
        }
        catch (OperationCanceledException)
        {
            worker.Write(FrameKind.End);
        }
        catch (IOException)
        {
            worker.Stop();
        }
    }
}
