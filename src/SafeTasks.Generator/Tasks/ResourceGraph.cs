using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Tasks;

/// <summary>One resource of a task: a service if there is no factory.</summary>
internal sealed record Resource(IParameterSymbol Parameter, IMethodSymbol? Factory, bool IsShared);

/// <summary>
/// The resources that a task needs, each after those that its factory takes. A factory is called once, however often it is named.
/// </summary>
internal sealed class ResourceGraph
{
    private readonly Dictionary<IParameterSymbol, Resource> _byParameter = new(SymbolEqualityComparer.Default);
    private readonly List<IMethodSymbol> _calling = [];
    private readonly IMethodSymbol _task;
    private readonly Compilation _compilation;

    public ResourceGraph(IMethodSymbol task, Compilation compilation)
    {
        (_task, _compilation) = (task, compilation);
        VisitParameters(task, isShared: false);
    }

    public List<Resource> InOrder { get; } = [];

    /// <summary>In the order that they are first named, which is the order of their captures.</summary>
    public List<IMethodSymbol> Factories { get; } = [];

    public List<Problem> Problems { get; } = [];

    public Resource? For(IParameterSymbol parameter) => _byParameter.TryGetValue(parameter, out var resource) ? resource : null;

    private void VisitParameters(IMethodSymbol method, bool isShared)
    {
        foreach (var parameter in method.Parameters.Where(parameter => parameter.GetRole() == ParameterRole.Resource))
        {
            if (Visit(parameter, method, isShared) is { } resource)
                _byParameter[parameter] = resource;
        }
    }

    private Resource? Visit(IParameterSymbol parameter, IMethodSymbol user, bool isUserShared)
    {
        var isShared = parameter.IsWorkerScoped();
        if (FactoryResolver.GetFactoryName(parameter) is not { } name)
        {
            // A worker-scoped factory takes its services from the worker's own scope, as it is called.
            return isUserShared && !isShared ? null : Add(new Resource(parameter, null, isShared));
        }

        var candidates = FactoryResolver.FindCandidates(parameter, _compilation);
        var why = candidates switch
        {
            [] => $"there is no method '{name}' in {user.ContainingType.Name} or the types around it. "
                + "Add a static one, or name another type's with nameof(Type.Method)",
            [var only] => FaultOf(only, parameter, isShared),
            _ => $"several overloads of '{name}' fit. Give the factory a name of its own",
        };
        why ??= isUserShared && !isShared
            ? $"it lives for one partition, and the worker-scoped '{user.Name}' would outlive it. Add Scope = ResourceScope.Worker"
            : null;
        if (why is not null)
            Problems.Add(new(ProblemKind.BadFactory, parameter, $"The resource '{parameter.Name}' cannot be made: {why}."));
        if (candidates is not [var factory] || IsBeingCalled(factory))
            return null;
        if (InOrder.Find(known => known.Factory.IsSameAs(factory) && known.IsShared == isShared) is { } existing)
            return existing;

        // A faulty factory still adds its captures, so that the code that makes the closure keeps compiling.
        if (!Factories.Any(factory.IsSameAs))
            Factories.Add(factory);
        _calling.Add(factory);
        VisitParameters(factory, isShared);
        _calling.RemoveAt(_calling.Count - 1);
        return Add(new Resource(parameter, factory, isShared));
    }

    private Resource Add(Resource resource)
    {
        InOrder.Add(resource);
        return resource;
    }

    private static string? FaultOf(IParameterSymbol parameter, string factory, bool isShared) => parameter switch
    {
        { RefKind: not (RefKind.None or RefKind.In) } => $"'{factory}' takes '{parameter.Name}' by reference. Pass it by value",
        { IsOptional: false, IsParams: false } when parameter.IsInput() =>
            $"nothing supplies the parameter '{parameter.Name}' of '{factory}'. Mark it [Capture] or [Resource]",
        _ when isShared && parameter.GetRole() == ParameterRole.TaskContext =>
            $"'{factory}' takes the TaskContext of one partition, which a worker-scoped resource outlives. Remove that parameter",
        _ => null,
    };

    private string? FaultOf(IMethodSymbol factory, IParameterSymbol resource, bool isShared) => factory switch
    {
        _ when IsBeingCalled(factory) || factory.OriginalDefinition.IsSameAs(_task) =>
            $"its factories need each other: {CircleThrough(factory)}. Break the circle",
        { IsStatic: false } => $"'{factory.Name}' is an instance method, and the instance stays on the driver. "
            + "Make it static, and pass what it needs as [Capture] parameters",
        { IsAbstract: true } => $"'{factory.Name}' is abstract. Name an ordinary static method",
        { IsGenericMethod: true } when factory.ConstructedFrom.IsSameAs(factory) =>
            $"'{factory.Name}' is generic, and {TypeNames.Display(resource.Type)} does not give it type arguments that meet its "
            + "constraints. Name a static method that calls it",
        _ when !_compilation.IsSymbolAccessibleWithin(factory, _task.ContainingType)
            || factory.Containers().Any(type => type.IsFileLocal) =>
            $"'{factory.Name}' is not accessible from the code generated in {_task.ContainingType.Name}. Make it internal",
        _ when HasWrongType(factory, resource.Type) => $"'{factory.Name}' returns {TypeNames.Display(factory.ReturnType)}, "
            + $"not {TypeNames.Display(resource.Type)}. Change one of the two types",
        _ => factory.Parameters.Select(parameter => FaultOf(parameter, factory.Name, isShared)).FirstOrDefault(fault => fault is not null),
    };

    // A generic factory that needs itself with other type arguments would do so for ever.
    private bool IsBeingCalled(IMethodSymbol factory) =>
        _calling.Exists(caller => caller.OriginalDefinition.IsSameAs(factory.OriginalDefinition));

    private string CircleThrough(IMethodSymbol factory) => string.Join(" -> ", _calling
        .SkipWhile(caller => !caller.OriginalDefinition.IsSameAs(factory.OriginalDefinition))
        .Append(factory).Select(caller => caller.Name));

    // A type that does not bind is the compiler's to report, or is still to be written by another generator.
    private bool HasWrongType(IMethodSymbol factory, ITypeSymbol wanted) => !FactoryResolver.Provides(factory, wanted, _compilation)
        && !factory.ReturnType.Parts().Concat(wanted.Parts()).Any(part => part is IErrorTypeSymbol);
}
