using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Parsing;

namespace SafeTasks.Generator.Analyzers.Flow;

/// <summary>One step from an object to a member or to any of its elements.</summary>
/// <remarks>Steps compare by name, so that overrides, interface members and generic instances agree.</remarks>
internal readonly record struct Step(string Name, ISymbol? Member, bool IsStruct)
{
    public static Step Element { get; } = Named("[]");

    /// <summary>Leads from a query to the sequence that it has one element for each element of. Nothing is ever read through it.</summary>
    public static Step Source { get; } = Named("<source>");

    public bool IsElement => this == Element;

    public static Step Named(string name) => new(name, null, false);

    public static Step ElementOf(ITypeSymbol? elementType) => Element with { IsStruct = elementType?.IsValueType == true };

    public static Step To(ISymbol member)
    {
        if (member is IFieldSymbol field)
            member = field.AssociatedSymbol as IPropertySymbol ?? (ISymbol?)field.CorrespondingTupleField ?? field;
        return new(member.Name, member, member.ValueType()?.IsValueType == true);
    }

    public static Step ToItem(int index) => Named($"Item{index + 1}");

    public bool Equals(Step other) => Name == other.Name;

    public override int GetHashCode() => Name.GetHashCode();
}

/// <summary>A short series of steps. Paths are folded and cut, which keeps their number finite in recursive types.</summary>
internal sealed class AccessPath(ImmutableArray<Step> steps) : IEquatable<AccessPath>
{
    private const int MaxLength = 8;

    public static AccessPath Empty { get; } = new([]);

    public ImmutableArray<Step> Steps => steps;

    public bool IsEmpty => steps.IsEmpty;

    public AccessPath Then(Step step)
    {
        if (!step.IsElement && steps.IndexOf(step) is >= 0 and var earlier)
            return new(steps.Slice(0, earlier + 1));
        return steps.Length < MaxLength ? new(steps.Add(step)) : this;
    }

    public bool StartsWith(AccessPath prefix) =>
        prefix.Steps.Length <= steps.Length && prefix.Steps.SequenceEqual(steps.Take(prefix.Steps.Length));

    public bool Passes(string attribute) => steps.Any(step => step.Member is { } member && member.HasAttribute(attribute));

    public bool Equals(AccessPath? other) => other is not null && steps.SequenceEqual(other.Steps);

    public override bool Equals(object? obj) => Equals(obj as AccessPath);

    public override int GetHashCode() => steps.Aggregate(0, (hash, step) => (hash * 31) + step.GetHashCode());
}
