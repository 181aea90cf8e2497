using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Layouts;
using SafeTasks.Generator.Lowering.Formatters;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.Symbols;
using SafeTasks.Generator.Tasks;
using SafeTasks.Shapes;

namespace SafeTasks.Generator.Lowering;

/// <summary>Models how a valid task's closure is written and read, how its resources are made, and how it is called.</summary>
internal sealed class DefinitionModelBuilder(TaskSite site, TypeNamer namer, FormatterExpressions formatters)
{
    private readonly ParsedTask _task = site.Task;
    private readonly NameScope _locals = new("closure", "resources", "worker", "rows", "row", "total");
    private readonly Dictionary<Resource, string> _resourceLocals = [];
    private readonly Dictionary<Capture, string> _captureFormatters = [];

    /// <summary>The name of the class. It is beside the closure's properties, and must hide no type parameter.</summary>
    public static string ClassNameAmong(IEnumerable<string> captures, IEnumerable<ITypeSymbol> typeParameters) =>
        new NameScope(captures.Concat(typeParameters.Select(parameter => parameter.Name))).Take("Definition");

    public DefinitionModel Build(Shape shape, IEnumerable<ReleasedLayout> released)
    {
        var method = _task.Method;
        var readLocals = new NameScope("reader", "context");
        var slots = _task.Captures.All.Select(capture => new SlotModel(
            capture.Name,
            capture.WireName,
            GapBefore: 0,
            ValueOf(capture),
            _captureFormatters[capture] = FormatterOf(capture),
            readLocals.Take(Identifiers.CamelCase(capture.Name)),
            capture.IsOptional ? Literals.DefaultOf(capture.Declaration, namer) ?? "default" : null)
        {
            Scalar = site.IsGeneric ? null : formatters.ScalarOf(_task.PlanFor(capture)),
        }).ToList();
        var resources = _task.Resources.InOrder.Select(ResourceOf).ToList();
        var fields = new List<WorkerField>();
        var arguments = method.Parameters.Select(parameter => ArgumentOf(parameter, fields)).ToList();
        return new DefinitionModel
        {
            ClassName = ClassNameAmong(_task.Captures.All.Select(capture => capture.Name), site.TypeParameters),
            WorkerName = new NameScope(site.TypeParameters.Select(parameter => parameter.Name)).Take("Worker"),
            Id = _task.Id,
            DisplayName = site.DisplayName,
            IsInline = site.IsInline,
            Concurrency = _task.RowOptions.Concurrency,
            RowAttempts = _task.RowOptions.RowAttempts,
            Shape = ShapeText.Entry(shape.Root),
            ShapesClass = ShapeEntries.ClassOf(_task.Rules),
            MayShareObjects = _task.Rules.Identity.MayRepeat(_task.Captures.All.Select(_task.PlanFor)),
            Released = [.. ReleasedOf(released, shape, slots)],
            Layout = new LayoutModel(IsMap: false, [.. slots], formatters.Fields),
            Resources = [.. resources],
            WorkerFields = [.. fields],
            Target = site.Target(namer),
            Arguments = [.. arguments],
            Returns = ReturnKindOf(method.ReturnType),
            IsPlain = !FactoryResolver.IsAwaitable(method.ReturnType) && _task.Signature
                is { Kind: TaskKind.Map or TaskKind.Reduce or TaskKind.Aggregate, Input.IsUnmanagedType: true }
                and { Output: null or { IsUnmanagedType: true } },
            TakesAsyncRows = _task.Signature.TakesAsyncRows,
            ReturnsAsyncRows = _task.Signature.ReturnsAsyncRows,
        };
    }

    private static ReturnKind ReturnKindOf(ITypeSymbol type) =>
        !FactoryResolver.IsAwaitable(type) ? ReturnKind.Plain : type.Name == nameof(Task) ? ReturnKind.Task : ReturnKind.ValueTask;

    private static string ValueOf(Capture capture) => $"closure.{Identifiers.Escape(capture.Name)}";

    /// <summary>The layouts whose fingerprints differ from the current one's, and from those of newer versions.</summary>
    private IEnumerable<ReleasedLayoutModel> ReleasedOf(
        IEnumerable<ReleasedLayout> layouts, Shape current, List<SlotModel> slots) => layouts
        .Where(layout => layout.Hash != ShapeFingerprint.HashOf(current.WithoutSubtypes()))
        .GroupBy(layout => layout.Hash, (_, same) => same.First())
        .Select(layout => new ReleasedLayoutModel(layout.Rules.Version, ShapeText.Entry(layout.Shape.Root),
        [
            .. slots.Zip(layout.Plans, (slot, plan) => plan is null ? slot : slot with
            {
                Formatter = formatters.Under(layout.Rules).ForSlot(plan, "stored" + Identifiers.PascalCase(slot.Name)),
            }),
        ]));

    private string FormatterOf(Capture capture)
    {
        if (site.IsGeneric)
        {
            var open = namer.Plain(capture.Parameter.Type);
            return formatters.Keep(
                open, FormattableString.Invariant($"use.Capture<{open}>({_task.Captures.All.IndexOf(capture)})"), capture.Name);
        }

        var plan = _task.PlanFor(capture);
        if (TypeChecker.FindObstacle(plan, _task.Rules) is not { } obstacle)
            return formatters.ForSlot(plan, capture.Name);

        var type = namer.Plain(capture.Parameter.Type);
        var reason = StringLiteral.Of(obstacle.Describe(capture.Parameter.Name));
        return formatters.Keep(type, $"{Names.Formatters}.Refused<{type}>({reason})", capture.Name);
    }

    /// <summary>The argument for a parameter of the task, or null for an input. Adds what the worker must keep for it.</summary>
    private string? ArgumentOf(IParameterSymbol parameter, List<WorkerField> fields)
    {
        var role = _task.RoleOf(parameter);
        if (role.IsInput())
            return null;

        var isCapture = role == ParameterRole.Capture;
        var closure = _task.ClosureName + SymbolFacts.TypeParameterList(_task.Method.TypeParameters);
        var (type, value) = isCapture ? (closure, "closure") : (namer.Annotated(parameter.Type), Supply(parameter, "resources"));
        var field = fields.Find(known => known.Value == value && known.Type == type);
        if (field is null)
        {
            // A field is named after the local that fills it, unless another parameter already took that local as another type.
            var isLocal = role is ParameterRole.Capture or ParameterRole.Resource && fields.All(known => known.Name != value);
            fields.Add(field = new WorkerField(type, isLocal ? value : _locals.Take(Identifiers.CamelCase(parameter.Name)), value));
        }

        return isCapture ? ValueOf(_task.Captures.For(parameter)) : field.Name;
    }

    /// <summary>The value for a parameter while resources are being made by <paramref name="owner"/>.</summary>
    private string Supply(IParameterSymbol parameter, string owner) => _task.RoleOf(parameter) switch
    {
        ParameterRole.Capture => ValueOf(_task.Captures.For(parameter)),
        ParameterRole.CancellationToken => $"{owner}.CancellationToken",
        ParameterRole.TaskContext => $"{owner}.Context",
        _ => _task.Resources.For(parameter) is { } resource && _resourceLocals.TryGetValue(resource, out var local)
            ? local
            : Service(parameter, owner),
    };

    private string Service(IParameterSymbol parameter, string owner)
    {
        var method = parameter.IsOptional || parameter.Type.IsDeclaredNullable() ? "GetService" : "GetRequiredService";
        return $"{owner}.{method}<{namer.Plain(parameter.Type)}>({ServiceKey(parameter)})";
    }

    private string ServiceKey(IParameterSymbol parameter) =>
        parameter.FindAttribute(KnownTypes.FromKeyedServices)?.ConstructorArguments is [{ Type: not (null or IArrayTypeSymbol) } key]
            ? Literals.Constant(key.Value, key.Type, namer)
            : "";

    private ResourceModel ResourceOf(Resource resource)
    {
        var owner = resource.IsShared ? "worker" : "resources";
        var isAwaited = resource.Factory is { } called && FactoryResolver.IsAwaitable(called.ReturnType);
        var creation = resource.Factory is { } factory
            ? $"{owner}.Own({(isAwaited ? "await " : "")}{Call(factory, owner)})"
            : Service(resource.Parameter, owner);
        var local = _resourceLocals[resource] = _locals.Take(Identifiers.CamelCase(resource.Parameter.Name));
        if (!resource.IsShared)
            return new ResourceModel(local, creation, isAwaited, Shared: null);

        var key = resource.Factory is { } named ? KeyOf(named) : StringLiteral.Of($"service {ServiceKey(resource.Parameter)}");
        var arguments = CapturesBehind(resource).Distinct()
            .Select(capture => $"resources.Argument({_captureFormatters[capture]}, {ValueOf(capture)})");
        return new ResourceModel(local, creation, isAwaited, new SharedResource(key, [.. arguments]));
    }

    // A factory is another for each list of type arguments.
    private string KeyOf(IMethodSymbol factory) =>
        StringLiteral.Of($"{factory.ContainingAssembly.Name}: {factory.OriginalDefinition.ToDisplayString()}")
        + string.Concat(factory.AllTypeArguments().Select(argument => $" + typeof({namer.Plain(argument)}).AssemblyQualifiedName"));

    private IEnumerable<Capture> CapturesBehind(Resource? resource) => (resource?.Factory?.Parameters ?? []).SelectMany(parameter =>
        parameter.GetRole() == ParameterRole.Capture ? [_task.Captures.For(parameter)] : CapturesBehind(_task.Resources.For(parameter)));

    private string Call(IMethodSymbol factory, string owner)
    {
        var supplied = factory.Parameters.Where(parameter => !parameter.IsInput());
        var arguments = supplied.Select((parameter, index) =>
            (parameter.Ordinal == index ? "" : $"{Identifiers.Escape(parameter.Name)}: ") + Supply(parameter, owner));
        return $"{namer.Method(factory)}({string.Join(", ", arguments)})";
    }
}
