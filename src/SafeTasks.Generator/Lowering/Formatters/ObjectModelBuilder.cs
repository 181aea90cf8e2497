using System.Globalization;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow;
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

    public ObjectModelBuilder(ObjectPlan plan, ShippingRules rules)
        : base(plan, rules)
    {
        _plan = plan;
        _helpers = new HelperFields(plan, Namer, Formatters, rules);
        _fields = new FieldAccess(plan, Namer, Members, _helpers);
    }

    public ObjectFormatterModel Build()
    {
        var slots = SlotsOf();

        // A hand-written setter may change other members, so those that only store come after it.
        var call = _plan.Constructor;
        var ordered = _plan.Members.OrderBy(member => member.FieldName is not null).ToList();
        var initialized = ordered.FindAll(member =>
            call is not null && member.CanSet && (member.IsRequired || !call.Arguments.Contains(member)));
        var assigned = ordered.Except(initialized)
            .Where(member => call?.Arguments.Contains(member) != true || (!call.IsProvenToStore && member.FieldName is not null))
            .Where(member => member.FieldName is not null || member.CanSet || member.IsInheritedItems)
            .Select(member => _fields.Set(member, member.Local));
        var restored = _plan.LeftBehind
            .Select(member => LeftBehindMembers.ValueOf(member, _plan, Namer, Rules) is { } value ? _fields.Set(member, value) : null);
        var identity = Rules.Identity.Of(_plan);
        return new ObjectFormatterModel
        {
            Accessibility = _plan.Site.Accessibility,
            ClassName = _plan.Site.ClassName,
            Type = Namer.Plain(_plan.Type),
            Display = Display,
            IsFormer = Rules.IsFormer,
            TypeParameters = _plan.Site.StandIns.Parameters,
            Constraints = [.. _plan.Site.StandIns.Constraints],
            IsClass = _plan.Type.IsReferenceType,
            IsOpen = _plan.Type is { IsReferenceType: true, IsSealed: false },
            Identity = identity,
            Cycles = identity == ObjectIdentity.Cyclic ? CyclesOf() : null,
            Instances = InstancesOf(),
            ShipsOnlyInstances = _plan.ShipsOnlyInstances,
            FieldCheck = FieldCheckOf(),
            HasCallbacks = MessagePackProtocol.HasCallbacks(_plan),
            Layout = new LayoutModel(_plan.IsMap, [.. slots], Formatters.Fields),
            Creation = _plan.ShipsOnlyInstances ? "" : call is null ? BlankOf() : CreationOf(call),
            Initializers = [.. OtherRequired(initialized), .. initialized.Select(member => $"{FieldAccess.NameOf(member)} = {member.Local}")],
            Assignments = [.. assigned, .. restored.OfType<string>(), .. Callbacks(), .. RenewalOf(_plan.CachedHash)],
            Accessors = _fields.Accessors,
            Helpers = _helpers.All,
            File = FileOf(),
        };
    }

    private List<SlotModel> SlotsOf()
    {
        var slots = new List<SlotModel>();
        var position = -1;
        foreach (var (member, edge) in _plan.Members.Zip(_plan.Edges, (member, edge) => (member, edge)))
        {
            var previous = position;
            position = _plan.IsMap ? position + 1 : ShapeMember.SlotOf(member.Key, position);
            var getter = _fields.Get(member);
            var inner = Rules.Follow(edge);
            var formatter = Formatters.ForSlot(inner, member.Name);
            var whenAbsent = InitializerPrinter.WhenAbsent(_plan, member, Namer, Rules);
            slots.Add(new SlotModel(member.Name, member.WireName, position - previous - 1, getter, formatter, member.Local, whenAbsent)
            {
                Scalar = Formatters.ScalarOf(inner),
            });
        }

        return slots;
    }

    private string CyclesOf() =>
        _helpers.Keep("cycles", $"{Namer.Use(ObjectNames.Cycles)}<{Namer.Plain(_plan.Type)}>", $"new(Instance, {_helpers.TypeOf(_plan.Type)})");

    private string? InstancesOf()
    {
        string Getter(StaticInstance instance) =>
            ((instance.Symbol as IPropertySymbol)?.GetMethod ?? instance.Symbol) is { } getter
            && Rules.IsAccessible(getter, _plan.Site.Host) && !getter.IsDeprecated() && !instance.Symbol!.IsDeprecated()
                ? $"{Namer.Plain(instance.Owner)}.{Identifiers.Escape(instance.Symbol!.Name)}"
                : _helpers.Field(instance.WireName, instance.Owner, instance.FieldName, "object") + ".Get(null)";

        if (_plan.Instances.Count == 0)
            return null;

        // Even the values of an enumeration class can differ between processes, if they hold collections or a static can be assigned.
        var mayBeReplaced = _plan is { ShipsOnlyInstances: false, CachedHash: null }
            && _plan.Instances.Any(instance => instance.IsVariable);
        var isNamedAlone = _plan.IsEnumeration && !mayBeReplaced && !_plan.Members.Exists(member =>
            member.Type.IsOrInherits("System.Collections.Generic.ICollection") && member.Type.ContainingNamespace?.Name != "Immutable");
        var entries = _plan.Instances.OrderBy(instance => instance.IsVariable)
            .Select(instance => $"({StringLiteral.Of(instance.WireName)}, () => {Getter(instance)})").ToList();
        return _helpers.Keep("instances", $"{Namer.Use(ObjectNames.StaticInstances)}<{Namer.Plain(_plan.Type)}>",
        [
            "new(",
            isNamedAlone ? "state: null," : "state: Instance,",
            .. entries.Select((entry, index) => entry + (index < entries.Count - 1 ? "," : ")")),
        ]);
    }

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

    private string BlankOf()
    {
        var type = Namer.Plain(_plan.Type);
        if (_plan.Type.IsValueType)
            return $"default({type})";
        return _plan.Site.StandIns.AreIn(_plan.Type)
            ? _helpers.Keep("blank", $"global::System.Func<{type}>", $"{Namer.Use(ObjectNames.HiddenType)}.Maker<{type}>({_helpers.TypeOf(_plan.Type)})") + "()"
            : $"({type}){Names.RuntimeHelpers}.GetUninitializedObject(typeof({type}))";
    }

    private string CreationOf(ConstructorCall call)
    {
        Namer.NoteUseOf(call.Method);
        var arguments = string.Join(", ", call.Arguments.Zip(call.Method.Parameters, (member, parameter) => member switch
        {
            { IsLock: true } => $"new {Namer.Plain(parameter.Type)}()",
            { IsLeftBehind: true } => $"({Namer.Plain(parameter.Type)})({Literals.DefaultOf(parameter, Namer) ?? "default"})",
            _ => member.Type.IsSameAs(parameter.Type) ? member.Local : $"({Namer.Plain(parameter.Type)}){member.Local}",
        }));
        return !_plan.Type.IsTupleType ? $"new {Namer.Plain(_plan.Type)}({arguments})" : $"new({arguments})";
    }

    /// <summary>The required members that <c>new</c> insists on, though setting them does not just store a value.</summary>
    private IEnumerable<string> OtherRequired(List<StateMember> initialized)
    {
        var required = _plan.Constructor is null ? [] : StateMember.RequiredOf(_plan.Type).ToList();
        required.ForEach(Namer.NoteUseOf);
        return required.Select(symbol => symbol.Name).Except(initialized.Select(member => member.Name))
            .Select(name => $"{Identifiers.Escape(name)} = {_plan.Members.FindLast(member => member.Name == name)?.Local ?? "default"}");
    }

    /// <summary>These callbacks and setters are there for what is left behind. What was sent is stored again, in case they change it.</summary>
    private IEnumerable<string> Callbacks()
    {
        var setters = Rules.IsFormer ? [] : RestoringSetters.Of(_plan).ToList();
        foreach (var (field, property) in setters)
        {
            // A setter may do nothing for the value that the field has already.
            if (field.Type.IsValueType || field.Type.SpecialType == SpecialType.System_String)
                yield return _fields.Set(field, "default");
            yield return $"value.{Identifiers.Escape(property.Name)} = {field.Local};";
        }

        var callbacks = OtherCallbacks.Of(_plan, Rules);
        foreach (var (owner, method) in callbacks)
        {
            var callback = owner.TypeKind == TypeKind.Interface
                ? $"target => (({Namer.Plain(owner)})target).{method.Name}({(method.Parameters.IsEmpty ? "" : "null")})"
                : $"{Namer.Use(ObjectNames.HiddenType)}.Callback({_helpers.TypeOf(owner)}, {StringLiteral.Of(method.Name)})";
            yield return $"context.AfterReading(value, {_helpers.Keep("onDeserialized", "global::System.Action<object>", callback)});";
        }

        var hasRunCode = callbacks.Count + setters.Count > 0;
        foreach (var member in _plan.Members.Where(member => hasRunCode && member is { IsReadOnly: false, FieldName: not null }))
            yield return _fields.Set(member, member.Local);
    }

    private IEnumerable<string> RenewalOf(CachedHash? cached) => cached?.Fields.SelectMany(member =>
        RenewalOf(member, cached).ToList() is var lines && cached.IsGuess && lines.Count > 0
            ? [$"if (context.IsHashCode(value, {member.Local}))", "{", .. lines.Select(line => "    " + line), "}"]
            : lines) ?? [];

    private IEnumerable<string> RenewalOf(StateMember member, CachedHash cached)
    {
        var isProbed = member.Type.SpecialType == SpecialType.System_Int32 && !_fields.NeedsReflection(member);
        if (!member.IsReadOnly && !isProbed)
        {
            yield return _fields.Set(member, "default");
            yield break;
        }

        var renew = member.IsReadOnly ? null : $"context.TryRenewHash(ref value, ref {_fields.Reference(member, "value")})";

        // A field that is only guessed to be a hash code, and that GetHashCode does not fill, may have been set since construction.
        if (cached.Constructor is not { } call || _fields.NeedsReflection(member) || (cached.IsGuess && renew is not null))
        {
            if (renew is not null)
                yield return renew + ";";
            yield break;
        }

        yield return renew is null ? "if (!context.IsInCycle)" : $"if (!{renew})";
        yield return "{";
        yield return $"    var instance = {(call.IsHidden ? HiddenCreationOf(call) : CreationOf(call))};";
        yield return $"    {_fields.Reference(member, "value")} = {_fields.Reference(member, "instance")};";
        yield return "}";
    }

    private string HiddenCreationOf(ConstructorCall call)
    {
        var type = Namer.Plain(_plan.Type);
        var types = call.Arguments.Select(member => member.Type).Prepend(_plan.Type).Select(_helpers.TypeOf);
        var constructor = _helpers.Keep("constructor", $"global::System.Func<object[], {type}>",
            $"{Namer.Use(ObjectNames.HiddenType)}.Constructor<{type}>({string.Join(", ", types)})");
        return $"{constructor}(new object[] {{ {string.Join(", ", call.Arguments.Select(member => member.Local))} }})";
    }
}
