using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Statics;

internal enum Likelihood
{
    Never,
    Perhaps,
    Surely,
}

/// <summary>Judges whether the driver takes a route to a static, from the point of view of one task.</summary>
/// <remarks>
/// Nothing in the project calls a route's entry. If that is <c>Main</c>, starts tasks, or stands beside them, it was written to run.
/// If it belongs to a component, which is all that shares an outermost namespace, it is an option that this project does not use.
/// </remarks>
/// <param name="home">The type in which the task is written.</param>
/// <param name="isLibrary">Whether other projects can call this one.</param>
/// <param name="startsTasks">Whether some code starts tasks, itself or through its callees.</param>
internal sealed class Evidence(INamedTypeSymbol home, bool isLibrary, Func<ISymbol, bool> startsTasks)
{
    /// <summary>Whether the driver changes what the task reads.</summary>
    public Likelihood ThatItWrites(Route route, Effect read)
    {
        // An option of some helper's helper, which nothing sets, is not one that the task's author had in mind.
        var root = read.Target!.Root;
        var likelihood = ThatItRuns(route, root);
        return likelihood == Likelihood.Surely && IsOption(route.Entry, root) && IsBuried(read) ? Likelihood.Perhaps : likelihood;
    }

    /// <summary>A type may look at its own memo, as for its size, without anybody relying on what tasks put there.</summary>
    public bool ShowsThatItReads(Route route, ISymbol root) => route.Entry switch
    {
        var entry when IsDriver(entry) => true,
        IMethodSymbol method when method.IsTask() => false,
        var entry => !IsInOwner(entry, root) && ThatItRuns(route, root) == Likelihood.Surely,
    };

    private static bool IsMain(ISymbol code) =>
        code is IMethodSymbol
        {
            IsStatic: true, Name: WellKnownMemberNames.EntryPointMethodName or WellKnownMemberNames.TopLevelStatementsEntryPointMethodName,
        };

    private static bool IsPlainAccessor(ISymbol code) =>
        code is IMethodSymbol { AssociatedSymbol: not (null or IPropertySymbol { IsIndexer: true }) } && !IsCalledThroughBase(code);

    private static bool IsCalledThroughBase(ISymbol code) =>
        code.IsOverride
        || code.ContainingType.AllInterfaces.SelectMany(contract => contract.GetMembers())
            .Any(member => code.IsSameAs(code.ContainingType.FindImplementationForInterfaceMember(member)));

    private static string ComponentOf(ISymbol symbol)
    {
        var outermost = symbol.ContainingNamespace;
        while (outermost.ContainingNamespace is { IsGlobalNamespace: false } parent)
            outermost = parent;
        return outermost.Name;
    }

    private Likelihood ThatItRuns(Route route, ISymbol root)
    {
        var entry = route.Entry;
        if (IsDriver(entry))
            return Likelihood.Surely;

        // A property that nothing sets is no different from a field that nothing sets.
        if (IsPlainAccessor(entry))
            return Likelihood.Never;
        if (route.HasOtherPurpose)
            return isLibrary ? Likelihood.Perhaps : Likelihood.Never;

        // The other task is judged for its write, and may never run on the same worker.
        if (entry is IMethodSymbol method && method.IsTask())
            return SharesFile(entry.ContainingType) && SharesFile(root.ContainingType) ? Likelihood.Surely : Likelihood.Perhaps;
        if (ComponentOf(entry) != ComponentOf(root))
            return Likelihood.Surely;

        var isDead = IsInOwner(entry, root) && !HasUnseenCallers(entry);
        if (ComponentOf(entry) == ComponentOf(home))
            return isDead ? Likelihood.Perhaps : Likelihood.Surely;
        return HasUnseenCallers(entry) ? Likelihood.Perhaps : Likelihood.Never;
    }

    private bool IsDriver(ISymbol code) => IsMain(code) || startsTasks(code);

    private bool IsInOwner(ISymbol code, ISymbol root) =>
        code.ContainingType.IsSameAs(root.ContainingType) && !home.IsSameAs(root.ContainingType);

    private bool IsOption(ISymbol entry, ISymbol root) =>
        entry is IMethodSymbol { IsStatic: true, MethodKind: MethodKind.Ordinary }
        && !IsDriver(entry)
        && ComponentOf(entry) == ComponentOf(root)
        && !SharesFile(entry.ContainingType);

    /// <summary>Whether the task reaches the static only through a third type.</summary>
    private bool IsBuried(Effect read)
    {
        for (var link = read.Via; link is not null; link = link.Rest)
        {
            var type = link.Callee.ContainingType.OriginalDefinition;
            if (!type.IsSameAs(read.Target!.Root.ContainingType) && !read.Target.BelongsTo(type) && !SharesFile(type))
                return true;
        }

        return false;
    }

    private bool SharesFile(INamedTypeSymbol type) =>
        type.Locations.Any(one => home.Locations.Any(other => one.SourceTree == other.SourceTree));

    private bool HasUnseenCallers(ISymbol code) =>
        code is not IMethodSymbol { MethodKind: MethodKind.Ordinary }
        || (isLibrary && code.IsPublic())
        || !code.GetAttributes().IsEmpty
        || IsCalledThroughBase(code);
}
