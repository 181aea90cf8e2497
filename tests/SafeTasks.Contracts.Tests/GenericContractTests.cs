namespace SafeTasks.Contracts.Tests;

/// <summary>In each text, <c>«old→new»</c> marks what differs between the recorded version and the next.</summary>
public class GenericContractTests
{
    [Fact]
    public void Each_use_has_a_contract_of_its_own()
    {
        var (old, @new) = new Release("""
            public sealed record Sale(«int→string» Cents);
            «→[ShipsAs("Note")]» public sealed record «Note→Memo»(string Text);

            public static partial class Jobs
            {
                [DistributedTask] public static void Send<T>([Capture] T value) { } // error SAFE401 // warning SAFE402
                [DistributedTask] public static void «Log→Write»<T>([Capture] T value) { } // error SAFE401

                public static object Later<T>(T value) => new SendClosure<T>(value);

                public static object[] Uses() =>
                    [Later(new Sale(default!)), Later(new «Note→Memo»("")), Later(1)«→, Later(1L)», new «Log→Write»Closure<char>('a')];
            }
            """).Versions();

        var headers = old.Record()!.Split('\n').Where(line => line.Contains(" job ", StringComparison.Ordinal)).Select(line => line[13..]);
        var messages = string.Join("\n", @new.After(old).Build().Verify().Messages);

        Assert.Equal(["Jobs.Log<System.Char>", "Jobs.Send<Note>", "Jobs.Send<Sale>", "Jobs.Send<System.Int32>"], headers);
        Assert.Contains("'Jobs.Send<Sale>' would be stranded", messages, StringComparison.Ordinal);
        Assert.Contains("'Jobs.Send<System.Int64>' is not in", messages, StringComparison.Ordinal);
        Assert.Contains("pin its id with [DistributedTask(\"Jobs.Log\")]", messages, StringComparison.Ordinal);
    }

    [Fact]
    public void The_project_that_chooses_the_type_arguments_has_the_contract()
    {
        var library = new TestProject("""
            public static partial class Jobs
            {
                [DistributedTask] private static void Send<T>([Capture] T value) { }

                public static ITaskClosure Later<T>(T value) => new SendClosure<T>(value);
            }
            """) { Name = "Lib" }.Build().Verify();
        var app = new Release("""
            public sealed record Sale(«int→string» Cents);

            public static class Test { public static object[] Run() => [Jobs.Later(new Sale(default!))«, Jobs.Later(1)→»]; }
            """) { Libraries = [library] };
        var (old, @new) = app.Versions();

        var errors = @new.After(old).Build().Messages.Order(StringComparer.Ordinal).ToList();

        Assert.Empty(old.After(old).Build().Diagnostics);
        Assert.Equal(2, errors.Count);
        Assert.Contains("'Jobs.Send<Sale>' would be stranded", errors[0], StringComparison.Ordinal);
        Assert.Contains("'Jobs.Send<System.Int32>' would be stranded: no code uses", errors[1], StringComparison.Ordinal);
    }
}
