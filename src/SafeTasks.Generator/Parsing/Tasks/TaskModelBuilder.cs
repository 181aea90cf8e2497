using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Parsing.Naming;
using SafeTasks.Generator.Parsing.Types;
using SafeTasks.Shapes;

namespace SafeTasks.Generator.Parsing.Tasks;

/// <summary>
/// Turns a parsed task into the text-only model of its file. A faulty task gets one too, so that its mistake is the only error.
/// </summary>
internal sealed class TaskModelBuilder
{
    /// <summary>Names that the generated classes declare or inherit, which would hide a type of the same name.</summary>
    private static readonly string[] GeneratedNames =
    [
        "Worker", "Instance", "Identity", "Id", "Name", "Of", "HasResources", "Input", "Output", "Item", "Write", "Read", "Flatten",
        "OpenAsync", "RunAsync", "FilterAsync", "CombineAsync", "CurrentRow",
    ];

    private readonly TypeNamer _namer;
    private readonly ParsedTask _task;
    private readonly IMethodSymbol _method;
    private readonly bool _isOblivious;
    private readonly ShapeBuilder _shapes;
    private readonly FormatterExpressions _formatters;

    private TaskModelBuilder(ParsedTask task, bool isOblivious)
    {
        (_task, _method, _isOblivious) = (task, task.Method, isOblivious);
        _namer = new TypeNamer(isOblivious);
        _shapes = new ShapeBuilder(task.Rules);
        _formatters = new FormatterExpressions(task.Rules, _namer);
    }

    public static Contribution? Build(IMethodSymbol method, MethodDeclarationSyntax syntax, SemanticModel model)
    {
        if (!DeclarationProblems.IsOrdinary(method) || method.Name.Length == 0 || syntax.Parent is not TypeDeclarationSyntax
            || !ParsedTask.MarkedHalf(method).IsSameAs(method))
        {
            return null;
        }

        // Reopening a type that is not partial is an error of its own, which is the clearest one only if the method is partial.
        var isPartial = syntax.Modifiers.Any(SyntaxKind.PartialKeyword);
        if (method.Containers().Any(type => type.IsFileLocal || type.Name.Length == 0 || !(isPartial || type.IsPartial())))
            return null;

        var isOblivious = !model.GetNullableContext(syntax.Identifier.SpanStart).AnnotationsEnabled();
        return new TaskModelBuilder(new ParsedTask(method, model.Compilation), isOblivious).Build(syntax, model);
    }

    private Contribution Build(MethodDeclarationSyntax syntax, SemanticModel model)
    {
        var signature = _task.Signature;
        var definition = _task.CanRun ? new DefinitionModelBuilder(_task, _namer, _formatters).Build(_task.BuildShape(_shapes)) : null;
        var accessibility = ClosureAccessibility.Of(_task);
        var hook = definition is null ? null : ClosureAccessibility.HookFor(_task, accessibility);
        var task = new TaskModel
        {
            MethodName = _method.Name,
            IsOblivious = _isOblivious,
            ClosureName = _task.ClosureName,
            HasClosure = _task.NameClash is null,
            Accessibility = SyntaxFacts.GetText(accessibility),
            OtherHalf = MethodHalves.Missing(_method, syntax, _namer),
            Kind = new[] { signature.Input, signature.Output }.Any(type => type is not null && !IsNameable(type)) ? null : signature.Kind,
            Input = RowOf(signature.Input),
            Output = RowOf(signature.Output),
            Item = RowOf(signature.Item),
            Captures = [.. _task.Captures.All.Select(CaptureOf)],
            MadeOnWorker = [.. _task.Resources.InOrder.Select(Describe)],
            Definition = definition,
            Hook = hook,
            File = FileOf(syntax, model, definition),
        };
        return new Contribution(
            [.. _shapes.Generated.Select(plan => FormatterModelBuilder.Build(plan, _task.Rules))],
            task, definition is null ? null : EntryOf(hook));
    }

    private static bool IsNameable(ITypeSymbol type) =>
        type.IsStorable()
        && !type.Parts().Any(part => part is ITypeParameterSymbol { DeclaringMethod: not null } or INamedTypeSymbol { IsFileLocal: true });

    private static string Describe(Resource resource) =>
        $"{TypeNamer.Display(resource.Parameter.Type)} {resource.Parameter.Name}, "
        + (resource.Factory is null ? "from the worker's services" : $"by {resource.Factory.Name}")
        + (resource.IsShared ? ", once for each worker" : ", once for each partition");

    private CaptureModel CaptureOf(Capture capture)
    {
        var parameter = capture.Parameter;
        var origin = string.Join(" and ", capture.Parameters.Select(p => p.ContainingSymbol.Name).Distinct());
        return IsNameable(parameter.Type)
            ? new(Identifiers.Escape(capture.Name), _namer.Annotated(parameter.Type), TypeNamer.Display(parameter.Type),
                $"The {parameter.Name} of {origin}.",
                Literals.DefaultOf(capture.Declaration, _namer), Literals.DefaultAttributesOf(capture.Declaration, _namer))
            : new(Identifiers.Escape(capture.Name), "object", TypeNamer.Display(parameter.Type), "Cannot ship.", null, null);
    }

    private RowModel? RowOf(ITypeSymbol? type)
    {
        if (type is null || !IsNameable(type))
            return null;

        var name = _namer.Annotated(type);
        if (!_task.CanRun)
            return new RowModel(name, "");

        var plan = _task.Rules.PlanFor(type);
        if (TypeChecker.FindObstacle(plan, _task.Rules) is { } obstacle)
            return new RowModel(name, $"{Names.RowType}.Unshippable<{name}>({Literals.Text(obstacle.Describe("row"))})");

        var fingerprint = ShapeFingerprint.HashOf(_shapes.ShapeOf(plan));
        var factory = type is INamedTypeSymbol { IsTupleType: true, Arity: 2 } ? "OfPairs" : "Of";
        return new RowModel(name, $"{Names.RowType}.{factory}({_formatters.Print(plan)}, \"{fingerprint}\")");
    }

    private CatalogEntry EntryOf(CatalogHook? hook)
    {
        var namer = new TypeNamer();
        var definition = hook is null
            ? $"{Names.TaskDefinition}.Of<{namer.Plain(_method.ContainingType)}.{_task.ClosureName}>()"
            : $"{namer.Plain(_method.Containers()[hook.Depth])}.{hook.Name}";
        return new CatalogEntry(_task.Id, definition, [.. namer.Suppressions]);
    }

    private string HintName()
    {
        var arities = string.Concat(_method.Containers().Where(type => type.Arity > 0).Select(type => $".{type.MetadataName}"));
        var overload = DeclarationProblems.OverloadNumber(_method) is > 0 and var earlier
            ? FormattableString.Invariant($".{earlier + 1}")
            : "";
        return Identifiers.HintName(_method.DottedName() + arities + overload, _method.HasLookalike());
    }

    private FileModel FileOf(MethodDeclarationSyntax syntax, SemanticModel model, DefinitionModel? definition)
    {
        if (_task.Signature.Kind is { } kind)
            _namer.Used.UnionWith([Names.Interface(kind), Names.Definition(kind), Names.Worker(kind)]);

        // The closure may hide that of an inherited task, or be protected in a sealed type as its method is.
        var container = _method.ContainingType;
        var inherited = container.SelfAndBases().Skip(1).Concat(container.AllInterfaces);
        if (inherited.Any(type => !type.GetMembers(_method.Name).IsEmpty || !type.GetMembers(_task.ClosureName).IsEmpty))
            _namer.Suppressions.Add("CS0108");
        if (container.IsSealed && SyntaxFacts.GetText(_method.DeclaredAccessibility).Contains("protected"))
            _namer.Suppressions.Add("CS0628");

        string[] reserved = [.. GeneratedNames, definition?.ClassName ?? "", .. _task.Captures.All.Select(capture => capture.Name)];
        var usings = syntax.Ancestors()
            .SelectMany(node => (node as BaseNamespaceDeclarationSyntax)?.Usings ?? (node as CompilationUnitSyntax)?.Usings ?? default)
            .Where(directive => directive.GlobalKeyword.IsKind(SyntaxKind.None) && !directive.ContainsDiagnostics);
        return new FileModel(
            HintName(),
            TypeNamer.NamespaceOf(_method),
            [.. _method.Containers().Select(SymbolFacts.PartialDeclaration)],
            _method.IsGenericMethod ? [] : _task.Rules.Imports.Inside(container, model, _namer, reserved),
            _namer.HasUnboundType ? [.. usings.Select(directive => directive.ToString()).Distinct()] : [],
            [.. _namer.Suppressions]);
    }
}
