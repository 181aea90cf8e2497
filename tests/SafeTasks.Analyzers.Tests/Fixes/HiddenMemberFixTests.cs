namespace SafeTasks.Analyzers.Tests.Fixes;

public class HiddenMemberFixTests
{
    private const string Class = "public sealed class Login { [JsonIgnore] public string? Pin { get; set; } }";
    private const string Record = "public sealed record Login([property: JsonIgnore] string? Pin = null);";

    [Theory]
    [InlineData(Class, "Leave 'Pin' behind with [IgnoreMember]", "0 0 0")]
    [InlineData(Class, "Ship 'Pin' on purpose", "4 8 12")]
    [InlineData(Record, "Ship 'Pin' on purpose", "4 8 12")]
    public async Task Either_choice_ends_the_warning(string type, string fix, string result)
    {
        using var editor = new Editor(
            $$"""
            using System.Text.Json.Serialization;
            {{type}}
            #pragma warning disable SAFE209 // The task reads the member to show where it went.
            public partial class Job { [DistributedTask] public static int Use(int x, [Capture] Login login) => x * (login.Pin?.Length ?? 0); }
            """,
            Driver.Returning("await rows.Map(new Job.UseClosure(new() { Pin = \"1234\" })).CollectAsync()"));

        await editor.ApplyAsync(fix);

        Assert.Equal(result, await editor.RunAsync());
    }
}
