using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using Microsoft.CodeAnalysis.Text;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Changes;

/// <summary>Code that runs only after some tests have come out one way, as a cache computes only what it has not found.</summary>
/// <param name="Owner">The <c>if</c>, loop, operator or call that makes the tests.</param>
/// <param name="Tests">The parts of its condition, without those that have found something present.</param>
/// <param name="Region">The code.</param>
internal sealed record Guard(IOperation Owner, IReadOnlyList<IOperation> Tests, TextSpan Region)
{
    /// <summary>Whether one operation both tests and stores, as <c>??=</c> and <c>GetOrAdd</c> do.</summary>
    public bool IsOneStep => Owner is ICoalesceAssignmentOperation or IInvocationOperation;

    public static IEnumerable<Guard> MadeBy(IOperation operation) => operation switch
    {
        IConditionalOperation choice => MadeBy(choice),
        ILoopOperation loop when loop.Condition() is { } condition => [new(loop, [.. Misses(condition, true)], loop.Body.Syntax.Span)],
        ICoalesceOperation choice => [new(choice, [choice.Value], choice.WhenNull.Syntax.Span)],
        ICoalesceAssignmentOperation fill => [new(fill, [fill.Target], fill.Syntax.Span)],
        IInvocationOperation call when WriteOperations.TestInside(call) is { } tests => [new(call, tests, call.Syntax.Span)],
        _ => [],
    };

    /// <summary>Whether the test is true for null, or null if it is no test for null.</summary>
    public static bool? TestsForNull(IOperation test) => test switch
    {
        IBinaryOperation binary when binary.IsEqualityTest() && (binary.LeftOperand.IsNull() || binary.RightOperand.IsNull()) =>
            binary.OperatorKind == BinaryOperatorKind.Equals,
        IIsPatternOperation match => TestsForNull(match.Pattern),
        IConstantPatternOperation pattern when pattern.Value.IsNull() => true,
        INegatedPatternOperation negation => !TestsForNull(negation.Pattern),
        IRecursivePatternOperation { PropertySubpatterns: [], DeconstructionSubpatterns: [] } or IDeclarationPatternOperation => false,
        IPropertyReferenceOperation { Property: { Name: "HasValue" } property } when property.IsInFramework() => false,
        _ => null,
    };

    public bool Covers(SyntaxNode site) => Region.Contains(site.Span) && site.SyntaxTree == Owner.Syntax.SyntaxTree;

    private static IEnumerable<Guard> MadeBy(IConditionalOperation choice)
    {
        yield return new(choice, [.. Misses(choice.Condition, true)], choice.WhenTrue.Syntax.Span);
        if (choice.WhenFalse is { } otherwise)
            yield return new(choice, [.. Misses(choice.Condition, false)], otherwise.Syntax.Span);
        if (LeftBy(choice.WhenTrue) is { } left)
        {
            var end = choice.Syntax.Span.End;
            yield return new(choice, [.. Misses(choice.Condition, false)], TextSpan.FromBounds(end, Math.Max(end, left.Syntax.Span.End)));
        }
    }

    /// <summary>The function or the loop whose rest the branch skips.</summary>
    private static IOperation? LeftBy(IOperation branch) => branch switch
    {
        IReturnOperation { Kind: OperationKind.Return } => branch.EnclosingFunction(),
        IBranchOperation { BranchKind: BranchKind.Continue } => branch.Ancestors().OfType<ILoopOperation>().FirstOrDefault(),
        IBlockOperation { Operations: [.., var last] } => LeftBy(last),
        _ => null,
    };

    private static IEnumerable<IOperation> Misses(IOperation condition, bool outcome)
    {
        var pending = new Stack<(IOperation Test, bool Outcome)>([(condition, outcome)]);
        while (pending.Count > 0)
        {
            var (test, result) = pending.Pop();
            if (test is IUnaryOperation { OperatorKind: UnaryOperatorKind.Not } negation)
            {
                pending.Push((negation.Operand, !result));
            }
            else if (test is IBinaryOperation { OperatorKind: BinaryOperatorKind.ConditionalAnd or BinaryOperatorKind.ConditionalOr } both)
            {
                pending.Push((both.RightOperand, result));
                pending.Push((both.LeftOperand, result));
            }
            else if (!IsHit(test, result))
            {
                yield return test;
            }
        }
    }

    private static bool IsHit(IOperation test, bool outcome) =>
        test.FrameworkCall() is "TryGetValue" or "ContainsKey" or "Contains"
            ? outcome
            : TestsForNull(test) == !outcome;
}
