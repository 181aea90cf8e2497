using System.Text;
using LogStats;
using SafeTasks;

if (args is [_, _, ..] or [['-', ..] or ""])
    return Fail("Usage: LogStats [FILE | FOLDER | \"PATTERN\"]. Put a pattern in quotes, so that the shell leaves it alone.");

Console.OutputEncoding = new UTF8Encoding();
await using var engine = new LocalEngine();
try
{
    var lines = engine.ReadLines(args is [var path] ? path : Path.Combine(AppContext.BaseDirectory, "access.log"));
    var requests = lines.FlatMap(Request.Parse);

    var (count, bytes) = await requests.AggregateAsync(
        (Count: 0L, Bytes: 0L),
        (total, request) => (total.Count + 1, total.Bytes + request.Bytes),
        (a, b) => (a.Count + b.Count, a.Bytes + b.Bytes));
    var others = await lines.Filter(line => !string.IsNullOrWhiteSpace(line)).CountAsync() - count;
    Console.WriteLine($"{count} requests, {bytes} bytes sent, {others} line(s) not understood");

    var statuses = await requests.Map(request => (request.Status, 1L)).ReduceByKey((a, b) => a + b).CollectAsync();
    Console.WriteLine("\nBy status:");
    foreach (var (status, hits) in statuses.Order())
        Console.WriteLine($"{hits,8} {status}");

    // The lambda may use this variable only because it is named as the first argument. That is what ships.
    HashSet<string> assets = new(StringComparer.OrdinalIgnoreCase) { ".css", ".js", ".png", ".jpg", ".svg", ".ico" };
    var pages = await requests
        .Filter(assets, (request, assets) => request.Status < 400 && !assets.Contains(Path.GetExtension(request.Path)))
        .Map(request => (request.Path, 1L))
        .ReduceByKey((a, b) => a + b)
        .CollectAsync();
    Console.WriteLine("\nTop pages:");
    foreach (var (page, hits) in pages.OrderByDescending(page => page.Value).ThenBy(page => page.Key, StringComparer.Ordinal).Take(5))
        Console.WriteLine($"{hits,8} {page}");

    var folder = Directory.CreateTempSubdirectory("LogStats-").FullName;
    await requests
        .Filter(request => request.Status >= 500)
        .Map(request => $"{request.Time} {request.Status} {request.Method} {request.Path}")
        .WriteLinesAsync(folder);
    Console.WriteLine($"\nServer errors: {folder}");
    return 0;
}
catch (Exception error) when (error is SafeTaskFailedException or IOException or UnauthorizedAccessException)
{
    return Fail((error as SafeTaskFailedException)?.ExceptionMessage ?? error.Message);
}

static int Fail(string message)
{
    // A file's name must not be taken as a command to the terminal.
    Console.Error.WriteLine(string.Concat(message.Select(c => char.IsControl(c) ? '?' : c)));
    return 1;
}
