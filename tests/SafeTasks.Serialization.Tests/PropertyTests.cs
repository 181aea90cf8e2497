namespace SafeTasks.Serialization.Tests;

public sealed class PropertyTests
{
    private const int ValuesPerProgram = 25;

    [Fact]
    public void Random_values_of_random_types_arrive_unchanged() => Seeds.Check(4, random =>
    {
        var program = new RandomProgram(random);
        try
        {
            var library = SampleProgram.PlainLibrary(program.Library);
            var closureType = new TestProject(program.App).Referencing(library).Build().Verify().RunAsync<Type>(library).Result;
            for (var i = 0; i < ValuesPerProgram; i++)
                Wire.AssertShips((ITaskClosure)new RandomValues(random).Of(closureType)!);
        }
        catch (Exception error)
        {
            throw new InvalidOperationException($"{error.Message}\n{program.Library}\n{program.App}", error);
        }
    });
}
