using Microsoft.CodeAnalysis;

namespace SafeTasks.Generator.Flow;

/// <summary>A rule about what a task or a resource factory does on the worker.</summary>
internal interface IWorkerRule
{
    DiagnosticDescriptor Descriptor { get; }

    IEnumerable<Finding> Find(WorkerCode code);
}
