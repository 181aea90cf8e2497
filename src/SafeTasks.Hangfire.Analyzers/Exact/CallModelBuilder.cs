using Microsoft.CodeAnalysis;
using SafeTasks.Generator;
using SafeTasks.Generator.Lowering;
using SafeTasks.Generator.Lowering.Formatters;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.Symbols;
using SafeTasks.Shapes;

namespace SafeTasks.Hangfire.Analyzers.Exact;

/// <summary>Turns a form of call into the text-only model of its file.</summary>
internal static class CallModelBuilder
{
    /// <summary>Null if it would name something that is obsolete as an error, which a module initializer cannot reach.</summary>
    public static CallModel? Build(ExactCall call, ArgumentRules rules)
    {
        var namer = new TypeNamer(rules.Compilation);
        var formatters = new FormatterExpressions(rules, namer);
        var shape = ShapeOf(call, rules);
        var model = new CallModel
        {
            ClassName = call.ClassName,
            Id = call.Id,
            Owner = call.Owner,
            Method = call.Method.Name,
            Shape = ShapeText.Entry(shape.Root),
            ShapesClass = ShapeEntries.ClassOf(rules),
            Shapes = ShapeEntries.Behind([shape]),
            Arguments = [.. call.Stored.Select(ArgumentOf)],
            MayShareObjects = rules.Identity.MayRepeat(call.Stored.Select(argument => argument.Plan!)),
            IsPlain = PlainData.IsAllOf(call, rules),
            Formatters = [.. formatters.Needed],
            File = new(
                $"Calls/{Identifiers.HintName(call.ClassName, needsHash: false)}",
                ExactCall.NamespaceIn(rules.Compilation),
                Containers: [],
                ImportPlanner.For(rules.Compilation).AmongFormatters(namer, ["Identity", "Id", "Name", "Of", "Read", "Write", "IsPlain"]),
                Usings: [],
                NamesRetiredCode: false),
        };
        return namer.NamesRetiredCode || model.Formatters.Any(formatter => formatter.File.NamesRetiredCode) ? null : model;

        string ArgumentOf(ExactArgument argument)
        {
            string[] parts =
            [
                FormattableString.Invariant($"{argument.Parameter.Ordinal}"),
                StringLiteral.Of(argument.Parameter.Name),
                formatters.Print(argument.Plan!),
                .. TypesIn(argument.Plan!, rules).Select(TypeOf).Distinct(),
            ];
            return $"{namer.Use(Names.Service("JobArgument"))}.Of({string.Join(", ", parts)})";
        }

        string TypeOf(ITypeSymbol type) =>
            rules.IsAccessible(type) ? $"typeof({namer.Plain(type)})" : FormatterExpressions.TypeNamed(RuntimeNames.Qualified(type), namer);
    }

    /// <summary>The types whose values are stored otherwise than as JSON, where a converter could have hidden something.</summary>
    private static IEnumerable<ITypeSymbol> TypesIn(TypePlan plan, ArgumentRules rules) => rules.Within(plan)
        .Where(part => !ArgumentRules.IsJson(part) && !VacantPlans.IsVacant(part))
        .Select(part => part.Type)
        .Where(type => type is { TypeKind: not TypeKind.Enum, SpecialType: not SpecialType.System_Object })
        .Where(type => type.NullableUnderlying()?.TypeKind != TypeKind.Enum);

    // Hangfire stores arguments by position, so a parameter may be renamed.
    private static Shape ShapeOf(ExactCall call, ArgumentRules rules)
    {
        var root = new Composite(CompositeKind.Object, "captures");
        root.Members.AddRange(call.Stored.Select((argument, index) => new ShapeMember(
            index, FormattableString.Invariant($"Argument{argument.Parameter.Ordinal}"), rules.Shapes.WireTypeOf(argument.Plan!))));
        return new Shape(root);
    }
}
