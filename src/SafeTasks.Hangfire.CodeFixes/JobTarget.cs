using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.FindSymbols;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;
using SafeTasks.Hangfire.Analyzers;
using SafeTasks.Hangfire.CodeFixes.Evidence;

namespace SafeTasks.Hangfire.CodeFixes;

/// <summary>What Hangfire stores for a plain call. It activates this type, and reads attributes from it and from this method.</summary>
internal sealed record JobTarget(INamedTypeSymbol Type, IMethodSymbol Method)
{
    /// <summary>Null unless both are certain.</summary>
    public static JobTarget? Of(PlainCall call, Compilation compilation, Application application)
    {
        var called = call.Job.TargetMethod;
        var type = call.NamedType ?? (call.Instance is null ? called.ContainingType : ClassOf(call.Instance, compilation, application));
        return type is INamedTypeSymbol owner && MethodOf(owner, called, compilation) is { } method ? new(owner, method) : null;
    }

    /// <summary>The method, and then those that it overrides.</summary>
    public static IEnumerable<IMethodSymbol> Versions(IMethodSymbol method)
    {
        for (var version = method.ConstructedFrom; version is not null; version = version.OverriddenMethod?.ConstructedFrom)
            yield return version;
    }

    // Given an object, Hangfire stores its class, whatever a container would give for the interface that the caller has it as.
    private static ITypeSymbol? ClassOf(IOperation instance, Compilation compilation, Application application)
    {
        var origin = instance.ThroughLocals();
        if (origin is IObjectCreationOperation || origin.Type is { IsSealed: true })
            return origin.Type;
        if (origin.Type is not INamedTypeSymbol declared || declared.IsInFramework())
            return null;

        return application.SubtypesOf(declared).Where(subtype => !subtype.IsAbstract).ToList() switch
        {
            [] when !declared.IsAbstract => declared,
            [{ IsGenericType: false } only] when declared.IsAbstract => SymbolFinder.FindSimilarSymbols(only, compilation).FirstOrDefault(),
            _ => null,
        };
    }

    // A server takes the first method of the name that accepts the stored types, which need not be the overload that was called.
    private static IMethodSymbol? MethodOf(INamedTypeSymbol type, IMethodSymbol called, Compilation compilation)
    {
        var parts = type.TypeKind == TypeKind.Interface ? type.AllInterfaces.Prepend(type) : type.SelfAndBases();
        var fitting = parts.SelectMany(part => part.GetMembers()).OfType<IMethodSymbol>()
            .Where(method => method.Name.Split('.')[^1] == called.Name && method.Parameters.Length == called.Parameters.Length)
            .Where(method => method.Parameters.All(own => Accepts(own.Type, called.Parameters[own.Ordinal].Type, compilation)))
            .ToList();
        if (fitting is not [{ DeclaredAccessibility: Accessibility.Public, MethodKind: MethodKind.Ordinary } first, ..]
            || first.Arity != called.Arity
            || !fitting.TrueForAll(other => Versions(first).Any(version => version.OriginalDefinition.IsSameAs(other.OriginalDefinition))))
        {
            return null;
        }

        var method = called.IsGenericMethod ? first.Construct([.. called.TypeArguments]) : first;
        return method.Parameters.All(own => own.Type.IsSameAs(called.Parameters[own.Ordinal].Type)) ? method : null;
    }

    private static bool Accepts(ITypeSymbol parameter, ITypeSymbol stored, Compilation compilation) =>
        parameter.Parts().Any(part => part is ITypeParameterSymbol)
        || (compilation.ClassifyConversion(stored, parameter) is { IsImplicit: true } conversion
            && (conversion.IsIdentity
                || (parameter.SpecialType != SpecialType.System_Object
                    && (conversion.IsReference || conversion.IsBoxing || stored.IsSameAs(parameter.NullableUnderlying())))));
}
