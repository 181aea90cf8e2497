namespace SafeTasks.Hangfire.Analyzers.Json;

/// <summary>Something that Newtonsoft.Json would drop, change or fail on.</summary>
/// <param name="Reason">The rest of a sentence that starts with the path.</param>
/// <param name="Remedy">A sentence on what to do.</param>
internal sealed record JsonLoss(string Reason, string Remedy)
{
    public const string MarkOrPort = "Mark it [JsonProperty], or make the call a task.";
    public const string Port = "Pass a simpler value, or make the call a task.";
    public const string PassId = "Pass an id or plain data, and let the job get the object.";

    /// <summary>The way from the argument to the member, such as <c>.Lines[]._tax</c>.</summary>
    public string Path { get; init; } = "";

    public JsonLoss Under(string step) => this with { Path = step + Path };
}
