namespace SafeTasks.Hangfire.Tests.Rules;

public sealed class PlaceholderTests
{
    [Fact]
    public void A_placeholder_must_name_a_capture()
    {
        var build = HangfireProject.Of("""
            using Hangfire;
            using SafeTasks;

            public record Order(int Id, DateTime? Due) { internal int Secret => 1; }

            public static partial class Jobs
            {
                [DistributedTask]
                [JobDisplayName("{{literal}} {invoice,5:D4} {Invoice} {order.Id} {order.Due.Year} {folder}")]
                [DisableConcurrentExecution("invoice:{invoice}", 5)]
                public static void Fine([Capture] int invoice, [Capture] Order order, [Resource(nameof(Open))] string file) { }

                [DistributedTask]
                [JobDisplayName("Send {invoce}")] // error SAFE504
                [DisableConcurrentExecution("{clock}", 5)] // error SAFE504
                [Queue("{order.Secret}")] // error SAFE504
                public static void Unknown([Capture] int invoice, [Capture] Order order, [Resource] TimeProvider clock) { }

                [DistributedTask]
                [JobDisplayName("Send {0:D4}")] // warning SAFE505
                public static void Numbered([Capture] int invoice) { }

                [JobDisplayName("Send {0} {other}")]
                public static void Plain(int invoice) { }

                private static string Open([Capture] string folder) => folder;
            }

            [Queue("{tenant}")] // error SAFE504
            public static partial class Tenants
            {
                [DistributedTask] public static void Has([Capture] string tenant) { }
                [DistributedTask] public static void Lacks() { }
                [DistributedTask, Queue("fixed")] public static void Overrides() { }
                [DistributedTask] public static int NoJob(int row) => row;
            }
            """).Build().Verify();

        Assert.Contains(build.Messages, message => message.Contains("Its captures are {invoice}, {order}.", StringComparison.Ordinal));
        Assert.Contains(build.Messages, message => message.Contains("write {invoice:D4}", StringComparison.Ordinal));
    }

    [Fact]
    public void A_number_in_another_filter_is_reported_if_it_may_be_filled_from_the_arguments()
    {
        var build = HangfireProject.Of("""
            using Hangfire;
            using Hangfire.Common;
            using Hangfire.Server;
            using SafeTasks;

            public class KeyAttribute(string key) : JobFilterAttribute
            {
                public string Of(PerformContext context) => string.Format(key, [.. context.BackgroundJob.Job.Args]);
            }

            public class LogAttribute(string text) : JobFilterAttribute
            {
                public string Of(PerformContext context) => string.Format(text, context.BackgroundJob.Job.Method.Name);
            }

            public class MutexAttribute(string key) : DisableConcurrentExecutionAttribute(key, 5);

            public static partial class Jobs
            {
                [DistributedTask]
                [Key("order:{0:D4}")] // warning SAFE505
                [Mutex("{0}")] // warning SAFE505
                public static void Numbered([Capture] int order) { }

                [DistributedTask]
                [Key("order:{1:ordr}")] // warning SAFE505
                public static void Misspelt([Capture] int order) { }

                [DistributedTask]
                [Key("{1:order:D4} {its own} [0-9]{4}")]
                [Log("Starting {0}")]
                public static void Fine([Capture] int order) { }
            }
            """).Build().Verify();

        Assert.Contains(build.Messages, message => message.Contains("write {1:order:D4}", StringComparison.Ordinal));
    }
}
