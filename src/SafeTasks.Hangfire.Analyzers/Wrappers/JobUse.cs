namespace SafeTasks.Hangfire.Analyzers.Wrappers;

/// <summary>What becomes of a lambda. Of several answers, the last in this order holds.</summary>
internal enum JobUse
{
    None,
    Once,
    MayRecur,
}
