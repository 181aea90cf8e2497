using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using SafeTasks.Generator.Columns;
using SafeTasks.Generator.Lowering.Formatters;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Lowering.Columns;

/// <summary>Models one task for all the calls of a method with one type of rows, and the interceptors that lead them to it.</summary>
internal static class ColumnTaskBuilder
{
    private static readonly TypeNames Anywhere = new(isOblivious: false);

    public static IEnumerable<Contribution> Build(IEnumerable<ColumnCall> calls, CancellationToken cancellationToken) =>
        calls.GroupBy(KeyOf, (key, same) => Build(key, [.. same], cancellationToken)).OfType<Contribution>();

    // The names in a tuple and the question marks count, since they change the columns.
    private static string KeyOf(ColumnCall call) =>
        $"{call.Method.Name} {Anywhere.Annotated(call.Row)} {TypeNames.UniqueKey(call.Row)} "
        + string.Concat(call.Row.Parts().Skip(1).Select(part => part.NullableAnnotation));

    private static Contribution? Build(string key, List<ColumnCall> calls, CancellationToken cancellationToken)
    {
        var call = calls[0];
        var plan = call.Plan();
        if (plan is NoColumns)
            return null;

        var compilation = call.Model.Compilation;
        var namer = new TypeNamer(compilation);
        var formatters = new FormatterExpressions(call.Rules, namer);
        var row = new RowModelBuilder(call.Rules, namer, formatters).Build(call.Row);
        var hash = Identifiers.Hash(key);
        var assembly = FormatterSite.AssemblyName(compilation);
        var @namespace = $"{Names.GeneratedNamespace}.{assembly}Formatters";
        var className = $"{call.Method.Name}_{Identifiers.From(call.Row.Name)}_{hash}";
        var task = new ColumnTaskModel
        {
            ClassName = className,
            BaseType = Names.Generic(Names.Service(call.Method.Definition), row.Type),
            Id = $"{compilation.AssemblyName}.{call.Method.Name}<{call.Row.Name}>#{hash}",
            Summary = $"{call.Method.Name} for {TypeNames.Display(call.Row)}, as a task.",
            Row = row,
            Map = plan is KeyColumns keys
                ? $"new {namer.Use(Names.DictionaryColumnMap)}({row.RowType}, isNullable: {(keys.IsNullable ? "true" : "false")})"
                : $"new Mapping({row.RowType})",
            MapClass = plan is MemberColumns members ? new ColumnMapBuilder(members.Columns, namer).Build(call.Method.Reads) : null,
            Calls = [.. calls.GroupBy(same => same.Called.OriginalDefinition.ToDisplayString(), (_, same) => InterceptorOf([.. same]))],
            File = FileOf(),
        };
        var entry = new CatalogEntry(task.Id, $".. global::{@namespace}.{className}.Instance.Tasks", namer.NamesRetiredCode);
        return new Contribution([.. formatters.Needed], Entry: entry, Columns: task);

        ColumnCallModel InterceptorOf(List<ColumnCall> same) => new(
            [.. same.Select(one => LocationOf(one, cancellationToken)).OfType<string>()],
            namer.Declared(same[0].Called.ReturnType),
            call.Method.Name,
            [.. same[0].Called.Parameters.Select(parameter => $"{namer.Declared(parameter.Type)} {parameter.Name}")],
            [.. same[0].Called.Parameters.Select(parameter => parameter.Name)]);

        FileModel FileOf()
        {
            namer.Used.UnionWith([Names.Service(call.Method.Definition), Names.ColumnMap, Names.ColumnReader, Names.ColumnWriter]);
            string[] reserved = ["Mapping", "Interceptors", "Instance", "Tasks", "Read", "Write", "Id", "Name", "Input", "Output", "Item"];
            var imports = ImportPlanner.For(compilation).AmongFormatters(namer, reserved);
            return new($"Columns/{Identifiers.HintName(className, needsHash: false)}", @namespace, [], imports, [], namer.NamesRetiredCode);
        }
    }

    private static string? LocationOf(ColumnCall call, CancellationToken cancellationToken) =>
        call.Model.GetInterceptableLocation(call.Syntax, cancellationToken) is { } location
            ? FormattableString.Invariant($"{location.Version}, \"{location.Data}\"")
            : null;
}
