using Microsoft.CodeAnalysis;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;
using SafeTasks.Hangfire.Analyzers.Json;

namespace SafeTasks.Hangfire.Analyzers.Exact;

/// <summary>What the author of a type keeps out of its JSON, and what the reader of that JSON puts there instead.</summary>
internal sealed class JsonPrivacy
{
    private readonly INamedTypeSymbol _type;
    private readonly StateRules _rules;
    private readonly ClassCode _code;
    private readonly JsonContract _contract;
    private readonly List<StateMember> _state;
    private readonly List<ISymbol> _ignored;
    private readonly List<JsonMember> _written;

    public JsonPrivacy(INamedTypeSymbol type, StateRules rules)
    {
        (_type, _rules, _code) = (type, rules, rules.Code.Of(type));
        _contract = new(rules.Origins.IsForeign(type) ? rules.WholeTypes.Of(type) ?? type : type);
        _state = type.TypeKind == TypeKind.Interface ? [] : [.. rules.StateOf(type).Members];
        _ignored = [.. Declared.Where(JsonMember.IsIgnored)];
        _written = [.. _contract.Members.Where(member => !_ignored.Exists(ignored => ignored.Name == member.Name))];
        var hidden = _state.FindAll(IsHidden);
        Withheld = _state.FindAll(member => hidden.Contains(member) || IsCachedWith(hidden, member));

        var needsConstructor = Withheld.Exists(NeedsConstructor);
        Constructor = needsConstructor ? CallOf(_contract.Constructor!) : null;
        DecidesItself = HasOwnCode() || Withheld.Exists(IsFilledFromJson) || (needsConstructor && Constructor is null);
    }

    /// <summary>The members that must not be stored.</summary>
    public List<StateMember> Withheld { get; }

    /// <summary>The one that JSON's reader runs, if a withheld member gets its value there.</summary>
    public ConstructorCall? Constructor { get; }

    /// <summary>Whether the type's own code says what is stored, so that nothing but its JSON may be.</summary>
    public bool DecidesItself { get; }

    // Newtonsoft.Json also heeds the attributes on an interface's members.
    private IEnumerable<ISymbol> Declared =>
        _contract.Hierarchy.Concat(_contract.Type.AllInterfaces).SelectMany(level => level.GetMembers()).Where(member => !member.IsStatic);

    /// <summary>Whether the JSON has the member's value as it is.</summary>
    public bool IsWritten(StateMember member) => _written.Exists(written => Gives(written.Symbol, member));

    private static bool NamesOwnConverter(AttributeData mark) => mark.AttributeClass is { } type && JsonRules.IsOfNewtonsoft(type)
        && mark.ConstructorArguments.Concat(mark.NamedArguments.Select(argument => argument.Value)).Any(argument =>
            argument is { Kind: TypedConstantKind.Type, Value: ITypeSymbol named }
            && named.IsOrInherits("Newtonsoft.Json.JsonConverter") && !JsonRules.IsOfNewtonsoft(named));

    private static bool IsTextOrBytes(ITypeSymbol type) =>
        type is { SpecialType: SpecialType.System_String }
            or IArrayTypeSymbol { ElementType.SpecialType: SpecialType.System_Byte or SpecialType.System_Char }
        || type.Is("System.Text.StringBuilder");

    private bool HasOwnCode() =>
        JsonRules.HasConverter(_type)
        || _contract.Hierarchy.Any(level => level.HasAttribute("System.ComponentModel.DataAnnotations.MetadataTypeAttribute"))
        || Declared.Concat(_contract.Hierarchy).SelectMany(symbol => symbol.GetAttributes())
            .Concat(_state.SelectMany(member => member.Attributes))
            .Any(mark => NamesOwnConverter(mark) || mark.AttributeClass.Is("System.Runtime.Serialization.OnSerializingAttribute"))
        || _written.Exists(member =>
            Declared.Any(other => other.Name == "ShouldSerialize" + member.Name || other.Name == member.Name + "Specified"));

    private bool IsHidden(StateMember member) => !member.IsInheritedItems && !IsWritten(member)
        && (HidingAttributes.On(member, _rules) is not null
            || _ignored.Exists(ignored => Shows(ignored, member))
            || (_contract.IsOptIn && !_written.Exists(view => !view.IsWritable && Shows(view.Symbol, member))));

    // A flag that says "loaded" must not arrive without what was loaded.
    private bool IsCachedWith(List<StateMember> hidden, StateMember member) => !member.IsInheritedItems && !IsWritten(member)
        && Declared.OfType<IPropertySymbol>()
            .Any(property => hidden.Exists(cache => Fills(property.GetMethod, cache)) && Fills(property.GetMethod, member));

    private bool Gives(ISymbol view, StateMember member) =>
        view.Name == member.Name || (view is IPropertySymbol property && _code.Returns(property.GetMethod, member.Field));

    /// <summary>Whether a property is the way to the member. One that only counts or adds up what it holds is not.</summary>
    private bool Shows(ISymbol view, StateMember member) => Gives(view, member) || (view is IPropertySymbol property
        && (Fills(property.SetMethod, member)
            || (MemberViews.Reads(property, member, _rules)
                && (property.Type.Name == (member.Type.NullableUnderlying() ?? member.Type).Name
                    || (IsTextOrBytes(property.Type) && IsTextOrBytes(member.Type))
                    || JsonCollections.IsCollection(property.Type)))));

    private bool Fills(IMethodSymbol? method, StateMember member) =>
        _code.Find(method) is { } routine && new FieldUse(member, _code).IsFilledBy([routine]);

    private bool IsFilledFromJson(StateMember member) =>
        _written.Exists(view => view.IsWritable && Fills((view.Symbol as IPropertySymbol)?.SetMethod, member));

    private bool NeedsConstructor(StateMember member) => Fills(_contract.Constructor, member)
        && !(member is { IsInSource: true, HasInitialValue: true } && !new FieldUse(member, _code).IsChangedWhenMade
            && new Initializer(member, Host: null, []).CanBeCopied(_rules));

    private ConstructorCall? CallOf(IMethodSymbol constructor)
    {
        var id = constructor.OriginalDefinition.GetDocumentationCommentId();
        var callable = _type.InstanceConstructors.FirstOrDefault(own => own.OriginalDefinition.GetDocumentationCommentId() == id);
        return callable is not null && _rules.CanUse(callable) ? ConstructorCall.Match(callable, ArgumentFor) : null;
    }

    // A parameter that the JSON has nothing for gets its default, as it does for any member that is not sent.
    private StateMember? ArgumentFor(IParameterSymbol parameter) => _contract.MemberFor(parameter) is { } view && _written.Contains(view)
        ? _state.Find(member => Gives(view.Symbol, member) && _rules.Compilation.HasImplicitConversion(member.Type, parameter.Type))
        : new(parameter, _type, parameter.Type, FieldName: null);
}
