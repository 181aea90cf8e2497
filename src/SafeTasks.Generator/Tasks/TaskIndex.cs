using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Tasks;

/// <summary>All tasks of a compilation by id, found once and only when an analyzer asks.</summary>
internal static class TaskIndex
{
    private static readonly ConditionalWeakTable<Compilation, Lazy<ILookup<string, IMethodSymbol>>> Instances = new();

    public static ILookup<string, IMethodSymbol> For(Compilation compilation) => Instances.GetValue(compilation, key => new(() =>
        TasksIn(key.Assembly.GlobalNamespace).Select(ParsedTask.MarkedHalf).ToLookup(ParsedTask.IdOf, StringComparer.Ordinal))).Value;

    /// <summary>Orders declarations in a way that generated code does not disturb.</summary>
    public static bool IsBefore(ISymbol first, ISymbol second)
    {
        var (a, b) = (first.Locations[0], second.Locations[0]);
        var fileOrder = string.CompareOrdinal(a.SourceTree?.FilePath, b.SourceTree?.FilePath);
        return fileOrder == 0 ? a.SourceSpan.Start < b.SourceSpan.Start : fileOrder < 0;
    }

    private static IEnumerable<IMethodSymbol> TasksIn(ISymbol symbol) => symbol switch
    {
        INamedTypeSymbol { DeclaringSyntaxReferences: [var only] } when TypeOrigins.IsOwnOutput(only.SyntaxTree) => [],
        INamedTypeSymbol type when !HasMarkedMethod(type) => type.GetTypeMembers().SelectMany(TasksIn),
        INamespaceOrTypeSymbol owner => owner.GetMembers().SelectMany(TasksIn),
        IMethodSymbol method when method.IsTask() => [method],
        _ => [],
    };

    /// <summary>Asking for a type's members makes the compiler build them all, and an IDE would pay for that at every keystroke.</summary>
    private static bool HasMarkedMethod(INamedTypeSymbol type) => type.DeclaringSyntaxReferences.Any(reference =>
        reference.GetSyntax() is TypeDeclarationSyntax declaration
        && declaration.Members.Any(member => member is BaseMethodDeclarationSyntax { AttributeLists.Count: > 0 }));
}
