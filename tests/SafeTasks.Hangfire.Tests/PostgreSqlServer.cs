using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Reflection;
using Npgsql;
using Xunit.Sdk;

namespace SafeTasks.Hangfire.Tests;

/// <summary>A throwaway server on loopback, started when a test first asks for a database.</summary>
public sealed class PostgreSqlServer : IDisposable
{
    private const string DebianFolder = "/usr/lib/postgresql";

    private readonly string _data = Path.Combine(Path.GetTempPath(), $"safetasks-postgres-{Guid.NewGuid():N}");
    private readonly Lazy<string> _address;

    public PostgreSqlServer() => _address = new(Start);

    /// <summary>The folder of the server's programs. Debian keeps it off the path.</summary>
    public static string? Programs { get; } = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .Concat(Directory.Exists(DebianFolder) ? Directory.GetDirectories(DebianFolder).Select(version => $"{version}/bin") : [])
        .FirstOrDefault(folder => File.Exists(Path.Combine(folder, "initdb")) && File.Exists(Path.Combine(folder, "postgres")));

    public string CreateDatabase()
    {
        var name = $"jobs_{Guid.NewGuid():N}";
        using var source = NpgsqlDataSource.Create(_address.Value);
        using var command = source.CreateCommand($"CREATE DATABASE {name}");
        command.ExecuteNonQuery();
        return $"{_address.Value};Database={name}";
    }

    public void Dispose()
    {
        if (File.Exists(Path.Combine(_data, "postmaster.pid")))
            Run("pg_ctl", "stop", "--mode=immediate");
        if (Directory.Exists(_data))
            Directory.Delete(_data, recursive: true);
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private string Start()
    {
        Assert.True(Programs is not null, "SAFETASKS_REQUIRE_SERVERS is set, and PostgreSQL's initdb was not found.");
        Run("initdb", "--username=tests", "--auth=trust", "--no-sync", "--no-locale", "--encoding=UTF8");
        var port = FreePort();
        Run("pg_ctl", "start", "--timeout=120", $"--log={_data}/log", $"--options=-h 127.0.0.1 -p {port} -k '' -F");
        return $"Host=127.0.0.1;Port={port};Username=tests;Database=postgres;GSS Encryption Mode=Disable";
    }

    private void Run(string program, params string[] arguments)
    {
        using var process = Process.Start(new ProcessStartInfo(Path.Combine(Programs!, program), [.. arguments, $"--pgdata={_data}"])
        {
            // PostgreSQL refuses to run as root.
            UserName = Environment.IsPrivilegedProcess ? "nobody" : "",
            WorkingDirectory = Path.GetTempPath(),
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        var errors = process.StandardError.ReadToEnd();
        process.WaitForExit();
        Assert.True(process.ExitCode == 0, $"{program} failed: {errors}");
    }
}

/// <summary>The theory's case for PostgreSQL, which is skipped where the server is neither installed nor required.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class PostgreSqlDataAttribute : DataAttribute
{
    public PostgreSqlDataAttribute() =>
        Skip = PostgreSqlServer.Programs is null && Environment.GetEnvironmentVariable("SAFETASKS_REQUIRE_SERVERS") != "1"
            ? "PostgreSQL's server programs are not installed."
            : null;

    public override IEnumerable<object[]> GetData(MethodInfo testMethod) => [["PostgreSQL"]];
}
