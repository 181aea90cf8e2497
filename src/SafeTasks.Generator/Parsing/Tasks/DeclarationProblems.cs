using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Parsing.Types;

namespace SafeTasks.Generator.Parsing.Tasks;

/// <summary>What keeps a method from being a task at all. Only the first is reported, since one mistake often implies others.</summary>
internal static class DeclarationProblems
{
    private static readonly string[] Marks = [KnownTypes.Capture, KnownTypes.Resource, KnownTypes.Partition];

    public static Problem? Find(IMethodSymbol method)
    {
        var name = method.Name;
        var containers = method.Containers();
        if (!IsOrdinary(method))
            return new(ProblemKind.NotAMethodWithBody, method, "A task must be an ordinary static method, which a worker can call by name. Move this code into one.");
        if (!ParsedTask.WrittenHalves(method).Body)
            return new(ProblemKind.NotAMethodWithBody, method, $"The task '{name}' has no body. Write the method with its body; the generator adds the other half.");
        if (method.HasAttribute("System.Diagnostics.ConditionalAttribute"))
            return new(ProblemKind.NotAMethodWithBody, method, $"The task '{name}' is [Conditional], so some builds would never call it. Remove that attribute.");
        if (containers.Find(type => type.IsFileLocal) is { } fileLocal)
            return new(ProblemKind.ContainerNotPartial, method, $"The closure of '{name}' is generated in another file, and '{fileLocal.Name}' is file-local. Make it internal.");
        if (containers.Where(type => !type.IsPartial()).Select(type => $"'{type.Name}'").ToList() is [_, ..] notPartial)
            return new(ProblemKind.ContainerNotPartial, method, $"The closure of '{name}' is generated inside its type. Make {string.Join(" and ", notPartial)} partial.");
        if (method.IsGenericMethod || method.ContainingType.IsGenericType)
        {
            return new(ProblemKind.Generic, method, $"The task '{name}' is {(method.IsGenericMethod ? "generic" : "in a generic type")}, and no type names go on the wire. "
                + "Declare a task for each type argument, in a type that is not generic, and call the generic code from it.");
        }

        if (method is { IsAsync: true, ReturnsVoid: true } or { PartialImplementationPart: { IsAsync: true, ReturnsVoid: true } })
            return new(ProblemKind.AsyncVoid, method, $"The task '{name}' is async void, so nothing could wait for it or see it fail. Return Task.");
        if (method.Parameters.FirstOrDefault(parameter => parameter.RefKind is not (RefKind.None or RefKind.In)) is { } byReference)
            return new(ProblemKind.ByReference, byReference, $"The task '{name}' takes '{byReference.Name}' by reference, and the driver would never see it change. Return the value.");
        if (method.Parameters.FirstOrDefault(parameter => Marks.Count(parameter.HasAttribute) > 1) is { } conflicted)
            return new(ProblemKind.ConflictingMarks, conflicted, $"'{conflicted.Name}' has more than one of [Capture], [Resource] and [Partition]. Keep the one that says where its value comes from.");
        if (ParsedTask.IdOf(method) is var id && (string.IsNullOrWhiteSpace(id) || id.Any(c => char.IsControl(c) || char.IsSurrogate(c)) || id != id.Trim()))
            return new(ProblemKind.BadId, method, $"The id of '{name}' is empty, or has an unprintable character or an outer space. Choose a plain name.");
        return null;
    }

    public static bool IsOrdinary(IMethodSymbol method) =>
        method is { MethodKind: MethodKind.Ordinary, ContainingType.TypeKind: TypeKind.Class or TypeKind.Struct or TypeKind.Interface };

    public static Problem? FindNameClash(IMethodSymbol method, string closureName)
    {
        if (method.ContainingType is not { } type)
            return null;
        if (OverloadNumber(method) > 0)
            return new(ProblemKind.NameClash, method, $"An earlier overload of '{method.Name}' is a task too, and both closures would be called {closureName}. Rename one.");
        return type.Name == closureName || type.GetMembers(closureName).Any(member => member.Locations.Any(at => at.SourceTree is { } tree && !TypeOrigins.IsOwnOutput(tree)))
            ? new(ProblemKind.NameClash, method, $"The closure of '{method.Name}' is called {closureName}, and '{type.Name}' already uses that name. Rename one.")
            : null;
    }

    /// <summary>How many tasks of the same name are declared before this one.</summary>
    public static int OverloadNumber(IMethodSymbol method) => method.ContainingType.GetMembers(method.Name) is { Length: > 1 } overloads
        ? overloads.OfType<IMethodSymbol>().Where(KnownTypes.IsTask).Count(other => TaskIndex.IsBefore(ParsedTask.MarkedHalf(other), method))
        : 0;
}
