using System.Globalization;
using System.Reflection;
using System.Runtime.Loader;
using Hangfire;
using Hangfire.Common;
using Hangfire.Storage;
using SafeTasks.Hangfire.Tests.Rules;

namespace SafeTasks.Hangfire.Tests.Contracts;

/// <summary>
/// SAFE406, judged by Hangfire. Each row of a table is a job and an edit. The old build stores the job, the new one loads and runs it,
/// and the warning must come just when that fails or gives another result.
/// </summary>
public sealed class AgreementTests : IDisposable
{
    public void Dispose() => GlobalConfiguration.Configuration.UseSerializerSettings(null);

    [Theory]
    [InlineData("Methods", "UseSerializerSettings(null)")]
    [InlineData("Values", "UseRecommendedSerializerSettings()")]
    [InlineData("TypeNames", "UseRecommendedSerializerSettings()")]
    [InlineData("TypeNamesDropped", "«UseRecommendedSerializerSettings()→UseSerializerSettings(new JsonSerializerSettings())»")]
    [InlineData("OwnSettings", "UseSerializerSettings(Own())")]
    [InlineData("NamingChanged", "UseRecommendedSerializerSettings(«→settings => settings.ContractResolver = Snakes»)")]
    public void The_warning_agrees_with_Hangfire(string table, string configuration)
    {
        var rows = HangfireProject.Program(table).Split('\n').Where(line => line.Length > 1 && line[0] != '#').ToList();
        var release = new Release(Program(rows, configuration)) { Name = $"App{Guid.NewGuid():N}" };
        Assert.Empty((release.Old with { Contracts = release.Old.Update() }).Check());

        var stored = Jobs(release.Old, rows.Count).ConvertAll(job => (Data: InvocationData.SerializeJob(job), Result: Run(() => job)));
        var diagnostics = release.New.Check().FindAll(diagnostic => diagnostic.Id != "SAFE402");
        Assert.All(diagnostics, diagnostic => Assert.True(diagnostic.Id == "SAFE406", diagnostic.ToString()));
        using var scope = AssemblyLoadContext.EnterContextualReflection(Start(release.New));

        var faults = rows.Select((row, index) =>
        {
            var result = Run(stored[index].Data.DeserializeJob);
            var warning = diagnostics.Find(found => found.GetMessage(null).Contains($"of 'R{index}.", StringComparison.Ordinal));
            var breaks = row.StartsWith("breaks", StringComparison.Ordinal);
            return breaks == (result != stored[index].Result) && breaks == warning is not null
                ? null
                : $"{row}\n    {stored[index].Result} became {result}\n    {warning?.GetMessage(null)}";
        }).OfType<string>().ToList();
        Assert.True(faults.Count == 0, string.Join("\n", faults));
    }

    private static string Program(List<string> rows, string configuration) => $$"""
        using Newtonsoft.Json.Serialization;

        public static class Setup
        {
            static readonly DefaultContractResolver Snakes = new() { NamingStrategy = new SnakeCaseNamingStrategy() };

            public static void Run() => GlobalConfiguration.Configuration.{{configuration}};

            static JsonSerializerSettings Own()
            {
                var settings = new JsonSerializerSettings { TypeNameHandling = TypeNameHandling.All };
                settings.Converters.Add(new StringEnumConverter());
                settings.MissingMemberHandling = MissingMemberHandling.Error;
                return settings;
            }
        }

        {{string.Join("\n", rows.Select(Row))}}
        """;

    private static string Row(string row, int index)
    {
        var (call, declarations) = row.Split(" | ") switch
        {
            [_, var job, var types] => (job, types),
            [_, var type, var value, var result, .. var types] =>
                ($"(() => J.Send({value}))", $"class J {{ public static object Send({type} x) => {result}; }} {string.Concat(types)}"),
            _ => throw new FormatException(row),
        };

        // The new build needs no call: the old method alone must do.
        var make = $"«public static Job Make() => Job.FromExpression{call};→»";
        return $"namespace R{index} {{ public static class Row {{ {make} }} {declarations} }}";
    }

    private static Assembly Start(Release release)
    {
        var program = release.Project.Generate().Load();
        program.GetType("Setup")!.GetMethod("Run")!.Invoke(null, null);
        return program;
    }

    private static List<Job> Jobs(Release release, int count)
    {
        var program = Start(release);
        var rows = Enumerable.Range(0, count).Select(index => program.GetType($"R{index}.Row")!);
        return [.. rows.Select(row => (Job)row.GetMethod("Make")!.Invoke(null, null)!)];
    }

    private static string? Run(Func<Job> load)
    {
        try
        {
            var job = load();
            var classes = job.Type.Assembly.GetTypes().Prepend(job.Type).Where(type => !type.IsAbstract && type.IsAssignableTo(job.Type));
            var instance = job.Method.IsStatic ? null : Activator.CreateInstance(classes.First());
            return Convert.ToString(job.Method.Invoke(instance, [.. job.Args]), CultureInfo.InvariantCulture);
        }
        catch (Exception exception) when (exception is JobLoadException or TargetInvocationException)
        {
            return exception.GetBaseException().Message;
        }
    }
}
