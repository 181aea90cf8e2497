namespace SafeTasks;

/// <summary>Which of a task's row types is meant.</summary>
internal enum RowRole
{
    Input,
    Output,
    Item,
}
