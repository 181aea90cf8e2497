using System.Collections.Concurrent;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Model;

namespace SafeTasks.Generator.Parsing.Naming;

/// <summary>Decides which types a generated file can name without <c>global::</c>: those that nothing around it could hide.</summary>
internal sealed class ImportPlanner(Compilation compilation)
{
    private readonly ConcurrentDictionary<string, INamespaceSymbol?> _namespaces = new();
    private readonly ConcurrentDictionary<(string Namespace, string Name), bool> _declared = new();
    private readonly ConcurrentDictionary<(SyntaxNode Scope, Import Import), bool> _visible = new();

    /// <summary>For code inside the user's type <paramref name="scope"/>, at <paramref name="position"/>.</summary>
    public EquatableArray<Import> Inside(SemanticModel model, SyntaxNode scope, int position, TypeNamer namer, IEnumerable<string> reserved) =>
        Plan(namer, reserved, import => _visible.GetOrAdd((scope, import), _ =>
            model.LookupSymbols(position, name: import.Name.TrimStart('@')) is var found
            && found.All(symbol => symbol is INamedTypeSymbol { ContainingType: null } && TypeNamer.NamespaceOf(symbol) == import.Namespace)));

    /// <summary>For a formatter in a generated namespace, whose neighbours are other formatters.</summary>
    public EquatableArray<Import> AmongFormatters(TypeNamer namer, IEnumerable<string> reserved) => Plan(namer, reserved, import =>
        import.IsGenerated
        || import == Names.Formatter
        || (!import.Name.EndsWith("Formatter", StringComparison.Ordinal) && (import.Namespace.Length > 0 || IsPlainGlobalName(import.Name))));

    private bool IsPlainGlobalName(string name) =>
        !Declares("SafeTasks", name) && name is not ("Generated" or "Global" or "CompilerServices")
        && !name.EndsWith("Tasks", StringComparison.Ordinal) && !name.EndsWith("Formatters", StringComparison.Ordinal)
        && !compilation.GlobalNamespace.GetNamespaceMembers().Any(ns => ns.Name == name);

    private EquatableArray<Import> Plan(TypeNamer namer, IEnumerable<string> reserved, Func<Import, bool> isVisible)
    {
        if (namer.HasUnboundType)
            return [];

        var taken = new HashSet<string>(reserved);
        var candidates = namer.Used.Union(Names.Common).ToList();
        var namespaces = candidates.Where(import => !import.IsGenerated).Select(import => import.Namespace).Distinct().ToList();
        return
        [
            .. candidates.GroupBy(import => import.Name).Where(sameName => sameName.Count() == 1).Select(sameName => sameName.First())
                .Where(import => char.IsUpper(import.Name[0]) && !taken.Contains(import.Name) && !import.Name.EndsWith("Closure", StringComparison.Ordinal)
                    || import == Names.TaskClosure)
                .Where(import => namespaces.All(other => other == import.Namespace || !Declares(other, import.Name)) && isVisible(import))
                .OrderBy(import => import.FullName, StringComparer.Ordinal),
        ];
    }

    private bool Declares(string @namespace, string name) => _declared.GetOrAdd((@namespace, name), key =>
        _namespaces.GetOrAdd(key.Namespace, Find)?.GetTypeMembers(key.Name).Any(type => compilation.IsSymbolAccessibleWithin(type, compilation.Assembly)) == true);

    private INamespaceSymbol? Find(string name) => name.Split(['.'], StringSplitOptions.RemoveEmptyEntries).Aggregate(
        (INamespaceSymbol?)compilation.GlobalNamespace, (outer, part) => outer?.GetMembers(part.TrimStart('@')).OfType<INamespaceSymbol>().FirstOrDefault());
}
