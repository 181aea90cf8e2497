using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow.Library;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Changes;

/// <summary>A write to a location that a guard has just tested. It is harmless if a hit and a miss give the same answer.</summary>
internal sealed class Fill(
    ISymbol code,
    MethodBody body,
    Guard guard,
    IReadOnlyList<IOperation> tests,
    Write write,
    IReadOnlyList<Write> guarded,
    ILookup<Origin, Effect> reads,
    ReadBack readBack)
{
    private readonly List<string> _keys = [.. tests.SelectMany(body.InputsOf).Where(input => IsFromOutside(input, write)).Distinct()];

    public Write Write => write;

    /// <summary>Whether the method's arguments choose what is tested.</summary>
    public bool IsKeyed => _keys.Count > 0;

    private IOperation? Value => WriteOperations.ValueOf(write.Operation);

    private bool IsScalar => write.Target.Type is { IsValueType: true } or { SpecialType: SpecialType.System_String }
        && !write.Target.Type.IsImmutableCollection();

    private bool IsInTask => code is IMethodSymbol method && (method.IsTask() || method.MethodKind == MethodKind.LambdaMethod);

    private bool HasCompanion => guarded.Any(other => other.Plain is Change.Store or Change.Add && other.Operation != write.Operation);

    /// <summary>What the write is for, or null if it carries a value like any other.</summary>
    public Change? Judge()
    {
        if (DependsOnOldValue() || TellsMissFromHit() || (!IsKeyed && PassingValues.IsCaughtException(Value)))
            return null;
        if (write.Plain == Change.Mark && !HasCompanion && !IsConstantAnswer())
            return IsKeyed || !(RunsSomethingOnce() || SumsUpOnce()) ? null : Change.Once;
        if (write.Plain == Change.Add)
            return JudgeAddition();

        // A running maximum, or else something that expires.
        if (IsScalar && tests.Any(IsOrdering))
            return InputsOf(write).Any() ? null : Change.Doubtful;
        if (KeepsAnArgument())
            return null;
        if (!FollowsFromKey(write) || (IsScalar && PassingValues.IsDrawn(Value, body)))
            return Change.Doubtful;
        return IsKeyed ? JudgeMemo() : JudgeSetUp();
    }

    /// <summary>Whether all that the write depends on was part of the test.</summary>
    public bool FollowsFromKey(Write any) =>
        InputsOf(any).All(input => _keys.Exists(key => input == key || input.StartsWith(key + ".", StringComparison.Ordinal)));

    /// <summary>Whether the other write's location has a part in the value that is kept.</summary>
    public bool IsFedBy(Write other)
    {
        var value = Value ?? write.Operation;
        return other.Operation != write.Operation
            && !other.KeepsOrder
            && (body.Feeds(other.Effect.Site, value) || reads[other.Target].Any(read => body.Feeds(read.Site, value) && !IsInTest(read)));
    }

    // An object may fill its fields from its other fields.
    private static bool IsFromOutside(string input, Write write) =>
        write.Target.IsStatic || (input.Split('.')[0] is var root && root != "this" && root != write.Target.Root.Name);

    private static bool IsOrdering(IOperation test) =>
        test is IBinaryOperation { RightOperand: var bound } && !test.IsEqualityTest() && !IsZero(bound);

    // A number that is never negative, or always positive, can use that to say "not yet computed".
    private static bool IsZero(IOperation bound) => bound.WithoutConversions().ConstantValue.Value is 0 or 0L or 0.0;

    private static bool IsFlag(IOperation part) =>
        part is IPropertyReferenceOperation { Arguments: [], Type.SpecialType: SpecialType.System_Boolean };

    private static bool AsksWhetherEmpty(IOperation test) =>
        !test.IsEqualityTest()
        || test.ChildOperations.Any(side => side.IsConstant() && side.WithoutConversions().Type?.TypeKind != TypeKind.Enum);

    private IEnumerable<string> InputsOf(Write any) => body.InputsOf(any.Operation).Where(input => IsFromOutside(input, any));

    private bool IsInTest(Effect read) => tests.Any(test => body.Feeds(read.Site, test));

    private Change? JudgeSetUp()
    {
        if (!tests.All(AsksWhetherEmpty))
            return Change.Doubtful;

        var isGetter = code is IMethodSymbol { ReturnsVoid: false } method
            && FactoryResolver.Awaited(method.ReturnType) is not null;
        return isGetter && readBack.Finds(guard, tests, guarded) ? Change.Lazy : Change.Once;
    }

    private Change? JudgeMemo()
    {
        // A task that never looks at what it keeps is collecting results. A helper may leave the looking to its caller.
        if (!readBack.Finds(guard, tests, guarded))
            return guard.IsOneStep || IsInTask ? null : Change.Doubtful;

        // Without a lock, another thread can come between the key and the value of a memo with one entry.
        var isTorn = !write.Target.Path.HasElement && HasCompanion && !write.Operation.Ancestors().Any(outer => outer is ILockOperation);
        return isTorn ? Change.Doubtful : Change.Memo;
    }

    // A table that grows by its own rule holds the same on every worker.
    private Change? JudgeAddition()
    {
        if (!InputsOf(write).Any())
            return IsKeyed ? JudgeMemo() : JudgeSetUp();
        if (!FollowsFromKey(write) || !readBack.UsesWhatTestsFound(tests, write))
            return null;

        // A set that hands back its own equal of the value is interning it.
        return tests.All(test => test.FrameworkCall() == "TryGetValue" && test.IsCallOn("System.Collections.Generic.HashSet"))
            ? Change.Memo
            : Change.Doubtful;
    }

    /// <summary>The first or the last argument is kept as it is. That is a memo only if it is its own key.</summary>
    private bool KeepsAnArgument() =>
        MethodBody.InputNamedBy(Value) is { } input
        && InputsOf(write).Contains(input)
        && !(FollowsFromKey(write) && (HasCompanion || (write.Target.Path.HasElement && _keys.Count == 1)));

    /// <summary>Whether a constant is stored as the answer, such as "not a prime", and not as a sign that something has happened.</summary>
    private bool IsConstantAnswer() => IsKeyed
        ? readBack.UsesWhatTestsFound(tests, write)
        : IsDefaultThatIsUsed() || (code is IMethodSymbol { Parameters: [] } && tests.All(AsksWhetherUnfilled));

    private bool IsDefaultThatIsUsed() =>
        guard.Owner is ICoalesceAssignmentOperation && IsUnconditional(guard.Owner) && readBack.Finds(guard, tests, guarded);

    // Under a condition on the row, "verdict ??= true" records that such a row has been met.
    private bool IsUnconditional(IOperation fill) =>
        !fill.Ancestors().Any(outer =>
            outer is IConditionalOperation or ISwitchOperation or ISwitchExpressionOperation or ICatchClauseOperation or ILoopOperation)
        && !body.Returns.Any(exit => exit.Syntax.Span.End <= fill.Syntax.SpanStart);

    private bool AsksWhetherUnfilled(IOperation test) =>
        Guard.TestsForNull(test) is not null
        || (write.Target.Path.HasElement && test.Evaluated().Any(part => ReadBack.IsSize(part, write.Target) || IsFlag(part)))
        || (code is IMethodSymbol { MethodKind: MethodKind.PropertyGet } && ReturnsOnlyLocation());

    // A getter that returns its field on every path cannot tell the first call from a later one.
    private bool ReturnsOnlyLocation() => body.Returns.All(exit =>
        exit.Syntax.SpanStart > write.Operation.Syntax.SpanStart
        && reads[write.Target].Any(read => read.Site == exit.ReturnedValue?.WithoutConversions().Syntax));

    private bool RunsSomethingOnce() => body.Operations.Any(
        operation => operation is IInvocationOperation { Parent: IExpressionStatementOperation } && guard.Covers(operation.Syntax));

    // A lazy total is built up in its own field.
    private bool SumsUpOnce() => code is IMethodSymbol { Parameters: [] } && guarded.Any(other =>
        other.Plain == Change.Update && other.Operation.Ancestors().Any(outer => outer is ILoopOperation && guard.Covers(outer.Syntax)));

    /// <summary>Whether a number is computed from the location's own value or size. Other entries of a table do not count.</summary>
    private bool DependsOnOldValue()
    {
        if (!IsScalar || Value?.WithoutConversions() is not { } value)
            return false;
        if (value is ILocalReferenceOperation copy)
            value = body.SourcesOf(copy.Local, copy.Syntax.SpanStart).LastOrDefault() ?? value;

        var isTable = write.Target.Path.HasElement;
        var isSum = value is IBinaryOperation;
        return reads[write.Target].Any(read => value.Contains(read.Site)
            ? !isTable || readBack.IsOfSize(read)
            : isSum && value.ChildOperations.Any(side => side.WithoutConversions() is ILocalReferenceOperation && IsReadInto(side, read)));
    }

    private bool IsReadInto(IOperation variable, Effect read) => variable.WithoutConversions().Referenced() is { } local
        && body.SourcesOf(local, variable.Syntax.SpanStart).LastOrDefault() is { } source
        && source.Contains(read.Site)
        && IsInTest(read);

    /// <summary>Whether the first call ends in a way that no later one does, as in "have I seen this before?".</summary>
    private bool TellsMissFromHit()
    {
        var function = write.Operation.EnclosingFunction();
        var exits = body.Returns.Where(exit => !exit.IsImplicit && exit.EnclosingFunction() == function).ToList();
        if (tests.OfType<ILocalReferenceOperation>().Any(outcome => IsReturnedAsOutcome(outcome.Local, exits)))
            return true;
        if (exits.Find(exit => guard.Covers(exit.Syntax) && exit.Syntax.SpanStart > write.Operation.Syntax.SpanStart) is not { } miss)
            return false;
        if (miss.ReturnedValue is not { } answer)
            return write.Plain == Change.Mark && guard.Owner.Contains(miss.Syntax);

        var others = exits.Where(exit => !guard.Covers(exit.Syntax)).Select(exit => exit.ReturnedValue?.WithoutConversions().ConstantValue);
        return answer.WithoutConversions().ConstantValue is { HasValue: true } constant
            && !others.Contains(constant)
            && !(Equals(Value?.ConstantValue, constant) && IsConstantAnswer());
    }

    private static bool IsReturnedAsOutcome(ILocalSymbol variable, List<IReturnOperation> exits) =>
        variable.Type.SpecialType == SpecialType.System_Boolean
        && exits.Exists(exit => variable.IsSameAs(exit.ReturnedValue?.Referenced()));
}
