using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.CodeFixes.Editing;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Hangfire.CodeFixes;

/// <summary>Gathers new tasks into one class for each job type. A task that is already there is used again.</summary>
internal sealed class TaskClasses
{
    private readonly Dictionary<string, TaskClass> _classes = [];

    /// <summary><c>IMailer</c> and <c>Mailer</c> both give <c>Mailer</c>.</summary>
    public static string Stem(INamedTypeSymbol type) =>
        type is { TypeKind: TypeKind.Interface, Name: ['I', >= 'A' and <= 'Z', ..] } ? type.Name.Substring(1) : type.Name;

    public static string NameFor(INamedTypeSymbol type) => $"{Stem(type)}Tasks";

    /// <summary>Gives the name of the task's closure, with its class.</summary>
    public string Add(PlannedTask task, TaskHome home)
    {
        var name = Names.Unique(NameFor(task.Owner), candidate => !CanUse(candidate, home));
        if (!_classes.TryGetValue(Key(name, home), out var owner))
            _classes[Key(name, home)] = owner = new TaskClass(name, home, task.Owner, Existing(name, home));

        // The first call decides the file, and so how types are named.
        string Print(string method) => TaskPrinter.Print(task, method, owner.Home, owner.IsPublic);
        var chosen = Names.Unique(task.Method.Name, candidate => owner.IsTaken(candidate) && !owner.Has(Print(candidate)));
        if (!owner.IsTaken(chosen))
            owner.Added.Add(chosen, Print(chosen));

        return $"{name}.{Names.ClosureOf(chosen)}";
    }

    public void Write(SourceEdits edits)
    {
        foreach (var owner in _classes.Values.Where(owner => owner.Added.Count > 0))
        {
            var inFile = owner.Declarations.Find(declaration => declaration.SyntaxTree == owner.Home.Model.SyntaxTree);
            var methods = string.Join("\n\n", owner.Added.Values);
            if (inFile?.Members.LastOrDefault() is { } last)
                Append(edits, last, methods, owner.Home);
            else
                Append(edits, owner.Home.Anchor, TaskPrinter.Class(owner.Name, owner.Summary, owner.IsPublic, methods), owner.Home);

            Imports.Ensure(edits, owner.Home.Model, owner.Home.Anchor, "SafeTasks", "DistributedTaskAttribute");
        }
    }

    private static void Append(SourceEdits edits, SyntaxNode sibling, string code, TaskHome home)
    {
        var newLine = sibling.SyntaxTree.NewLine();
        var gap = sibling.GetTrailingTrivia().ToString().EndsWith("\n", StringComparison.Ordinal) ? newLine : newLine + newLine;
        var lines = code.Split('\n').Select(line => line == "" ? "" : sibling.Indentation() + line.Replace("\t", home.IndentUnit));
        edits.Insert(sibling.SyntaxTree, sibling.FullSpan.End, gap + string.Join(newLine, lines) + newLine);
    }

    private static string Key(string name, TaskHome home) => $"{home.Namespace.ToDisplayString()}.{name}";

    private static INamedTypeSymbol? Existing(string name, TaskHome home) =>
        home.Model.Compilation.GetCompilationNamespace(home.Namespace)?.GetTypeMembers(name, arity: 0).FirstOrDefault();

    // Two projects cannot both have the class, because its tasks' ids would clash on a server that has both.
    private bool CanUse(string name, TaskHome home) => _classes.TryGetValue(Key(name, home), out var planned)
        ? planned.Home.Project.Id == home.Project.Id
        : Existing(name, home) is not { } type
            || (type.IsStatic && type.IsPartial() && type.ContainingAssembly.IsSameAs(home.Model.Compilation.Assembly));

    private sealed class TaskClass(string name, TaskHome home, INamedTypeSymbol jobType, INamedTypeSymbol? existing)
    {
        public string Name => name;

        public TaskHome Home => home;

        public string? Summary => IsPublic && existing is null ? $"The jobs of <c>{jobType.Name}</c>." : null;

        public bool IsPublic => existing?.IsPublic() ?? (home.IsBesideOwner && jobType.IsPublic());

        public List<TypeDeclarationSyntax> Declarations { get; } =
            [.. (existing?.DeclaringSyntaxReferences ?? []).Select(reference => reference.GetSyntax()).OfType<TypeDeclarationSyntax>()];

        public Dictionary<string, string> Added { get; } = [];

        public bool IsTaken(string method) =>
            method == name || Added.ContainsKey(method)
            || existing?.MemberNames.Any(member => member == method || member == Names.ClosureOf(method)) == true;

        public bool Has(string method) =>
            Added.ContainsValue(method)
            || (SyntaxFactory.ParseMemberDeclaration(method) is { } parsed
                && Declarations.SelectMany(type => type.Members).Any(member => SyntaxFactory.AreEquivalent(member, parsed)));
    }
}
