using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Hangfire.Analyzers.Instances;

/// <summary>Tells where the object that a plain call names came from.</summary>
internal static class JobReceiver
{
    /// <summary>Whether it looks like a service from a container: a read-only member, a constructor's parameter, or a look-up.</summary>
    public static bool IsInjected(IOperation origin) => origin switch
    {
        IInvocationOperation call => call.FrameworkCall() is "GetService" or "GetRequiredService" || AsksByType(call.TargetMethod),
        IParameterReferenceOperation { Parameter: var parameter } =>
            parameter.ContainingSymbol is IMethodSymbol { MethodKind: MethodKind.Constructor } || IsMarked(parameter),
        IPropertyReferenceOperation { Instance.Type: { } options, Type: { } value } when IsOptionsOf(options, value) => true,
        IFieldReferenceOperation { Field: var field } use => field.IsReadOnly && (use.Instance is null || MemberUses.IsThis(use.Instance)),
        IPropertyReferenceOperation { Property: var property } use =>
            !property.IsIndexer && MemberUses.IsThis(use.Instance) && (property.IsReadOnly || IsMarked(property)),
        _ => false,
    };

    /// <summary>Whether the project registers the class with a container, or takes it as options.</summary>
    public static bool IsRegistered(INamedTypeSymbol type, SourceCode source) => source.CodeMentioning(type.Name, default).Any(code =>
        (code is IMethodSymbol method && method.Parameters.Any(parameter => IsOptionsOf(parameter.Type, type)))
        || source.BodiesOf(code, default).SelectMany(body => body.Evaluated()).Any(use => Registers(use, type)));

    private static bool IsOptionsOf(ITypeSymbol wrapper, ITypeSymbol type) =>
        wrapper is INamedTypeSymbol { TypeArguments: [var only] } && only.IsSameAs(type) && IsOfHost(wrapper);

    private static bool Registers(IOperation use, ITypeSymbol type) =>
        use is IInvocationOperation { TargetMethod: var method } && method.TypeArguments.Any(type.IsSameAs) && IsOfHost(method);

    private static bool IsOfHost(ISymbol symbol) => symbol.IsInFramework() && symbol.ContainingNamespace.DottedName()
        is "Microsoft.Extensions.DependencyInjection" or "Microsoft.Extensions.DependencyInjection.Extensions"
        or "Microsoft.Extensions.Options" or "Microsoft.Extensions.Configuration";

    // Each container has its own word for "T Resolve<T>()".
    private static bool AsksByType(IMethodSymbol method) =>
        method.OriginalDefinition is { TypeParameters: [var wanted] } declared
        && wanted.IsSameAs(declared.ReturnType)
        && (declared.IsExtensionMethod
            ? declared.Parameters is [var container] && !container.Type.Parts().Any(wanted.IsSameAs)
            : declared is { IsStatic: false, Parameters: [] });

    private static bool IsMarked(ISymbol symbol) => symbol.GetAttributes().Any(attribute =>
        attribute.AttributeClass?.FrameworkName() is "FromServicesAttribute" or "FromKeyedServicesAttribute" or "InjectAttribute");
}
