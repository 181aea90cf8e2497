using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.Symbols;
using SafeTasks.Hangfire.Analyzers.Json;

namespace SafeTasks.Hangfire.Analyzers.Exact;

/// <summary>Recognises arguments that JSON is sure to deliver, since none of the user's code takes part in reading them.</summary>
internal static class PlainData
{
    public static bool IsAllOf(ExactCall call, ArgumentRules rules)
    {
        if (!call.Stored.TrueForAll(argument => KeyOf(argument.Plan!.Type) == KeyOf(argument.Parameter.Type)))
            return false;

        var plans = call.Stored.ConvertAll(argument => argument.Plan!);
        var all = plans.SelectMany(rules.Within).ToList();

        // JSON makes two objects of one that it meets twice. Lists of plain values are let pass.
        return all.TrueForAll(IsPlain) && (all.TrueForAll(plan => plan is BuiltInPlan) || !rules.Identity.MayRepeat(plans));
    }

    private static string KeyOf(ITypeSymbol type) => TypeNames.Key(type.NullableUnderlying() ?? type);

    private static bool IsPlain(TypePlan plan) => plan switch
    {
        BuiltInPlan builtIn => JsonRules.IsScalar(plan.Type) || builtIn.WireName is "Array" or "Bytes" or "List" or "Nullable",
        ObjectPlan { Instances: [] } members => members.Members.All(IsPlain)
            && plan.Type.SelfAndBases().Where(level => level.SpecialType == SpecialType.None).All(HasNoCode),
        _ => false,
    };

    private static bool IsPlain(MemberPlan member) =>
        member is { Disposition: Disposition.Ships, State: { IsInSource: true, Attributes: [] } state }
        && (state.Parameter is not null || !state.HasInitialValue)
        && state.Symbol is IPropertySymbol { SetMethod.DeclaredAccessibility: Accessibility.Public }
            and { GetMethod.DeclaredAccessibility: Accessibility.Public };

    private static bool HasNoCode(INamedTypeSymbol type) => !type.DeclaringSyntaxReferences.IsEmpty
        && !JsonCollections.IsCollection(type)
        && type.GetAttributes().All(mark => mark.AttributeClass.Is(KnownTypes.Shippable))
        && type.GetMembers().Where(member => member is { IsStatic: false, IsImplicitlyDeclared: false }).All(member => member switch
        {
            IMethodSymbol { MethodKind: MethodKind.Constructor } made => type.IsRecord && SyntaxOf(made) is TypeDeclarationSyntax,
            IMethodSymbol { MethodKind: MethodKind.PropertyGet or MethodKind.PropertySet } accessor =>
                SyntaxOf(accessor) is AccessorDeclarationSyntax { Body: null, ExpressionBody: null } or ParameterSyntax
                || JsonRules.IsScalar(accessor.ReturnType),
            _ => member.GetAttributes().IsEmpty,
        });

    private static SyntaxNode? SyntaxOf(ISymbol symbol) => symbol.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax();
}
