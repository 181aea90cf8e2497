using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.State;

/// <summary>Lists the types whose objects the project's source compares by reference, whatever their own <c>==</c> says.</summary>
internal sealed class ComparedInSource(StateRules rules)
{
    // A tree outlives the compilations of an editing session. Most have no such place, and so are never bound.
    private static readonly ConditionalWeakTable<SyntaxTree, List<SyntaxNode>> Places = new();

    private readonly HashSet<ITypeSymbol> _types = new(SymbolEqualityComparer.Default);
    private readonly HashSet<ISymbol> _helpers = new(SymbolEqualityComparer.Default);

    private IEnumerable<SyntaxTree> Trees => rules.Compilation.SyntaxTrees.Where(tree => !rules.Origins.IsGenerated(tree));

    public HashSet<ITypeSymbol> Find()
    {
        foreach (var tree in Trees)
        {
            if (Places.GetValue(tree, _ => [.. tree.GetRoot().DescendantNodes().Where(MayAskForIdentity)]) is [_, ..] places)
                Note(tree, places);
        }

        return _types;
    }

    private static bool MayAskForIdentity(SyntaxNode node) => node switch
    {
        SimpleNameSyntax { Identifier.ValueText: "ReferenceEqualityComparer" or "ConditionalWeakTable" } => true,
        InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax { Name.Identifier.ValueText: nameof(GetHashCode) } callee } =>
            callee.Expression is BaseExpressionSyntax || callee.Expression.GetLastToken().ValueText == nameof(RuntimeHelpers),
        InvocationExpressionSyntax { ArgumentList.Arguments: [var left, var right] } call =>
            call.Expression.GetLastToken().ValueText == nameof(ReferenceEquals) && MayTellApart(left.Expression, right.Expression),
        BinaryExpressionSyntax test => test.Kind() is SyntaxKind.EqualsExpression or SyntaxKind.NotEqualsExpression
            && (IsCast(test.Left) || IsCast(test.Right)) && MayTellApart(test.Left, test.Right),
        _ => false,
    };

    // Nearly all tests by reference are for null, or the short cut of a hand-written Equals.
    private static bool MayTellApart(ExpressionSyntax left, ExpressionSyntax right) =>
        left is not LiteralExpressionSyntax && right is not LiteralExpressionSyntax
        && !((left is ThisExpressionSyntax || right is ThisExpressionSyntax)
            && ReferenceComparisons.TakesShortCut(left.FirstAncestorOrSelf<MethodDeclarationSyntax>()?.Identifier.ValueText ?? ""));

    private static bool IsCast(ExpressionSyntax operand) => operand switch
    {
        ParenthesizedExpressionSyntax inner => IsCast(inner.Expression),
        CastExpressionSyntax { Type: PredefinedTypeSyntax known } => known.Keyword.IsKind(SyntaxKind.ObjectKeyword),
        _ => operand is CastExpressionSyntax || operand.IsKind(SyntaxKind.AsExpression),
    };

    private static IEnumerable<IOperation> OperandsOf(IOperation? use) => use switch
    {
        IBinaryOperation { OperatorMethod: null } test => [test.LeftOperand, test.RightOperand],

        // Only object's own hash code is that of the reference.
        IInvocationOperation { TargetMethod.Name: nameof(GetHashCode), Instance: { } self, Arguments: [] } call =>
            call.TargetMethod.ContainingType.IsObject() ? [self] : [],
        IInvocationOperation call => [.. call.Arguments.Select(argument => argument.Value), call.Instance ?? call, call],
        IObjectCreationOperation creation => [creation],
        _ => [],
    };

    private static bool IsUse(SyntaxNode node) =>
        node is InvocationExpressionSyntax or BaseObjectCreationExpressionSyntax or BinaryExpressionSyntax;

    private static ISymbol? CalleeOf(ISymbol? called) => ((called as IMethodSymbol)?.ReducedFrom ?? called)?.OriginalDefinition;

    private void Note(SyntaxTree tree, List<SyntaxNode> places, ISymbol? helper = null)
    {
        var model = rules.Compilation.GetSemanticModel(tree);
        foreach (var place in places.Where(place => helper is null || helper.IsSameAs(CalleeOf(model.GetSymbolInfo(place).Symbol))))
        {
            // A comparer shows the type by its own arguments, by what it is converted to, or by the call that takes it.
            if (place is SimpleNameSyntax && model.GetSymbolInfo(place).Symbol is INamedTypeSymbol comparer)
            {
                Add(comparer.TypeArguments.FirstOrDefault());
                Add(place.Parent is ExpressionSyntax made ? model.GetTypeInfo(made).ConvertedType : null);
                if (comparer.Arity > 0)
                    continue;
            }

            if (place.AncestorsAndSelf().TakeWhile(node => node is not StatementSyntax).FirstOrDefault(IsUse) is { } use)
            {
                var operands = OperandsOf(model.GetOperation(use)).Select(operand => operand.WithoutConversions());
                Note([.. operands], model.GetEnclosingSymbol(use.SpanStart));
            }
        }
    }

    private void Note(List<IOperation> operands, ISymbol? within)
    {
        if (operands.Exists(operand => operand.ConstantValue is { HasValue: true, Value: null })
            || (ReferenceComparisons.TakesShortCut(within?.Name ?? "")
                && operands.Exists(operand => operand is IInstanceReferenceOperation or IParameterReferenceOperation)))
        {
            return;
        }

        operands.ForEach(operand => Add(operand.Type));

        // A helper knows the objects only as objects or by a type parameter, and its users know better. Nobody names a comparer's method.
        foreach (var used in operands.OfType<IParameterReferenceOperation>().Select(operand => operand.Parameter))
        {
            var helper = used.ContainingSymbol is { Name: nameof(GetHashCode) } hash ? hash.ContainingType : used.ContainingSymbol;
            if ((used.Type.IsObject() || used.Type is ITypeParameterSymbol) && helper.CanBeReferencedByName && _helpers.Add(helper))
                NoteUsesOf(helper);
        }
    }

    private void NoteUsesOf(ISymbol helper)
    {
        foreach (var tree in Trees)
        {
            if (SourceConstructions.NamesIn(tree, helper.Name).ToList<SyntaxNode>() is [_, ..] names)
                Note(tree, names, helper);
        }
    }

    private void Add(ITypeSymbol? type) => _types.UnionWith(type?.Parts().Select(part => part.OriginalDefinition) ?? []);
}
