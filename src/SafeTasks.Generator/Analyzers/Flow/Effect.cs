using Microsoft.CodeAnalysis;

namespace SafeTasks.Generator.Analyzers.Flow;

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

    /// <summary>Uses the local time or a randomized hash code.</summary>
    DependOnMachine,

    /// <summary>Asks the machine about itself, which is what a resource factory is for.</summary>
    ReadEnvironment,

    /// <summary>Makes a connection: once for each element of the target, or once for each call if there is no target.</summary>
    Connect,
}

/// <summary>Something that a method does, itself or through the methods that it calls.</summary>
/// <param name="Kind">What it does.</param>
/// <param name="Target">What it does it to.</param>
/// <param name="Site">The code in the method that does it, or the call that leads to it.</param>
internal sealed record Effect(EffectKind Kind, Origin? Target, SyntaxNode Site)
{
    public CallChain? Via { get; init; }

    /// <summary>The member used or the type made, for effects that are not about a target.</summary>
    public ISymbol? Subject { get; init; }

    /// <summary>Whether this is a getter filling its own field on first use.</summary>
    public bool IsLazyInitialization { get; init; }

    /// <summary>Whether a callback, such as an event handler or a timer's, makes this change to a static.</summary>
    public bool IsDeferred { get; init; }

    /// <summary>Equal for effects that differ only in where they happen.</summary>
    public (EffectKind, Origin?, string?, string?, bool, bool) Key =>
        (Kind, Target, Subject?.ContainingSymbol?.Name, Subject?.Name, IsLazyInitialization, IsDeferred);
}
