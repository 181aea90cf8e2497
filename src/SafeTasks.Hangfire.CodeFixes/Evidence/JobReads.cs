using System.Reflection.Metadata;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;
using SafeTasks.Hangfire.Analyzers;

namespace SafeTasks.Hangfire.CodeFixes.Evidence;

/// <summary>Recognises code that can tell a task from the plain job that it replaces, whose type, method and arguments differ.</summary>
internal static class JobReads
{
    private const string InvocationData = "Hangfire.Storage.InvocationData";

    /// <summary>Whether the assembly is Hangfire itself, or this package.</summary>
    public static bool IsOfEngine(IAssemblySymbol assembly) =>
        assembly.Name is "Hangfire.Core" or "Hangfire.NetCore" or "Hangfire.AspNetCore" or "SafeTasks.Hangfire";

    public static bool Is(IOperation operation) => operation switch
    {
        IPropertyReferenceOperation use => Tells(use.Property.ContainingType, use.Property.GetMethod?.Name) && !IsOnlyListed(use),
        IInvocationOperation { Instance.Type: { } type } call when Tells(type, call.TargetMethod.Name) => true,

        // As text, a job is its type and method.
        _ => operation.Type.Is(HangfireTypes.Job)
            && operation.Parent is IInterpolationOperation or IConversionOperation { Type.SpecialType: SpecialType.System_Object }
            && operation.Consumer()?.IsEqualityTest() != true
            && operation.Consumer()?.Parent?.FrameworkCall() != "ThrowIfNull",
    };

    /// <summary>Whether a compiled assembly has such code. A storage does, but only to keep whatever it is given.</summary>
    public static bool AreIn(IAssemblySymbol assembly)
    {
        if (IsOfEngine(assembly)
            || !assembly.Modules.Any(module => module.ReferencedAssemblies.Any(other => other.Name == "Hangfire.Core"))
            || assembly.GetMetadata() is not { } metadata
            || Application.TypesIn(assembly.GlobalNamespace).Any(type => type.IsOrInherits("Hangfire.JobStorage")))
        {
            return false;
        }

        return assembly.HasAttribute("System.Runtime.CompilerServices.ReferenceAssemblyAttribute")
            || metadata.GetModules().Select(module => module.GetMetadataReader())
                .Any(reader => reader.MemberReferences.Any(member => Tells(reader, reader.GetMemberReference(member))));
    }

    private static bool Tells(MetadataReader reader, MemberReference member)
    {
        if (member.Parent.Kind != HandleKind.TypeReference)
            return false;

        var type = reader.GetTypeReference((TypeReferenceHandle)member.Parent);
        return Tells($"{reader.GetString(type.Namespace)}.{reader.GetString(type.Name)}", reader.GetString(member.Name));
    }

    private static bool Tells(ITypeSymbol type, string? method) =>
        (type.Is(HangfireTypes.Job) || type.Is(InvocationData)) && Tells(type.DottedName(), method);

    private static bool Tells(string type, string? method) => type switch
    {
        HangfireTypes.Job => method is "get_Type" or "get_Method" or "get_Args" or "get_Arguments" or "ToString",
        InvocationData => method is "get_Type" or "get_Method" or "get_ParameterTypes" or "get_Arguments" or "SerializePayload",
        _ => false,
    };

    // To print what a storage holds decides nothing, just as the dashboard does not.
    private static bool IsOnlyListed(IPropertyReferenceOperation read) =>
        read.Instance?.Referenced()?.ContainingNamespace.DottedName() is "Hangfire.Storage" or "Hangfire.Storage.Monitoring"
        && read.Ancestors().FirstOrDefault(parent => parent is not (IPropertyReferenceOperation or IConversionOperation
            or IInterpolationOperation or IInterpolatedStringOperation or IArgumentOperation))?.IsCallOn("System.Console") == true;
}
