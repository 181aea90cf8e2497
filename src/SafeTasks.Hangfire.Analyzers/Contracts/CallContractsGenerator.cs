using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Contracts;

namespace SafeTasks.Hangfire.Analyzers.Contracts;

/// <summary>Prints the next <c>safetasks.contracts</c> as <see cref="ContractsGenerator"/> does, with the project's plain calls.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class CallContractsGenerator : IIncrementalGenerator
{
    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context) => ContractsGenerator.Print(
        context,
        static (book, compilation, options, token) => book.Updated(new CallBook(book.Calls, compilation, options, token).Updated()));
}
