using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Flow.Changes;
using SafeTasks.Generator.Flow.Library;

namespace SafeTasks.Hangfire.Analyzers;

internal static class Calls
{
    /// <summary>Whether the call changes the object that it is made on, other than to fill a cache.</summary>
    public static bool ChangesItsObject(this IInvocationOperation call)
    {
        if (call is not { Instance.Type: { } type, SemanticModel: { } model })
            return false;

        var facts = CompilationFacts.Of(model.Compilation);
        return facts.Source.HasBody(call.TargetMethod)
            ? facts.Summaries.Of(call.TargetMethod, default).DistinctEffects.Any(IsLastingChange)
            : Mutators.ChangesReceiver(call.TargetMethod, type) || Fillers.TakesElements(call.TargetMethod);
    }

    private static bool IsLastingChange(Effect effect) =>
        effect is { Kind: EffectKind.Write, Target.Root: ITypeSymbol } && effect.Change.Carries();
}
