using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>Chooses how an object is made. A constructor runs only where it is the one way to fill a member that stays behind.</summary>
internal static class Constructors
{
    public static (Construction, ConstructorCall?) Choose(ObjectLayout layout, ShippingRules rules) =>
        rules.StateOf(layout.Type).Constructor is { } vouched ? (Construction.Vouched, vouched)
        : Restorations.ConstructorOf(layout, rules) is { } declared ? (Construction.MessagePack, declared)
        : (ForInitializersElsewhere(layout, rules) ?? ForInitializersHere(layout, rules)) is { } call ? (Construction.ForInitializers, call)
        : (Construction.Blank, null);

    /// <summary>Gives each parameter the member that the constructor stores it in, or else one that it makes from it.</summary>
    public static ConstructorCall? Match(IMethodSymbol constructor, INamedTypeSymbol type, IReadOnlyList<StateMember> members, ShippingRules rules)
    {
        var code = rules.Code.Of(type);
        if (code.Find(constructor) is not { } routine)
            return PublicState.Match(constructor, members, rules);

        return ConstructorCall.Match(constructor, parameter =>
        {
            var fitting = members.Where(member => Fits(member.Type, TypeOf(parameter, type, rules), rules)).ToList();
            return fitting.Find(member => Gets(member, routine, parameter, code, code.Sources))
                ?? fitting.Find(member => Gets(member, routine, parameter, code, code.Influences));
        });
    }

    /// <summary>Whether each argument is the very value that the object was first made with.</summary>
    public static bool KeepsItsArguments(ConstructorCall call, INamedTypeSymbol type, ShippingRules rules) =>
        rules.Code.Of(type) is var code && code.Find(call.Method) is { } routine
        && call.Method.Parameters.All(parameter => Gets(call.Arguments[parameter.Ordinal], routine, parameter, code, code.Sources));

    /// <summary>A constructor that the compiler does not show belongs to another compilation.</summary>
    public static ITypeSymbol TypeOf(IParameterSymbol parameter, INamedTypeSymbol type, ShippingRules rules) =>
        parameter.ContainingType.IsSameAs(type) ? parameter.Type : rules.WholeTypes.Import(parameter.Type, type);

    public static bool Fits(ITypeSymbol member, ITypeSymbol parameter, ShippingRules rules) =>
        rules.Compilation.ClassifyCommonConversion(member, parameter) is { IsIdentity: true } or { IsImplicit: true, IsReference: true };

    private static bool Gets(StateMember member, Routine constructor, IParameterSymbol parameter, ClassCode code, Func<Value, List<Value>> trace) =>
        code.StoresTo(member.Field).SelectMany(found => trace(found.Store.Value))
            .Any(source => source.Owner == constructor && source.Number == parameter.Ordinal);

    private static IEnumerable<ConstructorCall> Callable(ObjectLayout layout, IReadOnlyList<StateMember> members, ShippingRules rules) =>
        layout.Type.InstanceConstructors.Where(constructor => rules.IsAccessible(constructor, layout.Placement.Host) && !constructor.IsDeprecated())
            .Select(constructor => Match(constructor, layout.Type, members, rules)).OfType<ConstructorCall>()
            .OrderBy(call => call.Arguments.Count);

    private static ConstructorCall? ForInitializersElsewhere(ObjectLayout layout, ShippingRules rules)
    {
        var code = rules.Code.Of(layout.Type);
        var unseen = layout.Missing.FindAll(member => member is { IsInSource: false, Symbol: not IEventSymbol }
            && (member.IsIgnored || !(member.DeclaredType.IsDeclaredNullable() || member.Type.IsValueType))
            && (code.Routines.Count == 0 || new FieldUse(member, code).IsFilledWhenMade)
            && !LeftBehindMembers.IsPending(member, layout.Type, rules));
        if (unseen.Count == 0)
            return null;

        // An object such as a compiled delegate is made from the arguments. A collection seldom is.
        var calls = Callable(layout, [.. layout.Written, .. layout.Missing.Where(member => member.IsIgnored)], rules);
        return unseen.Exists(member => !member.IsIgnored && EmptyCollections.Of(member.Type) is null) ? calls.LastOrDefault() : calls.FirstOrDefault();
    }

    // An initializer that uses something private cannot be repeated outside its class.
    private static ConstructorCall? ForInitializersHere(ObjectLayout layout, ShippingRules rules) =>
        layout.Missing.Exists(member => member.HasInitialValue && !new Initializer(member, layout.Placement.Host, layout.Written).CanBeCopied(rules))
        && layout.Type.SelfAndBases().Skip(1).All(level => level.SpecialType != SpecialType.None
            || (!rules.Origins.IsForeign(level) && level.InstanceConstructors.All(constructor => constructor.IsImplicitlyDeclared)))
        && StateMember.RequiredOf(layout.Type).All(required => layout.Written.Exists(member => member.Symbol.IsSameAs(required)))
            ? Callable(layout, layout.Written, rules).LastOrDefault(call => OnlyInitializes(call.Method) && KeepsItsArguments(call, layout.Type, rules))
            : null;

    // A struct's implicit constructor and a record's copy constructor run no initializers.
    private static bool OnlyInitializes(IMethodSymbol constructor) => constructor switch
    {
        { ContainingType: { IsRecord: true } record, Parameters: [var only] } when only.Type.IsSameAs(record) => false,
        { IsImplicitlyDeclared: true } => constructor.ContainingType.IsReferenceType,
        _ => constructor.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax() switch
        {
            ConstructorDeclarationSyntax { Initializer: null, ExpressionBody: { } arrow } => IsPlainStore(arrow.Expression),
            ConstructorDeclarationSyntax { Initializer: null, Body: { } body } =>
                body.Statements.All(statement => IsPlainStore((statement as ExpressionStatementSyntax)?.Expression)),
            var declaration => declaration is TypeDeclarationSyntax,
        },
    };

    private static bool IsPlainStore(ExpressionSyntax? expression) => expression is AssignmentExpressionSyntax { Right: IdentifierNameSyntax };
}
