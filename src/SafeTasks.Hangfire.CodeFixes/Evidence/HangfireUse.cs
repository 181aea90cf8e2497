using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;
using SafeTasks.Hangfire.Analyzers;
using SafeTasks.Hangfire.Analyzers.Json;

namespace SafeTasks.Hangfire.CodeFixes.Evidence;

/// <summary>What the code of one project does that bears on all jobs. Types are kept by name, to be compared across projects.</summary>
internal sealed class HangfireUse
{
    private static readonly ConditionalWeakTable<Compilation, HangfireUse> Instances = new();

    private readonly List<SyntaxNode> _services = [];
    private readonly List<SyntaxNode> _servers = [];
    private readonly List<SyntaxNode> _globals = [];

    private HangfireUse(Compilation compilation, CancellationToken cancellationToken)
    {
        Compilation = compilation;
        Json = new(compilation);
        ReadsEveryJob = compilation.SourceModule.ReferencedAssemblySymbols.Any(JobReads.AreIn);
        foreach (var operation in compilation.SyntaxTrees.SelectMany(tree => OperationsIn(tree, cancellationToken)))
        {
            NoteSetUp(operation);
            NoteRead(operation);
            NoteFilters(operation);
            NoteComparer(operation);
        }
    }

    public Compilation Compilation { get; }

    public JsonRules Json { get; }

    public bool StartsServer { get; private set; }

    public bool RegistersTasks { get; private set; }

    public bool KeepsJobCulture { get; private set; }

    /// <summary>Whether it, or a package that it has, goes by the type, method or arguments of jobs.</summary>
    public bool ReadsEveryJob { get; private set; }

    /// <summary>The filter attributes that do so, but only for the jobs that they apply to.</summary>
    public HashSet<string> ReadingFilters { get; } = [];

    /// <summary>The filter attributes that code holds as objects, and so may apply to every job.</summary>
    public HashSet<string> LooseFilters { get; } = [];

    /// <summary>The collections that it gives a comparer.</summary>
    public HashSet<string> WithComparers { get; } = [];

    /// <summary>The expressions after which a catalog can be registered, and the method that does it there.</summary>
    public (List<SyntaxNode> Places, string Method) SetUp =>
        _services.Count > 0 ? (_services, "AddSafeTaskJobs")
        : _servers.Count > 0 ? (_servers, "AddSafeTaskJobs")
        : (_globals, "UseSafeTaskJobs");

    public static HangfireUse Of(Compilation compilation, CancellationToken cancellationToken) =>
        Instances.GetValue(compilation, key => new(key, cancellationToken));

    private IEnumerable<IOperation> OperationsIn(SyntaxTree tree, CancellationToken cancellationToken)
    {
        var model = Compilation.GetSemanticModel(tree);
        return tree.GetRoot(cancellationToken).DescendantNodesAndSelf(node => node is not StatementSyntax)
            .Where(node => node is CompilationUnitSyntax or TypeDeclarationSyntax or BaseMethodDeclarationSyntax
                or AccessorDeclarationSyntax or ArrowExpressionClauseSyntax or EqualsValueClauseSyntax)
            .Select(node => model.GetOperation(node, cancellationToken))
            .SelectMany(body => body is { Parent: null } ? body.Evaluated() : []);
    }

    private void NoteSetUp(IOperation operation)
    {
        if (operation.Used() is not { ContainingAssembly: { } assembly } used || !JobReads.IsOfEngine(assembly))
            return;

        var name = operation is IObjectCreationOperation ? used.ContainingType.Name : used.Name;
        StartsServer |= name is "AddHangfireServer" or "UseHangfireServer" or "BackgroundJobServer";
        RegistersTasks |= name is "AddSafeTaskJobs" or "UseSafeTaskJobs";
        KeepsJobCulture |= name == "UseJobCulture" && operation.Parent is ISimpleAssignmentOperation { Value.ConstantValue.Value: true };
        var places = name switch
        {
            "AddHangfire" => _services,
            "AddHangfireServer" => _servers,
            "Configuration" when used.ContainingType.Is("Hangfire.GlobalConfiguration") => _globals,
            _ => null,
        };
        places?.Add(operation.Syntax);
    }

    private void NoteRead(IOperation operation)
    {
        if (!JobReads.Is(operation))
            return;

        if (operation.SemanticModel?.GetEnclosingSymbol(operation.Syntax.SpanStart) is { IsStatic: false, ContainingType: { } owner }
            && owner.IsOrInherits(HangfireTypes.Filter))
        {
            ReadingFilters.Add(owner.DottedName());
        }
        else
        {
            ReadsEveryJob = true;
        }
    }

    private void NoteFilters(IOperation operation)
    {
        IEnumerable<ITypeSymbol> named = operation switch
        {
            IObjectCreationOperation { Type: { } made } => [made],
            ITypeOfOperation type => [type.TypeOperand],
            IInvocationOperation call => call.TargetMethod.TypeArguments,
            _ => [],
        };
        foreach (var filter in named.Where(type => type.IsOrInherits(HangfireTypes.Filter)))
            LooseFilters.UnionWith(filter.SelfAndBases().Select(SymbolFacts.DottedName));
    }

    private void NoteComparer(IOperation operation)
    {
        if (operation is IArgumentOperation { Parameter.Type: { } given, Parent.Type: { } made } argument
            && given.FrameworkName() is "IEqualityComparer" or "IComparer"
            && !argument.Value.IsConstant())
        {
            WithComparers.Add(Application.NameOf(made));
        }
    }
}
