using System.Globalization;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Tasks.Generic;

/// <summary>
/// Spells a type so that another compilation can read it back, with other types in place of its type parameters. Each type comes before
/// its arguments: <c>Job+ShowClosure`1, App; []; !0</c>. What the runtime ignores, such as tuple names, is left out.
/// </summary>
internal sealed class TypeSpelling(Compilation compilation)
{
    private const string Separator = "; ";

    private readonly Lazy<ILookup<string, IAssemblySymbol>> _assemblies = new(() =>
        compilation.SourceModule.ReferencedAssemblySymbols.Prepend(compilation.Assembly).ToLookup(assembly => assembly.Name));

    public static bool IsOpen(string spelling) => spelling.Contains(Separator + "!");

    public static int SizeOf(string spelling) => spelling.Count(c => c == Separator[0]);

    /// <summary>Whether it has a type parameter at this position or a later one.</summary>
    public static bool Reaches(string spelling, int position) => Split(spelling).Any(word => word[0] == '!' && NumberIn(word) >= position);

    /// <summary>The first word of a type's spelling.</summary>
    public static string Word(string runtimeName, IAssemblySymbol assembly) => $"{runtimeName}, {assembly.Name}";

    /// <summary>The spelling of a generic type that is still to be generated.</summary>
    public static string Of(string word, IEnumerable<ITypeSymbol> parameters) => string.Join(Separator, [word, .. parameters.Select(Of)]);

    /// <summary>Null if the type has no name.</summary>
    public static string? Of(ITypeSymbol type) => Join([.. WordsOf(type)]);

    /// <summary>The same type with other spellings for its type parameters. Null if one that it has gets none.</summary>
    public static string? Replace(string spelling, List<string?> arguments) =>
        Join([.. Split(spelling).Select(word => word[0] == '!' ? arguments[NumberIn(word)] : word)]);

    public static string Parameter(int position) => FormattableString.Invariant($"!{position}");

    /// <summary>The first of its types that this compilation lacks, with its assembly.</summary>
    public string? Lacking(string spelling) => Split(spelling).FirstOrDefault(word => word.Contains(", ") && Find(word) is null);

    /// <summary>Null if this compilation lacks one of its types.</summary>
    public INamedTypeSymbol? Read(string spelling, IReadOnlyList<ITypeSymbol> arguments) =>
        Read(new Queue<string>(Split(spelling)), arguments) as INamedTypeSymbol;

    private static string[] Split(string spelling) => spelling.Split([Separator], StringSplitOptions.RemoveEmptyEntries);

    private static string? Join(List<string?> words) => words.Contains(null) ? null : string.Join(Separator, words);

    private static int NumberIn(string word) => int.Parse(word[1..], CultureInfo.InvariantCulture);

    private static IEnumerable<string?> WordsOf(ITypeSymbol type) => type switch
    {
        ITypeParameterSymbol parameter => [Parameter(parameter.Position())],
        IArrayTypeSymbol array => [$"[{new string(',', array.Rank - 1)}]", .. WordsOf(array.ElementType)],
        IDynamicTypeSymbol => ["dynamic"],
        INamedTypeSymbol { IsAnonymousType: false, IsUnboundGenericType: false } named and not IErrorTypeSymbol =>
        [
            Word(RuntimeNames.Of(named.OriginalDefinition), named.ContainingAssembly), .. named.AllTypeArguments().SelectMany(WordsOf),
        ],
        _ => [null],
    };

    private ITypeSymbol? Read(Queue<string> words, IReadOnlyList<ITypeSymbol> arguments)
    {
        var word = words.Count == 0 ? "" : words.Dequeue();
        switch (word)
        {
            case "dynamic":
                return compilation.ObjectType;
            case ['!', ..]:
                return arguments.ElementAtOrDefault(NumberIn(word));
            case ['[', ..]:
                return Read(words, arguments) is { } element ? compilation.CreateArrayTypeSymbol(element, word.Length - 1) : null;
        }

        if (Find(word) is not { } definition)
            return null;

        var own = definition.AllTypeArguments().ConvertAll(_ => Read(words, arguments));
        return own.Contains(null) ? null : definition.Substitute(compilation, parameter => own[parameter.Position()]!);
    }

    private INamedTypeSymbol? Find(string word)
    {
        if (word.Split([", "], 2, StringSplitOptions.None) is not [var name, var assembly])
            return null;

        return _assemblies.Value[assembly].Select(owner => owner.GetTypeByMetadataName(name) ?? owner.ResolveForwardedType(name))
            .FirstOrDefault(found => found is not (null or IErrorTypeSymbol));
    }
}
