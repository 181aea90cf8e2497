using Microsoft.CodeAnalysis;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Columns;

/// <summary>Decides which columns a type has. It is refused rather than have a member left out that nobody marked.</summary>
internal sealed class ColumnPlanner(INamedTypeSymbol type, StateRules rules, bool nests)
{
    private const string UseRecord = "Use a record with a member for each column";
    public const string LeaveOut = "or mark it [NotMapped] to leave it out";

    private readonly RowMembers _members = new(type, rules);

    /// <summary>Plans one level. If the format nests, <see cref="NestedColumns"/> looks into the members.</summary>
    public static ColumnPlan Plan(ITypeSymbol row, bool reads, StateRules rules, bool nests)
    {
        if (Refuse(row, rules, nests) is { } refusal)
            return refusal;

        var type = (INamedTypeSymbol)row;
        if (IsDictionaryOfText(type) && type.TypeArguments[1] is var cell)
        {
            // The rows that are written have an inferred type, which may have lost its question mark.
            return new KeyColumns(reads ? cell.NullableAnnotation == NullableAnnotation.Annotated : ColumnKinds.IsNullable(cell));
        }

        var planner = new ColumnPlanner(type, rules, nests);
        var plan = reads ? planner.PlanReading() : planner.PlanWriting();
        return plan is MemberColumns { Columns: var columns } ? planner.Refuse(columns) ?? plan : plan;
    }

    private static bool IsDictionaryOfText(ITypeSymbol type) => type.Is("System.Collections.Generic.Dictionary")
        && ((INamedTypeSymbol)type).TypeArguments.All(argument => argument.SpecialType == SpecialType.System_String);

    public static NoColumns? RefuseToName(ITypeSymbol type, StateRules rules) => type switch
    {
        _ when type.Parts().FirstOrDefault(part => part is ITypeParameterSymbol) is { } open => new(
            $"{open.Name} is a type parameter, and columns are mapped when the call is compiled",
            "Make the call where the type is known, and pass the dataset or a delegate to the generic code"),
        { IsAnonymousType: true } => new("generated code cannot name an anonymous type", "Use a record, or a tuple with names"),
        _ when type.Parts().FirstOrDefault(part => part.IsInFileLocalType() || !rules.IsAccessible(part)) is { } hidden =>
            new($"generated code cannot name {hidden.Name}", "Make it internal or public"),
        _ => null,
    };

    private static NoColumns? Refuse(ITypeSymbol type, StateRules rules, bool nests) => RefuseToName(type, rules) ?? type switch
    {
        _ when !nests && IsDictionaryOfText(type) => null,
        _ when ColumnKinds.Of(type) is not null => new("it is a single value, with no name for its column", UseRecord),
        _ when type.IsOrInherits("System.Collections.IEnumerable") => new("it is a collection", UseRecord),
        _ when type.NullableUnderlying() is not null => new("a row cannot be null", "Use the type without the question mark"),
        INamedTypeSymbol { IsAbstract: false, TypeKind: TypeKind.Class or TypeKind.Struct } => null,
        _ => new("it does not say which members its rows have", UseRecord),
    };

    private NoColumns? Refuse(IReadOnlyList<MemberColumn> columns)
    {
        if (!nests && columns.FirstOrDefault(column => ColumnKinds.Of(column.Type) is null) is { } misfit)
        {
            return new(
                $"'{misfit.Name}' is {TypeNames.Display(misfit.Type)}, and a column holds text, a number, a bool, an enum, a Guid, "
                + "a date or a time",
                $"Use a flat record with members of those types and convert with Map, {LeaveOut}");
        }

        if (columns.GroupBy(column => column.Name).FirstOrDefault(same => same.Count() > 1) is { Key: var name })
            return new($"two members have the column '{name}'", "Give each its own name in [Column]");

        return columns.Count == 0 ? new("it has no public properties or fields that could be columns", UseRecord) : null;
    }

    private static MemberColumn ColumnOf(ISymbol member) =>
        new(RowMembers.ColumnNameOf(member), RowMembers.TypeOf(member), member) { TypeName = RowMembers.TypeNameOf(member) };

    private ColumnPlan PlanWriting()
    {
        var members = _members.Mapped
            .Where(member => ColumnKinds.Of(RowMembers.TypeOf(member), nests) is not null || !_members.IsComputed(member)).ToList();
        var lost = members.Find(member => !_members.CanGet(member))?.Name ?? _members.FindStateHiddenFrom(members, nests)?.Name;
        return lost is null
            ? new MemberColumns([.. members.Select(ColumnOf)])
            : new NoColumns($"'{lost}' would not be written, because nothing public gives it", $"Give it a public getter, {LeaveOut}");
    }

    /// <summary>Prefers a constructor whose parameters all stand for members, then the most columns, then the fewest parameters.</summary>
    private ColumnPlan PlanReading()
    {
        if (type.IsTupleType)
            return PlanReading([]);

        var plans = type.InstanceConstructors
            .Where(constructor => rules.CanUse(constructor))
            .Select(constructor => constructor.Parameters)
            .Where(parameters => parameters.All(parameter => parameter.RefKind is RefKind.None or RefKind.In))
            .OrderBy(parameters => parameters.Length)
            .Select(parameters => PlanReading(parameters))
            .ToList();
        var best = plans.OfType<MemberColumns>()
            .Where(plan => Refuse(plan.Columns) is null)
            .OrderBy(plan => plan.Columns.Any(column => column.Parameter is { } parameter && MemberFor(parameter) is null))
            .ThenByDescending(plan => plan.Columns.Count)
            .FirstOrDefault();
        return best ?? plans.LastOrDefault() ?? new NoColumns("it has no public constructor", "Add one, or read a record and use Map");
    }

    private ISymbol? MemberFor(IParameterSymbol parameter) => _members.All
        .Where(member => member.Name.Equals(parameter.Name, StringComparison.OrdinalIgnoreCase))
        .OrderBy(member => member.Name != parameter.Name)
        .FirstOrDefault();

    private ColumnPlan PlanReading(IReadOnlyList<IParameterSymbol> parameters)
    {
        List<MemberColumn> columns = [];
        var unset = _members.Mapped.ToList();
        foreach (var parameter in parameters)
        {
            var member = MemberFor(parameter);
            if (member is not null && !unset.Remove(member))
            {
                if (parameter.IsOptional)
                    continue;

                return new NoColumns($"'{member.Name}' is left out, yet the constructor needs it", "Give that parameter a default value");
            }

            var name = member is null ? parameter.Name : RowMembers.ColumnNameOf(member);
            var typeName = member is null ? null : RowMembers.TypeNameOf(member);
            var alsoSet = member is not null && IsRequired(member) ? member : null;
            columns.Add(new(name, parameter.Type, alsoSet, parameter) { TypeName = typeName });
        }

        unset.RemoveAll(_members.IsComputed);
        if (unset.Find(member => !_members.CanSet(member)) is { } closed)
        {
            return new NoColumns(
                $"'{closed.Name}' would not be read, because it cannot be set",
                $"Give it a public setter or a constructor parameter of its name, {LeaveOut}");
        }

        return _members.All.FirstOrDefault(member => RowMembers.IsLeftOut(member) && IsRequired(member)) is { } required
            ? new NoColumns($"'{required.Name}' is left out, yet it is required", "Remove 'required' from it")
            : new MemberColumns([.. columns, .. unset.Select(ColumnOf)]);
    }

    private static bool IsRequired(ISymbol member) => member is IPropertySymbol { IsRequired: true } or IFieldSymbol { IsRequired: true };
}
