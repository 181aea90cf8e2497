using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;

namespace SafeTasks.Generator.Symbols;

/// <summary>Names types as metadata and <c>Type.GetType</c> do.</summary>
internal static class RuntimeNames
{
    /// <summary>For example <c>Shop.Order`1+Line</c>.</summary>
    public static string Of(INamedTypeSymbol definition) => definition switch
    {
        { ContainingType: { } outer } => $"{Of(outer)}+{definition.MetadataName}",
        { ContainingNamespace: { IsGlobalNamespace: false } space } => $"{space.DottedName()}.{definition.MetadataName}",
        _ => definition.MetadataName,
    };

    /// <summary>As <c>Type.ToString</c> gives it: with its type arguments, and no assembly.</summary>
    public static string Shown(ITypeSymbol type) => type switch
    {
        IArrayTypeSymbol array => $"{Shown(array.ElementType)}[{new string(',', array.Rank - 1)}]",
        INamedTypeSymbol { IsGenericType: true } named => $"{Of(named)}[{string.Join(",", named.AllTypeArguments().Select(Shown))}]",
        INamedTypeSymbol named => Of(named),
        IPointerTypeSymbol pointer => Shown(pointer.PointedAtType) + "*",
        _ => typeof(object).FullName,
    };

    /// <summary>With its type arguments and its assembly.</summary>
    public static string Qualified(ITypeSymbol type)
    {
        var element = type;
        while (element is IArrayTypeSymbol array)
            element = array.ElementType;

        // WholeTypes.Import gives a type that this compilation lacks its qualified name.
        return element.ContainingAssembly is { } assembly && !element.Name.Contains(',')
            ? $"{Unqualified(type)}, {assembly.Name}"
            : element.Name;
    }

    /// <summary>A generic type's name, followed by its arguments.</summary>
    public static string WithArguments(string name, IReadOnlyCollection<ITypeSymbol> arguments) =>
        arguments.Count == 0 ? name : $"{name}[{string.Join(",", arguments.Select(argument => $"[{Qualified(argument)}]"))}]";

    private static string Unqualified(ITypeSymbol type) => type switch
    {
        IArrayTypeSymbol array => $"{Unqualified(array.ElementType)}[{new string(',', array.Rank - 1)}]",
        INamedTypeSymbol named => WithArguments(
            Regex.Replace(Of(named), @"[,&*\[\]\\]", @"\$0"),
            [.. named.WithContainers().SelectMany(level => level.TypeArguments)]),
        _ => type.Name,
    };
}
