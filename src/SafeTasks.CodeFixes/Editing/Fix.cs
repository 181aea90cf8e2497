using Microsoft.CodeAnalysis;

namespace SafeTasks.CodeFixes.Editing;

/// <summary>A change on offer. Its edits are worked out only when the user picks it.</summary>
internal sealed record Fix(string Title, Func<SourceEdits, CancellationToken, Task> EditAsync)
{
    public Fix(string title, Action<SourceEdits> edit)
        : this(title, (edits, _) =>
        {
            edit(edits);
            return Task.CompletedTask;
        })
    {
    }

    /// <summary>A second step, which sees the result of the first.</summary>
    public Func<Solution, CancellationToken, Task<Solution>>? ThenAsync { get; init; }

    public async Task<Solution> ApplyAsync(Solution solution, CancellationToken cancellationToken)
    {
        var edits = new SourceEdits(solution);
        await EditAsync(edits, cancellationToken).ConfigureAwait(false);
        solution = await edits.ApplyAsync(cancellationToken).ConfigureAwait(false);
        return ThenAsync is null ? solution : await ThenAsync(solution, cancellationToken).ConfigureAwait(false);
    }
}
