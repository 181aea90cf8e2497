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

    public static FormatterModel Build(GeneratedPlan plan, ShippingRules rules) =>
        Built.GetValue(plan, _ => plan is ObjectPlan objectPlan ? new FormatterModelBuilder(rules).Build(objectPlan) : new FormatterModelBuilder(rules).Build((UnionPlan)plan));

    private UnionFormatterModel Build(UnionPlan plan)
    {
        var locals = new NameScope("reader", "writer", "context", "value");

        // A subtype must be tested before any of its base types.
        var cases = plan.Edges.Select((edge, index) => (Edge: edge, Key: plan.Keys[index]))
            .OrderByDescending(@case => plan.Edges.Count(other => _rules.Compilation.ClassifyCommonConversion(@case.Edge.Type, other.Type) is { IsImplicit: true, IsUserDefined: false }))
            .Select(@case => new UnionCaseModel(@case.Key, _namer.Plain(@case.Edge.Type), locals.Take(Identifiers.CamelCase(@case.Edge.Type.Name)),
                _formatters.For(_rules.Follow(@case.Edge), @case.Edge.Type.Name)));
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
            slots.Add(new SlotModel(member.Name, member.WireName, position - previous - 1, member.CanGet ? $"value.{NameOf(member)}" : FieldOf(member),
                _formatters.For(_rules.Follow(edge), member.Name), member.Local, InitializerPrinter.WhenAbsent(plan, member, _namer, _rules)));
        }

        var call = plan.Constructor;
        var initialized = call is null ? [] : plan.Members.Where(member => member.CanSet && (member.IsRequired || !call.Arguments.Contains(member))).ToList();
        var assigned = plan.Members.Except(initialized).Where(member => call?.Arguments.Contains(member) != true || (!call.IsProvenToStore && member.FieldName is not null))
            .OrderBy(member => member.FieldName is not null)
            .Select(member => $"{TargetOf(member)} = {member.Local};");
        var restored = call is not null ? [] : plan.LeftBehind.Where(member => member.HasInitialValue || member.Parameter is { HasExplicitDefaultValue: true })
            .Select(member => $"{TargetOf(member)} = {InitializerPrinter.WhenAbsent(plan, member, _namer, _rules)};");
        var requiredButLeft = call is null ? [] : plan.LeftBehind.Where(member => member.IsRequired).Select(member => $"{NameOf(member)} = default");
        return new ObjectFormatterModel
        {
            Accessibility = plan.Site.Accessibility,
            ClassName = plan.Site.ClassName,
            Type = _namer.Plain(plan.Type),
            Display = DisplayOf(plan.Type),
            IsClass = plan.Type.IsReferenceType,
            Layout = new LayoutModel(plan.IsMap, [.. slots], _formatters.Fields),
            Creation = CreationOf(plan),
            Initializers = [.. initialized.Select(member => $"{NameOf(member)} = {member.Local}"), .. requiredButLeft],
            Assignments = [.. assigned, .. restored],
            Accessors = [.. _accessors.Select(group => new AccessorGroup(group.GenericClass, ParameterOf(group.Owner.OriginalDefinition), [.. group.Fields]))],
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
        var arguments = string.Join(", ", call.Arguments.Zip(call.Method.Parameters, (member, parameter) =>
            !member.IsLeftBehind ? member.Local : Literals.DefaultOf(parameter, _namer) ?? "default"));
        return !plan.Type.IsTupleType ? $"new {type}({arguments})" : $"new({arguments})";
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
            var declaration = parameters.Count == 0 ? null : _members.Take(owner.Name + "Fields") + SymbolFacts.TypeParameterList(parameters) + _namer.Constraints(parameters);
            _accessors.Add(group = (owner, declaration, []));
        }

        var name = _members.Take(Identifiers.PascalCase(Identifiers.From(member.Name)) + "Field");
        group.Fields.Add(new AccessorModel(name, member.FieldName!, _namer.Plain(member.DeclaredType)));
        var qualifier = group.GenericClass is null
            ? ""
            : $"{group.GenericClass.Split('<')[0]}<{string.Join(", ", levels.SelectMany(level => level.TypeArguments).Select(_namer.Plain))}>.";
        return _fieldReferences[member] = $"{qualifier}{name}({(owner.IsValueType ? "ref " : "")}value)";
    }

    private string ParameterOf(INamedTypeSymbol owner) => (owner.IsValueType ? "ref " : "") + _namer.Plain(owner);

    private FileModel FileOf(GeneratedPlan plan) => new(
        plan.Site.HintName,
        plan.Site.Namespace,
        plan.Site.Host is { } host ? [.. host.Containers().Append(host).Select(SymbolFacts.PartialDeclaration)] : [],
        plan.Site.Host is null ? _rules.Imports.AmongFormatters(_namer, _members.Taken) : [],
        Usings: [],
        [.. _namer.Suppressions]);
}
