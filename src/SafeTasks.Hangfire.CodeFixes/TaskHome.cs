using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.FindSymbols;
using SafeTasks.CodeFixes.Editing;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Hangfire.CodeFixes;

/// <summary>Where a task's class goes: after a top-level declaration of some file.</summary>
internal sealed class TaskHome
{
    private static readonly SymbolDisplayFormat TypeFormat = new(
        typeQualificationStyle: SymbolDisplayTypeQualificationStyle.NameAndContainingTypes,
        genericsOptions: SymbolDisplayGenericsOptions.IncludeTypeParameters,
        miscellaneousOptions: SymbolDisplayMiscellaneousOptions.IncludeNullableReferenceTypeModifier
            | SymbolDisplayMiscellaneousOptions.UseSpecialTypes
            | SymbolDisplayMiscellaneousOptions.EscapeKeywordIdentifiers);

    private readonly int _position;

    private TaskHome(Project project, SemanticModel model, SyntaxNode node, bool isBesideOwner)
    {
        Anchor = node.AncestorsAndSelf().OfType<BaseTypeDeclarationSyntax>().LastOrDefault()
            ?? model.SyntaxTree.GetCompilationUnitRoot().Members.Last();
        _position = (Anchor as BaseTypeDeclarationSyntax)?.Identifier.SpanStart
            ?? model.SyntaxTree.GetCompilationUnitRoot().Members[0].SpanStart;
        Project = project;
        Model = model;
        IsBesideOwner = isBesideOwner;
        Namespace = (Anchor is BaseTypeDeclarationSyntax type ? model.GetDeclaredSymbol(type)?.ContainingNamespace : null)
            ?? model.Compilation.Assembly.GlobalNamespace;
    }

    public Project Project { get; }

    public SemanticModel Model { get; }

    public MemberDeclarationSyntax Anchor { get; }

    public INamespaceSymbol Namespace { get; }

    public bool IsBesideOwner { get; }

    /// <summary>One level of indentation, as the neighbour has it.</summary>
    public string IndentUnit =>
        (Anchor as TypeDeclarationSyntax)?.Members.FirstOrDefault()?.Indentation() is { } inner
            && inner.Length > Anchor.Indentation().Length
            ? inner.Substring(Anchor.Indentation().Length)
            : "    ";

    /// <summary>
    /// Beside the job's type, since every server that runs the job has that project. Beside the call if that project lacks SafeTasks or
    /// cannot name all that the task needs.
    /// </summary>
    public static async Task<TaskHome?> FindAsync(PlannedTask task, FixSite site, CancellationToken cancellationToken)
    {
        foreach (var reference in task.Owner.DeclaringSyntaxReferences)
        {
            if (site.Document.Project.Solution.GetDocument(reference.SyntaxTree) is { } document and not SourceGeneratedDocument
                && await document.GetSemanticModelAsync(cancellationToken).ConfigureAwait(false) is { } model
                && model.Compilation.GetTypeByMetadataName(KnownTypes.DistributedTask) is not null
                && model.SyntaxTree.GetRoot(cancellationToken).FindNode(reference.Span) is var declaration
                && new TaskHome(document.Project, model, declaration, isBesideOwner: true) is var beside
                && beside.CanName(task))
            {
                return beside;
            }
        }

        var neighbour = EarlierClass(task, site, cancellationToken) ?? site.Node;
        var neighbours = site.Model.Compilation.GetSemanticModel(neighbour.SyntaxTree);
        var here = new TaskHome(site.Document.Project, neighbours, neighbour, isBesideOwner: false);
        return here.CanName(task) ? here : null;
    }

    // A type that is looked up again loses its nullable annotations, so each part is named by itself.
    public string NameOf(ITypeSymbol type) => string.Concat(type.ToDisplayParts(TypeFormat).Select(part =>
        part is { Symbol: INamedTypeSymbol named, Kind: not SymbolDisplayPartKind.Keyword } ? PrefixOf(named) + part : part.ToString()));

    /// <summary>The value that an expression would have here, if it names a constant.</summary>
    public object? ValueOfConstant(ExpressionSyntax expression)
    {
        var copy = SyntaxFactory.ParseExpression(expression.ToString());
        var meaning = Model.GetSpeculativeSymbolInfo(_position, copy, SpeculativeBindingOption.BindAsExpression).Symbol;
        return (meaning as IFieldSymbol)?.ConstantValue;
    }

    /// <summary>How code elsewhere names a type that is declared here.</summary>
    public string Qualify(string type, SemanticModel model, SyntaxNode at)
    {
        var space = Namespace.IsGlobalNamespace ? "" : Namespace.ToDisplayString();
        var isImported = space == ""
            || (Anchor is BaseTypeDeclarationSyntax { Identifier.ValueText: var neighbour }
                && model.LookupNamespacesAndTypes(at.SpanStart, name: neighbour)
                    .Any(found => found.DottedName() == $"{space}.{neighbour}"));
        return isImported ? type : $"{space}.{type}";
    }

    /// <summary>The class that an earlier fix made for the job's type, in any namespace of the caller's project.</summary>
    private static SyntaxNode? EarlierClass(PlannedTask task, FixSite site, CancellationToken cancellationToken) =>
        site.Model.Compilation.GetSymbolsWithName(TaskClasses.NameFor(task.Owner), SymbolFilter.Type, cancellationToken)
            .OfType<INamedTypeSymbol>()
            .Where(type => type.ContainingType is null)
            .SelectMany(type => type.GetMembers().OfType<IMethodSymbol>().Where(KnownTypes.IsTask))
            .Select(method => method.DeclaringSyntaxReferences[0].GetSyntax(cancellationToken))
            .FirstOrDefault();

    /// <summary>The namespace that a top-level type needs before its name here, if any.</summary>
    private string PrefixOf(INamedTypeSymbol type)
    {
        var found = Model.LookupNamespacesAndTypes(_position, name: type.Name)
            .Where(other => ((other as INamedTypeSymbol)?.Arity ?? 0) == type.Arity);
        if (type.ContainingType is not null || (found.ToList() is [var only] && only.DottedName() == type.DottedName()))
            return "";

        // A namespace such as Shop.Hangfire would hide Hangfire.
        var space = type.ContainingNamespace.IsGlobalNamespace ? "" : $"{type.ContainingNamespace.ToDisplayString()}.";
        var isHidden = space == "" || Model.LookupNamespacesAndTypes(_position, name: space.Split('.')[0])
            .Any(other => other is not INamespaceSymbol { ContainingNamespace.IsGlobalNamespace: true });
        return isHidden ? $"global::{space}" : space;
    }

    private bool CanName(PlannedTask task) =>
        task.Types.SelectMany(SymbolFacts.Parts).All(part => part is IArrayTypeSymbol or IDynamicTypeSymbol
            || (part is INamedTypeSymbol { IsAnonymousType: false, IsFileLocal: false, TypeKind: not TypeKind.Error } named
                && Here(named.OriginalDefinition) is { } own
                && Model.Compilation.IsSymbolAccessibleWithin(own, Model.Compilation.Assembly)));

    /// <summary>The same type as this project's compilation sees it.</summary>
    private ITypeSymbol? Here(ITypeSymbol type) => SymbolFinder.FindSimilarSymbols(type, Model.Compilation).FirstOrDefault();
}
