using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace SafeTasks.Generator.Symbols;

/// <summary>Finds the method that a <c>[Resource]</c> names.</summary>
internal static class FactoryResolver
{
    /// <summary>The factory's name, or null for a resource that comes from the worker's services.</summary>
    public static string? GetFactoryName(IParameterSymbol resource) =>
        resource.FindAttribute(KnownTypes.Resource)?.ConstructorArguments is [{ Value: string name }] ? name : null;

    /// <summary>The one method that the resource names, if there is one.</summary>
    public static IMethodSymbol? Resolve(IParameterSymbol resource, Compilation compilation) =>
        FindCandidates(resource, compilation) is [var factory] ? factory : null;

    /// <summary>The methods that the resource could mean: of several overloads, the static ones of the right type.</summary>
    public static IReadOnlyList<IMethodSymbol> FindCandidates(IParameterSymbol resource, Compilation compilation)
    {
        if (GetFactoryName(resource) is not { } name)
            return [];

        var named = (FindByNameof(resource, compilation) ?? FindInScope(resource.ContainingType, name))
            .ConvertAll(method => Infer(method, resource.Type, compilation) ?? method);
        var fitting = named.Where(m => m.IsStatic && Provides(m, resource.Type, compilation)).ToList();
        var callable = fitting.Where(m => m.Parameters.All(p => p.GetRole() != ParameterRole.Input || p.IsOptional)).ToList();
        return callable.Count > 0 ? callable : fitting.Count > 0 ? fitting : named.Take(1).ToList();
    }

    public static bool Provides(IMethodSymbol factory, ITypeSymbol resourceType, Compilation compilation) =>
        Awaited(factory.ReturnType) is { } made && compilation.HasImplicitConversion(made, resourceType);

    /// <summary>What a method yields once any <c>Task</c> or <c>ValueTask</c> is awaited; null if nothing.</summary>
    public static ITypeSymbol? Awaited(ITypeSymbol returnType) => returnType switch
    {
        { SpecialType: SpecialType.System_Void } => null,
        INamedTypeSymbol task when IsAwaitable(task) => task.TypeArguments.FirstOrDefault(),
        _ => returnType,
    };

    public static bool IsAwaitable(ITypeSymbol type) =>
        type.Is("System.Threading.Tasks.Task") || type.Is("System.Threading.Tasks.ValueTask");

    /// <summary>A generic factory with the type arguments that make it return the resource.</summary>
    private static IMethodSymbol? Infer(IMethodSymbol factory, ITypeSymbol wanted, Compilation compilation) =>
        factory.IsGenericMethod && Awaited(factory.ReturnType) is { } made
        && Inference.Solve(factory.TypeParameters, made, wanted, compilation) is { } arguments
            ? factory.Construct(arguments)
            : null;

    // nameof(Database.Open) leaves only "Open" in the attribute, so the syntax has to say where to look.
    private static List<IMethodSymbol>? FindByNameof(IParameterSymbol resource, Compilation compilation)
    {
        if (resource.FindAttribute(KnownTypes.Resource)?.ApplicationSyntaxReference?.GetSyntax() is not AttributeSyntax attribute
            || attribute.ArgumentList?.Arguments.FirstOrDefault()?.Expression is not InvocationExpressionSyntax nameOf
            || nameOf.ArgumentList.Arguments is not [var argument]
            || !compilation.ContainsSyntaxTree(attribute.SyntaxTree))
        {
            return null;
        }

        if (argument.Expression is IdentifierNameSyntax simple
            && FindInScope(resource.ContainingType, simple.Identifier.ValueText).Count > 0)
        {
            return null;
        }

        var model = compilation.GetSemanticModel(attribute.SyntaxTree);
        var methods = model.GetMemberGroup(argument.Expression).OfType<IMethodSymbol>().ToList();
        return methods.Count > 0 ? methods : null;
    }

    private static List<IMethodSymbol> FindInScope(INamedTypeSymbol innermost, string name)
    {
        for (var scope = innermost; scope is not null; scope = scope.ContainingType)
        {
            foreach (var type in scope.SelfAndBases())
            {
                var methods = type.GetMembers(name).OfType<IMethodSymbol>().Where(m => m.MethodKind == MethodKind.Ordinary).ToList();
                if (methods.Count > 0)
                    return methods;
            }
        }

        return [];
    }
}
