using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow.Changes;

namespace SafeTasks.Generator.Flow;

internal enum EffectKind
{
    /// <summary>Reads one location.</summary>
    Read,

    /// <summary>Hands an object to code that cannot be seen, which may read all of it.</summary>
    ReadAll,
    Write,
    Open,
    Close,
    Dispose,

    /// <summary>Uses the local time, or lets a randomized hash code out.</summary>
    DependOnMachine,

    /// <summary>Computes its result from a randomized hash code. Whether that matters is up to the caller.</summary>
    ReturnHash,

    /// <summary>Asks the machine about itself, which is what a resource factory is for.</summary>
    ReadEnvironment,

    /// <summary>Makes a connection: once for each element of the target, or once for each call if there is no target.</summary>
    Connect,

    /// <summary>Asks whether the target and <see cref="Effect.Other"/> are one object.</summary>
    CompareReferences,

    /// <summary>Compares the target with <see cref="Effect.Other"/> by their type's own equality.</summary>
    Compare,

    /// <summary>The same, in a set or dictionary, which may have been given a comparer.</summary>
    LookUp,

    /// <summary>Passes on an equality comparer for the subject.</summary>
    UseComparer,

    /// <summary>Makes a closure or calls an operator, as only a driver does.</summary>
    StartTasks,

    /// <summary>Calls the subject, a virtual method, on a parameter whose class only a caller can know.</summary>
    Dispatch,
}

/// <summary>Something that a method does, itself or through the methods that it calls.</summary>
/// <param name="Kind">What it does.</param>
/// <param name="Target">What it does it to.</param>
/// <param name="Site">The code in the method that does it, or the call that leads to it.</param>
internal sealed record Effect(EffectKind Kind, Origin? Target, SyntaxNode Site)
{
    public CallChain? Via { get; init; }

    /// <summary>The member used, or the type made or compared.</summary>
    public ISymbol? Subject { get; init; }

    /// <summary>What a comparison compares the target with.</summary>
    public Origin? Other { get; init; }

    /// <summary>What a write is for.</summary>
    public Change Change { get; init; }

    /// <summary>Whether a callback, such as an event handler or a timer's, makes this change to a static.</summary>
    public bool IsDeferred { get; init; }

    public bool IsRead => Kind is EffectKind.Read or EffectKind.ReadAll;

    public bool IsPresumed => Target is { IsPresumed: true };

    public EffectKey Key => new(Kind, Target, Other, Subject?.ContainingSymbol?.Name, Subject?.Name, Change, IsDeferred);

    /// <summary>The same effect, as part of a call.</summary>
    public Effect SeenThrough(ISymbol callee, SyntaxNode site) => this with { Site = site, Via = new(callee, Via) };

    /// <summary>Whether this is a read whose result depends on the location.</summary>
    public bool Sees(Origin location)
    {
        if (location.Path.Steps is [.. var toOwner, var last] && last == Step.AnyMember)
            location = location with { Path = new(toOwner) };
        return IsRead && (Target!.IsAtOrBelow(location) || (Kind == EffectKind.ReadAll && location.IsAtOrBelow(Target)));
    }
}

/// <summary>Equal for effects that differ only in where they happen.</summary>
internal readonly record struct EffectKey(
    EffectKind Kind, Origin? Target, Origin? Other, string? SubjectOwner, string? Subject, Change Change, bool IsDeferred);
