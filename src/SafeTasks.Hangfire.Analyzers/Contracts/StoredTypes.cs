using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;
using SafeTasks.Shapes;

namespace SafeTasks.Hangfire.Analyzers.Contracts;

/// <summary>
/// Names a type by all that Hangfire needs to find it, as in <c>Shop.Box`1@App&lt;System.Int32&gt;[]</c>, and finds it again.
/// The framework's types have no assembly, since the runtime forwards them. A type parameter is <c>?</c>.
/// </summary>
internal sealed class StoredTypes(Compilation compilation)
{
    public const string Open = "?";

    private static readonly Regex Token = new(@"[<>,]|\[,*\]|[^<>,\[]+");

    private readonly INamedTypeSymbol _open = compilation.CreateErrorTypeSymbol(container: null, Open, arity: 0);

    public static string NameOf(ITypeSymbol type) => type switch
    {
        IArrayTypeSymbol array => $"{NameOf(array.ElementType)}[{new string(',', array.Rank - 1)}]",
        IDynamicTypeSymbol => "System.Object",
        INamedTypeSymbol { TypeKind: not TypeKind.Error, IsAnonymousType: false } named => DefinitionOf(named)
            + (named.IsGenericType
                ? $"<{string.Join(",", named.WithContainers().SelectMany(level => level.TypeArguments).Select(NameOf))}>"
                : ""),
        _ => Open,
    };

    /// <summary>Without namespaces and assemblies.</summary>
    public static string Display(string name) => ShapeText.Unescape(Regex.Replace(name, @"@[^<>,\[]+|`\d+|[^<>,@]*[.+]", ""));

    /// <summary>The full name and the assembly of one of the definitions in a name.</summary>
    public static (string Type, string? Assembly) Split(string definition) => definition.Split('@') is [var type, var assembly]
        ? (ShapeText.Unescape(type), ShapeText.Unescape(assembly))
        : (ShapeText.Unescape(definition), null);

    /// <summary>The first definition in the name that is no longer where it was.</summary>
    public string? FirstMissing(string name) =>
        Tokens(name).FirstOrDefault(token => token[0] is not ('<' or '>' or ',' or '[') && FindDefinition(token) is null);

    public ITypeSymbol? Find(string name) => Read(new(Tokens(name)));

    /// <summary>The assembly that has a type of this full name now.</summary>
    public string? AssemblyWith(string type) => compilation.GetTypesByMetadataName(type).FirstOrDefault()?.ContainingAssembly.Name;

    public IAssemblySymbol? Assembly(string name) => compilation.SourceModule.ReferencedAssemblySymbols.Prepend(compilation.Assembly)
        .FirstOrDefault(assembly => string.Equals(assembly.Name, name, StringComparison.OrdinalIgnoreCase));

    private static IEnumerable<string> Tokens(string name) => Token.Matches(name).Cast<Match>().Select(match => match.Value);

    private static string DefinitionOf(INamedTypeSymbol type) =>
        Regex.Replace(RuntimeNames.Of(type), "[^+`]+", part => ShapeText.Escape(part.Value))
        + (type.IsInFramework() ? "" : $"@{ShapeText.Escape(type.ContainingAssembly.Name)}");

    private static INamedTypeSymbol Construct(INamedTypeSymbol definition, List<ITypeSymbol> arguments)
    {
        var outer = arguments.Count - definition.Arity;
        var own = definition.ContainingType is { IsGenericType: true } container
            ? Construct(container, arguments.GetRange(0, outer)).GetTypeMembers(definition.Name, definition.Arity)[0]
            : definition;
        return own.Arity == 0 ? own : own.Construct([.. arguments.Skip(outer)]);
    }

    private ITypeSymbol? Read(Queue<string> tokens)
    {
        if (tokens.Count == 0 || FindDefinition(tokens.Dequeue()) is not { } definition)
            return null;

        var arguments = new List<ITypeSymbol>();
        var count = definition.WithContainers().Sum(level => level.Arity);
        while (count > 0 && tokens.Count > 0 && tokens.Dequeue() != ">" && Read(tokens) is { } argument)
            arguments.Add(argument);
        if (arguments.Count != count)
            return null;

        ITypeSymbol type = Construct(definition, arguments);
        while (tokens.Count > 0 && tokens.Peek()[0] == '[')
            type = compilation.CreateArrayTypeSymbol(type, tokens.Dequeue().Length - 1);
        return type;
    }

    private INamedTypeSymbol? FindDefinition(string definition)
    {
        var (name, assembly) = Split(definition);
        if (name == Open)
            return _open;
        if (assembly is null)
            return compilation.GetTypesByMetadataName(name).Where(Framework.IsInFramework).FirstOrDefault(SymbolFacts.IsPublic);

        // An assembly forwards only top-level types, and their nested ones go with them.
        var home = Assembly(assembly);
        return home?.GetTypeByMetadataName(name)
            ?? home?.ResolveForwardedType(name.Split('+')[0])?.ContainingAssembly?.GetTypeByMetadataName(name);
    }
}
