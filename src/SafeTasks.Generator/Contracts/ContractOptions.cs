using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace SafeTasks.Generator.Contracts;

/// <summary>What the command line asked for, as SafeTasks.targets passes it on.</summary>
/// <param name="IsUpdating">Whether this build writes the file.</param>
/// <param name="Retiring">Task ids or tags, with spaces between them.</param>
/// <param name="IsBorrowing">Whether the file is that of another target framework, since this one has none of its own yet.</param>
internal sealed record ContractOptions(bool IsUpdating, string Retiring, bool IsBorrowing)
{
    public static ContractOptions From(AnalyzerConfigOptionsProvider provider)
    {
        string Property(string name) => provider.GlobalOptions.TryGetValue($"build_property.{name}", out var value) ? value.Trim() : "";
        bool IsSet(string name) => Property(name).Equals("true", StringComparison.OrdinalIgnoreCase);

        var retiring = Property("RetireTaskContracts");
        return new(retiring.Length > 0 || IsSet("UpdateTaskContracts"), retiring, IsSet("SafeTasksBorrowsContracts"));
    }

    /// <summary>True for <c>safetasks.contracts</c>, and for one framework's <c>safetasks.net10.0-windows.contracts</c>.</summary>
    public static bool IsContractsFile(AdditionalText file) =>
        file.Path.EndsWith(".contracts", StringComparison.OrdinalIgnoreCase)
        && Path.GetFileName(file.Path).StartsWith("safetasks.", StringComparison.OrdinalIgnoreCase);

    /// <summary>The command that retires these shapes of one task. An id that a shell or MSBuild might alter gives way to tags.</summary>
    public static string RetireCommand(IReadOnlyList<Contract> shapes) =>
        "dotnet build -p:RetireTaskContracts=" + (shapes[0].TaskId.All(c => char.IsLetterOrDigit(c) || c is '.' or '_' or '-')
            ? shapes[0].TaskId
            : $"\"{string.Join(" ", shapes.Select(shape => shape.Tag))}\"");

    public bool Retires(Contract contract) => Retiring.Split(' ').Any(name => name == contract.TaskId || name == contract.Tag);
}
