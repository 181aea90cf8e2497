using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Lowering.Formatters;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>Finds a constructor that provably only stores its arguments. Any other could change a value, so it never runs.</summary>
internal static class ConstructorProof
{
    public static ConstructorCall? Choose(ObjectPlan plan, ShippingRules rules)
    {
        var type = (INamedTypeSymbol)plan.Type;
        if (!type.SelfAndBases().Skip(1).All(level => IsInert(level, rules)) || !StateMember.RequiredOf(type).All(IsSettable))
            return null;

        // Initializers whose results would be overwritten run only if there is no other way to run those of members left behind.
        var needed = plan.LeftBehind.FindAll(member => member.HasInitialValue);
        var runsOtherCode = !plan.Members.All(member => IsTrivial(member.Initializer));
        if (runsOtherCode && needed.All(member => InitializerPrinter.CanPrint(plan, member, rules)))
            return null;

        var call = type.InstanceConstructors
            .Where(constructor => rules.IsAccessible(constructor, plan.Site.Host) && !constructor.IsDeprecated())
            .Select(constructor => Prove(constructor, [.. plan.Members, .. plan.LeftBehind])).OfType<ConstructorCall>()
            .OrderByDescending(candidate => candidate.Arguments.Count)
            .FirstOrDefault(candidate => needed.Count > 0 ? RunsInitializers(candidate) : ReachesEveryMember(candidate));
        return call is null ? null : call with { IsProvenToStore = !runsOtherCode };

        bool IsSettable(ISymbol required) => plan.Members.Exists(member => member.CanSet && member.Symbol.IsSameAs(required));

        bool ReachesEveryMember(ConstructorCall call) => plan.Members.All(member => member.CanSet || call.Arguments.Contains(member));
    }

    // A struct's implicit constructor and a record's copy constructor run none, and any may use an argument that is no longer there.
    private static bool RunsInitializers(ConstructorCall call) =>
        call.Method is not { IsImplicitlyDeclared: true, ContainingType.IsValueType: true }
        && !(call.Method is { ContainingType: { IsRecord: true } record, Parameters: [var only] } && only.Type.IsSameAs(record))
        && !call.Arguments.Any(member => member.IsLeftBehind);

    private static bool IsInert(INamedTypeSymbol baseType, ShippingRules rules) =>
        baseType.SpecialType is SpecialType.System_Object or SpecialType.System_ValueType
        || (!rules.Origins.IsForeign(baseType) && baseType.InstanceConstructors.All(constructor => constructor.IsImplicitlyDeclared));

    private static ConstructorCall? Prove(IMethodSymbol constructor, List<StateMember> members)
    {
        if (constructor.IsImplicitlyDeclared)
            return constructor.Parameters.IsEmpty ? new ConstructorCall(constructor, [], IsProvenToStore: true) : null;

        var own = members.FindAll(member => member.Owner.IsSameAs(constructor.ContainingType));
        var stores = constructor.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax() switch
        {
            TypeDeclarationSyntax =>
                [.. own.Where(member => member.Parameter is not null).Select(member => (member.Parameter!.Name, member))],
            ConstructorDeclarationSyntax { Initializer: null, ExpressionBody: { } arrow } => Stores([arrow.Expression], constructor, own),
            ConstructorDeclarationSyntax { Initializer: null, Body: { } body } =>
                Stores(body.Statements.Select(statement => (statement as ExpressionStatementSyntax)?.Expression), constructor, own),
            _ => null,
        };
        if (stores is null || stores.Select(store => store.Member).Distinct().Count() != stores.Count)
            return null;

        var arguments = new List<StateMember>();
        foreach (var parameter in constructor.Parameters)
        {
            if (stores.FindAll(store => store.Parameter == parameter.Name) is not [var (_, member)]
                || parameter.RefKind != RefKind.None || !member.Type.IsSameAs(parameter.Type))
            {
                return null;
            }

            arguments.Add(member);
        }

        return new ConstructorCall(constructor, arguments, IsProvenToStore: true);
    }

    /// <summary>The <c>Member = parameter</c> pairs of a body, or null if it does anything else.</summary>
    private static List<(string Parameter, StateMember Member)>? Stores(
        IEnumerable<ExpressionSyntax?> body, IMethodSymbol constructor, List<StateMember> own)
    {
        bool IsParameter(SimpleNameSyntax name) => constructor.Parameters.Any(parameter => parameter.Name == name.Identifier.ValueText);

        var stores = new List<(string, StateMember)>();
        foreach (var expression in body)
        {
            if (expression is not AssignmentExpressionSyntax { Right: IdentifierNameSyntax value } assignment
                || !assignment.IsKind(SyntaxKind.SimpleAssignmentExpression) || !IsParameter(value))
            {
                return null;
            }

            var target = assignment.Left switch
            {
                MemberAccessExpressionSyntax { Expression: ThisExpressionSyntax } access => access.Name,
                IdentifierNameSyntax name when !IsParameter(name) => name,
                _ => null,
            };
            var member = own.Find(candidate => candidate.Symbol.Name == target?.Identifier.ValueText);
            if (member is null or { Symbol: IPropertySymbol { SetMethod: not null }, HasPlainSetter: false })
                return null;
            stores.Add((value.Identifier.ValueText, member));
        }

        return stores;
    }

    /// <summary>Whether running an initializer, only to overwrite its result, can neither fail nor be noticed.</summary>
    private static bool IsTrivial(ExpressionSyntax? initializer) => initializer switch
    {
        null or LiteralExpressionSyntax or DefaultExpressionSyntax or CollectionExpressionSyntax { Elements.Count: 0 } => true,
        PostfixUnaryExpressionSyntax suppressed =>
            suppressed.IsKind(SyntaxKind.SuppressNullableWarningExpression) && IsTrivial(suppressed.Operand),
        MemberAccessExpressionSyntax { Expression: PredefinedTypeSyntax } => true,
        _ => false,
    };
}
