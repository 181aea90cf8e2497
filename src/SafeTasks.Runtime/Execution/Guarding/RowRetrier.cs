namespace SafeTasks.Engine;

/// <summary>How a row's last try ended, and what that try added to the counters.</summary>
/// <param name="Result">What the task gave.</param>
/// <param name="Counts">Null if the try failed, or could not count.</param>
/// <param name="Error">Null if it succeeded.</param>
/// <param name="IsRowsFault">False for an error that is not about this row, such as a cancellation.</param>
internal readonly record struct RowOutcome<T>(RowResult<T> Result, TentativeCounts? Counts, Exception? Error, bool IsRowsFault = false);

/// <summary>Tries a row until it succeeds or has had its <see cref="TaskDefinition.RowAttempts"/>. It never throws.</summary>
internal sealed class RowRetrier<TIn, TOut>(Attempt attempt, TaskDefinition task, RowCopier<TIn>? copier, CancellationToken token)
{
    private readonly int _attempts = task.RowAttempts;

    /// <summary>A caller that has just copied the row passes the record of that as <paramref name="saved"/>.</summary>
    public async ValueTask<RowOutcome<TOut>> RunAsync(RowCall<TIn, TOut> call, TIn row, SavedRow? saved)
    {
        try
        {
            // A try may change its row before it fails.
            saved ??= _attempts > 1 ? copier?.Save(row) : null;
            for (var number = 1; ; number++)
            {
                var counts = attempt.BeginTry();
                try
                {
                    return new(await call.RunAsync(row), counts, Error: null);
                }
                catch (Exception error) when (error is not PermanentFailureException && !token.IsCancellationRequested)
                {
                    if (counts is not null)
                        attempt.Counters.Discard(counts);
                    if (number == _attempts)
                        return new(default, Counts: null, error, IsRowsFault: true);

                    Telemetry.CountRowRetry(task.Id, error.GetType().ToString());
                }

                await Task.Delay(Backoff.After(number, attempt.RetryDelay), token);
                if (saved is { } before && copier!.HasChanged(row, before))
                    row = copier.Restore(row, before);
            }
        }
        catch (Exception error)
        {
            return new(default, Counts: null, error);
        }
    }
}
