using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.Symbols;
using SafeTasks.Shapes;

namespace SafeTasks.Generator.Tasks.Generic;

/// <summary>A generic task with type arguments. All is read from its closure, so a task of another assembly is like any other.</summary>
internal sealed class TaskUse(INamedTypeSymbol closure, string openId, string openName, string openShape, ShippingRules rules)
{
    public INamedTypeSymbol Closure => closure;

    public ShippingRules Rules => rules;

    /// <summary>The id that the task declares.</summary>
    public string OpenId => openId;

    /// <summary>It names no assembly, so it is the same in whichever project and version the use is made.</summary>
    public string Id => $"{openId}<{string.Join(",", closure.AllTypeArguments().Select(argument => SubtypeKeys.NameOf(argument)))}>";

    public string Name => $"{openName}<{string.Join(", ", closure.AllTypeArguments().Select(TypeNames.Display))}>";

    public bool IsInline { get; private init; }

    public bool IsJob => closure.IsOrInherits("SafeTasks.IJobTask");

    public IReadOnlyList<IParameterSymbol> Captures { get; } =
        closure.InstanceConstructors.FirstOrDefault(maker => maker.DeclaredAccessibility == Accessibility.Public)?.Parameters ?? [];

    /// <summary>Those that it has of an input, an output and the output's items.</summary>
    public List<ITypeSymbol> Rows
    {
        get
        {
            var shapes = closure.Interfaces
                .Where(shape => shape.IsOrInherits(KnownTypes.TaskClosure) && !shape.Is(KnownTypes.TaskClosure))
                .Where(shape => !closure.Interfaces.Any(other => other.AllInterfaces.Any(shape.IsSameAs)))
                .ToLookup(shape => shape.Is("SafeTasks.IFlatMapTask"));
            return [.. shapes[false].SelectMany(shape => shape.TypeArguments), .. shapes[true].Select(shape => shape.TypeArguments[1])];
        }
    }

    /// <summary>Whether the task is written in this project.</summary>
    public bool IsOwn => !rules.Origins.IsForeign(closure);

    /// <summary>A lambda's copy, or the method of the worker that calls the task, which may be private to another assembly.</summary>
    public IMethodSymbol? Code => IsInline && IsOwn
        ? closure.OriginalDefinition.ContainingType.GetMembers().OfType<IMethodSymbol>()
            .FirstOrDefault(method => method is { MethodKind: MethodKind.Ordinary, DeclaredAccessibility: Accessibility.Private })
        : closure.OriginalDefinition.GetTypeMembers().SelectMany(definition => definition.GetTypeMembers())
            .SelectMany(worker => worker.GetMembers("Run").Concat(worker.GetMembers("RunAsync"))).OfType<IMethodSymbol>().FirstOrDefault();

    /// <summary>A type argument that keeps it from being a task, and the remedy.</summary>
    public string? BadArgument => closure.AllTypeArguments().Select(argument => argument switch
    {
        _ when argument.Parts().Any(part => part.IsAnonymousType) =>
            "an anonymous type, which has no name for the task's id. Use a tuple or a record",
        _ when argument.Parts().Any(part => part is IPointerTypeSymbol or IFunctionPointerTypeSymbol) =>
            "a type with pointers, which has no name for the task's id. Use nint",
        { IsRefLikeType: true } => $"the ref struct {TypeNames.Display(argument)}, which a closure cannot have. Use another type",
        _ => null,
    }).FirstOrDefault(why => why is not null);

    /// <summary>Null if the task has a mistake of its own.</summary>
    public static TaskUse? Of(INamedTypeSymbol? closure, Compilation compilation) =>
        closure?.FindAttribute(KnownTypes.GenericTask)?.ConstructorArguments.Select(argument => argument.Value).ToList()
            is [string id, string name, string shape, bool isInline]
            ? new(closure, id, name, shape, ShippingRules.For(compilation)) { IsInline = isInline }
            : null;

    /// <summary>The needs whose type arguments are all known.</summary>
    public static IEnumerable<TaskUse> Among(IEnumerable<TaskNeed> needs, Compilation compilation)
    {
        var spelling = new TypeSpelling(compilation);
        return needs.Where(need => need.Owner == NeedOwner.None).Select(need => spelling.Read(need.Closure, [])).OfType<INamedTypeSymbol>()
            .GroupBy(TypeSpelling.Of, (_, same) => Of(same.First(), compilation)).OfType<TaskUse>().Where(use => use.BadArgument is null);
    }

    public bool IsOf(IMethodSymbol task) =>
        closure.Name == ParsedTask.ClosureNameOf(task) && closure.ContainingType.OriginalDefinition.IsSameAs(task.ContainingType);

    public TypePlan PlanFor(IParameterSymbol capture) => ParsedTask.PlanFor(capture, rules);

    public Shape BuildShape()
    {
        var open = ShapeTable.Parse(openShape).Root;
        var root = new Composite(CompositeKind.Object, open.Label);
        root.Members.AddRange(open.Members.Zip(Captures, (member, capture) =>
            new ShapeMember(member.Key, member.Name, ParsedTask.WireTypeOf(capture, rules), member.IsOptional)));
        root.Removed.AddRange(open.Removed);
        return new Shape(root);
    }
}
