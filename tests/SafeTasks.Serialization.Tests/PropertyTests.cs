namespace SafeTasks.Serialization.Tests;

public sealed class PropertyTests
{
    private const int ValuesPerProgram = 25;

    [Fact]
    public void Random_values_of_random_types_arrive_unchanged() => Seeds.Check(4, random => Try(new(random), (library, app) =>
    {
        var closureType = app.RunAsync<Type>(library).Result;
        for (var i = 0; i < ValuesPerProgram; i++)
            Wire.AssertShips((ITaskClosure)new RandomValues(random).Of(closureType)!);
    }));

    [Fact]
    public void They_give_the_same_answers_in_another_process() => Seeds.Check(3, random => Try(new(random, keyTypes: 4), (library, app) =>
    {
        var closureType = app.RunAsync<Type>(library).Result;
        var sent = Enumerable.Range(0, ValuesPerProgram / 2).Select(_ => (ITaskClosure)new RandomValues(random).Of(closureType)!).ToList();

        // Asking fills the cached hash codes, so half of the values are asked before they are written.
        sent.Take(sent.Count / 2).ToList().ForEach(closure => Questions.Ask(closure));
        var bytes = sent.ConvertAll(closure => SafeTaskSerializer.Serialize(closure));
        var here = sent.ConvertAll(Questions.Ask);
        var there = SecondProcess.Ask([library.Emit(), app.Emit()], bytes);

        Assert.Contains(here.SelectMany(answers => answers), answer => answer.EndsWith("a twin: True True", StringComparison.Ordinal));
        foreach (var (expected, actual) in here.Zip(there))
            Assert.True(expected.SequenceEqual(actual), string.Join('\n', actual.Except(expected).Take(5).Prepend("Only there:")));
    }));

    private static void Try(RandomProgram program, Action<BuildResult, BuildResult> property)
    {
        try
        {
            var library = SampleProgram.PlainLibrary(program.Library);
            property(library, new TestProject(program.App).Referencing(library).Build().Verify());
        }
        catch (Exception error)
        {
            throw new InvalidOperationException($"{error.Message}\n{program.Library}\n{program.App}", error);
        }
    }
}
