using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow.Changes;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Statics;

internal enum Likelihood
{
    Never,
    Perhaps,
    Probably,
    Surely,
}

/// <summary>Judges whether the driver takes a route to a static, from the point of view of one task.</summary>
/// <remarks>
/// Nothing in the project calls a route's entry. If that is the entry point, starts tasks, or stands beside them, it was written to run.
/// Any other may be a handler, or an option that nobody uses.
/// </remarks>
internal sealed class Evidence(WorkerCode task)
{
    private bool IsLibrary => task.Facts.Source.IsLibrary;

    /// <summary>Whether the driver changes what the task reads.</summary>
    public Likelihood ThatItWrites(Route route, Effect read)
    {
        // An option of some helper's helper, which nothing sets, is not one that the task's author had in mind.
        var likelihood = ThatItRuns(route, read.Target!.Root);
        if (likelihood >= Likelihood.Probably && IsOption(route) && IsBuried(read))
            return Likelihood.Perhaps;
        if (likelihood == Likelihood.Probably && read.Target.Root.ValueType().Is("System.Threading.ThreadLocal"))
            return Likelihood.Perhaps;
        return likelihood == Likelihood.Surely && (route.Effect.IsPresumed || MayRestock(route)) ? Likelihood.Probably : likelihood;
    }

    /// <summary>Whether another project sets what nothing here changes. A hook in some helper's helper works without being set.</summary>
    public Likelihood ThatOthersWrite(Effect read)
    {
        var likelihood = task.Facts.UnsetStatics.ThatOthersSet(read.Target!, task.CancellationToken);
        var isHook = read.Target!.Type is { TypeKind: TypeKind.Delegate };
        return likelihood == Likelihood.Probably && isHook && IsBuried(read) ? Likelihood.Perhaps : likelihood;
    }

    /// <summary>A type may look at its own memo, as for its size, without anybody relying on what tasks put there.</summary>
    public Likelihood ThatItReads(Route route, ISymbol root) => route.Entry switch
    {
        var entry when IsDriver(entry) => Likelihood.Surely,
        IMethodSymbol method when method.IsTask() => Likelihood.Never,
        var entry => IsInOwner(entry, root) ? Likelihood.Never : ThatItRuns(route, root),
    };

    private static bool IsPlainAccessor(ISymbol code) =>
        code is IMethodSymbol { AssociatedSymbol: not (null or IPropertySymbol { IsIndexer: true }) }
        && !code.InheritedDeclarations().Any();

    private static IEnumerable<SyntaxNode?> PlacesOf(INamedTypeSymbol type) =>
        type.Containers().Append(type).First().DeclaringSyntaxReferences.Select(declaration => declaration.GetSyntax().Parent);

    private Likelihood ThatItRuns(Route route, ISymbol root)
    {
        var entry = route.Entry;
        if (IsDriver(entry))
            return Likelihood.Surely;
        if (route.HasOtherPurpose)
            return IsLibrary && !IsPlainAccessor(entry) ? Likelihood.Perhaps : Likelihood.Never;
        if (IsPlainAccessor(entry))
            return ThatOthersCall((IMethodSymbol)entry, route.Effect.Target!);

        // The other task is judged for its write, and may never run on the same worker.
        if (entry is IMethodSymbol method && method.IsTask())
            return IsBeside(entry.ContainingType) && IsBeside(root.ContainingType) ? Likelihood.Surely : Likelihood.Perhaps;
        if (IsInOwner(entry, root) && !HasUnseenCallers(entry))
            return IsBeside(entry.ContainingType) ? Likelihood.Perhaps : Likelihood.Never;
        return IsBeside(entry.ContainingType) ? Likelihood.Surely : Likelihood.Probably;
    }

    // A property that nothing here sets is no different from a field that nothing here sets.
    private Likelihood ThatOthersCall(IMethodSymbol accessor, Origin stored)
    {
        if (!IsLibrary || !accessor.IsPublic() || !accessor.IsStatic || accessor.MethodKind == MethodKind.PropertyGet)
            return Likelihood.Never;

        var isBlank = stored.Path.IsEmpty && task.Facts.UnsetStatics.StaysBlank(stored.Root, accessor, task.CancellationToken);
        return isBlank ? Likelihood.Probably : Likelihood.Perhaps;
    }

    /// <summary>Whether another class adds to or counts in its own state, as a pool does in a form that is not recognised.</summary>
    private bool MayRestock(Route route) =>
        route.Effect is { Target: { } target } write
        && (target.Path.HasElement || write.Change is Change.Update or Change.Remove)
        && !target.BelongsTo(task.Home)
        && (write.Via is not null || target.BelongsTo(route.Entry.ContainingType));

    private bool IsDriver(ISymbol code) =>
        (!IsLibrary && code.IsSameAs(task.Facts.Source.Compilation.GetEntryPoint(task.CancellationToken)))
        || task.Facts.Summaries.Of(code, task.CancellationToken).DistinctEffects.Any(effect => effect.Kind == EffectKind.StartTasks);

    private bool IsInOwner(ISymbol code, ISymbol root) =>
        code.ContainingType.IsSameAs(root.ContainingType) && !task.Home.IsSameAs(root.ContainingType);

    private bool IsOption(Route route) =>
        route.Entry is IMethodSymbol { IsStatic: true, MethodKind: MethodKind.Ordinary } entry
        && !route.Effect.Target!.Path.Steps.Contains(Step.AnyMember)
        && !IsDriver(entry)
        && !IsBeside(entry.ContainingType);

    /// <summary>Whether the task reaches the static only through a third type.</summary>
    private bool IsBuried(Effect read)
    {
        for (var link = read.Via; link is not null; link = link.Rest)
        {
            var type = link.Callee.ContainingType.OriginalDefinition;
            if (!type.IsSameAs(read.Target!.Root.ContainingType) && !read.Target.BelongsTo(type) && !IsBeside(type))
                return true;
        }

        return false;
    }

    /// <summary>Whether the type is written in one place with the task: in its file, and in one block of it.</summary>
    private bool IsBeside(INamedTypeSymbol type) => PlacesOf(type).Intersect(PlacesOf(task.Home)).Any();

    private bool HasUnseenCallers(ISymbol code) =>
        code is not IMethodSymbol { MethodKind: MethodKind.Ordinary }
        || (IsLibrary && code.IsPublic())
        || !code.GetAttributes().IsEmpty
        || code.InheritedDeclarations().Any();
}
