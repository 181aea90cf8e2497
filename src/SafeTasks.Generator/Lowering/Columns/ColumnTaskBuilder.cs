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

    public static IEnumerable<Contribution> Build(IEnumerable<ColumnCall> calls, CancellationToken cancellationToken)
    {
        var sound = calls
            .Where(call => call.Uses.All(use => use.Plan() is not NoColumns) && call.Query?.FindFaults().Any() != true)
            .ToList();
        var callsOf = sound.ToLookup(call => KeyOf(call.Use));
        return sound.SelectMany(call => call.Uses).GroupBy(KeyOf, (key, same) => Build(same.First(), callsOf[key], cancellationToken));
    }

    // The names in a tuple and the question marks count, since they change the columns.
    private static string KeyOf(ColumnUse use) =>
        $"{use.Method.Name} {Anywhere.Annotated(use.Row)} {TypeNames.UniqueKey(use.Row)} "
        + string.Concat(use.Row.Parts().Skip(1).Select(part => part.NullableAnnotation));

    private static string ClassNameOf(ColumnUse use) =>
        $"{use.Method.Name}_{Identifiers.From(use.Row.Name)}_{Identifiers.Hash(KeyOf(use))}";

    /// <summary>The last argument for a query: the tasks of its tables.</summary>
    private static string[] TablesOf(ColumnCall call) =>
        call.Query is null ? [] : [$"[{string.Join(", ", call.Tables.Select(table => $"{ClassNameOf(table.Use)}.Instance"))}]"];

    private static Contribution Build(ColumnUse use, IEnumerable<ColumnCall> calls, CancellationToken cancellationToken)
    {
        var plan = use.Plan();
        var compilation = use.Compilation;
        var namer = new TypeNamer(compilation);
        var formatters = new FormatterExpressions(use.Rules, namer);
        var row = new RowModelBuilder(use.Rules, namer, formatters).Build(use.Row);
        var hash = Identifiers.Hash(KeyOf(use));
        var assembly = FormatterSite.AssemblyName(compilation);
        var @namespace = $"{Names.GeneratedNamespace}.{assembly}Formatters";
        var className = ClassNameOf(use);
        var task = new ColumnTaskModel
        {
            ClassName = className,
            BaseType = Names.Generic(Names.Service(use.Method.Definition), row.Type),
            Id = $"{compilation.AssemblyName}.{use.Method.Name}<{use.Row.Name}>#{hash}",
            Summary = $"{use.Method.Name} for {TypeNames.Display(use.Row)}, as a task.",
            Row = row,
            Map = plan is KeyColumns keys
                ? $"new {namer.Use(Names.DictionaryColumnMap)}({row.RowType}, isNullable: {(keys.IsNullable ? "true" : "false")})"
                : $"new Mapping({row.RowType})",
            MapClass = plan is KeyColumns ? null : new ColumnMapBuilder(use.Method, namer).Build(plan, use.Row),
            Calls = [.. calls.GroupBy(SignatureOf).Select((same, index) => InterceptorOf([.. same], index))],
            File = FileOf(),
        };
        var entry = new CatalogEntry(task.Id, $".. global::{@namespace}.{className}.Instance.Tasks", namer.NamesRetiredCode);
        return new Contribution { Formatters = [.. formatters.Needed], Entry = entry, Columns = task };

        static string SignatureOf(ColumnCall call) => call.Called.OriginalDefinition.ToDisplayString() + string.Concat(TablesOf(call));

        ColumnCallModel InterceptorOf(List<ColumnCall> same, int index) => new(
            [.. same.Select(one => LocationOf(one, cancellationToken)).OfType<string>()],
            namer.Declared(same[0].Called.ReturnType),
            use.Method.Name,
            same[0].Query is null ? use.Method.Name : FormattableString.Invariant($"{use.Method.Name}{index + 1}"),
            [.. same[0].Called.Parameters.Select(parameter => $"{namer.Declared(parameter.Type)} {parameter.Name}")],
            [.. same[0].Called.Parameters.Select(parameter => parameter.Name), .. TablesOf(same[0])]);

        FileModel FileOf()
        {
            namer.Used.UnionWith([Names.Service(use.Method.Definition), Names.ColumnMap, Names.ColumnReader, Names.ColumnWriter]);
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
