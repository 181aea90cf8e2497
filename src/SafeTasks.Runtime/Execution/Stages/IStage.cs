namespace SafeTasks.Engine;

/// <summary>One task in a partition attempt, as the <see cref="RowPump"/> that drives it sees it.</summary>
internal interface IStage
{
    /// <summary>Where the stage before it pushes rows.</summary>
    RowSink Entry { get; }

    /// <summary>How many rows the task has finished with, or has taken charge of.</summary>
    long Done { get; }

    /// <summary>How many rows the stage has pushed on.</summary>
    long Passed { get; }

    /// <summary>What the stage has paused for, if it has.</summary>
    Task? Awaited { get; }

    /// <summary>Knows where in a file the task's current row came from, if it came from one.</summary>
    IRowOrigins? Origins { get; set; }

    /// <summary>Readies a task that has no resources. Any other waits for its first row, since there may be none.</summary>
    ValueTask PrepareAsync();

    /// <summary>Says where the stage's rows go, or that they are only counted, and after how many it pauses for good.</summary>
    void Connect(RowSink? next, int? limit = null);

    /// <summary>Goes on with the row that a pause interrupted, if there is one. False is another pause.</summary>
    bool Resume();

    /// <summary>Says that no more rows will come. A stage that holds rows or totals passes them on when it is next resumed.</summary>
    void EndInput();

    /// <summary>Records an exception as the task's failure, at its current row if <paramref name="isAtRow"/>.</summary>
    void Fail(Exception exception, bool isAtRow);

    /// <summary>Lets go of any sequence that the task is part-way through. Its resources are still open.</summary>
    ValueTask CloseAsync();
}
