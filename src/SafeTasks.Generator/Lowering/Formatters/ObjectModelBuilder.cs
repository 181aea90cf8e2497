using System.Globalization;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Layouts;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;
using SafeTasks.Shapes;

namespace SafeTasks.Generator.Lowering.Formatters;

/// <summary>Models the formatter of a class, a struct or a tuple.</summary>
internal sealed class ObjectModelBuilder : FormatterModelBuilder
{
    private readonly ObjectPlan _plan;
    private readonly HelperFields _helpers;
    private readonly FieldAccess _fields;
    private readonly Expressions _expressions;
    private readonly Dictionary<StateMember, string> _locals;

    public ObjectModelBuilder(ObjectPlan plan, ShippingRules rules)
        : base(plan, rules)
    {
        var names = new NameScope("reader", "writer", "context", "value", "unusedKey", "twin", "own");
        _plan = plan;
        _helpers = new HelperFields(plan, Namer, Formatters, rules);
        _fields = new FieldAccess(plan, Namer, Members, _helpers, rules);
        _locals = plan.Written.Select(member => member.State)
            .ToDictionary(member => member, member => names.Take(Identifiers.CamelCase(Identifiers.From(member.Name))));
        _expressions = new(Namer, rules, member => _locals[member]);
    }

    public ObjectFormatterModel Build()
    {
        var slots = SlotsOf();
        var identity = Rules.Identity.Of(_plan);
        return new ObjectFormatterModel
        {
            Header = HeaderOf(),
            Explanation = Explanations.Of(_plan),
            IsClass = _plan.Type.IsReferenceType,
            IsOpen = _plan.Type is { IsReferenceType: true, IsSealed: false },
            Identity = identity,
            Cycles = identity == ObjectIdentity.Cyclic ? CyclesOf() : null,
            Instances = InstancesOf(),
            FieldCheck = FieldCheckOf(),
            HasCallbacks = _plan.Restoration.HasCallbacks,
            Preparations = [.. _plan.Restoration.Preparations.Select(method => CallbackOf("onSerializing", method.Owner, method.Method))],
            Layout = new LayoutModel(_plan.IsMap, [.. slots], Formatters.Fields),
            Making = _plan.Construction == Construction.None ? null : MakingOf(),
            Renewal = _plan.Renewal is { } renewal ? RenewalOf(renewal) : null,
            Accessors = _fields.Accessors,
            Helpers = _helpers.All,
            File = FileOf(),
        };
    }

    private List<SlotModel> SlotsOf()
    {
        var slots = new List<SlotModel>();
        var position = -1;
        foreach (var member in _plan.Written)
        {
            var previous = position;
            position = _plan.IsMap ? position + 1 : ShapeMember.SlotOf(member.Key, position);
            var (name, inner) = (member.State.Name, Rules.Follow(member.Edge!));
            var getter = member.NewValue is { } unset ? _expressions.Print(unset) : _fields.Get(member.State);
            var whenAbsent = AbsentMembers.Of(member, _plan, Rules) switch
            {
                { Value: { } value } => _expressions.Print(value),
                { Constructor: { } call } => _fields.Get(member.State, $"({TwinOf(call)})"),
                _ => null,
            };
            var formatter = member.Sentinels.Count > 0 && inner is OpenPlan { IsAnything: true }
                ? WithSentinels(inner, member)
                : Formatters.ForSlot(inner, name);
            slots.Add(new(name, member.WireName, position - previous - 1, getter, formatter, _locals[member.State], whenAbsent)
            {
                Scalar = Formatters.ScalarOf(inner),
            });
        }

        return slots;
    }

    private string WithSentinels(TypePlan others, MemberPlan member) => Formatters.Keep(
        "object",
        $"{Names.Formatters}.WithSentinels({Formatters.Print(others)}, {string.Join(", ", member.Sentinels.Select(EntryOf))})",
        member.State.Name);

    private string CyclesOf() => _helpers.Keep(
        "cycles", $"{Namer.Use(ObjectNames.Cycles)}<{Namer.Plain(_plan.Type)}>", $"new(Instance, {_helpers.TypeOf(_plan.Type)})");

    private string GetterOf(StaticInstance instance)
    {
        var host = _plan.Placement.Host;
        var named = instance.Symbol is { } symbol && !symbol.IsDeprecated() && Rules.IsAccessible(instance.Owner, host)
            && Rules.CanUse((symbol as IPropertySymbol)?.GetMethod ?? symbol, host)
            && instance is not { IsBehindGetter: true, IsFilledByGetter: false }
            ? $"{Namer.Plain(instance.Owner)}.{Identifiers.Escape(symbol.Name)}"
            : null;
        if (named is not null && !instance.IsBehindGetter)
            return named;

        // Only a reader that is sent the instance opens the Lazy, and so has the property make it.
        var held = _helpers.Field(instance.WireName, instance.Owner, instance.FieldName, "object") + ".Get(null)";
        var type = Namer.Plain(_plan.Type);
        return named is null ? held : $"{held} ?? new global::System.Lazy<{type}>(() => (object){named} as {type})";
    }

    private string? InstancesOf()
    {
        var entries = _plan.Instances.OrderBy(instance => instance.IsVariable).Select(EntryOf).ToList();
        var stored = ReleasedRules.Before(ShippingRules.For(Rules.Compilation))[0].LostInstancesOf(_plan).Select(EntryOf).ToList();
        if (entries.Count + stored.Count == 0)
            return null;

        List<string> arguments = [_plan.InstanceTravel == InstanceTravel.ByName ? "state: null" : "state: Instance", .. entries];
        return _helpers.Keep("instances", $"{Namer.Use(ObjectNames.StaticInstances)}<{Namer.Plain(_plan.Type)}>",
        [
            "new(",
            .. arguments.Select((argument, index) => argument + (index < arguments.Count - 1 ? "," : ")")),
            .. stored.Count == 0 ? [] : new[] { $"{{ InStoredBytes = [{string.Join(", ", stored)}] }}" },
        ]);
    }

    private string EntryOf(StaticInstance instance) => $"({StringLiteral.Of(instance.WireName)}, () => {GetterOf(instance)})";

    private string? FieldCheckOf()
    {
        const int FieldsOnALine = 3;
        var lines = new List<string> { "" };
        foreach (var (level, fields) in _plan.CheckedLevels)
        {
            var bases = (level.SelfAndBases().Count() - 1).ToString(CultureInfo.InvariantCulture);
            var call = $"{Namer.Use(ObjectNames.FieldCheck)}.Compare({_helpers.TypeOf(level)}, baseClasses: {bases}";
            lines.Add(lines.Count == 1 ? call : "?? " + call);
            foreach (var names in fields.Select((name, index) => (name, index)).GroupBy(field => field.index / FieldsOnALine))
            {
                lines[^1] += ",";
                lines.Add("    " + string.Join(", ", names.Select(field => StringLiteral.Of(field.name))));
            }

            lines[^1] += ")";
        }

        return _plan.CheckedLevels.Count == 0 ? null : _helpers.Keep("changedFields", "string", [.. lines]);
    }

    private MakingModel MakingOf()
    {
        var call = _plan.Constructor;
        var sent = _plan.Written.Where(member => member.NewValue is null).Select(member => member.State).ToList();

        // A property with no field of its own may change other members, so it is set before any field.
        var properties = sent.FindAll(member => member is { FieldName: null, IsInheritedItems: false }
            && call?.Arguments.Contains(member) != true && _fields.CanSet(member));
        var fields = sent.FindAll(member => member.FieldName is not null || member.IsInheritedItems);
        var (_, setters, callbacks) = _plan.Restoration;
        var exposed = fields.Where(member => setters.Count + callbacks.Count > 0 && member is { IsReadOnly: false, FieldName: not null });
        return new MakingModel
        {
            Why = Explanations.Of(_plan.Construction),
            Creation = call is null ? BlankOf() : CreationOf(call, member => _locals[member]),
            Initializers = call is null ? [] : [.. InitializersOf(properties)],
            Sent = [.. (call is null ? properties : []).Concat(fields).Select(StoreSent)],
            MadeAnew = [.. _plan.Members.Where(member => member.NewValue is not null)
                .Select(member => _fields.Store(member.State, _expressions.Print(member.NewValue!)))],
            Setters = [.. setters.SelectMany(setter => Replay(setter.Field, setter.Property))],
            Callbacks = [.. callbacks.Select(callback => CallbackOf("onDeserialized", callback.Owner, callback.Method))],
            SentAgain = [.. exposed.Select(StoreSent)],
        };
    }

    private StoreModel StoreSent(StateMember member) => _fields.Store(member, _locals[member]);

    private string BlankOf()
    {
        var type = Namer.Plain(_plan.Type);
        if (_plan.Type.IsValueType)
            return $"default({type})";
        if (!_plan.Placement.StandIns.AreIn(_plan.Type))
            return $"({type}){Names.RuntimeHelpers}.GetUninitializedObject(typeof({type}))";

        var maker = $"{Namer.Use(ObjectNames.HiddenType)}.Maker<{type}>({_helpers.TypeOf(_plan.Type)})";
        return _helpers.Keep("blank", $"global::System.Func<{type}>", maker) + "()";
    }

    private string CreationOf(ConstructorCall call, Func<StateMember, string> valueOf)
    {
        Namer.NoteUseOf(call.Method);
        var arguments = string.Join(", ", call.Arguments.Zip(call.Method.Parameters, (member, parameter) => member switch
        {
            _ when member.IsIgnored || !_locals.ContainsKey(member) =>
                $"({Namer.Plain(parameter.Type)})({Literals.DefaultOf(parameter, Namer) ?? "default"})",
            _ => member.Type.IsSameAs(parameter.Type) ? valueOf(member) : $"({Namer.Plain(parameter.Type)}){valueOf(member)}",
        }));
        return _plan.Type.IsTupleType ? $"new({arguments})" : $"new {Namer.Plain(_plan.Type)}({arguments})";
    }

    /// <summary>The properties, after the other required members, which <c>new</c> insists on.</summary>
    private IEnumerable<string> InitializersOf(List<StateMember> properties)
    {
        var required = StateMember.RequiredOf(_plan.Type).ToList();
        required.ForEach(Namer.NoteUseOf);
        return required.Select(symbol => symbol.Name).Union(properties.Select(member => member.Name))
            .Select(name => $"{Identifiers.Escape(name)} = {_locals.LastOrDefault(local => local.Key.Name == name).Value ?? "default"}");
    }

    // A setter may do nothing for the value that its field has already.
    private IEnumerable<StoreModel> Replay(StateMember field, IPropertySymbol property)
    {
        if (field.Type.IsValueType || field.Type.SpecialType == SpecialType.System_String)
            yield return _fields.Store(field, "default");
        yield return new(StoreWay.Variable, $"value.{Identifiers.Escape(property.Name)}", _locals[field]);
    }

    private string CallbackOf(string name, INamedTypeSymbol owner, IMethodSymbol method) => _helpers.Keep(
        name,
        "global::System.Action<object>",
        owner.TypeKind == TypeKind.Interface
            ? $"target => (({Namer.Plain(owner)})target).{method.Name}({(method.Parameters.IsEmpty ? "" : "null")})"
            : $"{Namer.Use(ObjectNames.HiddenType)}.Callback({_helpers.TypeOf(owner)}, {StringLiteral.Of(method.Name)})");

    private string TwinOf(ConstructorCall call)
    {
        var canCall = call.Method.ContainingType.IsSameAs(_plan.Type) && Rules.IsAccessible(call.Method, _plan.Placement.Host)
            && _plan.Placement.StandIns.Types.Count == 0 && !StateMember.RequiredOf(_plan.Type).Any();
        return canCall ? CreationOf(call, member => _fields.Get(member)) : HiddenCreationOf(call);
    }

    private RenewalModel RenewalOf(HashRenewal renewal) => new(
        TwinOf(renewal.Constructor),
        [.. renewal.Fields.Select(HashOf)],
        _plan.Written.Any(member => renewal.Constructor.Arguments.Contains(member.State) && MayBeBlank(Rules.Follow(member.Edge!))));

    // Waiting costs a class nothing. A struct is refused instead, so for it this must be exact.
    private bool MayBeBlank(TypePlan member) => _plan.Type.IsReferenceType
        ? member.Type is { IsUnmanagedType: false, SpecialType: not SpecialType.System_String }
        : Rules.Identity.ReachedFrom(member).OfType<ObjectPlan>().Any(inner => Rules.Identity.Of(inner) == ObjectIdentity.Cyclic);

    private HashModel HashOf(StateMember field) => new(field.Name, _fields.Get(field), _fields.Store(field, _fields.Get(field, "twin")));

    private string HiddenCreationOf(ConstructorCall call)
    {
        var type = Namer.Plain(_plan.Type);
        var types = call.Method.Parameters.Select(parameter => Constructors.TypeOf(parameter, (INamedTypeSymbol)_plan.Type, Rules))
            .Prepend(_plan.Type).Select(_helpers.TypeOf);
        var constructor = _helpers.Keep("constructor", $"global::System.Func<object[], {type}>",
            $"{Namer.Use(ObjectNames.HiddenType)}.Constructor<{type}>({string.Join(", ", types)})");
        return $"{constructor}(new object[] {{ {string.Join(", ", call.Arguments.Select(member => _fields.Get(member)))} }})";
    }
}
