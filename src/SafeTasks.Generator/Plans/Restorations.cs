using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>
/// Finds the code that a type declares, to MessagePackSerializer or another serializer, for filling the members that it leaves behind.
/// A type that leaves nothing behind needs none of it, and it could only change the value.
/// </summary>
internal static class Restorations
{
    private const string Receiver = "MessagePack.IMessagePackSerializationCallbackReceiver";
    private const string MarkedConstructor = "MessagePack.SerializationConstructorAttribute";
    private const string OnDeserialized = "System.Runtime.Serialization.OnDeserializedAttribute";
    private const string OnSerializing = "System.Runtime.Serialization.OnSerializingAttribute";
    private const string JsonOnSerializing = "System.Text.Json.Serialization.IJsonOnSerializing";

    private static readonly string[] CallbackInterfaces =
        ["System.Runtime.Serialization.IDeserializationCallback", "System.Text.Json.Serialization.IJsonOnDeserialized"];

    public static Restoration Of(ObjectLayout layout, Construction construction, ShippingRules rules)
    {
        if (layout.Missing.Count == 0)
            return Restoration.None;
        if (layout.Type.IsOrInherits(Receiver))
            return Restoration.None with { HasCallbacks = true };

        var setters = construction == Construction.MessagePack ? [] : SettersOf(layout, rules);
        var callbacks = CallbacksOf(layout, rules);
        return new(HasCallbacks: false, [.. setters], callbacks)
        {
            Preparations = callbacks.Count == 0 ? [] : Declared(layout.Type, OnSerializing, [JsonOnSerializing], rules),
        };
    }

    /// <summary>Whether the type may count on MessagePackSerializer to run a callback, a constructor or a setter.</summary>
    public static bool AreLeftToMessagePack(INamedTypeSymbol type) =>
        type.IsOrInherits(Receiver) || type.HasAttribute(KnownTypes.MessagePackObject) || Marked(type) is not null;

    /// <summary>The properties through which MessagePack carries an ignored member, such as <c>Ticks</c> for a <c>When</c>.</summary>
    public static IEnumerable<StateMember> SurrogatesOf(INamedTypeSymbol type, List<MemberPlan> members, ShippingRules rules)
    {
        var written = members.Where(member => member.Edge is not null).Select(member => member.State).ToList();
        return members.Select(member => member.State).Where(member => member.IsIgnored).SelectMany(SurrogatesFor)
            .Distinct<IPropertySymbol>(SymbolEqualityComparer.Default)
            .Where(property => property.GetMethod is { } getter && rules.IsAccessible(getter) && !property.IsDeprecated())
            .Where(property => !written.Exists(member => member.Name == property.Name))
            .Select(property => VisibleState.FromProperty(property, fieldName: null));

        IEnumerable<IPropertySymbol> SurrogatesFor(StateMember ignored)
        {
            if (!ignored.IsInSource)
                return BorrowedAttributes.ForeignSurrogates(ignored.Owner, written, rules);

            var isRestored = type.IsOrInherits(Receiver) || Marked(type) is not null;
            return isRestored && BorrowedAttributes.FindSurrogate(ignored, written, rules) is { } surrogate ? [surrogate] : [];
        }
    }

    /// <summary>MessagePack takes the marked constructor, or else the public one with the most parameters that it can fill.</summary>
    public static ConstructorCall? ConstructorOf(ObjectLayout layout, ShippingRules rules)
    {
        if (layout.Missing.Count == 0)
            return null;

        var type = layout.Type;
        var marked = Marked(type);
        var isRelied = marked is not null || type.IsOrInherits(Receiver)
            || layout.Written.Exists(member => member is { FieldName: null, IsInheritedItems: false });
        var isNeeded = type.HasAttribute(KnownTypes.MessagePackObject)
            && layout.Missing.Exists(member => member is { IsIgnored: true, HasInitialValue: false, Parameter: null });
        if (!isRelied && !isNeeded)
            return null;

        var open = type.InstanceConstructors.Where(constructor => constructor.DeclaredAccessibility == Accessibility.Public);
        var call = (marked is not null ? [marked] : open).Where(constructor => rules.CanUse(constructor, layout.Placement.Host))
            .OrderByDescending(constructor => constructor.Parameters.Length)
            .Select(constructor => ConstructorCall.Match(constructor, parameter => ArgumentFor(parameter, layout, rules)))
            .FirstOrDefault(found => found is not null);

        // A constructor that nobody wrote restores nothing.
        return call is { Method.IsImplicitlyDeclared: true } && !isRelied ? null : call;
    }

    private static IMethodSymbol? Marked(INamedTypeSymbol type) =>
        type.InstanceConstructors.FirstOrDefault(constructor => constructor.HasAttribute(MarkedConstructor));

    // By MessagePack's rule, an integer key is the position of a parameter, and otherwise their names agree.
    private static StateMember? ArgumentFor(IParameterSymbol parameter, ObjectLayout layout, ShippingRules rules) => layout.Members
        .Where(member => member.Edge is not null && Constructors.Fits(member.State.Type, parameter.Type, rules))
        .FirstOrDefault(member => member.State.Find(KnownTypes.Key)?.ConstructorArguments is [{ Value: int key }]
            ? key == parameter.Ordinal
            : rules.IsTakenAs(member.State, parameter.Name) || new[] { member.WireName, rules.WrapperOf(member.State)?.Name }
                .Contains(parameter.Name, StringComparer.OrdinalIgnoreCase))?.State;

    private static IEnumerable<(StateMember, IPropertySymbol)> SettersOf(ObjectLayout layout, ShippingRules rules) =>
        from member in layout.Type.HasAttribute(KnownTypes.MessagePackObject) ? layout.Written : []
        where member is { IsInSource: true, IsReadOnly: false } && member.Owner.IsSameAs(layout.Type)
        let property = member.Symbol as IPropertySymbol ?? rules.WrapperOf(member)
        where property?.SetMethod is { IsInitOnly: false, DeclaredAccessibility: Accessibility.Public } setter
            && !property.IsDeprecated() && OnlyAssigns(setter) && FillsMissing(setter, layout, rules.Code.Of(layout.Type))
        select (member, property);

    private static bool FillsMissing(IMethodSymbol setter, ObjectLayout layout, ClassCode code) =>
        code.Find(setter) is { } routine && layout.Missing.Exists(missing => new FieldUse(missing, code).IsFilledBy([routine]));

    // A call that is a statement of its own is there for an effect, such as adding to a list that has shipped.
    private static bool OnlyAssigns(IMethodSymbol setter) =>
        setter.DeclaringSyntaxReferences.SelectMany(reference => reference.GetSyntax().DescendantNodes())
            .Select(node => (node as ExpressionStatementSyntax)?.Expression ?? (node as ArrowExpressionClauseSyntax)?.Expression)
            .All(effect => effect is null or AssignmentExpressionSyntax);

    private static List<(INamedTypeSymbol, IMethodSymbol)> CallbacksOf(ObjectLayout layout, ShippingRules rules) =>
        !layout.Type.IsReferenceType || layout.Missing.TrueForAll(member => member.IsIgnored)
            ? []
            : Declared(layout.Type, OnDeserialized, CallbackInterfaces, rules);

    private static List<(INamedTypeSymbol, IMethodSymbol)> Declared(
        INamedTypeSymbol type, string attribute, string[] interfaces, ShippingRules rules)
    {
        List<(INamedTypeSymbol, IMethodSymbol)> marked =
        [
            .. from level in type.SelfAndBases().Reverse()
               where !rules.Origins.IsFramework(level)
               from method in (rules.WholeTypes.Of(level) ?? level).GetMembers().OfType<IMethodSymbol>()
               where method is { IsStatic: false, Parameters: [{ Type.Name: "StreamingContext" }] } && method.HasAttribute(attribute)
               select (level, method),
        ];

        // A class that serves several serializers does the same for each, so one way is enough.
        return marked.Count > 0
            ? marked
            : [.. type.AllInterfaces.Where(face => interfaces.Any(face.Is) && !IsTheFrameworks(face)).Take(1)
                .Select(face => (face, face.GetMembers().OfType<IMethodSymbol>().First()))];

        // Dictionary and HashSet have a callback of their own, which restores nothing of their subclasses.
        bool IsTheFrameworks(INamedTypeSymbol face) =>
            type.SelfAndBases().Any(level => rules.Origins.IsFramework(level) && level.AllInterfaces.Any(face.IsSameAs));
    }
}
