using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>Finds the hash codes that an object keeps. The driver's are not the worker's, so it would not be found there.</summary>
internal sealed class StoredHashes(INamedTypeSymbol type, List<MemberPlan> members, ShippingRules rules)
{
    private readonly ClassCode _code = rules.Code.Of(type);
    private readonly HashUse _use = new(rules.Code.Of(type), rules.Code);
    private readonly List<StateMember> _shipped =
        [.. members.Where(member => member.Disposition == Disposition.Ships).Select(member => member.State)];

    public static (List<MemberPlan> Members, HashRenewal? Renewal) Plan(
        INamedTypeSymbol type, List<MemberPlan> members, ShippingRules rules) =>
        type.SelfAndBases().Any(level => MayHash(level, rules)) ? new StoredHashes(type, members, rules).Plan() : (members, null);

    // Binding every method of every captured class would cost each keystroke. An IL body is cheap, and is read once.
    private static bool MayHash(INamedTypeSymbol level, ShippingRules rules) => rules.Origins.IsForeign(level)
        ? !rules.Origins.IsFramework(level)
        : level.DeclaringSyntaxReferences.SelectMany(part => part.GetSyntax().DescendantTokens())
            .Any(token => token.ValueText is nameof(GetHashCode) or "HashCode");

    private static bool IsInteger(StateMember member) => (member.Type.NullableUnderlying() ?? member.Type).SpecialType
        is >= SpecialType.System_Int32 and <= SpecialType.System_UInt64;

    private (List<MemberPlan>, HashRenewal?) Plan()
    {
        var lazy = _shipped.FindAll(member => IsInteger(member) && IsFilledByHashing(member));
        var guards = _shipped.Except(lazy).Where(member => lazy.Exists(cache => Guards(member, cache))).ToList();

        // A cache cannot be reset without the flag or stamp that says that it is valid.
        lazy = guards.TrueForAll(IsOnlyForHashing) ? [.. lazy, .. guards] : [];
        var eager = _shipped.FindAll(member => IsInteger(member) && !lazy.Contains(member) && IsComputedAhead(member));
        var constructor = eager.Count == 0 ? null : ConstructorFor(eager);
        var isKeyedStably = type.IsGenericType && type.TypeArguments.All(HashUse.IsStable);
        var tables = isKeyedStably || _shipped.TrueForAll(member => member.Type.IsUnmanagedType) ? [] : _use.Tables().ToList();
        return ([.. members.Select(Decide)], constructor is null ? null : new(eager, constructor));

        MemberPlan Decide(MemberPlan member) => member.State switch
        {
            var state when lazy.Contains(state) => MadeAnew(member, "is a cache that GetHashCode fills") with { NewValue = Unset(state) },
            var state when eager.Contains(state) && constructor is not null =>
                MadeAnew(member, "is a hash code that the constructor computes"),
            var state when eager.Contains(state) => Doubted(member,
                "holds a hash code that no constructor can compute again, so it stays that of this process, and may not match on a worker",
                "Let GetHashCode alone fill it, or add a constructor that takes the other members and changes nothing else."),
            var state when _shipped.Contains(state) && !state.Type.IsUnmanagedType && tables.Contains(state.Field) => Doubted(member,
                "places its items by hash codes, which differ between processes, so a worker may not find them",
                "Keep the items themselves, and not their hash codes, in a HashSet or a Dictionary, which is rebuilt on the worker."),
            _ => member,
        };
    }

    private static MemberPlan MadeAnew(MemberPlan member, string reason) =>
        member with { Disposition = Disposition.MadeAnew, Reason = reason, Fault = null };

    private MemberPlan Doubted(MemberPlan member, string problem, string edit) =>
        member with { Fault = Fault.Doubt(problem, rules.Origins.Advice(member.State.Owner, edit), member.State) };

    private List<Value> StoredIn(StateMember member, Func<Routine, bool> isWanted) =>
        [.. _code.StoresTo(member.Field).Where(found => isWanted(found.In)).Select(found => found.Store.Value)];

    // What a caller can put there is data, also if hashing fills in a default.
    private bool IsFilledByHashing(StateMember member)
    {
        var filled = StoredIn(member, _use.Hashing.Contains);
        if (filled.Count == 0 || !_use.Hashed.Contains(member.Field) || filled.Exists(_use.IsFresh)
            || _code.SourcesOf(member.Field).Any(source => source.Owner is { IsPrivate: false } given && !IsOwnSetter(member, given)))
        {
            return false;
        }

        return filled.Exists(_use.Varies) || (_use.Returned.Contains(member.Field) && _use.IsKeptInside(member));
    }

    private static bool IsOwnSetter(StateMember member, Routine routine) =>
        member.Symbol is IPropertySymbol { DeclaredAccessibility: not Accessibility.Public, SetMethod: { } setter } && routine.Is(setter);

    /// <summary>Whether the code that fills the cache also tests and sets the member.</summary>
    private bool Guards(StateMember member, StateMember cache) => member.Type.IsUnmanagedType
        && _code.StoresTo(cache.Field).Select(found => found.In).Where(_use.Hashing.Contains)
            .Any(filler => filler.Body.Loads(member.Field) && filler.Body.Stores.Exists(store => store.Field == member.Field));

    private bool IsOnlyForHashing(StateMember member) =>
        member.Symbol.DeclaredAccessibility != Accessibility.Public && _code.Routines.All(routine =>
            _use.Hashing.Contains(routine) || !_code.Influences(routine.Body.Result).Exists(from => from.Member == member.Field)
            || routine.Name.Name is nameof(Equals) or "op_Equality" or "op_Inequality");

    /// <summary>What the field holds while the hash code is still to be computed: what it is reset to, or else tested for.</summary>
    private FormattableString Unset(StateMember member)
    {
        var tested = _code.ComparisonsOf(member.Field).SelectMany(operands => operands);
        var isFlag = member.Type.SpecialType == SpecialType.System_Boolean;
        var resets = StoredIn(member, routine => !_use.Hashing.Contains(routine));
        return resets.Concat(isFlag ? [] : tested).SelectMany(_use.ConstantsOf).FirstOrDefault() switch
        {
            0 => $"default({member.Type})",
            _ when isFlag => $"true",
            var number => $"unchecked(({member.Type})({number}))",
        };
    }

    // One that others can read, and that is not the object's hash code, is data: a shard number, for example.
    private bool IsComputedAhead(StateMember member)
    {
        var stored = StoredIn(member, _ => true);
        var isReturned = _use.Returned.Contains(member.Field);
        var isHash = stored.Exists(_use.Varies)
            ? isReturned || _use.IsComparedAsHash(member.Field) || (_use.Hashed.Contains(member.Field) && _use.IsKeptInside(member))
            : isReturned && _code.StoresTo(member.Field).Any(found => IsCombined(found.In, found.Store.Value)
                || (_use.IsKeptInside(member) && _use.UsesStatic(found.Store.Value) && UsesState(found.Store.Value)));
        return isHash && !stored.Exists(_use.IsFresh);
    }

    private bool IsCombined(Routine routine, Value value) =>
        _code.Influences(value).Exists(from => from.Kind == ValueKind.Call && !rules.Code.IsFramework(from.Member!))
        && _use.HashesOnTheWay(routine);

    private bool UsesState(Value value) =>
        _code.Influences(value).Exists(from => from is { Kind: ValueKind.Argument } or { Kind: ValueKind.Load, Receiver: not null });

    /// <summary>One that computes the hash codes from members that ship, and changes nothing outside the object.</summary>
    private ConstructorCall? ConstructorFor(List<StateMember> hashes)
    {
        var others = _shipped.Except(hashes).ToList();
        var hidden = (rules.WholeTypes.Of(type)?.InstanceConstructors ?? []).Where(whole => type.InstanceConstructors.All(
            shown => shown.OriginalDefinition.MetadataToken != whole.MetadataToken));
        return type.InstanceConstructors.Concat(hidden).Where(constructor => !constructor.IsDeprecated())
            .Select(constructor => Constructors.Match(constructor, type, others, rules)).OfType<ConstructorCall>()
            .OrderByDescending(call => call.Arguments.Count)
            .FirstOrDefault(call => Computes(call, hashes, [.. others.Except(call.Arguments)]));
    }

    private bool Computes(ConstructorCall call, List<StateMember> hashes, List<StateMember> notPassed)
    {
        if (_code.Find(call.Method) is not { } constructor)
            return false;

        var run = _code.Reach([constructor]);
        var stored = hashes.ConvertAll(hash => StoredIn(hash, run.Contains));
        var inputs = stored.SelectMany(values => values).SelectMany(_code.Influences).Select(from => from.Member);

        // One that is no part of the object's hash code may remember what a member was, and a twin would have what it is.
        var isSnapshot = !hashes.TrueForAll(hash => _use.Hashed.Contains(hash.Field)) && !call.Arguments.All(IsAlwaysTheSame);
        return !isSnapshot && stored.TrueForAll(values => values.Count > 0)
            && inputs.SelectMany(input => notPassed.Where(member => member.Field == input)).All(IsAlwaysTheSame)
            && !new SideEffects(_code, rules.Code).AreIn(constructor);
    }

    private bool IsAlwaysTheSame(StateMember member) =>
        member.IsClosedToOthers && !new FieldUse(member, _code).IsAssignedLater && !StoredIn(member, _ => true).Exists(_use.IsFresh);
}
