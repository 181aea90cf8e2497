using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Hangfire.Analyzers.Json;

/// <summary>A name in a JSON object, and the member or constructor parameter that stands behind it.</summary>
internal sealed record JsonSlot(string Name, ITypeSymbol Type, ISymbol Symbol)
{
    public bool Takes(string name) => string.Equals(Name, name, StringComparison.OrdinalIgnoreCase);

    /// <summary>Whether this is a setter or a constructor's parameter that hands its value to the other.</summary>
    public bool PassesTo(JsonSlot other) => Symbol is IPropertySymbol { SetMethod: { } setter }
        ? MemberSyntax.Of(setter).Any(code => MemberSyntax.Mentions(code, other.Symbol.Name).Any())
        : Symbol is IParameterSymbol && string.Equals(Symbol.Name, other.Symbol.Name, StringComparison.OrdinalIgnoreCase);

    /// <summary>Whether it is one of the members that <see cref="JsonSettings.ResetsAbsentMembers"/> applies to.</summary>
    public bool IsResetByDefault => new JsonMember(Symbol).IsWritable
        && Symbol.FindAttribute(JsonMember.Property)?.NamedArguments.Any(option => option.Key == "DefaultValueHandling") != true;
}
