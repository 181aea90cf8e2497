using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Parsing.Naming;
using SafeTasks.Shapes;

namespace SafeTasks.Generator.Parsing.Types;

/// <summary>Turns a plan into the text-only model of its formatter.</summary>
internal sealed class FormatterModelBuilder
{
    private static readonly ConditionalWeakTable<GeneratedPlan, FormatterModel> Built = new();

    private readonly NameScope _members = new("Instance", "Write", "Read");
    private readonly List<(INamedTypeSymbol Owner, string? GenericClass, List<AccessorModel> Fields)> _accessors = [];
    private readonly Dictionary<StateMember, string> _fieldReferences = [];
    private readonly TypeNamer _namer = new();
    private readonly FormatterExpressions _formatters;
    private readonly ShippingRules _rules;

    private FormatterModelBuilder(ShippingRules rules) => (_rules, _formatters) = (rules, new FormatterExpressions(rules, _namer));

    public static FormatterModel Build(GeneratedPlan plan, ShippingRules rules) => Built.GetValue(plan, _ => plan switch
    {
        AdapterPlan adapter => adapter.Model,
        ObjectPlan members => new FormatterModelBuilder(rules).Build(members),
        _ => new FormatterModelBuilder(rules).Build((UnionPlan)plan),
    });

    private UnionFormatterModel Build(UnionPlan plan)
    {
        bool IsSubtype(Edge edge, Edge other) =>
            _rules.Compilation.ClassifyCommonConversion(edge.Type, other.Type) is { IsImplicit: true, IsUserDefined: false };

        // A subtype must be tested before any of its base types.
        var locals = new NameScope("reader", "writer", "context", "value");
        var cases = plan.Edges.Select((edge, index) => (Edge: edge, Key: plan.Keys[index], edge.Type.Name))
            .OrderByDescending(@case => plan.Edges.Count(other => IsSubtype(@case.Edge, other)))
            .Select(@case => new UnionCaseModel(@case.Key, _namer.Plain(@case.Edge.Type), locals.Take(Identifiers.CamelCase(@case.Name)),
                _formatters.For(_rules.Follow(@case.Edge), @case.Name)));
        return new UnionFormatterModel([.. cases], _formatters.Fields)
        {
            Accessibility = plan.Site.Accessibility,
            ClassName = plan.Site.ClassName,
            Type = _namer.Plain(plan.Type),
            Display = DisplayOf(plan.Type),
            File = FileOf(plan),
        };
    }

    private ObjectFormatterModel Build(ObjectPlan plan)
    {
        var slots = new List<SlotModel>();
        var position = -1;
        foreach (var (member, edge) in plan.Members.Zip(plan.Edges, (member, edge) => (member, edge)))
        {
            var previous = position;
            position = plan.IsMap ? position + 1 : ShapeMember.SlotOf(member.Key, position);
            var getter = member.CanGet ? $"value.{NameOf(member)}" : FieldOf(member);
            var formatter = _formatters.For(_rules.Follow(edge), member.Name);
            var whenAbsent = InitializerPrinter.WhenAbsent(plan, member, _namer, _rules);
            slots.Add(new SlotModel(member.Name, member.WireName, position - previous - 1, getter, formatter, member.Local, whenAbsent));
        }

        // A hand-written setter may change other members, so those that only store come after it.
        var call = plan.Constructor;
        var ordered = plan.Members.OrderBy(member => member.FieldName is not null).ToList();
        var initialized = ordered.FindAll(member =>
            call is not null && member.CanSet && (member.IsRequired || !call.Arguments.Contains(member)));
        var assigned = ordered.Except(initialized)
            .Where(member => call?.Arguments.Contains(member) != true || (!call.IsProvenToStore && member.FieldName is not null))
            .Select(member => $"{TargetOf(member)} = {member.Local};");
        var restored = plan.LeftBehind
            .Where(member => call is null && (member.HasInitialValue || member.Parameter is { HasExplicitDefaultValue: true }))
            .Select(member => $"{TargetOf(member)} = {InitializerPrinter.WhenAbsent(plan, member, _namer, _rules)};");
        return new ObjectFormatterModel
        {
            Accessibility = plan.Site.Accessibility,
            ClassName = plan.Site.ClassName,
            Type = _namer.Plain(plan.Type),
            Display = DisplayOf(plan.Type),
            IsClass = plan.Type.IsReferenceType,
            Layout = new LayoutModel(plan.IsMap, [.. slots], _formatters.Fields),
            Creation = CreationOf(plan),
            Initializers = [.. OtherRequired(plan, initialized), .. initialized.Select(member => $"{NameOf(member)} = {member.Local}")],
            Assignments = [.. assigned, .. restored],
            Accessors = [.. _accessors.Select(group => new AccessorGroup(group.GenericClass, ParameterOf(group.Owner), [.. group.Fields]))],
            File = FileOf(plan),
        };
    }

    // Tuple names and annotations differ between uses of a type, and all uses share one formatter.
    private static string DisplayOf(ITypeSymbol type) => type is INamedTypeSymbol { IsGenericType: true }
        ? System.Text.RegularExpressions.Regex.Replace(TypeNamer.Key(type), @"global::(@?\w+\.)*", "")
        : type.Name;

    private static string NameOf(StateMember member) => Identifiers.Escape(member.Name);

    private string CreationOf(ObjectPlan plan)
    {
        var type = _namer.Plain(plan.Type);
        if (plan.Constructor is not { } call)
            return plan.Type.IsValueType ? $"default({type})" : $"({type}){Names.RuntimeHelpers}.GetUninitializedObject(typeof({type}))";

        _namer.NoteWarningsOf(call.Method);
        var arguments = string.Join(", ", call.Arguments.Zip(call.Method.Parameters, (member, parameter) => member.IsLeftBehind
            ? $"({_namer.Plain(parameter.Type)})({Literals.DefaultOf(parameter, _namer) ?? "default"})"
            : member.Local));
        return !plan.Type.IsTupleType ? $"new {type}({arguments})" : $"new({arguments})";
    }

    /// <summary>The required members that <c>new</c> insists on, though setting them does not just store a value.</summary>
    private IEnumerable<string> OtherRequired(ObjectPlan plan, List<StateMember> initialized)
    {
        var required = plan.Constructor is null ? [] : StateMember.RequiredOf(plan.Type).ToList();
        required.ForEach(_namer.NoteWarningsOf);
        return required.Select(symbol => symbol.Name).Except(initialized.Select(member => member.Name))
            .Select(name => $"{Identifiers.Escape(name)} = {plan.Members.FindLast(member => member.Name == name)?.Local ?? "default"}");
    }

    private string TargetOf(StateMember member) =>
        member.CanSet && member.Symbol is not IPropertySymbol { SetMethod.IsInitOnly: true } ? $"value.{NameOf(member)}" : FieldOf(member);

    private string FieldOf(StateMember member)
    {
        if (_fieldReferences.TryGetValue(member, out var reference))
            return reference;

        var owner = member.Owner;
        var levels = owner.Containers().Append(owner).ToList();
        var group = _accessors.Find(known => known.Owner.IsSameAs(owner));
        if (group.Owner is null)
        {
            var parameters = levels.SelectMany(level => level.OriginalDefinition.TypeParameters).ToList();
            parameters.ForEach(parameter => _members.Take(parameter.Name));
            var declaration = parameters.Count == 0
                ? null
                : _members.Take(owner.Name + "Fields") + SymbolFacts.TypeParameterList(parameters) + _namer.Constraints(parameters);
            _accessors.Add(group = (owner, declaration, []));
        }

        var name = _members.Take(Identifiers.PascalCase(Identifiers.From(member.Name)) + "Field");
        group.Fields.Add(new AccessorModel(name, member.FieldName!, _namer.Plain(member.DeclaredType)));
        var typeArguments = string.Join(", ", levels.SelectMany(level => level.TypeArguments).Select(_namer.Plain));
        var qualifier = group.GenericClass is null ? "" : $"{group.GenericClass.Split('<')[0]}<{typeArguments}>.";
        return _fieldReferences[member] = $"{qualifier}{name}({(owner.IsValueType ? "ref " : "")}value)";
    }

    private string ParameterOf(INamedTypeSymbol owner) => (owner.IsValueType ? "ref " : "") + _namer.Plain(owner.OriginalDefinition);

    private FileModel FileOf(GeneratedPlan plan) => new(
        plan.Site.HintName,
        plan.Site.Namespace,
        plan.Site.Host is { } host ? [.. host.Containers().Append(host).Select(SymbolFacts.PartialDeclaration)] : [],
        plan.Site.Host is null ? _rules.Imports.AmongFormatters(_namer, _members.Taken) : [],
        Usings: [],
        [.. _namer.Suppressions]);
}
