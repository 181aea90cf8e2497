using Microsoft.CodeAnalysis;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;
using SafeTasks.Shapes;

namespace SafeTasks.Generator.Plans;

/// <summary>Google.Protobuf's messages, and the collections that their fields have.</summary>
internal static class ProtobufTypes
{
    private const string Message = "Google.Protobuf.IMessage";

    public static TypePlan? Plan(INamedTypeSymbol type, ShippingRules rules) =>
        IsMessage(type) ? PlanMessage(type, rules)
        : type.ContainingAssembly?.Name == "Google.Protobuf" ? PlanCollection(type)
        : null;

    private static bool IsMessage(INamedTypeSymbol type) => type is { TypeKind: TypeKind.Class, IsSealed: true, IsGenericType: false }
        && type.Interfaces.Any(contract => contract.Is(Message) || contract.Is("Google.Protobuf.IExtendableMessage"))
        && !type.GetMembers("Parser").IsEmpty;

    private static TypePlan? PlanMessage(INamedTypeSymbol type, ShippingRules rules)
    {
        if (!rules.IsAccessible(type) || rules.Origins.IsGenerated(type))
            return null;

        var reached = new HashSet<INamedTypeSymbol>(SymbolEqualityComparer.Default);
        var isRecursive = Reach(type, reached, open: []);
        if (reached.Select(message => AddedState(message, rules)).FirstOrDefault(member => member is not null) is { } added)
        {
            return new RefusedPlan(type, new(FaultKind.LosesState,
                $"has {added.ContainingType.Name}.{added.Name}, which a partial class adds to the message, and protobuf does not encode",
                "Keep that state in a type of your own that holds the message, or give the message a formatter."));
        }

        // Protobuf would read another message's bytes without complaint, so the name is part of the shape.
        var name = string.Join(".", type.WithContainers().Select(level => level.Name));
        return LibraryTypes.Adapted(
            type, AdapterKind.Protobuf, $"Protobuf.{ShapeText.Escape(name)}", $"isRecursive: {(isRecursive ? "true" : "false")}");
    }

    /// <summary>Collects the messages that this one can hold, and says whether any of them can hold itself.</summary>
    private static bool Reach(INamedTypeSymbol message, HashSet<INamedTypeSymbol> reached, List<INamedTypeSymbol> open)
    {
        if (!reached.Add(message))
            return open.Exists(message.IsSameAs);

        open.Add(message);
        var isRecursive = false;
        var properties = message.GetMembers().OfType<IPropertySymbol>().Where(property => !property.IsStatic);
        foreach (var inner in properties.SelectMany(property => property.Type.Parts()).OfType<INamedTypeSymbol>().Where(IsMessage))
            isRecursive |= Reach(inner, reached, open);
        open.RemoveAt(open.Count - 1);
        return isRecursive;
    }

    // The protobuf compiler writes no automatic properties, and all of its fields count toward a message's size.
    private static ISymbol? AddedState(INamedTypeSymbol message, ShippingRules rules)
    {
        var code = rules.Code.Of(message);
        var encoding = new Lazy<HashSet<Routine>>(() => code.Reach(code.Named("CalculateSize")));
        return message.GetMembers().Where(member => !member.IsStatic && !member.HasAttribute(KnownTypes.IgnoreMember))
            .FirstOrDefault(member => member switch
            {
                IPropertySymbol property => SourceState.IsAutomatic(property.GetMethod),
                IFieldSymbol { AssociatedSymbol: null, CanBeReferencedByName: true } =>
                    !encoding.Value.Any(routine => routine.Body.Loads(MemberName.Of(member))),
                _ => false,
            });
    }

    private static BuiltInPlan? PlanCollection(INamedTypeSymbol type) => (type.DottedName(), type.TypeArguments) switch
    {
        ("Google.Protobuf.ByteString", _) =>
            EverydayTypes.Calling(type, $"Converted<{type}, byte[]>({Hole.Formatters}.Bytes, data => data.ToByteArray(), {type}.CopyFrom)"),
        ("Google.Protobuf.Collections.RepeatedField", [var item]) =>
            EverydayTypes.Calling(type, $"Items<{type}, {item}>({Hole.Inner})", new Edge("[]", item)),
        ("Google.Protobuf.Collections.MapField", [var key, var value]) =>
            EverydayTypes.Calling(type, $"Entries<{type}, {key}, {value}>({Hole.Inner})", new(".Keys[]", key), new("[]", value)),
        _ => null,
    };
}
