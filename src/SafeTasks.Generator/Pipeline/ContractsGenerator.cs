using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace SafeTasks.Generator.Contracts;

/// <summary>
/// Prints the next <c>safetasks.contracts</c> as comments, when a build asks for it. A generator must not write files,
/// so SafeTasks.targets copies the text out once the compiler has succeeded.
/// </summary>
[Generator(LanguageNames.CSharp)]
public sealed class ContractsGenerator : IIncrementalGenerator
{
    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context) => Print(context, static (book, _, _, _) => book.Updated());

    internal static void Print(
        IncrementalGeneratorInitializationContext context,
        Func<ContractBook, Compilation, ContractOptions, CancellationToken, string?> update)
    {
        var updated = context.AnalyzerConfigOptionsProvider.Select(static (provider, _) => ContractOptions.From(provider))
            .Combine(context.AdditionalTextsProvider.Where(ContractOptions.IsContractsFile).Collect())
            .Combine(context.CompilationProvider)
            .Select((input, token) => input is var ((options, files), compilation) && options.IsUpdating
                ? update(BookOf(files.FirstOrDefault(), compilation, options, token), compilation, options, token)
                : null);

        context.RegisterSourceOutput(updated, static (output, text) =>
        {
            if (text is not null)
                output.AddSource("Contracts.g.cs", "// " + text.TrimEnd('\n').Replace("\n", "\n// "));
        });
    }

    // The uses of generic tasks are read from the other generator's output, which this one is not shown.
    private static ContractBook BookOf(AdditionalText? file, Compilation compilation, ContractOptions options, CancellationToken token)
    {
        var parseOptions = (CSharpParseOptions?)compilation.SyntaxTrees.FirstOrDefault()?.Options;
        CSharpGeneratorDriver.Create([new TaskGenerator().AsSourceGenerator()], parseOptions: parseOptions)
            .RunGeneratorsAndUpdateCompilation(compilation, out var generated, out _, token);
        return new(file, compilation, options, token, generated);
    }
}
