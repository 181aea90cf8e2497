using System.Runtime.Loader;
using Hangfire;
using SafeTasks.TestSupport;

namespace SafeTasks.Hangfire.Tests.Rules;

/// <summary>SAFE502, judged by Hangfire's real serializer: a line must have the warning just when its value does not come back.</summary>
public sealed class LostArgumentTests : IDisposable
{
    private static readonly string Types = HangfireProject.Program("JsonTypes");
    private static readonly string Calls = HangfireProject.Program("JsonCalls");

    public void Dispose() => GlobalConfiguration.Configuration.UseSerializerSettings(null);

    [Theory]
    [InlineData("UseColouredConsoleLogProvider")]
    [InlineData("UseRecommendedSerializerSettings")]
    public void The_warning_agrees_with_the_serializer(string configuration)
    {
        var setup = $"using Hangfire; static class Setup {{ static void Run() => GlobalConfiguration.Configuration.{configuration}(); }}";
        var build = HangfireProject.Of(Calls, Types, setup).Build();
        if (configuration == "UseRecommendedSerializerSettings")
            GlobalConfiguration.Configuration.UseRecommendedSerializerSettings();

        var program = build.Load();
        using var scope = AssemblyLoadContext.EnterContextualReflection(program);
        var lossy = (List<int>)program.GetType("Test").GetMethod("Run").Invoke(null, null);

        Assert.InRange(lossy.Count, 40, 50);
        AssertSameLines(lossy, build);
    }

    [Fact]
    public void Types_of_another_project_are_judged_alike_unless_that_takes_their_source()
    {
        var expected = WarnedLines(HangfireProject.Of(Calls, Types).Build())
            .Where(line => !Calls.Split('\n')[line - 1].Contains("needs source", StringComparison.Ordinal));
        var library = HangfireProject.Of(Types).Build().ToReference();

        var build = (HangfireProject.Of(Calls) with { References = HangfireProject.References.Add(library) }).Build();

        AssertSameLines([.. expected], build);
    }

    [Fact]
    public void Every_form_of_call_is_checked_and_the_message_has_the_path()
    {
        var build = HangfireProject.Of(Types, """
            using Hangfire;
            using Hangfire.Server;
            using Shop;

            public interface IPacker
            {
                Task Pack(Basket basket);
                void Log(Dto dto, PerformContext? context, IJobCancellationToken? token, CancellationToken cancellationToken);
                void Many(params Order[] orders);
                void Draw(Drawing drawing);
            }

            public class Caller(IBackgroundJobClient jobs, IRecurringJobManager recurring, IPacker packer)
            {
                public void Run(Basket basket, Dto dto, Drawing drawing, PerformContext context, CancellationToken token)
                {
                    jobs.Enqueue(() => packer.Pack(basket)); // warning SAFE502
                    jobs.Schedule<IPacker>("q", p => p.Pack(basket), TimeSpan.Zero); // warning SAFE502
                    jobs.ContinueJobWith<IPacker>("1", p => p.Pack(basket)); // warning SAFE502
                    recurring.AddOrUpdate<IPacker>("r", p => p.Pack(basket), Cron.Daily); // warning SAFE502
                    BackgroundJob.Enqueue<IPacker>(p => p.Pack(basket)); // warning SAFE502
                    BackgroundJob.Schedule(() => packer.Pack(basket), DateTimeOffset.Now); // warning SAFE502
                    BackgroundJob.ContinueJobWith("1", () => packer.Pack(basket)); // warning SAFE502
                    RecurringJob.AddOrUpdate("r", () => packer.Pack(basket), "* * * * *"); // warning SAFE502
                    jobs.Enqueue(() => packer.Many(new Order(), new Order())); // warning SAFE502
                    jobs.Enqueue(() => packer.Log(dto, context, context.CancellationToken, token));

                    // This project does not show how Hangfire is configured.
                    jobs.Enqueue(() => packer.Draw(drawing));
                }
            }
            """).Build().Verify();

        Assert.Contains(build.Messages, message => message.Contains("basket.Boxes[].Value._items is not public", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("ContractResolver = new Own()", "class Own : Newtonsoft.Json.Serialization.DefaultContractResolver;")]
    [InlineData("Converters = { new OrderConverter() }", """
        class OrderConverter : JsonConverter
        {
            public override bool CanConvert(Type type) => type == typeof(Shop.Order);
            public override void WriteJson(JsonWriter writer, object? value, JsonSerializer serializer) => writer.WriteValue(0);
            public override object ReadJson(JsonReader reader, Type type, object? old, JsonSerializer serializer) => new Shop.Order();
        }
        """)]
    public void Settings_that_change_how_a_type_is_read_silence_the_rule(string setting, string declarations) =>
        HangfireProject.Of(Types, $$"""
            using Hangfire;
            using Newtonsoft.Json;

            GlobalConfiguration.Configuration.UseSerializerSettings(new JsonSerializerSettings { {{setting}} });
            BackgroundJob.Enqueue<List<Shop.Order>>(orders => orders.Add(new Shop.Order()));
            {{declarations}}
            """).Build().Verify();

    private static List<int> WarnedLines(BuildResult build)
    {
        Assert.DoesNotContain(build.Diagnostics, diagnostic => diagnostic.Id != "SAFE502");
        return [.. build.Diagnostics.Select(diagnostic => diagnostic.Location.GetLineSpan().StartLinePosition.Line + 1)];
    }

    private static void AssertSameLines(List<int> lossy, BuildResult build)
    {
        var warned = WarnedLines(build);
        var lines = Calls.Split('\n');
        var faults = lossy.Except(warned).Select(line => $"missed: {lines[line - 1].Trim()}")
            .Concat(warned.Except(lossy).Select(line => $"false alarm: {lines[line - 1].Trim()}")).ToList();
        Assert.True(faults.Count == 0, string.Join("\n", faults));
    }
}
