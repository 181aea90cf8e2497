using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow;

/// <summary>One step from an object to a member or to any of its elements.</summary>
/// <remarks>Steps compare by name, so that overrides, interface members and generic instances agree.</remarks>
internal readonly record struct Step(string Name, ISymbol? Member, bool IsStruct)
{
    public static Step Element { get; } = Named("[]");

    /// <summary>Leads from a query to the sequence that it has one element for each element of. Nothing is ever read through it.</summary>
    public static Step Source { get; } = Named("<source>");

    /// <summary>Leads from a dictionary to any of its keys, as <see cref="Element"/> leads to any of its values.</summary>
    public static Step Key { get; } = Named("<key>");

    /// <summary>Leads to whichever members a binder or a serializer sets.</summary>
    public static Step AnyMember { get; } = Named("*");

    public bool IsElement => this == Element;

    public bool IsTupleItem => Name is ['I', 't', 'e', 'm', >= '1' and <= '9'] && Member?.ContainingType.IsInFramework() != false;

    public bool IsWorkerLocal { get; private init; }

    public static Step Named(string name) => new(name, null, false);

    public static Step ElementOf(ITypeSymbol? elementType) => Element with { IsStruct = elementType?.IsValueType == true };

    public static Step To(ISymbol member)
    {
        if (member is IFieldSymbol field)
            member = field.AssociatedSymbol as IPropertySymbol ?? (ISymbol?)field.CorrespondingTupleField ?? field;
        return new(member.Name, member, member.ValueType()?.IsValueType == true)
        {
            IsWorkerLocal = member.HasAttribute(KnownTypes.WorkerLocal),
        };
    }

    public static Step ToItem(int index) => Named($"Item{index + 1}");

    /// <summary>Whether the step leads round a cycle. Members of unrelated types may merely share a name.</summary>
    public bool Repeats(Step earlier) =>
        this == earlier
        && (Member?.ContainingType is not { } one || earlier.Member?.ContainingType is not { } other || AreRelated(one, other));

    public bool Equals(Step other) => Name == other.Name;

    public override int GetHashCode() => Name.GetHashCode();

    private static bool AreRelated(INamedTypeSymbol one, INamedTypeSymbol other) => Inherits(one, other) || Inherits(other, one);

    private static bool Inherits(INamedTypeSymbol type, INamedTypeSymbol from) =>
        type.SelfAndBases().Concat(type.AllInterfaces).Any(level => level.OriginalDefinition.IsSameAs(from.OriginalDefinition));
}

/// <summary>A short series of steps. Paths are folded and cut, which keeps their number finite in recursive types.</summary>
internal sealed class AccessPath(ImmutableArray<Step> steps) : IEquatable<AccessPath>
{
    private const int MaxLength = 8;

    private readonly int _hash = steps.Aggregate(0, (hash, step) => (hash * 31) + step.GetHashCode());

    public static AccessPath Empty { get; } = new([]);

    public ImmutableArray<Step> Steps => steps;

    public bool IsEmpty => steps.IsEmpty;

    public bool IsWorkerLocal => steps.Any(step => step.IsWorkerLocal);

    public bool HasElement => steps.Any(step => step.IsElement);

    public AccessPath Then(Step step)
    {
        for (var earlier = 0; earlier < steps.Length && !step.IsElement; earlier++)
        {
            if (step.Repeats(steps[earlier]))
                return new(steps.Slice(0, earlier + 1));
        }

        return steps.Length < MaxLength ? new(steps.Add(step)) : this;
    }

    public bool StartsWith(AccessPath prefix) => steps.AsSpan().StartsWith(prefix.Steps.AsSpan());

    public bool Equals(AccessPath? other) =>
        other is not null && _hash == other._hash && steps.AsSpan().SequenceEqual(other.Steps.AsSpan());

    public override bool Equals(object? obj) => Equals(obj as AccessPath);

    public override int GetHashCode() => _hash;
}
