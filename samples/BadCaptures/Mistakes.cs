using Microsoft.Extensions.Logging;
using SafeTasks;

namespace BadCaptures;

// One field is enough to drag in the whole job, logger and all.
public partial class FilterJob(ILogger<FilterJob> logger, int threshold)
{
    [DistributedTask]
    public partial bool IsLarge(int amount) => amount > threshold; // error SAFE101

    // A lambda does the same without a word.
    public Dataset<int> KeepLarge(Dataset<int> amounts)
    {
        logger.LogInformation("Filtering");
        return amounts.Filter(amount => amount > threshold); // error SAFE105
    }
}

public static partial class Statics
{
    private static decimal s_taxRate;
    private static int s_rejected;

    public static void Configure(decimal taxRate) => s_taxRate = taxRate;

    // Configure ran on the driver. The worker's rate is still zero.
    [DistributedTask]
    public static partial decimal AddTax(decimal price) => price * (1 + s_taxRate); // error SAFE102

    // The worker counts, and the driver reads zero.
    [DistributedTask]
    public static partial void Reject(string line) => Interlocked.Increment(ref s_rejected); // error SAFE103

    // String hashes are randomized for each process, so workers disagree about the bucket.
    [DistributedTask]
    public static partial int Bucket(string key) => key.GetHashCode() & 7; // warning SAFE106
}

public sealed record Storage(string Bucket, HttpClient Client);

public static partial class Captures
{
    // The worker fills its own copy of the list.
    [DistributedTask]
    public static partial void Keep(string line, [Capture] List<string> kept) => kept.Add(line); // error SAFE104

    // A connection hides inside an innocent-looking record.
    [DistributedTask]
    public static partial string Locate(string name, [Capture] Storage storage) => $"{storage.Bucket}/{name}"; // error SAFE201
}

public static partial class Connections
{
    // A million rows open a million connections.
    [DistributedTask]
    public static async partial Task<string> Download(string url)
    {
        using var client = new HttpClient(); // warning SAFE302
        return await client.GetStringAsync(url);
    }

    // The first row closes the client that the second row needs.
    [DistributedTask]
    public static async partial Task<string> DownloadAndClose(string url, [Resource(nameof(Connect))] HttpClient client)
    {
        using (client) // error SAFE303
            return await client.GetStringAsync(url);
    }

    private static HttpClient Connect() => new();
}
