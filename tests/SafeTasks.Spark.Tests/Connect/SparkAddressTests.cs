namespace SafeTasks.Spark.Tests.Connect;

// These only parse: nothing connects to the hosts that they name.
public sealed class SparkAddressTests
{
    [Theory]
    [InlineData("sc://spark.example", "http://spark.example:15002/")]
    [InlineData(" sc://spark_1:80/\n", "http://spark_1/")]
    [InlineData("sc://spark.example:443/;use_ssl=True;", "https://spark.example/")]
    [InlineData("sc://spark.example/;token=t", "https://spark.example:15002/")]
    [InlineData("sc://spark.example/;token=t;use_ssl=false", "https://spark.example:15002/")]
    [InlineData("sc://localhost.example/;token=t", "https://localhost.example:15002/")]
    [InlineData("sc://localhost/;token=t", "http://localhost:15002/")]
    [InlineData("sc://127.0.0.1/;token=t", "http://127.0.0.1:15002/")]
    [InlineData("sc://[::1]:7/;token=t", "http://[::1]:7/")]
    [InlineData("sc://[::1]/;token=t;use_ssl=true", "https://[::1]:15002/")]
    public void A_token_implies_TLS_except_on_loopback(string connectionString, string expected) =>
        Assert.Equal(expected, SparkAddress.Parse(connectionString).Uri.ToString());

    [Fact]
    public void Parameters_are_decoded_and_the_unknown_ones_are_headers()
    {
        var id = Guid.NewGuid().ToString();

        var address = SparkAddress.Parse($"sc://h/;token=a%3Bb+/==;user_id=J%C3%BCrgen;session_id={id};grpc_max_message_size=99;x-a=1");

        Assert.Equal(("a;b+/==", "Jürgen", id, 99), (address.Token, address.UserId, address.SessionId, address.MaxMessageSize));
        Assert.Equal([new("x-a", "1")], address.Headers.ToArray());
        Assert.Equal("h:15002", address.ToString());
    }

    [Theory]
    [InlineData("", "must be sc://")]
    [InlineData("s3cr3t", "must be sc://")]
    [InlineData("https://h/;token=s3cr3t", "must be sc://")]
    [InlineData("sc:///;token=s3cr3t", "a host")]
    [InlineData("sc://s3cr3t@h/", "a host")]
    [InlineData("sc://h;token=s3cr3t", "/; before")]
    [InlineData("sc://h/?token=s3cr3t", "/; before")]
    [InlineData("sc://h/path/;token=s3cr3t", "no path")]
    [InlineData("sc://h:99999/;token=s3cr3t", "port")]
    [InlineData("sc://h/;token=a;s3cr3t", "name=value")]
    [InlineData("sc://h/;token=", "name=value")]
    [InlineData("sc://h/;token=s3cr3t;token=s3cr3t", "twice")]
    [InlineData("sc://h/;token=s3cr3t%0D%0Ax:y", "printable")]
    [InlineData("sc://h/;use_ssl=true,token=s3cr3t", "true or false")]
    [InlineData("sc://h/;session_id=s3cr3t", "UUID")]
    [InlineData("sc://h/;grpc_max_message_size=s3cr3t", "number of bytes")]
    public void A_malformed_string_is_refused_without_being_quoted(string connectionString, string expected)
    {
        var failure = Assert.Throws<SparkException>(() => SparkAddress.Parse(connectionString));

        Assert.Contains(expected, failure.Message);
        Assert.DoesNotContain("s3cr3t", failure.ToString());
    }

    [Theory]
    [InlineData("3000ms", 1)]
    [InlineData("3000", 1)]
    [InlineData("6s", 2)]
    [InlineData("1m", 20)]
    [InlineData("60m", 60)]
    [InlineData("1h", 60)]
    [InlineData("-1", 60)]
    [InlineData(null, 60)]
    public void A_session_is_kept_alive_well_within_its_timeout(string? timeout, int seconds) =>
        Assert.Equal(TimeSpan.FromSeconds(seconds), SparkKeepAlive.Interval(timeout));
}
