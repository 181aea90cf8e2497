using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;
using SafeTasks.Generator.Tasks;

namespace SafeTasks.Generator.Analyzers.Declarations;

/// <summary>A closure record, or an interface that stands for one, as the code that uses it sees it.</summary>
internal sealed class ClosureType
{
    private const string Suffix = "Closure";

    private ClosureType(INamedTypeSymbol type)
    {
        Type = type;
        Shapes = [.. type.AllInterfaces.Prepend(type).Where(IsShape)];
        var method = type.IsRecord && type.Name.EndsWith(Suffix, StringComparison.Ordinal) ? type.Name[..^Suffix.Length] : null;
        Name = method is null ? "the task" : $"'{method}'";
        var task = type.ContainingType?.GetMembers(method ?? "").OfType<IMethodSymbol>().FirstOrDefault(KnownTypes.IsTask);
        Task = task is null ? null : ParsedTask.MarkedHalf(task);
        if (type.Arity > 0 && Task?.Arity == type.Arity)
            Task = Task.Construct([.. type.TypeArguments]);
    }

    public INamedTypeSymbol Type { get; }

    /// <summary>What a message calls its task.</summary>
    public string Name { get; }

    /// <summary>Null if the method cannot be seen.</summary>
    public IMethodSymbol? Task { get; }

    /// <summary>The interfaces that say which operators take it. A task that fits no shape has none.</summary>
    public List<INamedTypeSymbol> Shapes { get; }

    /// <summary>The task's parameters that have no mark.</summary>
    public List<IParameterSymbol> Inputs => [.. Task?.Parameters.Where(parameter => parameter.GetRole() == ParameterRole.Input) ?? []];

    public static ClosureType? Of(ITypeSymbol? type) =>
        type is INamedTypeSymbol named && named.IsOrInherits(KnownTypes.TaskClosure) ? new ClosureType(named) : null;

    public static bool IsShape(ITypeSymbol type) =>
        type is { TypeKind: TypeKind.Interface, ContainingAssembly.Name: KnownTypes.RuntimeAssembly }
        && !type.Is(KnownTypes.TaskClosure) && type.IsOrInherits(KnownTypes.TaskClosure);

    public INamedTypeSymbol? Shape(string name) => Shapes.Find(shape => shape.Name == name);
}
