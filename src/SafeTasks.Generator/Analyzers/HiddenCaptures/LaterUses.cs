using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using Microsoft.CodeAnalysis.Text;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Flow.Changes;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Analyzers.HiddenCaptures;

/// <summary>Says whether code uses what it has changed. If it does not, only its caller could have wanted the change.</summary>
internal sealed class LaterUses(CompilationFacts facts, CancellationToken cancellationToken)
{
    /// <summary>Whether a parameter that has been assigned is then read.</summary>
    public bool OfParameter(Effect write)
    {
        if (facts.Source.OperationAt(write.Site) is not { } change)
            return true;

        // In "total += row", returning the sum does not make a running total of it.
        var isSum = change is ICompoundAssignmentOperation or IIncrementOrDecrementOperation;
        if ((isSum ? change.Consumer() is not IReturnOperation : change is IAssignmentOperation) && change.IsConsumed())
            return true;

        var parameter = write.Target!.Root;
        return change.Ancestors().Last().Evaluated().OfType<IParameterReferenceOperation>().Any(use =>
            use.Parameter.Locations.SequenceEqual(parameter.Locations) && !IsOnlyAssigned(use) && Follows(use.Syntax, write.Site));
    }

    /// <summary>Whether the method that the summary is of reads or returns the location after the write.</summary>
    public bool OfLocation(Effect write, Summary summary)
    {
        var target = write.Target!;
        return summary.Returns.Any(result => target.IsAtOrBelow(result) || result.IsAtOrBelow(target))
            || IsRead(write, summary)
            || IsGivenToResource(write);
    }

    /// <summary>Whether the whole capture then goes to a resource, which may keep it or be of a class that overrides the call.</summary>
    private bool IsGivenToResource(Effect write) =>
        facts.Source.OperationAt(write.Site)?.Ancestors().LastOrDefault() is { } body
        && body.Evaluated().OfType<IParameterReferenceOperation>().Any(use =>
            use.Parameter.Locations.SequenceEqual(write.Target!.Root.Locations)
            && use.Syntax.SpanStart > write.Site.Span.End
            && IsPartOfResource(use.Consumer() switch
            {
                IArgumentOperation { Parent: IInvocationOperation call } => call.Instance,
                ISimpleAssignmentOperation { Target: IMemberReferenceOperation member } => member.Instance,
                _ => null,
            }));

    private static bool IsPartOfResource(IOperation? owner) => owner?.WithoutConversions() switch
    {
        IMemberReferenceOperation member => IsPartOfResource(member.Instance),
        IParameterReferenceOperation use => use.Parameter.GetRole() == ParameterRole.Resource,
        _ => false,
    };

    private static bool IsOnlyAssigned(IOperation use) => use.Parent switch
    {
        IFieldReferenceOperation part => IsOnlyAssigned(part),
        IAssignmentOperation assignment => assignment.Target == use,
        IIncrementOrDecrementOperation step => !step.IsConsumed(),
        var parent => parent is IArgumentOperation { Parameter.RefKind: RefKind.Out },
    };

    private static bool Follows(SyntaxNode use, SyntaxNode write) =>
        !write.Span.Contains(use.Span)
        && (use.Span.End > write.Span.End || write.Ancestors().Any(outer => RepeatedPartOf(outer)?.Contains(use.Span) == true));

    private static TextSpan? RepeatedPartOf(SyntaxNode node) => node switch
    {
        CommonForEachStatementSyntax loop => loop.Statement.Span,
        ForStatementSyntax or WhileStatementSyntax or DoStatementSyntax => node.Span,
        _ => null,
    };

    // Handing a collection to a library reads all that is in it.
    private static bool Sees(Effect read, Origin location) =>
        read.Sees(location) || (read.IsRead && read.Target!.Path.Steps is [.., { IsElement: true }] && location.IsAtOrBelow(read.Target));

    private bool IsRead(Effect write, Summary summary)
    {
        var target = write.Target!;
        if (write.Via is null && IsResultUsed(write.Site))
            return true;

        var rewrites = summary.Effects.Where(other => other.Kind == EffectKind.Write && target.Equals(other.Target)).ToList();
        var isReadLater = summary.Effects.Any(read => Sees(read, target)
            && Follows(read.Site, write.Site)
            && (read.Site.SpanStart > write.Site.Span.End || ComesRoundTo(read, write))
            && !rewrites.Exists(other => other.Site.Span.Contains(read.Site.Span) && other != write && !IsUsedByItself(other)));
        return isReadLater || IsUsedByItself(write) || summary.Effects.Any(read => read.Sees(target) && IsSavedLater(read, write));
    }

    // The next round of a loop reads another element, unless it takes out whatever was put in, or runs until nothing is left.
    private bool ComesRoundTo(Effect read, Effect write) => read.Sees(write.Target!)
        && (!write.Target!.Path.HasElement
            || (facts.Source.OperationAt(read.Site) is IInvocationOperation call && call.IsConsumed())
            || (write.Change == Change.Remove && IsInWhileCondition(read.Site)));

    private static bool IsInWhileCondition(SyntaxNode read) =>
        read.FirstAncestorOrSelf<WhileStatementSyntax>()?.Condition.Span.Contains(read.Span) == true;

    /// <summary>Whether the object was given to a service, which may keep hold of it, and a service is called after the write.</summary>
    private bool IsSavedLater(Effect read, Effect write) =>
        read.Kind == EffectKind.ReadAll
        && facts.Source.OperationAt(read.Site) is IInvocationOperation handOver
        && IsOnService(handOver, write)
        && handOver.Ancestors().Last().Evaluated().OfType<IInvocationOperation>()
            .Any(call => IsOnService(call, write) && Follows(call.Syntax, write.Site));

    // Writers, collections and the framework's other classes are done with an object when they return. Entity Framework's are not.
    private static bool IsOnService(IInvocationOperation call, Effect write)
    {
        var receiver = call.Instance ?? (call.TargetMethod.IsExtensionMethod ? call.Arguments[0].Value : null);
        return receiver?.WithoutConversions().Type is { } type
            && !(type.IsInFramework() && type.DottedName().StartsWith("System.", StringComparison.Ordinal) && !type.IsConnection())
            && !type.IsLogger()
            && !receiver.Evaluated().Any(use => use.Referenced()?.Locations.SequenceEqual(write.Target!.Root.Locations) == true);
    }

    private bool IsUsedByItself(Effect write)
    {
        if (write.Via is not { } via)
            return IsResultUsed(write.Site);

        var callee = facts.Summaries.Of(via.Callee, cancellationToken);
        return callee.Effects.Any(inner => inner is { Kind: EffectKind.Write, Target.IsStatic: false }
            && inner.Via == via.Rest
            && inner.Target.Path.Steps.LastOrDefault().Name == write.Target!.Path.Steps.LastOrDefault().Name
            && IsRead(inner, callee));
    }

    private bool IsResultUsed(SyntaxNode write) =>
        facts.Source.OperationAt(write) is { } change && EndOfChain(change).IsConsumed() && !FactoryResolver.IsAwaitable(change.Type!);

    // In "text.Append(a).Append(b)", the second call only goes on changing.
    private static IOperation EndOfChain(IOperation change)
    {
        while (change.Parent is IInvocationOperation next && next.Instance == change && next.Type.Is("System.Text.StringBuilder"))
            change = next;
        return change;
    }
}
