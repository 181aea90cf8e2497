using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace SafeTasks.Generator.Parsing.Types;

/// <summary>Finds a constructor that provably only stores its arguments. Any other could change a value, so none of its code runs.</summary>
internal static class ConstructorProof
{
    public static ConstructorCall? Choose(ObjectPlan plan, ShippingRules rules)
    {
        var type = (INamedTypeSymbol)plan.Type;
        var needsInitializers = plan.LeftBehind.Any(member => member.HasInitialValue);
        if (!type.SelfAndBases().Skip(1).All(level => IsInert(level, rules))
            || plan.Members.Concat(plan.LeftBehind).Any(member => member.IsRequired && (member.IsLeftBehind || !member.CanSet))
            || !(needsInitializers || plan.Members.All(member => IsTrivial(member.Initializer))))
        {
            return null;
        }

        // A struct's implicit constructor runs no initializers.
        var calls = type.InstanceConstructors
            .Where(constructor => rules.IsAccessible(constructor, plan.Site.Host) && !constructor.HasAttribute("System.ObsoleteAttribute"))
            .Where(constructor => !(needsInitializers && type.IsValueType && constructor.IsImplicitlyDeclared))
            .Select(constructor => Prove(constructor, [.. plan.Members, .. plan.LeftBehind])).OfType<ConstructorCall>()
            .OrderByDescending(call => call.Arguments.Count);
        return calls.FirstOrDefault(call => needsInitializers || plan.Members.All(member => member.CanSet || call.Arguments.Contains(member)));
    }

    private static bool IsInert(INamedTypeSymbol baseType, ShippingRules rules) =>
        baseType.SpecialType is SpecialType.System_Object or SpecialType.System_ValueType
        || (!rules.Origins.IsForeign(baseType) && baseType.InstanceConstructors.All(constructor => constructor.IsImplicitlyDeclared));

    private static ConstructorCall? Prove(IMethodSymbol constructor, List<StateMember> members)
    {
        if (constructor.IsImplicitlyDeclared)
            return constructor.Parameters.IsEmpty ? new ConstructorCall(constructor, [], IsProvenToStore: true) : null;

        var own = members.Where(member => member.Owner.IsSameAs(constructor.ContainingType)).ToList();
        var stores = constructor.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax() switch
        {
            TypeDeclarationSyntax => [.. own.Where(member => member.Parameter is not null).Select(member => (member.Parameter!.Name, member))],
            ConstructorDeclarationSyntax { Initializer: null, ExpressionBody: { } arrow } => Stores([arrow.Expression], constructor, own),
            ConstructorDeclarationSyntax { Initializer: null, Body: { } body } =>
                Stores(body.Statements.Select(statement => (statement as ExpressionStatementSyntax)?.Expression), constructor, own),
            _ => null,
        };
        if (stores is null || stores.Select(store => store.Member).Distinct().Count() != stores.Count)
            return null;

        var arguments = constructor.Parameters.Select(parameter =>
            parameter.RefKind == RefKind.None && stores.FindAll(store => store.Parameter == parameter.Name) is [var only] && only.Member.Type.IsSameAs(parameter.Type)
                ? only.Member
                : null).ToList();
        return arguments.Contains(null) ? null : new ConstructorCall(constructor, [.. arguments.OfType<StateMember>()], IsProvenToStore: true);
    }

    /// <summary>The <c>Member = parameter</c> pairs of a body, or null if it does anything else.</summary>
    private static List<(string Parameter, StateMember Member)>? Stores(IEnumerable<ExpressionSyntax?> body, IMethodSymbol constructor, List<StateMember> own)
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
            if (member is null || member.Symbol is IPropertySymbol { SetMethod: not null } && !member.HasPlainSetter)
                return null;
            stores.Add((value.Identifier.ValueText, member));
        }

        return stores;
    }

    /// <summary>Whether running an initializer, only to overwrite its result, can neither fail nor be noticed.</summary>
    private static bool IsTrivial(ExpressionSyntax? initializer) => initializer switch
    {
        null or LiteralExpressionSyntax or DefaultExpressionSyntax or CollectionExpressionSyntax { Elements.Count: 0 } => true,
        PostfixUnaryExpressionSyntax suppressed => suppressed.IsKind(SyntaxKind.SuppressNullableWarningExpression) && IsTrivial(suppressed.Operand),
        MemberAccessExpressionSyntax { Expression: PredefinedTypeSyntax } => true,
        _ => false,
    };
}
