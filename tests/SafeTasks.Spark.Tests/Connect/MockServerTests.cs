using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Grpc.Core;
using SafeTasks.Spark.Protocol;

namespace SafeTasks.Spark.Tests.Connect;

public sealed class MockServerTests : IDisposable
{
    private const string Token = "s3cr3t/+=";
    private readonly MockSpark _mock = new();

    public void Dispose() => _mock.Dispose();

    [Fact]
    public async Task Over_TLS_every_call_carries_the_token_and_headers_and_the_last_releases_the_session()
    {
        using var certificate = Certificate(IPAddress.Loopback);
        using var mock = new MockSpark(certificate);
        var address = Trusting(certificate, $"{mock.Address};use_ssl=true;token={Token};x-Cluster=a%20b;user_id=ann;user_agent=app");

        await (await SparkSession.ConnectAsync(address, false, default)).DisposeAsync();

        Assert.All(mock.Calls, call => Assert.Equal($"Bearer {Token}", call.Headers["authorization"]));
        Assert.All(mock.Calls, call => Assert.Equal("a b", call.Headers["x-cluster"]));
        Assert.Equal("ReleaseSession", mock.Calls.Last().Method);
        var release = ReleaseSessionRequest.Parser.ParseFrom(mock.Calls.Last().Request);
        Assert.Equal(("ann", "app"), (release.UserContext.UserId, release.ClientType));
    }

    [Fact]
    public async Task A_certificate_that_is_untrusted_or_for_another_host_never_gets_the_token()
    {
        using var right = Certificate(IPAddress.Loopback);
        using var other = Certificate(IPAddress.IPv6Loopback);
        using var untrusted = new MockSpark(right);
        using var misnamed = new MockSpark(other);

        Assert.Contains("TLS with Spark", await RefusalAsync(Trusting(other, $"{untrusted.Address};use_ssl=true;token={Token}")));
        Assert.Contains("TLS with Spark", await RefusalAsync(Trusting(other, $"{misnamed.Address};use_ssl=true;token={Token}")));
        Assert.Contains("use_ssl=true", await RefusalAsync(SparkAddress.Parse(untrusted.Address)));
        Assert.Empty(untrusted.Calls.Concat(misnamed.Calls));
    }

    [Fact]
    public async Task No_server_is_explained()
    {
        using var unheard = new Socket(SocketType.Stream, ProtocolType.Tcp);
        unheard.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        var address = SparkAddress.Parse($"sc://127.0.0.1:{((IPEndPoint)unheard.LocalEndPoint).Port}/;token={Token}");

        Assert.Contains($"No Spark Connect server answers at {address}", await RefusalAsync(address));
    }

    [Fact]
    public async Task A_server_that_never_answers_can_be_cancelled()
    {
        _mock.Methods["AnalyzePlan"] = context => Task.Delay(Timeout.Infinite, context.RequestAborted);
        using var cancellation = new CancellationTokenSource(100);

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => SparkSession.ConnectAsync(_mock.Address, cancellation.Token));
    }

    [Theory]
    [InlineData(StatusCode.Unauthenticated, "rejected the token")]
    [InlineData(StatusCode.PermissionDenied, "rejected the token")]
    [InlineData(StatusCode.Unimplemented, "No Spark Connect server")]
    [InlineData(StatusCode.Internal, "Spark failed the request")]
    public async Task A_token_that_the_server_echoes_is_hidden(StatusCode code, string expected)
    {
        var echo = $"bad {Token} or {Uri.EscapeDataString(Token)}\e[2J";
        var details = new FetchErrorDetailsResponse { Errors = { new FetchErrorDetailsResponse.Types.Error { Message = echo } } };
        _mock.Methods["AnalyzePlan"] = context => MockSpark.FailAsync(context, code, echo, new() { Metadata = { ["errorId"] = "1" } });
        _mock.Methods["FetchErrorDetails"] = context => MockSpark.ReplyAsync(context, details);

        var message = await RefusalAsync(SparkAddress.Parse($"{_mock.Address};token={Token}"));

        Assert.Contains(expected, message);
        Assert.Contains("bad *** or *** [2J", message);
    }

    [Theory]
    [InlineData("3.5.5")]
    [InlineData("4.2.0")]
    [InlineData("4.10.0")]
    public async Task An_untested_version_is_refused_unless_allowed(string version)
    {
        _mock.Version = version;

        Assert.Contains($"Spark {version}, and SafeTasks is tested with 4.0", await RefusalAsync(SparkAddress.Parse(_mock.Address)));
        await using var session = await SparkSession.ConnectAsync(_mock.Address, allowUntestedVersion: true, default);
        Assert.Equal(version, session.Version);
    }

    [Fact]
    public async Task An_upload_that_fails_its_check_is_refused()
    {
        var damaged = new AddArtifactsResponse { Artifacts = { new AddArtifactsResponse.Types.ArtifactSummary() } };
        _mock.Methods["AddArtifacts"] = context => MockSpark.ReplyAsync(context, damaged);
        await using var session = await SparkSession.ConnectAsync(_mock.Address, default);

        var failure = await Assert.ThrowsAsync<SparkException>(() => session.UploadAsync("files/a", new MemoryStream([1]), default));

        Assert.Contains("'files/a' was damaged", failure.Message);
    }

    [Fact]
    public async Task A_plan_is_sent_again_only_when_the_server_says_that_it_never_came()
    {
        var sent = 0;
        var unknown = new ErrorInfo { Metadata = { ["errorClass"] = "INVALID_HANDLE.OPERATION_NOT_FOUND" } };
        _mock.Methods["ReattachExecute"] = context => MockSpark.FailAsync(context, StatusCode.Internal, "", unknown);
        _mock.Methods["ExecutePlan"] = context => ++sent == 1
            ? MockSpark.FailAsync(context, StatusCode.Unavailable, "")
            : MockSpark.ReplyAsync(context, new ExecutePlanResponse { ResultComplete = new() });
        await using var session = await SparkSession.ConnectAsync(_mock.Address, default);

        await session.ExecuteAsync(new(), default);

        Assert.Equal(["ExecutePlan", "ReattachExecute", "ExecutePlan", "ReleaseExecute"], _mock.Calls.Skip(2).Select(call => call.Method));
    }

    [Fact]
    public async Task An_interrupt_that_overtakes_its_plan_is_repeated()
    {
        var interrupts = 0;
        _mock.Methods["ExecutePlan"] = context => Task.Delay(Timeout.Infinite, context.RequestAborted);
        _mock.Methods["Interrupt"] = context =>
            MockSpark.ReplyAsync(context, ++interrupts < 3 ? new InterruptResponse() : new() { InterruptedIds = { "it" } });
        await using var session = await SparkSession.ConnectAsync(_mock.Address, default);
        using var cancellation = new CancellationTokenSource();

        var running = session.ExecuteAsync(new(), cancellation.Token);
        await cancellation.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => running);
        Assert.Equal(3, interrupts);
    }

    private static async Task<string> RefusalAsync(SparkAddress address)
    {
        var failure = await Assert.ThrowsAsync<SparkException>(() => SparkSession.ConnectAsync(address, false, default));
        Assert.DoesNotContain("s3cr3t", $"{failure} {failure.ServerText} {address}");
        return failure.Message;
    }

    private static SparkAddress Trusting(X509Certificate2 certificate, string connectionString)
    {
        var address = SparkAddress.Parse(connectionString);
        address.Trust = new() { TrustMode = X509ChainTrustMode.CustomRootTrust, CustomTrustStore = { certificate } };
        return address;
    }

    private static X509Certificate2 Certificate(IPAddress host)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(host);
        var request = new CertificateRequest("CN=Mock Spark", key, HashAlgorithmName.SHA256) { CertificateExtensions = { names.Build() } };
        return request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
    }
}
