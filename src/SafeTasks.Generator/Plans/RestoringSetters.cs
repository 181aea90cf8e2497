using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>Finds the setters that MessagePackSerializer would run, and that also fill a member that is left behind.</summary>
internal static class RestoringSetters
{
    /// <summary>Each property, with the field that it wraps.</summary>
    public static IEnumerable<(StateMember Field, IPropertySymbol Property)> Of(ObjectPlan plan)
    {
        if (!plan.Type.HasAttribute(KnownTypes.MessagePackObject) || MessagePackProtocol.Restores(plan))
            yield break;

        foreach (var member in plan.Members.Where(member => member is { IsInSource: true, IsReadOnly: false }))
        {
            if ((member.Symbol as IPropertySymbol ?? BorrowedAttributes.NamesakeOf(member)) is { } property
                && property.SetMethod is { IsInitOnly: false, DeclaredAccessibility: Accessibility.Public } setter
                && property.Type.IsSameAs(member.Type) && member.Owner.IsSameAs(plan.Type) && !property.IsDeprecated()
                && OnlyAssignsAndFills(setter, plan))
            {
                yield return (member, property);
            }
        }
    }

    // A call that is a statement of its own is there for an effect, such as adding to a list that has shipped.
    private static bool OnlyAssignsAndFills(IMethodSymbol setter, ObjectPlan plan)
    {
        var nodes = setter.DeclaringSyntaxReferences.SelectMany(reference => reference.GetSyntax().DescendantNodes()).ToList();
        return nodes.OfType<ExpressionStatementSyntax>().All(statement => statement.Expression is AssignmentExpressionSyntax)
            && nodes.OfType<AssignmentExpressionSyntax>().Any(assignment =>
                plan.LeftBehind.Exists(member => !member.IsLock && member.Name == assignment.Left.GetLastToken().ValueText));
    }
}
