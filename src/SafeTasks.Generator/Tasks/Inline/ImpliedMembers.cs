using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace SafeTasks.Generator.Tasks.Inline;

/// <summary>The members that the compiler chose for an operation, whether or not the code names them.</summary>
internal static class ImpliedMembers
{
    public static IEnumerable<ISymbol> Of(IOperation operation, SemanticModel model) => Find(operation, model).OfType<ISymbol>();

    private static IEnumerable<ISymbol?> Find(IOperation operation, SemanticModel model) => operation switch
    {
        IInvocationOperation call => [call.TargetMethod],
        IMethodReferenceOperation group => [group.Method],
        IObjectCreationOperation creation => [creation.Constructor],
        IBinaryOperation binary => [binary.OperatorMethod],
        IUnaryOperation unary => [unary.OperatorMethod],
        IIncrementOrDecrementOperation step => [step.OperatorMethod],
        ICompoundAssignmentOperation change => [change.OperatorMethod, change.InConversion.MethodSymbol, change.OutConversion.MethodSymbol],
        IConversionOperation conversion => [conversion.OperatorMethod],
        IPropertyReferenceOperation use => AccessorsOf(use),
        IImplicitIndexerReferenceOperation use => [use.LengthSymbol, use.IndexerSymbol],
        IRecursivePatternOperation pattern => [pattern.DeconstructSymbol as IMethodSymbol],
        IListPatternOperation pattern => [pattern.LengthSymbol, pattern.IndexerSymbol],
        ISlicePatternOperation pattern => [pattern.SliceSymbol],
        IDeconstructionAssignmentOperation { Syntax: AssignmentExpressionSyntax syntax } => MethodsIn(model.GetDeconstructionInfo(syntax)),
        IForEachLoopOperation { Syntax: CommonForEachStatementSyntax syntax } => MembersOf(syntax, model),
        IAwaitOperation { Syntax: AwaitExpressionSyntax syntax } => [model.GetAwaitExpressionInfo(syntax).GetAwaiterMethod],

        // The compiler does not tell which of these it chose.
        ICollectionExpressionOperation { ConstructMethod: { MethodKind: MethodKind.Constructor } constructor } list =>
            [constructor, .. list.Elements.IsEmpty ? [] : Named("Add", list, model)],
        ICollectionExpressionOperation list => [list.ConstructMethod],
        ISpreadOperation spread => Named("GetEnumerator", spread.Operand, model),
        _ => [],
    };

    private static IEnumerable<ISymbol?> AccessorsOf(IPropertyReferenceOperation use)
    {
        IOperation target = use;
        while (target.Parent is ITupleOperation tuple)
            target = tuple;

        return target.Parent switch
        {
            ICompoundAssignmentOperation or ICoalesceAssignmentOperation or IIncrementOrDecrementOperation
                when target.Parent.ChildOperations.First() == target => [use.Property.GetMethod, use.Property.SetMethod],
            IAssignmentOperation assignment when assignment.Target == target => [use.Property.SetMethod ?? use.Property.GetMethod],
            _ => [use.Property.GetMethod],
        };
    }

    private static IEnumerable<ISymbol?> MembersOf(CommonForEachStatementSyntax loop, SemanticModel model)
    {
        var info = model.GetForEachStatementInfo(loop);
        var parts = loop is ForEachVariableStatementSyntax several ? MethodsIn(model.GetDeconstructionInfo(several)) : [];
        return [info.GetEnumeratorMethod, info.MoveNextMethod, info.CurrentProperty, info.ElementConversion.MethodSymbol, .. parts];
    }

    private static IEnumerable<ISymbol?> MethodsIn(DeconstructionInfo info) =>
        [info.Method, info.Conversion?.MethodSymbol, .. info.Nested.SelectMany(MethodsIn)];

    private static ImmutableArray<ISymbol> Named(string name, IOperation value, SemanticModel model) =>
        value.Type is null ? []
        : model.LookupSymbols(value.Syntax.SpanStart, value.Type, name) is [_, ..] own ? own
        : model.LookupSymbols(value.Syntax.SpanStart, value.Type, name, includeReducedExtensionMethods: true);
}
