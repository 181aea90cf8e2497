using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Parsing;

namespace SafeTasks.Generator.Analyzers.Flow;

// Branches, loops, patterns, returns and using.
internal sealed partial class BodyWalker
{
    // Each nested loop could otherwise double the work.
    private int _loopRepeatsLeft = 128;

    private Origins? VisitControl(IOperation operation) => operation switch
    {
        IConditionalOperation choice => VisitIf(choice),
        ICoalesceOperation choice => Visit(choice.Value) + Maybe(() => WhileUnfilled(choice.Value, () => Visit(choice.WhenNull))),
        IConditionalAccessOperation access => VisitConditionalAccess(access),
        ISwitchExpressionOperation choice => VisitSwitch(choice),
        ISwitchOperation choice => VisitSwitch(choice),
        IIsPatternOperation test => Match(test.Pattern, Visit(test.Value)),
        ICatchClauseOperation handler => Maybe(() => VisitChildren(handler)),
        IForEachLoopOperation loop => VisitForEach(loop),
        ILoopOperation loop => Repeat(SourcesIn(loop), () => VisitChildren(loop)),
        IReturnOperation exit => VisitReturn(exit),
        IUsingOperation block => Dispose(block.Resources) + Visit(block.Body),
        IUsingDeclarationOperation declaration => Dispose(declaration.DeclarationGroup),
        _ => null,
    };

    private Origins Maybe(Func<Origins> walk) => OneOf([walk, () => Origins.None]);

    private Origins OneOf(IEnumerable<Func<Origins>> branches)
    {
        var before = _variables;
        var after = default(ImmutableDictionary<ISymbol, Origins>);
        var value = Origins.None;
        foreach (var branch in branches)
        {
            _variables = before;
            value += branch();
            after = after is null ? _variables : Merge(after, _variables);
        }

        _variables = after ?? before;
        return value;
    }

    private static ImmutableDictionary<ISymbol, Origins> Merge(
        ImmutableDictionary<ISymbol, Origins> left, ImmutableDictionary<ISymbol, Origins> right)
    {
        if (left == right)
            return left;
        foreach (var pair in right)
            left = left.SetItem(pair.Key, left.TryGetValue(pair.Key, out var known) ? known + pair.Value : pair.Value);
        return left;
    }

    private Origins VisitIf(IConditionalOperation choice)
    {
        Visit(choice.Condition);
        var (tested, isNull) = NullTest(choice.Condition);
        var value = OneOf([
            () => WhileUnfilled(isNull ? tested : null, () => Visit(choice.WhenTrue)),
            () => WhileUnfilled(isNull ? null : tested, () => Visit(choice.WhenFalse))]);
        if (!isNull && choice.WhenTrue is IReturnOperation or IBlockOperation { Operations: [.., IReturnOperation] })
            MarkUnfilled(tested);
        return value;
    }

    private static (IOperation? Tested, bool IsNull) NullTest(IOperation condition) => condition switch
    {
        IBinaryOperation { OperatorKind: BinaryOperatorKind.Equals or BinaryOperatorKind.NotEquals } test
            when IsNullLiteral(test.RightOperand) =>
            (test.LeftOperand, test.OperatorKind == BinaryOperatorKind.Equals),
        IIsPatternOperation { Pattern: IConstantPatternOperation pattern } test when IsNullLiteral(pattern.Value) => (test.Value, true),
        IIsPatternOperation { Pattern: INegatedPatternOperation { Pattern: IConstantPatternOperation pattern } } test
            when IsNullLiteral(pattern.Value) => (test.Value, false),
        _ => (null, false),
    };

    private static bool IsNullLiteral(IOperation value) => value.WithoutConversions().ConstantValue is { HasValue: true, Value: null };

    private Origins VisitConditionalAccess(IConditionalAccessOperation access)
    {
        var outer = _conditionalReceiver;
        _conditionalReceiver = Visit(access.Operation);
        var value = Visit(access.WhenNotNull);
        _conditionalReceiver = outer;
        return value;
    }

    private Origins VisitSwitch(ISwitchExpressionOperation choice)
    {
        var input = Visit(choice.Value);
        return OneOf(choice.Arms.Select(arm => new Func<Origins>(() => Match(arm.Pattern, input) + Visit(arm.Guard) + Visit(arm.Value))));
    }

    private Origins VisitSwitch(ISwitchOperation choice)
    {
        var input = Visit(choice.Value);
        var sections = choice.Cases.Select(section => new Func<Origins>(() =>
        {
            foreach (var clause in section.Clauses.OfType<IPatternCaseClauseOperation>())
            {
                Match(clause.Pattern, input);
                Visit(clause.Guard);
            }

            foreach (var statement in section.Body)
                Visit(statement);
            return Origins.None;
        }));
        var hasDefault = choice.Cases.Any(section => section.Clauses.Any(clause => clause.CaseKind == CaseKind.Default));
        return hasDefault ? OneOf(sections) : Maybe(() => OneOf(sections));
    }

    private Origins Match(IOperation pattern, Origins input)
    {
        if (((pattern as IDeclarationPatternOperation)?.DeclaredSymbol ?? (pattern as IRecursivePatternOperation)?.DeclaredSymbol
            ?? (pattern as IListPatternOperation)?.DeclaredSymbol) is { } variable)
        {
            Set(variable, input);
        }

        var outer = _implicitReceiver;
        var position = 0;
        foreach (var part in pattern.ChildOperations)
        {
            _implicitReceiver = input;
            _ = (pattern, part) switch
            {
                (_, IPropertySubpatternOperation property) => Match(property.Pattern, Visit(property.Member)),
                (IRecursivePatternOperation whole, _) =>
                    Match(part, Part(input, whole.MatchedType, position++, whole.DeconstructionSubpatterns.Length, whole).Value),
                (IListPatternOperation, _) => Match(part, part is ISlicePatternOperation ? Origins.None : Read(input, Step.Element, part)),
                (_, IPatternOperation) => Match(part, input),
                _ => Origins.None,
            };
        }

        _implicitReceiver = outer;
        return Origins.None;
    }

    private Origins VisitForEach(IForEachLoopOperation loop)
    {
        var collection = Visit(loop.Collection);
        var info = loop.Syntax is CommonForEachStatementSyntax syntax ? loop.SemanticModel.GetForEachStatementInfo(syntax) : default;
        var step = Step.ElementOf(info.ElementType);
        var element = Read(collection, step, loop.Collection);
        if (_source.HasBody(info.GetEnumeratorMethod))
            element += Apply(new(info.GetEnumeratorMethod!, loop.Collection.Syntax, new(null, loop.Collection, collection), [])).Get(step);

        return Repeat(collection.Sources, () =>
        {
            if (loop.LoopControlVariable is IVariableDeclaratorOperation { Symbol: var variable })
                Set(variable, variable.IsRef ? collection.Location(step) : element);
            else
                Assign(loop.LoopControlVariable, element, loop.LoopControlVariable, info.ElementType);
            return Visit(loop.Body);
        });
    }

    /// <summary>The sequences that a <c>for</c> or <c>while</c> loop counts or steps through.</summary>
    private Origins SourcesIn(ILoopOperation loop) =>
        ((loop as IForLoopOperation)?.Condition ?? (loop as IWhileLoopOperation)?.Condition) is { } condition
            ? Origins.Union(
                condition.Evaluated().Select(use => use.Referenced()).OfType<ISymbol>().Select(variable => Variable(variable).Sources))
            : Origins.None;

    private Origins Repeat(Origins sources, Func<Origins> body)
    {
        var (before, outer) = (_variables, _loopSources);
        _loopSources += sources;
        var value = Maybe(body);

        // The second round sees what the first one left in the variables.
        if (before != _variables && before.Any(pair => Variable(pair.Key).Count != pair.Value.Count) && _loopRepeatsLeft-- > 0)
            value += Maybe(body);
        _loopSources = outer;
        return value;
    }

    private Origins VisitReturn(IReturnOperation exit)
    {
        var value = exit.ReturnedValue is { Syntax.Parent: RefExpressionSyntax } reference ? Locate(reference) : Visit(exit.ReturnedValue);
        _returns += exit.Kind == OperationKind.YieldReturn ? value.HeldAt(Step.Element) + _loopSources.HeldAt(Step.Source) : value;
        return Origins.None;
    }

    private Origins Dispose(IOperation resources)
    {
        IEnumerable<IOperation> each = resources is IVariableDeclarationGroupOperation group
            ? group.Declarations.SelectMany(declaration => declaration.Declarators)
            : [resources];
        foreach (var resource in each)
        {
            var value = Visit(resource);
            Note(EffectKind.Dispose, value, resource.Syntax);
            var type = (resource as IVariableDeclaratorOperation)?.Symbol.Type ?? resource.WithoutConversions().Type;
            var dispose = type?.SelfAndBases().SelectMany(t => t.GetMembers("Dispose").AddRange(t.GetMembers("DisposeAsync")))
                .OfType<IMethodSymbol>().FirstOrDefault(method => method.Parameters.IsEmpty);
            if (_source.HasBody(dispose))
                Apply(new(dispose!, resource.Syntax, new(null, null, value), []));
        }

        return Origins.None;
    }
}
