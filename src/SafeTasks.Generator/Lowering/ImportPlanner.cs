using System.Collections.Concurrent;
using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Lowering;

/// <summary>
/// Decides which types a generated file can name without <c>global::</c>: those that nothing around it could hide.
/// The file puts its usings inside its namespace, so they win over all that is outside it.
/// </summary>
internal sealed class ImportPlanner(Compilation compilation)
{
    private static readonly ConditionalWeakTable<Compilation, ImportPlanner> Instances = new();
    private static readonly ILookup<string, Import> CommonByName = Names.Common.ToLookup(import => import.Name);
    private static readonly string[] CommonNamespaces = [.. Names.Common.Select(import => import.Namespace).Distinct()];

    private readonly string[] _aliases = [.. compilation.ExternalReferences.SelectMany(other => other.Properties.Aliases)];
    private readonly ConcurrentDictionary<string, ILookup<string, INamespaceOrTypeSymbol>> _members = new();
    private readonly ConcurrentDictionary<string, ConcurrentDictionary<Import, bool>> _visible = new();

    // Most files use the same few sets of namespaces, so what a set makes ambiguous is worked out once.
    private readonly ConcurrentDictionary<string, ConcurrentDictionary<Import, bool>> _ambiguous = new();

    private bool? _hasTypeNamedVar;

    /// <summary>What even a file that shortens no name has to import.</summary>
    public EquatableArray<Import> Keywords => (_hasTypeNamedVar ??= HasTypeNamedVar()) ? [Names.Var] : [];

    public static ImportPlanner For(Compilation compilation) => Instances.GetValue(compilation, key => new(key));

    /// <summary>For code inside one of the user's types.</summary>
    public EquatableArray<Import> Inside(INamedTypeSymbol type, SemanticModel model, TypeNamer namer, IEnumerable<string> reserved)
    {
        var @namespace = TypeNames.NamespaceOf(type);
        var members = type.Containers().Append(type)
            .SelectMany(container => container.SelfAndBases().Concat(container.AllInterfaces))
            .SelectMany(NamesDeclaredBy);
        return Plan(namer, reserved.Concat(members), Remember(_visible, @namespace, import => IsVisible(import, @namespace, model)));
    }

    /// <summary>For a formatter in a generated namespace, whose neighbours are other formatters.</summary>
    /// <param name="namer">Has seen what the file names.</param>
    /// <param name="reserved">The names that the formatter declares.</param>
    /// <param name="home">The file's namespace, and that of the types whose formatters are in it, if any are.</param>
    public EquatableArray<Import> AmongFormatters(
        TypeNamer namer, IEnumerable<string> reserved, (string Own, string Types)? home = null) =>
        Plan(namer, reserved, import => import switch
        {
            { IsGenerated: true } => home is not var (own, types) || import.Namespace == own || !MayHaveFormatter(types, import.Name),
            _ when import == Names.Formatter || import == Names.WireFormatter => true,
            _ => !import.Name.EndsWith("Formatter", StringComparison.Ordinal)
                && (import.Namespace.Length > 0 || IsPlainGlobalName(import.Name)),
        });

    private static Func<Import, bool> Remember(
        ConcurrentDictionary<string, ConcurrentDictionary<Import, bool>> all, string scope, Func<Import, bool> question)
    {
        var answers = all.GetOrAdd(scope, _ => new());
        return import => answers.GetOrAdd(import, question);
    }

    private static IEnumerable<string> NamesDeclaredBy(INamedTypeSymbol type) => type.MemberNames
        .Concat(type.GetTypeMembers().Select(nested => nested.Name))
        .Concat(type.TypeParameters.Select(parameter => parameter.Name))
        .Concat(type.InstanceConstructors.SelectMany(constructor => constructor.Parameters).Select(parameter => parameter.Name));

    private static bool IsGlobalUsing(SyntaxReference? reference) =>
        reference?.GetSyntax() is not UsingDirectiveSyntax directive || directive.GlobalKeyword.IsKind(SyntaxKind.GlobalKeyword);

    // Among a file's own directives, no other directive is in scope.
    private static ImmutableArray<IImportScope> ImportScopes(SemanticModel model) => model.GetImportScopes(model.SyntaxTree.Length);

    private bool HasTypeNamedVar() => compilation.ContainsSymbolsWithName(Names.Var.Name, SymbolFilter.Type)
        || (compilation.SyntaxTrees.FirstOrDefault() is { } tree
            && !compilation.GetSemanticModel(tree).LookupNamespacesAndTypes(tree.Length, name: Names.Var.Name).IsEmpty);

    private bool IsVisible(Import import, string @namespace, SemanticModel model)
    {
        // A global type is found last, after every namespace around the file's own.
        for (var scope = @namespace; scope.Length > 0; scope = scope[..Math.Max(0, scope.LastIndexOf('.'))])
        {
            if (scope != import.Namespace && HasMember(scope, import.Name))
                return false;
            if (import.Namespace.Length > 0)
                return true;
        }

        // In the global namespace, the file's usings compete with the project's global ones.
        return (import.Namespace.Length == 0 || !HasMember("", import.Name)) && ImportScopes(model).All(scope =>
            !scope.Aliases.Any(alias => alias.Name == import.Name && IsGlobalUsing(alias.DeclaringSyntaxReferences.FirstOrDefault()))
            && !scope.Imports.Any(other => IsGlobalUsing(other.DeclaringSyntaxReference)
                && other.NamespaceOrType.ToDisplayString() != import.Namespace
                && other.NamespaceOrType.GetMembers(import.Name).Any(member => member is not INamespaceSymbol)));
    }

    private bool IsPlainGlobalName(string name) =>
        !HasMember("SafeTasks", name) && name is not ("Generated" or "Global")
        && !name.EndsWith("Tasks", StringComparison.Ordinal) && !name.EndsWith("Formatters", StringComparison.Ordinal)
        && !compilation.GlobalNamespace.GetMembers(name).OfType<INamespaceSymbol>().Any();

    private EquatableArray<Import> Plan(TypeNamer namer, IEnumerable<string> reserved, Func<Import, bool> isVisible)
    {
        if (namer.HasUnboundType)
            return Keywords;

        var own = namer.Used.Where(import => !CommonByName[import.Name].Contains(import)).ToList();
        var names = new HashSet<string>();
        var contested = own.Select(import => import.Name).Where(name => !names.Add(name) || CommonByName.Contains(name));
        var taken = new HashSet<string>(reserved.Concat(_aliases).Concat(contested));
        var namespaces = own.Where(import => !import.IsGenerated && import.Namespace.Length > 0).Select(import => import.Namespace)
            .Distinct().ToList();

        // Locals start in lower case, and closure records are not yet among the members that the generator can see.
        bool CouldBeHidden(Import import) => !char.IsUpper(import.Name[0]) || taken.Contains(import.Name)
            || (import.Name.EndsWith("Closure", StringComparison.Ordinal) && import != Names.TaskClosure);

        var isAmbiguous = Remember(_ambiguous, string.Join(" ", namespaces), import =>
            namespaces.Concat(CommonNamespaces).Any(other => other != import.Namespace && Member(other, import.Name) is ITypeSymbol));
        var safe = own.Concat(Names.Common).Where(import => !CouldBeHidden(import) && isVisible(import) && !isAmbiguous(import));
        return [.. safe, .. Keywords];
    }

    // A formatter's name starts with that of its type, or of the type around that.
    private bool MayHaveFormatter(string @namespace, string formatter) =>
        MembersOf(@namespace)[Regex.Replace(formatter, "(_.*|Formatter(_.*)?)$", "")].Any(member => member.IsType);

    private bool HasMember(string @namespace, string name) => Member(@namespace, name) is not null;

    private ISymbol? Member(string @namespace, string name) => MembersOf(@namespace) is var members && members.Contains(name)
        ? members[name].OrderBy(member => member.IsNamespace)
            .FirstOrDefault(member => member.IsNamespace || compilation.IsSymbolAccessibleWithin(member, compilation.Assembly))
        : null;

    // The compiler answers for one name by asking every assembly that has a part of the namespace.
    private ILookup<string, INamespaceOrTypeSymbol> MembersOf(string @namespace) => _members.TryGetValue(@namespace, out var known)
        ? known
        : _members[@namespace] = (Find(@namespace)?.GetMembers() ?? []).ToLookup(member => member.Name);

    private INamespaceSymbol? Find(string name) => name.Split(['.'], StringSplitOptions.RemoveEmptyEntries).Aggregate(
        (INamespaceSymbol?)compilation.GlobalNamespace,
        (outer, part) => outer?.GetMembers(part.TrimStart('@')).OfType<INamespaceSymbol>().FirstOrDefault());
}
