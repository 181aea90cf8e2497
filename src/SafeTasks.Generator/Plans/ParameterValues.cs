using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>Finds what a new object has in a member that stores a constructor's parameter unchanged.</summary>
internal sealed class ParameterValues(StateMember member, ObjectPlan owner, ShippingRules rules)
{
    /// <summary>What the subclass passes for the parameter, or else its default. Null if neither can be repeated.</summary>
    public FormattableString? Find() =>
        !owner.Placement.StandIns.AreIn(member.Type) && (member.Parameter ?? StoredParameter()) is { } parameter ? Of(parameter) : null;

    private static SyntaxNode? BaseCallIn(SyntaxReference constructor) => constructor.GetSyntax() switch
    {
        ConstructorDeclarationSyntax { Initializer: { } call } => call,
        TypeDeclarationSyntax { BaseList.Types: [PrimaryConstructorBaseTypeSyntax call, ..] } => call,
        _ => null,
    };

    private FormattableString? Of(IParameterSymbol parameter) =>
        PassedFor(parameter) ?? (parameter.HasExplicitDefaultValue ? $"{parameter}" : (FormattableString?)null);

    private FormattableString? PassedFor(IParameterSymbol parameter)
    {
        if (owner.Type.SelfAndBases().FirstOrDefault(level => parameter.ContainingType.IsSameAs(level.BaseType)) is not { } heir)
            return null;

        var passed = heir.InstanceConstructors.Select(constructor => PassedBy(constructor, parameter)).Where(value => value.IsCaller);
        return passed.ToList() is [var only] ? only.Value : null;
    }

    private (bool IsCaller, FormattableString? Value) PassedBy(IMethodSymbol constructor, IParameterSymbol parameter)
    {
        var syntax = constructor.IsImplicitlyDeclared ? null : constructor.DeclaringSyntaxReferences.Select(BaseCallIn).FirstOrDefault();
        if (syntax is null || rules.Origins.IsForeign(constructor.ContainingType)
            || rules.Code.ModelOf(constructor, syntax)?.GetOperation(syntax) is not IInvocationOperation call
            || !call.TargetMethod.OriginalDefinition.IsSameAs(parameter.ContainingSymbol.OriginalDefinition))
        {
            return default;
        }

        var argument = call.Arguments.FirstOrDefault(given => given.Parameter?.Ordinal == parameter.Ordinal);
        if (argument is not { ArgumentKind: ArgumentKind.Explicit, Syntax: ArgumentSyntax { Expression: var expression } })
            return (true, null);
        if (argument.Value is IParameterReferenceOperation own)
            return (true, Of(constructor.Parameters[own.Parameter.Ordinal]));

        // Unlike an initializer, it may use a variable that another argument declares.
        if (argument.Descendants().OfType<ILocalReferenceOperation>().Any())
            return (true, null);

        var copy = new Initializer(member with { Owner = constructor.ContainingType, Initializer = expression }, owner.Placement.Host, []);
        return (true, copy.CanBeCopied(rules) ? $"{copy}" : (FormattableString?)null);
    }

    /// <summary>The one parameter of an ordinary constructor that is all which constructors put into the member.</summary>
    private IParameterSymbol? StoredParameter()
    {
        var whole = rules.Code.Of(member.Owner);
        var code = whole.Within(whole.Constructors);
        var sources = code.SourcesOf(member.Field).Where(source => source.Owner is not { Name.IsConstructor: false }).Distinct().ToList();
        return sources is [{ Kind: ValueKind.Argument, Owner: { } routine, Number: { } position }]
            && member.Owner.InstanceConstructors.FirstOrDefault(routine.Is)?.Parameters[(int)position] is { } parameter
            && parameter.Type.IsSameAs(member.Type)
            ? parameter
            : null;
    }
}
