using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace SafeTasks.Generator.Contracts;

/// <summary>What the command line asked for, as SafeTasks.targets passes it on.</summary>
/// <param name="IsUpdating">Whether this build writes the file.</param>
/// <param name="Retiring">Task ids or tags, with spaces between them.</param>
internal sealed record ContractOptions(bool IsUpdating, string Retiring)
{
    public static ContractOptions From(AnalyzerConfigOptionsProvider provider)
    {
        string Property(string name) => provider.GlobalOptions.TryGetValue($"build_property.{name}", out var value) ? value.Trim() : "";

        var retiring = Property("RetireTaskContracts");
        return new(retiring.Length > 0 || Property("UpdateTaskContracts").Equals("true", StringComparison.OrdinalIgnoreCase), retiring);
    }

    public static bool IsContractsFile(AdditionalText file) =>
        Path.GetFileName(file.Path).Equals(ContractsFile.Name, StringComparison.OrdinalIgnoreCase);

    /// <summary>The command that retires these shapes of one task. An id that a shell or MSBuild might alter gives way to tags.</summary>
    public static string RetireCommand(IReadOnlyList<Contract> shapes) =>
        "dotnet build -p:RetireTaskContracts=" + (shapes[0].TaskId.All(c => char.IsLetterOrDigit(c) || c is '.' or '_' or '-')
            ? shapes[0].TaskId
            : $"\"{string.Join(" ", shapes.Select(shape => shape.Tag))}\"");

    public bool Retires(Contract contract) => Retiring.Split(' ').Any(name => name == contract.TaskId || name == contract.Tag);
}
