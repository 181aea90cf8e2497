using System.Collections.Concurrent;
using Microsoft.CodeAnalysis;

namespace SafeTasks.Generator.Symbols;

/// <summary>Where a type comes from, which decides how much of its state the generator can see.</summary>
internal class TypeOrigins(Compilation compilation)
{
    public const string OwnFolder = "SafeTasks.Generator/SafeTasks.Generator.TaskGenerator/";

    /// <summary>The advice that is left for a type that the user cannot edit.</summary>
    public const string GiveFormatter =
        "Ship the data that it is made from, or give it a formatter with [assembly: MessagePackFormatterFor].";

    private readonly Lazy<HashSet<string>> _shared = new(() => SharedAssemblies(compilation));
    private readonly ConcurrentDictionary<IAssemblySymbol, bool> _isMicrosofts = new(SymbolEqualityComparer.Default);
    private readonly Lazy<HashSet<SyntaxTree>> _generated = new(() => GeneratedTrees(compilation));

    /// <summary>The compilation as a generator is given it.</summary>
    public Compilation Written => field ??= _generated.Value.Count == 0 ? compilation : compilation.RemoveSyntaxTrees(_generated.Value);

    public static bool IsOwnOutput(SyntaxTree tree) => PathOf(tree).Contains(OwnFolder);

    public bool IsForeign(ISymbol symbol) => !symbol.ContainingAssembly.IsSameAs(compilation.Assembly);

    /// <summary>Whether the type is part of a shared framework or of the SafeTasks runtime, whose private state is theirs alone.</summary>
    public bool IsFramework(ITypeSymbol type) =>
        HasKnownName(type) && (type.ContainingAssembly.Name == KnownTypes.RuntimeAssembly || IsShared(type.ContainingAssembly));

    public bool IsFramework(IAssemblySymbol assembly) => _isMicrosofts.GetOrAdd(assembly, IsMicrosofts) && IsShared(assembly);

    /// <summary>Whether its name may be looked up in a table of the framework's types, some of which come in packages.</summary>
    public bool HasKnownName(ITypeSymbol type) => type.ContainingAssembly is { } assembly && IsForeign(type)
        && (assembly.Name == KnownTypes.RuntimeAssembly || (_isMicrosofts.GetOrAdd(assembly, IsMicrosofts)
            && RootOf(type.ContainingNamespace) is "System" or "Microsoft" && !type.HasAttribute(KnownTypes.Shippable)));

    public bool IsVouchedFor(ITypeSymbol type) => AssemblyAttribute(compilation.Assembly, KnownTypes.Shippable, type) is not null;

    /// <summary>The attribute with which the user vouches for a type.</summary>
    public static string Vouching(INamedTypeSymbol type) => "[assembly: Shippable(typeof(" + string.Join(".", type.WithContainers()
        .Select(level => level.Arity > 0 ? $"{level.Name}<{new string(',', level.Arity - 1)}>" : level.Name)) + "))]";

    /// <summary>The advice to edit a type, if it is the user's to edit.</summary>
    public string Advice(ISymbol type, string edit) => IsForeign(type) ? GiveFormatter : edit;

    /// <summary>Whether a generator declared the symbol. Only analyzers see those: generators do not see each other's output.</summary>
    public bool IsGenerated(ISymbol symbol) =>
        !symbol.Locations.IsEmpty && symbol.Locations.All(location => location.SourceTree is { } tree && IsGenerated(tree));

    public bool IsGenerated(SyntaxTree tree) => _generated.Value.Contains(tree);

    /// <summary>The assembly attribute whose first argument is this type, or its open generic form.</summary>
    public static AttributeData? AssemblyAttribute(IAssemblySymbol? assembly, string attributeName, ITypeSymbol type) =>
        assembly?.GetAttributes().FirstOrDefault(attribute =>
            attribute.AttributeClass.Is(attributeName)
            && attribute.ConstructorArguments is [{ Value: ITypeSymbol named }, ..]
            && (named is INamedTypeSymbol { IsUnboundGenericType: true }
                ? named.OriginalDefinition.IsSameAs(type.OriginalDefinition)
                : named.Name == type.Name && TypeNames.Key(named) == TypeNames.Key(type)));

    protected static bool HasFrameworksName(IAssemblySymbol assembly) =>
        assembly.Name.Split('.')[0] is "System" or "Microsoft" or "mscorlib" or "netstandard";

    protected virtual bool IsMicrosofts(IAssemblySymbol assembly) => HasFrameworksName(assembly) && assembly.IsInFramework();

    protected virtual bool IsShared(IAssemblySymbol assembly) => _shared.Value.Contains(assembly.Name);

    // A program compiles against a shared framework's reference assemblies, and against a package's real ones. A package may also bring
    // a newer copy of a part of the framework, such as System.Text.Json, on which the other parts then still depend.
    private static HashSet<string> SharedAssemblies(Compilation compilation)
    {
        var signed = compilation.SourceModule.ReferencedAssemblySymbols.Where(assembly => assembly.IsInFramework()).ToList();
        var showsNoDifference = WholeTypes.HasImplementation(compilation.ObjectType.ContainingAssembly);
        return
        [
            .. signed.Where(assembly => showsNoDifference || !WholeTypes.HasImplementation(assembly))
                .SelectMany(assembly => assembly.Modules.SelectMany(module => module.ReferencedAssemblies).Append(assembly.Identity))
                .Select(identity => identity.Name),
        ];
    }

    // Roslyn appends generated trees to the user's, under {root}/{assembly}/{generator type}/, and has no other way to tell them.
    private static HashSet<SyntaxTree> GeneratedTrees(Compilation compilation)
    {
        var lastFirst = compilation.SyntaxTrees.Reverse().ToList();
        if (lastFirst.Find(IsOwnOutput) is not { } own)
            return [];

        var root = PathOf(own)[..PathOf(own).IndexOf(OwnFolder, StringComparison.Ordinal)];
        return [.. lastFirst.TakeWhile(tree => IsUnderRoot(PathOf(tree)))];

        // A driver that has no output folder leaves the root empty, and the user's full paths are not under that.
        bool IsUnderRoot(string path) => path.StartsWith(root, StringComparison.Ordinal)
            && path[root.Length..].Split('/') is [[.., not ':'], _, _, ..];
    }

    private static string RootOf(INamespaceSymbol space) =>
        space.ContainingNamespace is { IsGlobalNamespace: false } outer ? RootOf(outer) : space.Name;

    private static string PathOf(SyntaxTree tree) => tree.FilePath.Replace('\\', '/');
}
