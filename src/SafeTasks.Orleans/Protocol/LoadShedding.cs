namespace SafeTasks.Cluster;

/// <summary>
/// With load shedding on, a gateway that is short of CPU or memory rejects every message from its clients, so busy tasks can cut
/// off their own driver. Neither end takes that for the other's death.
/// </summary>
internal static class LoadShedding
{
    /// <summary>How many worker timeouts it is borne for. A task that nobody can reach must not keep a silo overloaded for ever.</summary>
    public const int MaxTimeouts = 10;

    public const string Advice =
        "Orleans' gateways are shedding load, and reject this driver's calls. Set the workers' Parallelism below their number of " +
        "cores, raise the thresholds in LoadSheddingOptions or turn LoadSheddingEnabled off, or run the driver inside a silo.";
}
