using Microsoft.CodeAnalysis;

namespace SafeTasks.Generator;

/// <summary>Writes the closure record, formatters and catalog entry of every <c>[DistributedTask]</c>.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class TaskGenerator : IIncrementalGenerator
{
    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
    }
}
