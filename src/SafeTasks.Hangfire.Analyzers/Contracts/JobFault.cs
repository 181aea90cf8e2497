namespace SafeTasks.Hangfire.Analyzers.Contracts;

/// <summary>One reason why a stored job would not load, or would lose a value.</summary>
/// <param name="What">What has changed.</param>
/// <param name="Remedy">How to keep the stored jobs working, as a sentence without its full stop.</param>
internal sealed record JobFault(string What, string Remedy);
