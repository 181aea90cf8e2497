using Microsoft.CodeAnalysis;

namespace SafeTasks.Generator.Contracts;

/// <summary>
/// Prints the next <c>safetasks.contracts</c> as comments, when a build asks for it. A generator must not write files,
/// so SafeTasks.targets copies the text out once the compiler has succeeded.
/// </summary>
[Generator(LanguageNames.CSharp)]
public sealed class ContractsGenerator : IIncrementalGenerator
{
    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        var updated = context.AnalyzerConfigOptionsProvider.Select(static (provider, _) => ContractOptions.From(provider))
            .Combine(context.AdditionalTextsProvider.Where(ContractOptions.IsContractsFile).Collect())
            .Combine(context.CompilationProvider)
            .Select(static (input, cancellationToken) => input is var ((options, files), compilation) && options.IsUpdating
                ? new ContractBook(files.FirstOrDefault(), compilation, options, cancellationToken).Updated()
                : null);

        context.RegisterSourceOutput(updated, static (output, text) =>
        {
            if (text is not null)
                output.AddSource("Contracts.g.cs", "// " + text.TrimEnd('\n').Replace("\n", "\n// "));
        });
    }
}
