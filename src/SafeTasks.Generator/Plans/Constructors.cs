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
        : rules.ConstructorForWithheld(layout.Type) is { } usual ? (Construction.ForInitializers, usual)
        : Restorations.ConstructorOf(layout, rules) is { } declared ? (Construction.MessagePack, declared)
        : (ForInitializersElsewhere(layout, rules) ?? ForInitializersHere(layout, rules)) is { } call ? (Construction.ForInitializers, call)
        : (Construction.Blank, null);

    /// <summary>Nothing else can fill the member, so the constructor runs whatever else it does.</summary>
    public static Fault? DoubtOf(Construction construction, ConstructorCall? call, ObjectLayout layout, ShippingRules rules) =>
        construction == Construction.ForInitializers && rules.ConstructorForWithheld(layout.Type) is null
        && Unseen(layout, rules) is [var member, ..] && rules.Code.Of(layout.Type) is var code
        && code.Find(call!.Method) is { } run && new SideEffects(code, rules.Code).AreIn(run)
            ? Fault.Doubt(
                $"is left behind, so the constructor of {layout.Type.Name} runs again for each value that is read. That also changes "
                + "a static, an argument or something outside the process",
                "If that does harm, capture only what the task needs, or give the type a formatter with "
                + "[assembly: MessagePackFormatterFor].", member)
            : null;

    /// <summary>Gives each parameter the member that the constructor stores it in, or else one that it makes from it.</summary>
    public static ConstructorCall? Match(IMethodSymbol constructor, INamedTypeSymbol type, List<StateMember> members, ShippingRules rules)
    {
        var code = rules.Code.Of(type);
        if (code.Find(constructor) is not { } routine)
            return PublicState.Match(constructor, members, rules);

        return ConstructorCall.Match(constructor, parameter =>
        {
            var fitting = members.FindAll(member => Fits(member.Type, TypeOf(parameter, type, rules), rules));
            return fitting.Find(member => IsAmong(code.SourcesOf(member.Field), routine, parameter))
                ?? fitting.Find(member => IsAmong(InfluencesOn(member), routine, parameter));
        });

        IEnumerable<Value> InfluencesOn(StateMember member) =>
            code.StoresTo(member.Field).SelectMany(found => code.Influences(found.Store.Value));
    }

    /// <summary>Whether each argument is the very value that the object was first made with.</summary>
    public static bool KeepsItsArguments(ConstructorCall call, INamedTypeSymbol type, ShippingRules rules)
    {
        var code = rules.Code.Of(type);
        return code.Find(call.Method) is { } routine && call.Method.Parameters
            .All(parameter => IsAmong(code.SourcesOf(call.Arguments[parameter.Ordinal].Field), routine, parameter));
    }

    /// <summary>A constructor that the compiler does not show belongs to another compilation.</summary>
    public static ITypeSymbol TypeOf(IParameterSymbol parameter, INamedTypeSymbol type, ShippingRules rules) =>
        parameter.ContainingType.IsSameAs(type) ? parameter.Type : rules.WholeTypes.Import(parameter.Type, type);

    public static bool Fits(ITypeSymbol member, ITypeSymbol parameter, ShippingRules rules) =>
        rules.Compilation.ClassifyCommonConversion(member, parameter) is { IsIdentity: true } or { IsImplicit: true, IsReference: true };

    private static bool IsAmong(IEnumerable<Value> values, Routine constructor, IParameterSymbol parameter) =>
        values.Any(value => value.Owner == constructor && value.Number == parameter.Ordinal);

    private static IEnumerable<ConstructorCall> Callable(ObjectLayout layout, List<StateMember> members, ShippingRules rules) =>
        layout.Type.InstanceConstructors.Where(constructor => rules.CanUse(constructor, layout.Placement.Host))
            .Select(constructor => Match(constructor, layout.Type, members, rules)).OfType<ConstructorCall>()
            .OrderBy(call => call.Arguments.Count);

    /// <summary>The members of another assembly that stay behind, and that a constructor fills.</summary>
    private static List<StateMember> Unseen(ObjectLayout layout, ShippingRules rules) => layout.Missing.FindAll(member =>
        member is { IsInSource: false, Symbol: not IEventSymbol }
        && (member.IsIgnored || !(member.DeclaredType.IsDeclaredNullable() || member.Type.IsValueType))
        && rules.Code.Of(layout.Type) is var code && (code.Routines.Count == 0 || new FieldUse(member, code).IsFilledWhenMade)
        && !LeftBehindMembers.IsPending(member, layout.Type, rules));

    private static ConstructorCall? ForInitializersElsewhere(ObjectLayout layout, ShippingRules rules)
    {
        var unseen = Unseen(layout, rules);
        if (unseen.Count == 0)
            return null;

        // An object such as a compiled delegate is made from the arguments. A collection seldom is.
        var calls = Callable(layout, [.. layout.Written, .. layout.Missing.Where(member => member.IsIgnored)], rules);
        var needsArguments = unseen.Exists(member => !member.IsIgnored && EmptyCollections.Of(member.Type) is null);
        return needsArguments ? calls.LastOrDefault() : calls.FirstOrDefault();
    }

    // An initializer that uses something private cannot be repeated outside its class.
    private static ConstructorCall? ForInitializersHere(ObjectLayout layout, ShippingRules rules)
    {
        bool IsStuck(StateMember member) =>
            member.HasInitialValue && !new Initializer(member, layout.Placement.Host, layout.Written).CanBeCopied(rules);
        bool RunsNoCode(INamedTypeSymbol level) => level.SpecialType != SpecialType.None
            || (!rules.Origins.IsForeign(level) && level.InstanceConstructors.All(constructor => constructor.IsImplicitlyDeclared));
        bool IsWritten(ISymbol required) => layout.Written.Exists(member => member.Symbol.IsSameAs(required));

        var type = layout.Type;
        if (!layout.Missing.Exists(IsStuck) || !type.SelfAndBases().Skip(1).All(RunsNoCode) || !StateMember.RequiredOf(type).All(IsWritten))
            return null;
        return Callable(layout, layout.Written, rules)
            .LastOrDefault(call => OnlyInitializes(call.Method) && KeepsItsArguments(call, type, rules));
    }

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

    private static bool IsPlainStore(ExpressionSyntax? expression) =>
        expression is AssignmentExpressionSyntax { Right: IdentifierNameSyntax };
}
