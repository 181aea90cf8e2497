using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Changes;

/// <summary>Recognises values that tell what happened on one worker, and that no other worker would arrive at.</summary>
internal static class PassingValues
{
    /// <summary>A new id, a random number or the time, as it is or after a framework call such as <c>ToString</c>.</summary>
    public static bool IsDrawn(IOperation? value, MethodBody body) => value?.WithoutConversions() switch
    {
        IDelegateCreationOperation { Target: IAnonymousFunctionOperation { Body.Operations: [IReturnOperation only] } } =>
            IsDrawn(only.ReturnedValue, body),
        ISimpleAssignmentOperation chained => IsDrawn(chained.Value, body),
        ILocalReferenceOperation copy =>
            body.SourcesOf(copy.Local, copy.Syntax.SpanStart).LastOrDefault(source => !source.Contains(copy.Syntax)) is { } source
            && IsDrawn(source, body),
        IInvocationOperation call when call.TargetMethod.IsInFramework() =>
            call.TargetMethod.VariesBy(Variation.Call) || IsDrawn(call.Instance, body),
        IPropertyReferenceOperation use when use.Property.IsInFramework() =>
            use.Property.VariesBy(Variation.Call) || IsDrawn(use.Instance, body),
        _ => false,
    };

    public static bool IsCaughtException(IOperation? value) =>
        value?.WithoutConversions() is ILocalReferenceOperation { Local.DeclaringSyntaxReferences: [var declaration] }
        && declaration.GetSyntax() is CatchDeclarationSyntax;
}
