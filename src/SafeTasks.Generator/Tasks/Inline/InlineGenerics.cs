using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Tasks.Inline;

/// <summary>The type parameters around a lambda or method group that its task depends on, and how its delegate shows them.</summary>
internal sealed class InlineGenerics
{
    public InlineGenerics(InlineTask task)
    {
        var home = task.Call.Home;
        var ofHosts = home.Hosts.SelectMany(host => host.TypeParameters).ToList();
        List<ITypeSymbol> roots = [.. ofHosts, .. task.NeededTypes.OfType<ITypeParameterSymbol>().Where(task.Uses.IsOutside)];
        if (roots.Count == 0)
            return;

        var initialized = home.Initialized.FindAll(TypeScopes.IsOpen);
        All = TypeScopes.ParametersIn(roots.Concat(initialized));
        Own = All.GetRange(ofHosts.Count, All.Count - ofHosts.Count);
        Key = task.Group is null ? [.. All.Select(parameter => (parameter.Position() + 1, parameter))] : KeyOfGroup(task);
        Named = [.. Own.SelectMany(parameter => parameter.ConstraintTypes), .. Key.Select(shown => shown.Type), .. initialized];

        var hidden = task.Call.Model.GetEnclosingSymbol(task.Call.Syntax.SpanStart)!.HiddenTypeParameters();
        var shownParts = Key.SelectMany(shown => shown.Type.Parts()).OfType<ITypeParameterSymbol>().Select(TypeScopes.Position);
        Problem = All switch
        {
            _ when hidden.Intersect(All.Select(parameter => parameter.Name)).FirstOrDefault() is { } name =>
                $"depends on the type parameter '{name}', and its closure has another type of that name. Rename it",
            _ when Own.Find(HasInheritedBound) is { } bound =>
                $"depends on '{bound.Name}', whose constraints C# allows only on an override. Move the call to a generic static method",
            _ when All.Find(parameter => !shownParts.Contains(parameter.Position())) is { } unshown =>
                $"depends on the type parameter '{unshown.Name}', which a delegate to it does not show. Call it from a lambda",
            _ => null,
        };
    }

    /// <summary>Outermost first. Empty for a task that is the same whatever the type arguments around it.</summary>
    public List<ITypeParameterSymbol> All { get; } = [];

    /// <summary>Those that the task's class has to declare, since it is not inside their owner.</summary>
    public List<ITypeParameterSymbol> Own { get; } = [];

    /// <summary>
    /// The types that tell one use from another. Each has its place in a list of the delegate's type, and then all the type arguments of
    /// its method. The compiler gives a lambda's method every type parameter that is in scope.
    /// </summary>
    public List<(int Index, ITypeSymbol Type)> Key { get; } = [];

    /// <summary>What the task's class names only because it is generic.</summary>
    public List<ITypeSymbol> Named { get; } = [];

    public string? Problem { get; }

    private static bool HasInheritedBound(ITypeParameterSymbol parameter) =>
        parameter.ConstraintTypes.Where(bound => bound.TypeKind is not (TypeKind.Interface or TypeKind.TypeParameter) && !bound.IsObject())
            .ToList() is [_, _, ..] or [{ IsSealed: true } or IArrayTypeSymbol]
            or [{ SpecialType: SpecialType.System_Array or SpecialType.System_ValueType }];

    // Which method a static abstract member is, only the runtime knows.
    private static List<(int Index, ITypeSymbol Type)> KeyOfGroup(InlineTask task) =>
    [
        .. (task.Group!.ConstrainedToType is null ? task.Group.Method.AllTypeArguments() : []).Prepend(task.Parameter.Type)
            .Select((type, index) => (Index: index, Type: type)).Where(shown => shown.Type.IsOpen()),
    ];
}
