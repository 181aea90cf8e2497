using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.State;

/// <summary>Follows hash codes through the code of a class. That of a string, and of most objects, differs between processes.</summary>
internal sealed class HashUse
{
    private static readonly HashSet<string> Stable =
    [
        .. "Boolean Char Byte SByte Int16 UInt16 Int32 UInt32 Int64 UInt64 Single Double Decimal Enum Guid DateTime DateTimeOffset DateOnly TimeSpan Nullable`1"
            .Split(' ').Select(name => "System." + name),
    ];

    private readonly ClassCode _code;
    private readonly CodeIndex _index;

    public HashUse(ClassCode code, CodeIndex index)
    {
        (_code, _index) = (code, index);
        var own = code.Routines.Where(routine => routine.Name is { Name: nameof(GetHashCode), Parameters: 0 }).ToList();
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
    public bool IsFresh(Value value) => _code.Influences(value).Exists(from => from.Member is { } member && from.Kind switch
    {
        ValueKind.Call => VaryingMembers.VariationOf(member.Type, member.Name) is not (Variation.None or Variation.Process)
            || member is { Type: "System.Runtime.CompilerServices.RuntimeHelpers", Name: nameof(GetHashCode) },
        _ => from.Receiver is null && _index.Find(member.Type) is { } owner && _index.Of(owner) is var code
            && code.StoresTo(member).Any(found => code.Influences(found.Store.Value).Exists(earlier => earlier.Member == member)),
    });

    /// <summary>Whether the value is computed from a static, which may hold something else in another process.</summary>
    public bool UsesStatic(Value value) =>
        _code.Influences(value).Exists(from => from is { Kind: ValueKind.Load, Receiver: null } && !_index.IsFramework(from.Member!));

    /// <summary>Whether the field is compared with the same field of another object, or with a hash code.</summary>
    public bool IsComparedAsHash(MemberName field) => _code.Comparisons.Any(operands =>
        operands.Count(operand => _code.MayBe(operand, field)) is > 0 and var own && (own > 1 || operands.Any(Varies)));

    /// <summary>Whether nothing but <c>GetHashCode</c> hands out the field.</summary>
    public bool IsKeptInside(StateMember member) => member.Symbol.DeclaredAccessibility != Accessibility.Public
        && !_code.Routines.Any(routine => !routine.IsPrivate && !Hashing.Contains(routine) && _code.MayBe(routine.Body.Result, member.Field)
            && !(member.Symbol is IPropertySymbol { GetMethod: { } getter } && routine.Is(getter)));

    /// <summary>The fields that hold an array, a collection or a node in which items are placed by hash codes.</summary>
    public IEnumerable<MemberName> Tables() =>
        from step in _code.Steps
        where step is { Receiver: { Kind: not ValueKind.This }, Inputs: [_, ..] } && (step.Kind == ValueKind.Element
            || step.Member!.IsIn("System.Collections") || step.Member.Type == "System.Span`1" || !_index.IsFramework(step.Member))
        where (step.Member is { } callee && _index.IsFramework(callee) ? step.Inputs.Take(1) : step.Inputs).Any(Varies)
        from holder in _code.Influences(step.Receiver!)
        where holder is { Kind: ValueKind.Load, Receiver: not null }
        select holder.Member!;

    private bool IsUnstable(Value value) => value is { Kind: ValueKind.Call, Member: { } callee } && (callee.Type == "System.HashCode"
        || (callee.Name == nameof(GetHashCode) && value.Receiver != Value.This && !Stable.Contains(callee.Type)
            && _index.Find(callee.Type)?.TypeKind != TypeKind.Enum));
}
