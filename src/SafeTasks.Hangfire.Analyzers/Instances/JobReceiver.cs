using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace SafeTasks.Hangfire.Analyzers.Instances;

/// <summary>Tells where the object that a plain call names came from.</summary>
internal static class JobReceiver
{
    /// <summary>Whether it looks like a service from a container: a read-only member, a constructor's parameter, or a look-up.</summary>
    public static bool IsInjected(IOperation origin) => origin switch
    {
        IInvocationOperation call => call.TargetMethod.Name is "GetService" or "GetRequiredService" or "Resolve" or "GetInstance",
        IParameterReferenceOperation { Parameter: var parameter } =>
            parameter.ContainingSymbol is IMethodSymbol { MethodKind: MethodKind.Constructor } || IsMarked(parameter),
        IFieldReferenceOperation { Field: var field } use => field.IsReadOnly && (use.Instance is null || MemberUses.IsThis(use.Instance)),
        IPropertyReferenceOperation { Property: var property } use =>
            !property.IsIndexer && MemberUses.IsThis(use.Instance) && (property.IsReadOnly || IsMarked(property)),
        _ => false,
    };

    private static bool IsMarked(ISymbol symbol) => symbol.GetAttributes().Any(attribute =>
        attribute.AttributeClass?.Name is "FromServicesAttribute" or "FromKeyedServicesAttribute" or "InjectAttribute");
}
