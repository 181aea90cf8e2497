using System.Reflection;
using Microsoft.CodeAnalysis;

namespace SafeTasks.Analyzers.Tests;

public class NoNoiseTests
{
    [Fact]
    public void Ordinary_tasks_get_no_diagnostic()
    {
        var project = new TestProject(Programs.Read("OrdinaryParsing"), Programs.Read("OrdinaryComputing"));

        var build = (project with { Generators = [.. project.Generators, .. FrameworkGenerators()] }).Build();

        Assert.Empty(build.Diagnostics);
        Assert.InRange(project.Sources.Sum(source => source.Split("[DistributedTask]").Length - 1), 50, int.MaxValue);
    }

    /// <summary>The Regex, JSON and logging generators, which the project file copies beside the tests.</summary>
    internal static IEnumerable<ISourceGenerator> FrameworkGenerators() =>
        from path in Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "Generators"))
        from type in Assembly.LoadFrom(path).GetExportedTypes()
        where type.IsDefined(typeof(GeneratorAttribute))
        select ((IIncrementalGenerator)Activator.CreateInstance(type)).AsSourceGenerator();
}
