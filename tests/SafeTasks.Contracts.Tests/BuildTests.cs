using System.Diagnostics;
using MessagePack;
using SafeTasks.Generator;

namespace SafeTasks.Contracts.Tests;

/// <summary>Runs <c>dotnet build</c> on a project that imports the package's MSBuild file.</summary>
public sealed class BuildTests : IDisposable
{
    private const string Update = "-p:UpdateTaskContracts=true";
    private const string OddId = """[DistributedTask(@"a;b %41 \ $(x) @(y) *é'")] public static void Odd() { }""";

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("safetasks (contracts) ");

    private string ContractsPath => Path.Combine(_folder.FullName, "safetasks.contracts");

    public void Dispose() => _folder.Delete(recursive: true);

    [Fact]
    public async Task The_file_is_written_only_on_request_and_only_by_a_sound_build()
    {
        WriteProject("<TargetFramework>net10.0</TargetFramework>");
        var first = WriteTask("[Capture] int id");
        await BuildAsync(exitCode: 0);
        await BuildAsync(exitCode: 0, Update, "-t:Compile", "-p:DesignTimeBuild=true");
        Assert.False(File.Exists(ContractsPath));

        await BuildAsync(exitCode: 0, Update);
        Assert.Equal(first.Record(), ReadContracts());

        File.Delete(ContractsPath);
        await BuildAsync(exitCode: 0, Update);
        Assert.Equal(first.Record(), ReadContracts());

        var broken = WriteTask("[Capture] string id");
        Assert.Contains("error SAFE401", await BuildAsync(exitCode: 1, Update), StringComparison.Ordinal);
        Assert.Equal(first.Record(), ReadContracts());
        Assert.Contains("warning SAFE405", await BuildAsync(exitCode: 0, "-p:RunAnalyzers=false"), StringComparison.Ordinal);

        await BuildAsync(exitCode: 0, "-p:RetireTaskContracts=Jobs.Send");
        Assert.Equal(broken.After(first).Record(retiring: "Jobs.Send"), ReadContracts());

        WriteTask("[Capture] string id, [Capture] int copies = 1");
        Assert.Contains("error SAFE402", await BuildAsync(exitCode: 1), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_generic_task_is_recorded_with_the_projects_own_types()
    {
        WriteProject("<TargetFramework>net10.0</TargetFramework>");
        File.WriteAllText(Path.Combine(_folder.FullName, "Jobs.cs"), """
            using SafeTasks;
            public sealed record Sale(int Cents);
            public static partial class Jobs
            {
                [DistributedTask] public static void Send<T>([Capture] T value) { }
                public static object Later() => new SendClosure<Sale>(new(1));
            }
            """);

        await BuildAsync(exitCode: 0, Update);

        Assert.Contains("Cents: Int32", ReadContracts(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Target_frameworks_whose_tasks_differ_each_keep_their_own_contracts()
    {
        WriteProject("<TargetFrameworks>net10.0;net10.0-windows</TargetFrameworks>");
        WriteTasks(onWindows: "[Capture] long id");
        await BuildAsync(exitCode: 0, Update);
        var recorded = ReadContracts();
        Assert.DoesNotContain("SAFE", await BuildAsync(exitCode: 0), StringComparison.Ordinal);

        // Now the other framework's file is sure to be there first.
        File.Delete(Path.Combine(_folder.FullName, "safetasks.net10.0-windows.contracts"));
        await BuildAsync(exitCode: 0, Update, "-f", "net10.0-windows");
        Assert.Equal(recorded, ReadContracts());

        WriteTasks(onWindows: "[Capture] int id");
        Assert.Contains("error SAFE401", await BuildAsync(exitCode: 1, "-f", "net10.0-windows"), StringComparison.Ordinal);

        void WriteTasks(string onWindows) => File.WriteAllText(Path.Combine(_folder.FullName, "Jobs.cs"), $$"""
            using SafeTasks;
            public static partial class Jobs
            {
            #if WINDOWS
                [DistributedTask] public static void Send({{onWindows}}) { }
                [DistributedTask] public static void Print([Capture] string printer) { }
            #else
                [DistributedTask] public static void Send([Capture] int id) { }
                [DistributedTask] public static void Signal([Capture] bool hard) { }
            #endif
            }
            """);
    }

    [Fact]
    public async Task A_method_body_in_another_project_compiles_this_one_again_only_if_it_has_tasks()
    {
        WriteProject("<TargetFramework>net10.0</TargetFramework>", """
            <Compile Remove="Model/**" />
            <ProjectReference Include="Model/Model.csproj" />
            """);
        Write("Model/Model.csproj", """
            <Project Sdk="Microsoft.NET.Sdk"><PropertyGroup><TargetFramework>net10.0</TargetFramework></PropertyGroup></Project>
            """);
        Write("Jobs.cs", "public static class Jobs { public static int Count(Tally tally) => tally.Next(); }");
        var first = await CompiledAfterEditAsync(step: 1);
        Assert.Equal(first, await CompiledAfterEditAsync(step: 2));

        // With a reference assembly, the private field would be SAFE206.
        Write("Jobs.cs", """
            using SafeTasks;
            public static partial class Jobs { [DistributedTask] public static int Count(Tally tally) => tally.Next(); }
            """);
        var withTask = await CompiledAfterEditAsync(step: 2);
        Assert.NotEqual(withTask, await CompiledAfterEditAsync(step: 3));

        async Task<DateTime> CompiledAfterEditAsync(int step)
        {
            Write("Model/Tally.cs", $"public sealed class Tally {{ private int _count; public int Next() => _count += {step}; }}");
            await BuildAsync(exitCode: 0);
            return File.GetLastWriteTimeUtc(Path.Combine(_folder.FullName, "obj", "Debug", "net10.0", "App.dll"));
        }

        void Write(string path, string text)
        {
            var file = new FileInfo(Path.Combine(_folder.FullName, path));
            file.Directory!.Create();
            File.WriteAllText(file.FullName, text);
        }
    }

    private string ReadContracts() => File.ReadAllText(ContractsPath).ReplaceLineEndings("\n");

    private Release WriteTask(string parameters)
    {
        var release = Release.OfTask(parameters, factories: OddId);
        File.WriteAllText(Path.Combine(_folder.FullName, "Jobs.cs"), "using SafeTasks;\n" + release.Source);
        return release;
    }

    private void WriteProject(string frameworks, string items = "") => File.WriteAllText(Path.Combine(_folder.FullName, "App.csproj"), $"""
        <Project Sdk="Microsoft.NET.Sdk">
          <PropertyGroup>
            {frameworks}
            <TreatWarningsAsErrors>true</TreatWarningsAsErrors>
            <EnableNETAnalyzers>false</EnableNETAnalyzers>
          </PropertyGroup>
          <ItemGroup>
            <Reference Include="{typeof(ITaskClosure).Assembly.Location};{typeof(MessagePackWriter).Assembly.Location}" Private="false" />
            <Analyzer Include="{typeof(TaskGenerator).Assembly.Location}" />
            {items}
          </ItemGroup>
          <Import Project="{Path.Combine(AppContext.BaseDirectory, "Fixtures", "SafeTasks.targets")}" />
        </Project>
        """);

    private async Task<string> BuildAsync(int exitCode, params string[] arguments)
    {
        var restore = Directory.Exists(Path.Combine(_folder.FullName, "obj")) ? ["--no-restore"] : Array.Empty<string>();
        using var build = Process.Start(new ProcessStartInfo("dotnet", ["build", "-tl:off", "-nodeReuse:false", .. restore, .. arguments])
        {
            WorkingDirectory = _folder.FullName,
            RedirectStandardOutput = true,
        })!;
        var output = await build.StandardOutput.ReadToEndAsync();
        await build.WaitForExitAsync();
        Assert.True(build.ExitCode == exitCode, output);
        return output;
    }
}
