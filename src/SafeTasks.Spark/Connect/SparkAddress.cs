using System.Globalization;
using System.Security.Cryptography.X509Certificates;
using System.Text.RegularExpressions;

namespace SafeTasks.Spark;

/// <summary>A parsed connection string. Any part of a malformed one may be a token, so no refusal quotes it.</summary>
internal sealed partial class SparkAddress
{
    private const int DefaultPort = 15002;

    private SparkAddress(Uri server, Dictionary<string, string> parameters)
    {
        Token = Take("token") ?? Variable("SPARK_CONNECT_AUTHENTICATE_TOKEN");
        UserId = Take("user_id") ?? Environment.UserName;
        UserAgent = Take("user_agent") ?? "SafeTasks";
        SessionId = Take("session_id");
        if (SessionId is not null && !Guid.TryParseExact(SessionId, "D", out _))
            throw Malformed("session_id must be a UUID");

        if (Take("grpc_max_message_size") is { } limit)
        {
            MaxMessageSize = int.TryParse(limit, NumberStyles.None, CultureInfo.InvariantCulture, out var bytes) && bytes > 0
                ? bytes
                : throw Malformed("grpc_max_message_size must be a positive number of bytes");
        }

        if (!bool.TryParse(Take("use_ssl") ?? "false", out var useSsl))
            throw Malformed("use_ssl must be true or false");

        // As in Spark's own clients, a token never leaves the machine unencrypted.
        UsesTls = useSsl || (Token is not null && !server.IsLoopback);
        Uri = new UriBuilder(server) { Scheme = UsesTls ? "https" : "http", Port = server.Port < 0 ? DefaultPort : server.Port }.Uri;
        Headers = parameters;
        if (Headers.Values.Append(Token ?? "").Any(value => value.AsSpan().ContainsAnyExceptInRange(' ', '~')))
            throw Malformed("the token and the values of headers must be printable ASCII");

        string? Take(string name) => parameters.Remove(name, out var value) ? value : null;
    }

    public Uri Uri { get; }

    public bool UsesTls { get; }

    public string? Token { get; }

    public string UserId { get; }

    public string UserAgent { get; }

    /// <summary>Names a session that is shared with other clients.</summary>
    public string? SessionId { get; }

    public int? MaxMessageSize { get; }

    /// <summary>The parameters that Spark does not define, which go with every call.</summary>
    public IReadOnlyDictionary<string, string> Headers { get; }

    /// <summary>The certificates to trust, in place of the system's.</summary>
    public X509ChainPolicy? Trust { get; set; }

    public static SparkAddress Parse(string? connectionString)
    {
        connectionString ??= Variable("SPARK_REMOTE") ?? throw new SparkException(
            "No Spark server was named. Pass a connection string such as sc://host:15002, or put one in SPARK_REMOTE.");

        var parts = Shape().Match(connectionString.Trim());
        if (!parts.Success)
            throw Malformed("it must be sc://, a host and an optional port, with no path and with /; before any parameter");
        if (!Uri.TryCreate(parts.Groups["server"].Value, UriKind.Absolute, out var server) || server.Port == 0)
            throw Malformed("the host or the port is not valid");

        Dictionary<string, string> parameters = [];
        foreach (var parameter in parts.Groups["parameters"].Value.Split(';', StringSplitOptions.RemoveEmptyEntries))
        {
            if (parameter.Split('=', 2) is not [var name, { Length: > 0 } value] || !Name().IsMatch(name))
                throw Malformed("each parameter must be name=value, with %3B for a semicolon in the value");
            if (!parameters.TryAdd(name, Uri.UnescapeDataString(value)))
                throw Malformed("a parameter is given twice");
        }

        return new SparkAddress(server, parameters);
    }

    /// <summary>Takes the token out of text that a server or a library wrote.</summary>
    public string Redact(string text) => Token is null ? text : text.Replace(Token, "***").Replace(Uri.EscapeDataString(Token), "***");

    public override string ToString() => $"{Uri.Host}:{Uri.Port}";

    private static string? Variable(string name) => Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    private static SparkException Malformed(string rule) =>
        new($"The Spark connection string is malformed: {rule}. An example is sc://host:15002/;use_ssl=true;token=value.");

    [GeneratedRegex(@"\A(?<server>sc://([\w.-]+|\[[0-9a-fA-F:.]+\])(:[0-9]+)?)(/(?<parameters>;.*)?)?\z")]
    private static partial Regex Shape();

    [GeneratedRegex(@"\A[A-Za-z0-9_.-]+\z")]
    private static partial Regex Name();
}
