using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.State;

/// <summary>Lists all the state of one class or struct in another assembly: what the compiler shows of it, and then the rest.</summary>
internal static class PrivateState
{
    /// <summary>Null if the assembly holds only its public surface.</summary>
    public static List<StateMember>? Read(INamedTypeSymbol type, StateRules rules)
    {
        if (rules.WholeTypes.Of(type) is not { } whole)
            return null;

        // The compiler does not show a private setter, but the field does.
        bool CanChange(StateMember member) => whole.GetMembers(member.FieldName!) is [IFieldSymbol { IsReadOnly: false }];

        var real = RealFields.Of(whole, rules);
        var visible = VisibleState.Read(type, rules, real.Keys).Where(member => real.ContainsKey(member.FieldName!))
            .Select(member => CanChange(member) ? member with { IsReadOnly = false } : member)
            .ToList();
        var unseen = whole.GetMembers().Where(member => !member.IsStatic && member is IFieldSymbol or IEventSymbol)
            .Where(member => real.ContainsKey(member.Name) && !visible.Exists(known => known.FieldName == member.Name))
            .Where(member => member is not IEventSymbol || real[member.Name] is null)
            .GroupBy(member => member.Name, (_, sameName) => sameName.First())
            .Select(member => Describe(member, whole, type, rules));
        return
        [
            .. visible.Concat(unseen.OrderBy(member => member.Privacy))
                .Select(member => member with { IsNonSerialized = real[member.FieldName!] == HidingAttributes.NonSerialized }),
        ];
    }

    private static StateMember Describe(ISymbol storage, INamedTypeSymbol whole, INamedTypeSymbol owner, StateRules rules)
    {
        var name = storage.Name.TrimStart('<').Split('>')[0];
        var property = storage.Name.EndsWith(">k__BackingField", StringComparison.Ordinal)
            ? whole.GetMembers().OfType<IPropertySymbol>().FirstOrDefault(known => storage.Name == $"<{known.Name}>k__BackingField")
            : null;

        // An IDE and a build agree on how a property is annotated, but not on its field.
        var declared = property?.Type ?? (storage as IFieldSymbol)?.Type ?? ((IEventSymbol)storage).Type;
        var type = rules.WholeTypes.Import(declared, owner);

        // A key or a formatter there is for another serializer's layout, and names types of another compilation.
        var attributes = storage.GetAttributes().Concat(property?.GetAttributes() ?? [])
            .Where(mark => !mark.AttributeClass.Is(KnownTypes.Key) && !mark.AttributeClass.Is(KnownTypes.MessagePackFormatter));
        var member = new StateMember(property ?? storage, owner, type, storage.Name)
        {
            Name = name[(name.LastIndexOf('.') + 1)..],
            DeclaredType = rules.WholeTypes.Import(declared, owner.OriginalDefinition),
            IsReadOnly = storage is IFieldSymbol { IsReadOnly: true },
            Privacy = storage switch
            {
                IEventSymbol => Privacy.Event,
                _ when property is not null => Privacy.Property,
                _ => storage.Name.EndsWith(">P", StringComparison.Ordinal) ? Privacy.Parameter : Privacy.Field,
            },
        };
        var formatter = rules.WrapperOf(member)?.FindAttribute(KnownTypes.MessagePackFormatter);
        return member with { Attributes = [.. attributes, .. formatter is null ? [] : new[] { formatter }] };
    }
}
