using System.Security.Cryptography;
using static System.FormattableString;

namespace SafeTasks.Spark;

/// <summary>The configuration of a private Spark. It goes in files, since any user can read a command line.</summary>
internal static class LocalSparkSettings
{
    public const string ServerClass = "org.apache.spark.sql.connect.service.SparkConnectServer";

    // The server's one line at INFO gives its port.
    private const string Logging = $$"""
        rootLogger.level = warn
        rootLogger.appenderRef.console.ref = console
        appender.console.type = Console
        appender.console.name = console
        appender.console.target = SYSTEM_ERR
        appender.console.layout.type = PatternLayout
        appender.console.layout.pattern = %p %c{1}: %m%n%ex
        logger.server.name = {{ServerClass}}
        logger.server.level = info
        """;

    public static string NewSecret() => RandomNumberGenerator.GetHexString(64);

    public static void Write(string folder, int parallelism, int maxAttempts, IReadOnlyDictionary<string, string> overrides)
    {
        var megabytes = Math.Max(1024, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4 >> 20);
        Dictionary<string, string> settings = new()
        {
            ["spark.master"] = Invariant($"local[{parallelism},{maxAttempts}]"),
            ["spark.task.maxFailures"] = Invariant($"{maxAttempts}"),
            ["spark.sql.shuffle.partitions"] = Invariant($"{parallelism}"),
            ["spark.driver.memory"] = Invariant($"{megabytes}m"),
            ["spark.driver.defaultJavaOptions"] = $"-XX:+UseParallelGC -XX:-UsePerfData \"-Djava.io.tmpdir={folder}\"",
            ["spark.local.dir"] = folder,
            ["spark.sql.warehouse.dir"] = Path.Combine(folder, "warehouse"),

            ["spark.connect.grpc.binding.address"] = LocalSpark.Host,
            ["spark.connect.grpc.binding.port"] = "0",
            ["spark.driver.bindAddress"] = LocalSpark.Host,
            ["spark.driver.host"] = LocalSpark.Host,
            ["spark.ui.enabled"] = "false",
            ["spark.master.rest.enabled"] = "false",
            ["spark.worker.ui.port"] = "0",
            // The token guards only Spark Connect. This guards the ports that Spark's own parts talk on.
            ["spark.authenticate"] = "true",
            ["spark.authenticate.secret"] = NewSecret(),

            // The only client takes the server with it, so a long pause, as in a debugger, need not cost a session or a query.
            [SparkKeepAlive.TimeoutSetting] = "365d",
            ["spark.connect.execute.manager.detachedTimeout"] = "365d",
        };
        foreach (var (key, value) in overrides)
            settings[key] = value;

        var lines = settings.Select(pair => $"{Escape(pair.Key)}={Escape(pair.Value)}");
        File.WriteAllLines(Path.Combine(folder, "spark-defaults.conf"), lines);
        File.WriteAllText(Path.Combine(folder, "log4j2.properties"), Logging);
    }

    // In a Java properties file, an escaped character has no other meaning.
    private static string Escape(string text) =>
        string.Concat(text.Select(c => char.IsAsciiLetterOrDigit(c) || c == '.' ? c.ToString() : $"\\u{(int)c:x4}"));
}
