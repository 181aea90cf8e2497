using System.Collections.Concurrent;

namespace SalesReport;

/// <summary>Stands in for a web service. A call takes 20 ms, and the first for one customer in a hundred fails.</summary>
internal sealed class CustomerService
{
    private static readonly string[] Regions = ["North", "South", "East", "West"];

    private readonly ConcurrentDictionary<int, bool> _refused = [];

    public async Task<string> FindRegionAsync(int customer, CancellationToken cancellationToken)
    {
        await Task.Delay(20, cancellationToken);
        return customer % 100 == 0 && _refused.TryAdd(customer, true)
            ? throw new HttpRequestException("503 Service Unavailable")
            : Regions[(uint)customer % Regions.Length];
    }
}
