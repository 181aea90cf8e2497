using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>Decides about the members that do not simply ship: locks, those hidden from serializers, and those that nobody here can edit.</summary>
internal sealed class MemberRules(ObjectPlan plan, ShippingRules rules, bool isDraft)
{
    private static readonly Regex LockName = new(
        "(^|_|(?<=[a-z])(?=[A-Z]))(?i:(pad)?lock(er|ing)?|gate|sync(root|lock|obj(ect)?)?|mutex|monitor|guard|latch|semaphore)(?![a-z])");

    public void Apply(List<List<StateMember>> levels)
    {
        foreach (var level in levels)
            level.RemoveAll(member => !member.IsLeftBehind && !Decide(member));
    }

    private static bool IsMadeOnlyToLock(StateMember member) =>
        member is { IsReadOnly: true, Initializer: BaseObjectCreationExpressionSyntax { ArgumentList.Arguments.Count: 0 } creation }
        && (creation is ImplicitObjectCreationExpressionSyntax || creation.ChildNodes().First().GetLastToken().Text is "object" or "Object");

    // Without an initializer to read, a field that nothing can fill from outside is taken for one. Its value is checked when it is sent.
    private bool MayBeLock(StateMember member) => LockName.IsMatch(member.Name)
        || (member is { IsInSource: false, IsReadOnly: true, Symbol: IFieldSymbol { DeclaredAccessibility: not Accessibility.Public } }
            && member.Privacy is Privacy.Field or Privacy.None && BorrowedAttributes.NamesakeOf(member) is null
            && !(rules.WholeTypes.Of(member.Owner) ?? member.Owner).GetMembers().Any(other => MayFill(other, member)));

    // A static object may be a marker for "no value", which a new object would not be equal to.
    private static bool MayFill(ISymbol other, StateMember member) => other switch
    {
        IMethodSymbol { MethodKind: MethodKind.Constructor } constructor => constructor.Parameters.Any(parameter =>
            parameter.Type is { SpecialType: SpecialType.System_Object } or ITypeParameterSymbol
            || parameter.Name.Equals(member.BareName, StringComparison.OrdinalIgnoreCase)
            || member.BareName.EndsWith("value", StringComparison.OrdinalIgnoreCase)),
        IFieldSymbol { IsStatic: true, Type.SpecialType: SpecialType.System_Object } => !LockName.IsMatch(other.Name),
        _ => false,
    };

    /// <summary>False if a draft leaves the member out.</summary>
    private bool Decide(StateMember member)
    {
        if (DecideLock(member))
            return true;

        var hiddenBy = HidingAttributes.On(member);
        var mayStayBehind = hiddenBy is not null || HidingAttributes.IsShownByHiddenProperty(member);
        var isForeign = rules.Origins.IsForeign(member.IsInheritedItems ? plan.Type : member.Owner);
        if (!mayStayBehind && (!isForeign || rules.IsFormer))
            return true;
        if (isDraft)
        {
            plan.IsDraft = true;
            return false;
        }

        var edge = member.ToEdge(rules);
        if (TypeChecker.FindObstacleInDraft(edge, rules) is not { } obstacle)
            WarnOfHidden(member, hiddenBy);
        else if (!member.IsInheritedItems && (mayStayBehind || IsVouchedFor(member.Owner)))
            member.IsSetAside = true;
        else
            Vacate(member, edge, obstacle);
        return true;
    }

    private bool DecideLock(StateMember member)
    {
        if (member.Find(KnownTypes.MessagePackFormatter) is not null || member.DeclaredType is ITypeParameterSymbol)
            return false;

        var isObject = member.Type.SpecialType == SpecialType.System_Object;
        if (member.Type.Is("System.Threading.Lock") || (isObject && IsMadeOnlyToLock(member)))
            member.IsSetAside = member.IsLock = true;
        else if (LockFormatterOf(member) is { } name)
            member.OwnPlan = new BuiltInPlan(member.Type, name, (_, _) => $"{Names.Formatters}.{name}") { IsReady = true };
        return member.IsLock || member.OwnPlan is not null;
    }

    // A semaphore that is not named like a lock may count something, or signal another thread of this process.
    private string? LockFormatterOf(StateMember member) => member.Type switch
    {
        { SpecialType: SpecialType.System_Object } when MayBeLock(member) => "LockObject",
        var type when type.Is("System.Threading.ReaderWriterLockSlim") => "ReaderWriterLock",
        var type when type.Is("System.Threading.SemaphoreSlim") && LockName.IsMatch(member.Name) => "Semaphore",
        _ => null,
    };

    private bool IsVouchedFor(INamedTypeSymbol owner) =>
        rules.Origins.IsVouchedFor(plan.Type) || owner.Containers().Append(owner).Any(rules.Origins.IsVouchedFor);

    private void WarnOfHidden(StateMember member, string? hiddenBy)
    {
        // A library hides its own caches too, and its user can do nothing about those.
        var isOwnBusiness = member.Privacy != Privacy.None && BorrowedAttributes.NamesakeOf(member) is null;
        if (hiddenBy is null || isOwnBusiness || HidingAttributes.IsIncludedOnPurpose(member) || CachedHashes.IsNamedLikeOne(member))
            return;

        var advice = member is { IsInSource: true, CanBeLeftBehind: true }
            ? $"Mark it {member.IgnoreMark} to leave it behind, or [ShipsAs(\"{member.Name}\")] to ship it on purpose."
            : "If it must not reach a queue or a worker, capture only what the task needs. Otherwise suppress this warning.";
        plan.Faults.Add(new(FaultKind.ShipsHiddenMember, $"is hidden from other serializers by [{hiddenBy}], but does ship", advice,
            Member: member));
    }

    private void Vacate(StateMember member, Edge edge, FaultPath obstacle)
    {
        var nameable = member.Owner.Containers().Append(member.Owner).LastOrDefault(level => rules.IsAccessible(level.OriginalDefinition));
        var advice = nameable is null || member.IsInheritedItems
            ? "Capture only what the task needs, or give the type a formatter with [assembly: MessagePackFormatterFor]."
            : $"To leave it behind, add {TypeOrigins.Vouching(nameable)}.";
        var owner = member.IsInheritedItems ? plan.Type : member.Owner;
        member.OwnPlan = VacantPlans.For(edge, $"{owner.Name}.{member.Name} cannot ship, and is not null or empty. {advice}", rules);
        plan.Faults.Add(new(FaultKind.MayBeRefused,
            $"cannot ship: {obstacle.Subject(member.Type)} {obstacle.Fault.Problem}. A value is refused unless this is null or empty",
            advice, Member: member));
    }
}
