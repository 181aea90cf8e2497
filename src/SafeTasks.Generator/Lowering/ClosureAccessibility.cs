using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Symbols;
using SafeTasks.Generator.Tasks;

namespace SafeTasks.Generator.Lowering;

internal static class ClosureAccessibility
{
    /// <summary>That of the method, unless a factory captures a type that fewer can see.</summary>
    public static Accessibility Of(ParsedTask task)
    {
        var declared = task.Method.DeclaredAccessibility;
        var types = task.Captures.All.Where(capture => !capture.Parameter.ContainingSymbol.IsSameAs(task.Method))
            .SelectMany(capture => capture.Parameter.Type.Parts()).OfType<INamedTypeSymbol>()
            .Where(type => type is not IErrorTypeSymbol && !task.Method.Containers().Any(type.IsSameAs)).ToList();
        if (types.Any(type => !task.Rules.IsAccessible(type)))
            return Accessibility.Private;
        if (types.All(type => type.DeclaredAccessibility == Accessibility.Public))
            return declared;

        return declared switch
        {
            Accessibility.Public or Accessibility.ProtectedOrInternal => Accessibility.Internal,
            Accessibility.Protected => Accessibility.ProtectedAndInternal,
            _ => declared,
        };
    }

    public static CatalogHook? HookFor(ParsedTask task, Accessibility closure)
    {
        var containers = task.Method.Containers();
        var depth = containers.FindLastIndex(type => task.Rules.IsAccessible(type));
        if (depth == containers.Count - 1 && closure is Accessibility.Public or Accessibility.Internal or Accessibility.ProtectedOrInternal)
            return null;

        var name = $"{task.Method.Name}Definition_{Identifiers.Hash(task.Method.DottedName())}";
        return new CatalogHook(name, depth, [.. containers.Select(type => Identifiers.Escape(type.Name))]);
    }
}
