using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Columns;
using SafeTasks.Generator.Lowering.Columns;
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

    private SemanticModel OutlinedModelOf(SyntaxTree tree) =>
        ModelOf(_outlined ??= Outlines.AddTo(compilation, declared, tree.Options), tree);

    private SemanticModel ModelOf(Compilation owner, SyntaxTree tree) =>
        _models.TryGetValue((owner, tree), out var model) ? model : _models[(owner, tree)] = owner.GetSemanticModel(tree);
}
