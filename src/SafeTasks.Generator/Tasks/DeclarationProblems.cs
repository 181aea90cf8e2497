using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Tasks;

/// <summary>What keeps a method from being a task at all. Only the first is reported, since one mistake often implies others.</summary>
internal static class DeclarationProblems
{
    private static readonly string[] Marks = [KnownTypes.Capture, KnownTypes.Resource, KnownTypes.Partition];

    public static Problem? Find(IMethodSymbol method) =>
        InBody(method) ?? InContainers(method) ?? InSignature(method)
        ?? method.Parameters.Select(InParameter).FirstOrDefault(p => p is not null) ?? InId(method);

    public static bool IsOrdinary(IMethodSymbol method) =>
        method is { MethodKind: MethodKind.Ordinary, ContainingType.TypeKind: TypeKind.Class or TypeKind.Struct or TypeKind.Interface };

    public static Problem? FindNameClash(IMethodSymbol method, string closureName) => About(method, ProblemKind.NameClash, method switch
    {
        { ContainingType: null } => null,
        _ when OverloadNumber(method) > 0 =>
            $"An earlier overload of '{method.Name}' is a task too, and both closures would be called {closureName}. Rename one.",
        { ContainingType: var type } when type.Name == closureName || type.GetMembers(closureName).Any(IsUsersOwn) =>
            $"The closure of '{method.Name}' is called {closureName}, and '{type.Name}' already uses that name. Rename one.",
        _ => null,
    });

    /// <summary>How many tasks of the same name are declared before this one.</summary>
    public static int OverloadNumber(IMethodSymbol method) => method.ContainingType.GetMembers(method.Name) is { Length: > 1 } overloads
        ? overloads.OfType<IMethodSymbol>().Count(other => other.IsTask() && TaskIndex.IsBefore(ParsedTask.MarkedHalf(other), method))
        : 0;

    private static Problem? InBody(IMethodSymbol method) => About(method, ProblemKind.NotAMethodWithBody, method switch
    {
        { MethodKind: MethodKind.LocalFunction, ContainingSymbol.Name: WellKnownMemberNames.TopLevelStatementsEntryPointMethodName } =>
            $"'{method.Name}' is a local function, as is every function among top-level statements, and a worker cannot call one. "
            + "Move it into a static partial class, below the statements.",
        { MethodKind: MethodKind.LocalFunction } =>
            $"'{method.Name}' is a local function, which a worker cannot call. Make it a static method of '{method.ContainingType.Name}'.",
        { MethodKind: MethodKind.AnonymousFunction } =>
            "A lambda cannot be a declared task. Give it straight to an operator, with no id, or move it into a static method.",
        _ when !IsOrdinary(method) => "A task must be an ordinary static method, which a worker can call by name. Move this code into one.",
        _ when !ParsedTask.WrittenHalves(method).Body =>
            $"The task '{method.Name}' has no body. Write the method with its body; the generator adds the other half.",
        _ when method.HasAttribute("System.Diagnostics.ConditionalAttribute") =>
            $"The task '{method.Name}' is [Conditional], so some builds would never call it. Remove that attribute.",
        _ => null,
    });

    private static Problem? InContainers(IMethodSymbol method) => About(method, ProblemKind.ContainerNotPartial, method.Containers() switch
    {
        var types when types.Find(type => type.IsFileLocal) is { } fileLocal =>
            $"The closure of '{method.Name}' is generated in another file, and '{fileLocal.Name}' is file-local. Make it internal.",
        var types when types.Where(type => !type.IsPartial()).Select(type => $"'{type.Name}'").ToList() is [_, ..] names =>
            $"The closure of '{method.Name}' is generated inside its type. Make {string.Join(" and ", names)} partial.",
        _ => null,
    });

    private static Problem? InSignature(IMethodSymbol method) => method switch
    {
        _ when method.HiddenTypeParameters().FirstOrDefault() is { } name => new(ProblemKind.BadTypeArguments, method,
            $"The closure of '{method.Name}' needs the type parameter '{name}', and has another type of that name. Rename it."),
        _ when method.Containers().Find(TypeScopes.IsVariant) is { } variant => new(ProblemKind.BadTypeArguments, method,
            $"The closure of '{method.Name}' is a class, and C# allows none in the variant '{variant.Name}'. Move the task out of it."),
        { ReturnsVoid: true } when (method.PartialImplementationPart ?? method).IsAsync => new(ProblemKind.AsyncVoid, method,
            $"The task '{method.Name}' is async void, so nothing could wait for it or see it fail. Return Task."),
        _ => null,
    };

    private static Problem? InParameter(IParameterSymbol parameter) => parameter switch
    {
        { RefKind: not (RefKind.None or RefKind.In) } => new(ProblemKind.ByReference, parameter,
            $"The task takes '{parameter.Name}' by reference, and the driver would never see it change. Return the value."),
        _ when Marks.Count(parameter.HasAttribute) > 1 => new(ProblemKind.ConflictingMarks, parameter,
            $"'{parameter.Name}' has more than one of [Capture], [Resource] and [Partition]. Keep the one that says where it comes from."),
        _ => null,
    };

    private static Problem? InId(IMethodSymbol method) =>
        ParsedTask.IdOf(method) is { Length: > 0 } id && id == id.Trim() && !id.Any(c => char.IsControl(c) || char.IsSurrogate(c))
            ? null
            : new(ProblemKind.BadId, method,
                $"The id of '{method.Name}' is empty, or has an unprintable character or an outer space. Choose a plain name.");

    private static bool IsUsersOwn(ISymbol member) =>
        member.Locations.Any(at => at.SourceTree is { } tree && !TypeOrigins.IsOwnOutput(tree));

    private static Problem? About(IMethodSymbol method, ProblemKind kind, string? message) =>
        message is null ? null : new(kind, method, message);
}
