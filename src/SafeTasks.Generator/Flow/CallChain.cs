using Microsoft.CodeAnalysis;

namespace SafeTasks.Generator.Flow;

/// <summary>The calls that lead to an effect, outermost first.</summary>
internal sealed class CallChain(ISymbol callee, CallChain? rest)
{
    private const int MaxShown = 6;

    public int Length { get; } = 1 + (rest?.Length ?? 0);

    public ISymbol Callee => callee;

    public CallChain? Rest => rest;

    /// <summary>The code that has the effect itself.</summary>
    public ISymbol Last { get; } = rest?.Last ?? callee;

    /// <summary>Words to follow a verb: " through Scale -> Factor", or nothing.</summary>
    public static string Describe(CallChain? chain)
    {
        var names = new List<string>();
        for (var link = chain; link is not null; link = link.Rest)
            names.Add(NameOf(link.Callee));
        if (names.Count > MaxShown)
            names = [.. names.Take(MaxShown - 2), "...", names[^1]];
        return names.Count == 0 ? "" : $" through {string.Join(" -> ", names)}";
    }

    public static string NameOf(ISymbol code) => code switch
    {
        IMethodSymbol { Name: WellKnownMemberNames.TopLevelStatementsEntryPointMethodName } => "Main",
        IMethodSymbol { MethodKind: MethodKind.Constructor } => $"new {code.ContainingType.Name}",
        IMethodSymbol { AssociatedSymbol: { } property } => $"{OwnerOf(code)}.{property.Name}",
        _ => $"{OwnerOf(code)}.{code.Name}",
    };

    // An extension block has no name of its own.
    private static string OwnerOf(ISymbol code) =>
        code.ContainingType is { Name: "", ContainingType: { } outer } ? outer.Name : code.ContainingType.Name;
}
