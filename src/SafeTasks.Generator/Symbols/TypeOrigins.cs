using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Plans;

namespace SafeTasks.Generator.Symbols;

/// <summary>Where a type comes from, which decides how much of its state the generator can see.</summary>
internal sealed class TypeOrigins(Compilation compilation)
{
    public const string OwnFolder = "SafeTasks.Generator/SafeTasks.Generator.TaskGenerator/";

    // Roslyn files generated trees under {root}/{assembly}/{generator type}/, and has no other way to tell them.
    private readonly Lazy<string?> _generatedRoot = new(() => compilation.SyntaxTrees.Reverse()
        .Select(PathOf)
        .Select(path => path.IndexOf(OwnFolder, StringComparison.Ordinal) is >= 0 and var start ? path[..start] : null)
        .FirstOrDefault(root => root is not null));

    public static bool IsOwnOutput(SyntaxTree tree) => PathOf(tree).Contains(OwnFolder);

    public bool IsForeign(ISymbol symbol) => !symbol.ContainingAssembly.IsSameAs(compilation.Assembly);

    /// <summary>Whether the type is part of .NET, of Microsoft's libraries for it, or of the SafeTasks runtime.</summary>
    public bool IsFramework(ITypeSymbol type) => IsForeign(type) && type.ContainingAssembly?.Name switch
    {
        null => false,
        KnownTypes.RuntimeAssembly => true,
        var assembly => assembly.Split('.')[0] is "System" or "Microsoft" or "mscorlib" or "netstandard"
            && type.ContainingNamespace.DottedName().Split('.')[0] is "System" or "Microsoft"
            && !type.HasAttribute(KnownTypes.Shippable),
    };

    public bool IsVouchedFor(ITypeSymbol type) => AssemblyAttribute(compilation.Assembly, KnownTypes.Shippable, type) is not null;

    /// <summary>The attribute with which the user vouches for a type.</summary>
    public static string Vouching(INamedTypeSymbol type) => "[assembly: Shippable(typeof(" + string.Join(".", type.Containers().Append(type)
        .Select(level => level.Arity > 0 ? $"{level.Name}<{new string(',', level.Arity - 1)}>" : level.Name)) + "))]";

    /// <summary>The advice to edit a type, if it is the user's to edit.</summary>
    public string Advice(ISymbol type, string edit) => IsForeign(type) ? Fault.GiveFormatter : edit;

    /// <summary>Whether a generator declared the symbol. Only analyzers see those: generators do not see each other's output.</summary>
    public bool IsGenerated(ISymbol symbol) =>
        !symbol.Locations.IsEmpty && _generatedRoot.Value is { } root && symbol.Locations.All(location =>
            location.SourceTree is { } tree && PathOf(tree) is var path && path.StartsWith(root, StringComparison.Ordinal)
            && path[root.Length..].Split('/') is [var assembly, var generator, _, ..]
            && (generator.Contains('.') || assembly.Contains("Generator")));

    /// <summary>The assembly attribute whose first argument is this type, or its open generic form.</summary>
    public static AttributeData? AssemblyAttribute(IAssemblySymbol? assembly, string attributeName, ITypeSymbol type) =>
        assembly?.GetAttributes().FirstOrDefault(attribute =>
            attribute.AttributeClass.Is(attributeName)
            && attribute.ConstructorArguments is [{ Value: ITypeSymbol named }, ..]
            && (named is INamedTypeSymbol { IsUnboundGenericType: true }
                ? named.OriginalDefinition.IsSameAs(type.OriginalDefinition)
                : named.Name == type.Name && TypeNames.Key(named) == TypeNames.Key(type)));

    private static string PathOf(SyntaxTree tree) => tree.FilePath.Replace('\\', '/');
}
