namespace SafeTasks.Serialization.Tests;

/// <summary>What a model says about itself: its static instances, its attributes for other serializers, its locks and hash codes.</summary>
public sealed class ModelTests
{
    private static readonly Lazy<BuildResult> Built = new(() => new TestProject(SampleProgram.Text("Models")).Build().Verify());
    private static readonly Lazy<Task<Dictionary<string, string>>> Outcomes = new(() => Built.Value.RunAsync<Dictionary<string, string>>());

    [Theory]
    [InlineData("enumeration", "True False paid")]
    [InlineData("subclasses", "True True")]
    [InlineData("behaviour", "True Strategy")]
    [InlineData("sentinel", "True True True")]
    [InlineData("changed sentinel", "5 True True 0")]
    [InlineData("subtypes", "Card Cash Debit Debit")]
    [InlineData("known types", "1 2 Media[0]")]
    [InlineData("hidden", "n t True True True 0 True")]
    [InlineData("shipped", "p")]
    [InlineData("constructor", "3x3 44")]
    [InlineData("callbacks", "a+b a,b 0")]
    [InlineData("hashes", "True 22 32 42 50")]
    public async Task It_arrives_as_the_model_says(string sample, string expected) => Assert.Equal(expected, (await Outcomes.Value)[sample]);

    [Fact]
    public void A_hidden_member_that_ships_is_named_with_both_choices() => Assert.Contains(
        "The capture 'login' ships more than it seems to: login.Password (string?) is hidden from other serializers by [JsonIgnore], but "
        + "does ship. Mark it [property: IgnoreMember] to leave it behind, or [ShipsAs(\"Password\")] to ship it on purpose.",
        Built.Value.Messages);
}
