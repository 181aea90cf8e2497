using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Columns;
using SafeTasks.Generator.Emit;
using SafeTasks.Generator.Lowering.Columns;
using SafeTasks.Generator.Lowering.Formatters;
using SafeTasks.Generator.Lowering.Inline;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Symbols;
using SafeTasks.Generator.Tasks.Inline;

namespace SafeTasks.Generator;

/// <summary>
/// Binds the inline calls of a compilation. A generator does not see its own output, so in <c>rows.Map(new FooClosure()).Map(x => …)</c>
/// the type of <c>x</c> is unknown. Such a call is bound again, in a compilation that has an outline of every declared closure.
/// </summary>
internal sealed class InlineTaskFinder(Compilation compilation, IEnumerable<TaskModel> declared, CancellationToken cancellationToken)
{
    // The pipeline keeps a task's model for as long as the task does not change, so an outline is parsed once.
    private static readonly ConditionalWeakTable<TaskModel, SyntaxTree> Outlines = new();

    private readonly Dictionary<(Compilation, SyntaxTree), SemanticModel> _models = [];
    private Compilation? _outlined;

    public List<Contribution> Build(IReadOnlyList<InvocationExpressionSyntax> candidates)
    {
        var classNames = new NameScope();
        var calls = candidates.Where(call => Operators.NameIn(call) is not null).Select(Bind).OfType<InlineCall>();
        var withColumns = candidates.Where(call => ColumnCall.MayBeAt(call, compilation)).Select(BindColumns).OfType<ColumnCall>();
        return
        [
            .. calls.SelectMany(call => InlineModelBuilder.Build(call, classNames, cancellationToken)),
            .. ColumnTaskBuilder.Build(withColumns, cancellationToken),
        ];
    }

    private static SyntaxTree OutlineOf(TaskModel task, ParseOptions options)
    {
        var outline = Outlines.GetValue(task, _ => Parse(task.File.HintName, TaskEmitter.Print(task with { Definition = null }), options));
        return outline.Options == options ? outline : Parse(task.File.HintName, outline.ToString(), options);
    }

    private static SyntaxTree Parse(string name, string text, ParseOptions options) =>
        CSharpSyntaxTree.ParseText(text, (CSharpParseOptions)options, $"outlines/{TypeOrigins.OwnFolder}{name}");

    private InlineCall? Bind(InvocationExpressionSyntax syntax)
    {
        var model = ModelOf(compilation, syntax.SyntaxTree);
        if (!InlineCall.HasFunction(syntax, model, cancellationToken))
            return null;
        if (InlineCall.At(syntax, model, cancellationToken) is { CanRun: true } call)
            return call;
        if (model.GetSymbolInfo(syntax, cancellationToken).Symbol is IMethodSymbol other && !other.IsOperator())
            return null;

        return InlineCall.At(syntax, OutlinedModelOf(syntax.SyntaxTree), cancellationToken) is { CanRun: true } rebound ? rebound : null;
    }

    private ColumnCall? BindColumns(InvocationExpressionSyntax syntax)
    {
        var model = ModelOf(compilation, syntax.SyntaxTree);
        var call = ColumnCall.At(syntax, model, cancellationToken);
        if (call is { IsBound: true } || (call is null && model.GetSymbolInfo(syntax, cancellationToken).Symbol is not null))
            return call;

        return ColumnCall.At(syntax, OutlinedModelOf(syntax.SyntaxTree), cancellationToken) is { IsBound: true } rebound ? rebound : null;
    }

    private SemanticModel OutlinedModelOf(SyntaxTree tree) => ModelOf(_outlined ??= WithOutlines(tree.Options), tree);

    private Compilation WithOutlines(ParseOptions options) => compilation.AddSyntaxTrees(
    [
        .. declared.Select(task => OutlineOf(task, options)),
        Parse("Catalog.g.cs", CatalogEmitter.PrintTasks(FormatterSite.AssemblyName(compilation), []), options),
    ]);

    private SemanticModel ModelOf(Compilation owner, SyntaxTree tree) =>
        _models.TryGetValue((owner, tree), out var model) ? model : _models[(owner, tree)] = owner.GetSemanticModel(tree);
}
