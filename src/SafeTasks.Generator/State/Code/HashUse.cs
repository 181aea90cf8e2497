using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.State;

/// <summary>Follows hash codes through the code of a class. That of a string, and of most objects, differs between processes.</summary>
internal sealed class HashUse
{
    private static readonly HashSet<string> Stable =
    [
        .. ("Boolean Char Byte SByte Int16 UInt16 Int32 UInt32 Int64 UInt64 Single Double Decimal "
            + "Enum Guid DateTime DateTimeOffset DateOnly TimeSpan Nullable`1").Split(' ').Select(name => "System." + name),
    ];

    private readonly ClassCode _code;
    private readonly CodeIndex _index;

    public HashUse(ClassCode code, CodeIndex index)
    {
        (_code, _index) = (code, index);
        var own = code.Named(nameof(GetHashCode)).Where(routine => routine.Name.Parameters == 0).ToList();

        // One that hands its object to a comparer gets its answer from the members that others can call.
        if (own.Exists(routine => routine.Body.Calls.Any(call => call.Inputs.Any(input => code.Sources(input).Contains(Value.This)))))
            own.AddRange(code.Routines.Where(one => one is { IsOpenToCalls: true, Name.Parameters: 0 } && Varies(one.Body.Result)));

        Hashing = code.Reach(own);
        Returned = [.. own.SelectMany(routine => code.Sources(routine.Body.Result)).Select(source => source.Member).OfType<MemberName>()];
        Hashed = [.. own.SelectMany(routine => code.Influences(routine.Body.Result)).Select(source => source.Member).OfType<MemberName>()];
    }

    /// <summary><c>GetHashCode</c> and what it calls.</summary>
    public HashSet<Routine> Hashing { get; }

    /// <summary>The fields that it returns as they are.</summary>
    public HashSet<MemberName> Returned { get; }

    /// <summary>The fields that its result is computed from.</summary>
    public HashSet<MemberName> Hashed { get; }

    public static bool IsStable(ITypeSymbol type) => type.TypeKind == TypeKind.Enum || Stable.Contains(type.DottedName());

    /// <summary>Whether the value is computed from a hash code that another process would not come to.</summary>
    public bool Varies(Value value) => _code.Influences(value).Exists(IsUnstable);

    /// <summary>Whether computing the value again would give another, as a counter, a clock or an object's identity does.</summary>
    public bool IsFresh(Value value)
    {
        var from = _code.Influences(value);
        return from.Exists(IsClock) || (from.Exists(IsStatic) && from.Exists(IsCounter));
    }

    /// <summary>Whether a varying hash code is taken anywhere in what the routine calls, as when it feeds a combiner of its own.</summary>
    public bool HashesOnTheWay(Routine routine) => _index.Reach([routine], out _).Any(reached => reached.Body.Calls.Any(IsUnstable));

    /// <summary>Whether the value is computed from a static, which may hold something else in another process.</summary>
    public bool UsesStatic(Value value) => _code.Influences(value).Exists(IsStatic);

    /// <summary>Whether the field is compared with the same field of another object, or with a hash code.</summary>
    public bool IsComparedAsHash(MemberName field) => _code.ComparisonsOf(field)
        .Any(operands => operands.Count(operand => _code.MayBe(operand, field)) > 1 || operands.Any(Varies));

    /// <summary>Whether nothing but <c>GetHashCode</c> hands out the field.</summary>
    public bool IsKeptInside(StateMember member) => member.Symbol.DeclaredAccessibility != Accessibility.Public
        && !_code.Routines.Any(routine => !routine.IsPrivate && routine.Name.Name != nameof(GetHashCode)
            && _code.MayBe(routine.Body.Result, member.Field)
            && !(member.Symbol is IPropertySymbol { GetMethod: { } getter } && routine.Is(getter)));

    /// <summary>The constants that the value may be, also through a read-only static.</summary>
    public IEnumerable<long> ConstantsOf(Value value) => _code.Sources(value).SelectMany(ThroughStatic)
        .Where(source => source.Kind == ValueKind.Constant).Select(source => source.Number).OfType<long>();

    /// <summary>The fields that hold an array, a collection or a node in which items are placed by hash codes.</summary>
    public IEnumerable<MemberName> Tables() =>
        from step in PlacesAnything() ? _code.Steps : []
        where step is { Receiver: { Kind: not ValueKind.This }, Inputs: [_, ..] } && (step.Kind == ValueKind.Element
            || step.Member!.IsIn("System.Collections") || step.Member.Type == "System.Span`1" || !_index.IsFramework(step.Member))
        where (step.Member is { } callee && _index.IsFramework(callee) ? step.Inputs.Take(1) : step.Inputs).Any(Varies)
        from holder in _code.Influences(step.Receiver!)
        where holder is { Kind: ValueKind.Load, Receiver: not null }
        select holder.Member!;

    // Following every index and key is dear, and few classes take a hash code outside GetHashCode.
    private bool PlacesAnything() => _code.Routines.Where(routine => routine.Name.Name != nameof(GetHashCode))
        .SelectMany(routine => routine.Body.Calls)
        .Any(call => IsUnstable(call) || (call is { Receiver: null, Inputs: [_, ..], Member.IsConstructor: false }
            && _index.Named(call.Member).Any(helper => helper.Body.Calls.Any(IsUnstable))));

    private static bool IsClock(Value value) => value is { Kind: ValueKind.Call, Member: { } callee }
        && (VaryingMembers.VariationOf(callee.Type, callee.Name) is not (Variation.None or Variation.Process)
            || (callee.Name == nameof(GetHashCode) && value.Inputs is [{ Kind: ValueKind.This }] && callee.IsIn("System.Runtime")));

    private IEnumerable<Value> ThroughStatic(Value value) =>
        IsStatic(value) && _index.Find(value.Member!.Type) is { } owner ? _index.Of(owner).SourcesOf(value.Member) : [value];

    private bool IsStatic(Value value) => value is { Kind: ValueKind.Load, Receiver: null } && !_index.IsFramework(value.Member!);

    /// <summary>A static that is stepped on, or a field of another class that is.</summary>
    private bool IsCounter(Value value)
    {
        if (value is not { Kind: ValueKind.Load, Member: { } field } || _index.Find(field.Type) is not { } owner)
            return false;
        if (value.Receiver is not null && (!owner.IsReferenceType || _code.StoresTo(field).Any()))
            return false;

        var code = _index.Of(owner);
        return code.SourcesOf(field)
            .Any(stored => stored.Kind != ValueKind.Load && stored.Inputs.Exists(input => code.MayBe(input, field)));
    }

    private bool IsUnstable(Value value) => value is { Kind: ValueKind.Call, Member: { } callee } && (callee.Type == "System.HashCode"
        || (callee.Name == nameof(GetHashCode) && value.Receiver != Value.This && !Stable.Contains(callee.Type)
            && _index.Find(callee.Type)?.TypeKind != TypeKind.Enum));
}
