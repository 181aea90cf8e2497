using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Lowering.Formatters;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.Symbols;
using SafeTasks.Generator.Tasks;

namespace SafeTasks.Generator.Lowering;

/// <summary>
/// Turns a parsed task into the text-only model of its file. A faulty task gets one too, so that its mistake is the only error.
/// </summary>
internal sealed class TaskModelBuilder
{
    /// <summary>Names that the generated classes declare or inherit, which would hide a type of the same name.</summary>
    private static readonly string[] GeneratedNames =
    [
        "Instance", "Identity", "Id", "Name", "Of", "HasResources", "IsInline", "Input", "Output", "Item", "Write", "Read",
        "Flatten", "OpenAsync", "RunAsync", "Run", "CurrentRow",
    ];

    private readonly TaskSite _site;
    private readonly ParsedTask _task;
    private readonly TypeNamer _namer;
    private readonly FormatterExpressions _formatters;
    private readonly RowModelBuilder _rows;
    private int _rowCount;

    private TaskModelBuilder(TaskSite site)
    {
        _site = site;
        _task = site.Task;
        _namer = new TypeNamer(_task.Rules.Compilation, site.IsOblivious);
        _formatters = new FormatterExpressions(_task.Rules, _namer) { FieldPrefix = site.IsGeneric ? "_" : "s_" };
        _rows = new RowModelBuilder(_task.Rules, _namer, _formatters);
    }

    public static Contribution Build(TaskSite site) => new TaskModelBuilder(site).Build();

    private Contribution Build()
    {
        var signature = _task.Signature;
        var shape = _task.CanRun ? _task.BuildShape(isOpen: _site.IsGeneric) : null;
        var released = shape is not null && _site is DeclaredSite { IsGeneric: false } ? _task.ReleasedLayouts(shape).ToList() : [];
        var definition = shape is null ? null : new DefinitionModelBuilder(_site, _namer, _formatters).Build(shape, released);
        var hook = definition is null || _site.IsGeneric ? null : _site.Hook;
        var task = new TaskModel
        {
            MethodName = _site.MethodName,
            IsOblivious = _site.IsOblivious,
            ClosureName = _task.ClosureName,
            Generic = _site.IsGeneric ? GenericOf(definition) : null,
            HasClosure = _task.NameClash is null,
            Accessibility = _site.Accessibility,
            OtherHalf = _site.OtherHalf(_namer),
            Kind = new[] { signature.Input, signature.Output }.Any(type => type is not null && !IsNameable(type)) ? null : signature.Kind,
            Input = RowOf(signature.Input),
            Output = RowOf(signature.Output),
            Item = RowOf(signature.Item),
            Captures = [.. _task.Captures.All.Select(CaptureOf)],
            Exceptions = shape is null ? [] : Explanations.Within(_task.Captures.All.Select(_task.PlanFor), _task.Rules),
            MadeOnWorker = [.. _task.Resources.InOrder.Select(Describe)],
            Definition = definition,
            Hook = hook,
            File = FileOf(definition),
        };
        if (_site.IsGeneric)
            return new Contribution { Task = task, Needs = definition is null ? [] : [.. _site.Needs] };

        return new Contribution
        {
            Formatters = [.. _formatters.Needed],
            Task = task,
            Entry = definition is null ? null : EntryOf(hook),
            Shapes = shape is null ? [] : ShapeEntries.Behind([shape, .. released.Select(layout => layout.Shape)]),
        };
    }

    private static bool IsNameable(ITypeSymbol type) =>
        type.IsStorable() && !type.Parts().Any(part => part is INamedTypeSymbol { IsFileLocal: true });

    private static string Describe(Resource resource) =>
        $"{TypeNames.Display(resource.Parameter.Type)} {resource.Parameter.Name}, "
        + (resource.Factory is null ? "from the worker's services" : $"by {resource.Factory.Name}")
        + (resource.IsShared ? ", once for each worker" : ", once for each partition");

    private CaptureModel CaptureOf(Capture capture)
    {
        var parameter = capture.Parameter;
        return IsNameable(parameter.Type)
            ? new(Identifiers.Escape(capture.Name), _namer.Annotated(parameter.Type), TypeNames.Display(parameter.Type),
                _site.OriginOf(capture),
                Literals.DefaultOf(capture.Declaration, _namer), DefaultAttributes.Of(capture.Declaration, _namer))
            {
                FormatterAttribute = _site.IsGeneric ? FormatterAttributeOf(parameter) : "",
            }
            : new(Identifiers.Escape(capture.Name), "object", TypeNames.Display(parameter.Type), "Cannot ship.", null, null);
    }

    private string FormatterAttributeOf(IParameterSymbol capture) =>
        capture.FindAttribute(KnownTypes.MessagePackFormatter) is { } attribute
            ? new Expressions(_namer, _task.Rules).Print($"[global::{KnownTypes.MessagePackFormatter}({attribute.ConstructorArguments})] ")
            : "";

    private GenericModel GenericOf(DefinitionModel? definition)
    {
        _namer.Used.UnionWith([Names.TaskUse, Names.GenericTasks, Names.GenericInlineTask]);
        string[] texts = definition is null ? [] : [definition.Id, definition.DisplayName, definition.Shape];
        return new(
            SymbolFacts.TypeParameterList(_task.Method.TypeParameters),
            _namer.DeclaredConstraints(_task.Method.TypeParameters),
            definition is null ? [] : [.. texts.Select(StringLiteral.Of), $"isInline: {(_site.IsInline ? "true" : "false")}"],
            _site.InlineOf(_namer));
    }

    private RowModel? RowOf(ITypeSymbol? type)
    {
        if (type is null || !IsNameable(type))
            return null;

        if (_task.CanRun && !_site.IsGeneric)
            return _rows.Build(type);

        var name = _namer.Annotated(type);
        return new RowModel(name, _task.CanRun ? FormattableString.Invariant($"use.Row<{name}>({_rowCount++})") : "");
    }

    private CatalogEntry EntryOf(CatalogHook? hook)
    {
        var namer = new TypeNamer(_task.Rules.Compilation);
        var container = _site.ContainerName(namer, hook?.Depth);
        var definition = hook is null ? $"{Names.TaskDefinition}.Of<{container}.{_task.ClosureName}>()" : $"{container}.{hook.Name}";
        return new CatalogEntry(_task.Id, definition, namer.NamesRetiredCode);
    }

    private FileModel FileOf(DefinitionModel? definition)
    {
        if (_task.Signature.Kind is { } kind)
            _namer.Used.UnionWith([Names.Interface(kind), Names.Definition(kind), Names.Worker(kind)]);

        var captures = _task.Captures.All.Select(capture => capture.Name);
        return _site.FileOf(_namer, [.. GeneratedNames, definition?.ClassName ?? "", definition?.WorkerName ?? "", .. captures]);
    }
}
