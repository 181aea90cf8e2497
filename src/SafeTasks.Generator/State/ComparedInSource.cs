using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow;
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

    private static bool MayAskForIdentity(SyntaxNode node) => node
        is SimpleNameSyntax { Identifier.ValueText: nameof(ReferenceEquals) or "ReferenceEqualityComparer" or "ConditionalWeakTable" }
        || (node is MemberAccessExpressionSyntax { Name.Identifier.ValueText: nameof(GetHashCode), Expression: var owner }
            && (owner is BaseExpressionSyntax || owner.GetLastToken().ValueText == nameof(RuntimeHelpers)))
        || (node is BinaryExpressionSyntax test && test.Kind() is SyntaxKind.EqualsExpression or SyntaxKind.NotEqualsExpression
            && (IsCast(test.Left) || IsCast(test.Right)));

    private static bool IsCast(ExpressionSyntax operand) => operand is ParenthesizedExpressionSyntax inner
        ? IsCast(inner.Expression)
        : operand is CastExpressionSyntax || operand.IsKind(SyntaxKind.AsExpression);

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
            if (place is GenericNameSyntax { Identifier.ValueText: "ConditionalWeakTable", TypeArgumentList.Arguments: [var key, _] })
                Add(model.GetTypeInfo(key).Type);
            else if (place.AncestorsAndSelf().FirstOrDefault(IsUse) is { } use && OperandsOf(model.GetOperation(use)) is var operands)
                Note([.. operands.Select(operand => operand.WithoutConversions())], model.GetEnclosingSymbol(use.SpanStart));
            else if (place.Parent is ExpressionSyntax comparer)
                Add(model.GetTypeInfo(comparer).ConvertedType);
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

        // A helper knows the objects only as objects or by a type parameter, and its callers know better.
        foreach (var used in operands.OfType<IParameterReferenceOperation>().Select(operand => operand.Parameter))
        {
            if ((used.Type.IsObject() || used.Type is ITypeParameterSymbol) && _helpers.Add(used.ContainingSymbol))
                NoteCallsOf(used.ContainingSymbol);
        }
    }

    private void NoteCallsOf(ISymbol helper)
    {
        foreach (var tree in Trees.Where(tree => helper.CanBeReferencedByName && tree.ToString().Contains(helper.Name)))
        {
            var names = tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>();
            Note(tree, [.. names.Where(name => name.Identifier.ValueText == helper.Name)], helper);
        }
    }

    private void Add(ITypeSymbol? type) => _types.UnionWith(type?.Parts().Select(part => part.OriginalDefinition) ?? []);
}
