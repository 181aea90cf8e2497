using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Tasks;

/// <summary>
/// Finds a compilation's tasks. Asking for a type's members makes the compiler build them all, and an IDE would pay for that at every
/// keystroke. So syntax says which types to ask.
/// </summary>
internal sealed class TaskIndex
{
    private static readonly ConditionalWeakTable<Compilation, Lazy<TaskIndex>> Instances = new();

    private readonly ILookup<string, INamedTypeSymbol> _ownersByName;
    private readonly ILookup<string, IMethodSymbol> _withChosenId;

    private TaskIndex(Compilation compilation)
    {
        var owners = DerivedTypes.TypesIn(compilation.Assembly.GlobalNamespace).Where(type => MethodAttributesIn(type).Any()).ToList();
        _ownersByName = owners.ToLookup(type => type.Name, StringComparer.Ordinal);
        _withChosenId = owners.Where(type => MethodAttributesIn(type).Any(attribute => attribute.ArgumentList is not null))
            .SelectMany(type => TasksAmong(type.GetMembers())).ToLookup(ParsedTask.IdOf, StringComparer.Ordinal);
    }

    public IEnumerable<IMethodSymbol> All =>
        _ownersByName.SelectMany(namesakes => namesakes).SelectMany(type => TasksAmong(type.GetMembers()));

    public static TaskIndex For(Compilation compilation) => Instances.GetValue(compilation, key => new(() => new(key))).Value;

    /// <summary>Orders declarations in a way that generated code does not disturb.</summary>
    public static bool IsBefore(ISymbol first, ISymbol second)
    {
        var (a, b) = (first.Locations[0], second.Locations[0]);
        var fileOrder = string.CompareOrdinal(a.SourceTree?.FilePath, b.SourceTree?.FilePath);
        return fileOrder == 0 ? a.SourceSpan.Start < b.SourceSpan.Start : fileOrder < 0;
    }

    public IEnumerable<IMethodSymbol> WithId(string id)
    {
        var named = id.Split('.') is [.., var owner, var name] ? _ownersByName[owner].SelectMany(type => type.GetMembers(name)) : [];
        return TasksAmong(named).Where(task => ParsedTask.IdOf(task) == id)
            .Union<IMethodSymbol>(_withChosenId[id], SymbolEqualityComparer.Default);
    }

    private static IEnumerable<IMethodSymbol> TasksAmong(IEnumerable<ISymbol> members) =>
        members.OfType<IMethodSymbol>().Where(method => method.IsTask()).Select(ParsedTask.MarkedHalf);

    private static IEnumerable<AttributeSyntax> MethodAttributesIn(INamedTypeSymbol type) => type.DeclaringSyntaxReferences
        .Where(reference => !TypeOrigins.IsOwnOutput(reference.SyntaxTree))
        .Select(reference => reference.GetSyntax()).OfType<TypeDeclarationSyntax>()
        .SelectMany(declaration => declaration.Members).OfType<BaseMethodDeclarationSyntax>()
        .SelectMany(method => method.AttributeLists).SelectMany(list => list.Attributes);
}
