using System.Runtime.Versioning;
using SafeTasks.Behaviour;

namespace SafeTasks.Spark.Tests.Local;

/// <summary>A script stands in for spark-submit, so that each start is quick.</summary>
[UnsupportedOSPlatform("windows")]
public sealed class LocalSparkTests : IDisposable
{
    private const string Ready = "echo 'Spark Connect server started at: 127.0.0.1:7'";
    private readonly TempFolder _home = new();

    public void Dispose() => _home.Dispose();

    [LocalSparkFact]
    public async Task Disposal_ends_Spark_and_its_children_and_removes_its_folder()
    {
        var spark = await StartAsync($"sleep 600 & echo $! >child; {Ready}; wait");
        var token = SparkAddress.Parse(spark.ConnectionString).Token;
        Assert.Equal($"sc://127.0.0.1:7/;token={token}", spark.ConnectionString);
        Assert.DoesNotContain(token, Noted("arguments"));
        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute, File.GetUnixFileMode(Noted("folder")));

        await spark.DisposeAsync();
        await spark.DisposeAsync();

        AssertGone("pid");
        AssertGone("child");
        Assert.True(File.Exists(SparkInstallation.Submit(_home.Path)));
    }

    [LocalSparkFact]
    public async Task A_failed_start_quotes_Spark_without_the_token()
    {
        var failure = await Assert.ThrowsAsync<SparkException>(
            () => StartAsync("echo \"Bad setting near $SPARK_CONNECT_AUTHENTICATE_TOKEN.\" >&2; exit 1"));

        Assert.Contains("exited while starting", failure.Message);
        Assert.Contains("Bad setting near ***.", failure.Message);
        AssertGone("pid");
    }

    [LocalSparkFact]
    public async Task A_cancelled_start_leaves_nothing()
    {
        using var cancellation = new CancellationTokenSource();
        var starting = StartAsync("touch waiting; sleep 600", cancellation.Token);
        Assert.True(SpinWait.SpinUntil(() => File.Exists(Path.Combine(_home.Path, "waiting")), TimeSpan.FromMinutes(1)));

        await cancellation.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => starting);
        AssertGone("pid");
    }

    [LocalSparkFact]
    public void What_is_missing_is_named()
    {
        Dictionary<string, string> variables = [];
        Assert.Contains("SPARK_HOME is not set", Refusal());

        variables["SPARK_HOME"] = _home.Path;
        Assert.Contains("has no bin/spark-submit", Refusal());

        Install("");
        Assert.Contains("Install Java 17 or 21", Refusal());

        variables["JAVA_HOME"] = _home.Path;
        Assert.Contains("has no bin/java", Refusal());

        string Refusal() => Assert.Throws<SparkException>(() => SparkInstallation.Find(null, variables.GetValueOrDefault)).Message;
    }

    private Task<LocalSpark> StartAsync(string script, CancellationToken cancellationToken = default)
    {
        Install($"cd '{_home.Path}'; echo $$ >pid; echo \"$SPARK_CONF_DIR\" >folder; echo \"$@\" >arguments; {script}");
        return LocalSpark.StartAsync(_home.Path, 1, 1, new Dictionary<string, string>(), cancellationToken);
    }

    private void Install(string script)
    {
        var submit = SparkInstallation.Submit(_home.Path);
        Directory.CreateDirectory(Path.GetDirectoryName(submit));
        File.WriteAllText(submit, $"#!/bin/sh\n{script}\n");
        File.SetUnixFileMode(submit, UnixFileMode.UserRead | UnixFileMode.UserExecute);
    }

    private string Noted(string name) => File.ReadAllText(Path.Combine(_home.Path, name)).Trim();

    // A process that has ended has no working folder, even while it waits to be reaped.
    private void AssertGone(string process)
    {
        Assert.False(Directory.Exists(Noted("folder")));
        Assert.True(SpinWait.SpinUntil(() => !Directory.Exists($"/proc/{Noted(process)}/cwd"), TimeSpan.FromSeconds(30)));
    }
}
