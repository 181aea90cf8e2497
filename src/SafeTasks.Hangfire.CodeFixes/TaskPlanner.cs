using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.CodeFixes.Editing;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;
using SafeTasks.Hangfire.Analyzers;
using SafeTasks.Hangfire.Analyzers.Instances;
using SafeTasks.Hangfire.Analyzers.Json;
using SafeTasks.Hangfire.CodeFixes.Evidence;

namespace SafeTasks.Hangfire.CodeFixes;

/// <summary>Decides the parameters of a plain call's task. There is no plan where a task would not compile, or not do the same.</summary>
internal sealed class TaskPlanner(
    PlainCall call, JobTarget target, FixSite site, Application application, CancellationToken cancellationToken)
{
    private readonly Arrivals _arrivals = new(site.Model.Compilation, application);
    private readonly JsonRules _json = HangfireUse.Of(site.Model.Compilation, cancellationToken).Json;
    private readonly HashSet<string> _names = new(target.Method.Parameters.Select(p => p.Name), StringComparer.OrdinalIgnoreCase);

    /// <summary>Whether the user asks to mend a warning. Only then may the job get something that the plain one lost.</summary>
    private bool Mends => site.Diagnostic.Id != PlainCallAnalyzer.PortableId;

    public PlannedTask? Plan()
    {
        var arguments = call.Job.Arguments.OrderBy(argument => argument.Parameter?.Ordinal).Select(ParameterFor).ToList();
        return !arguments.Contains(null)
            && ReturnsAlike()
            && ReceiverOf(target.Type) is var (receiver, state)
            && JobAttributes.Of(call, target, arguments!) is { } attributes
                ? new(target.Type, target.Method, receiver, arguments!, state, attributes)
                : null;
    }

    // Hangfire refuses async void. It stores any result, for a continuation, and never runs an iterator, which a task would.
    private bool ReturnsAlike()
    {
        var result = target.Method.ReturnType;
        if (result.Is("System.Threading.Tasks.Task") || result.Is("System.Threading.Tasks.ValueTask"))
            return ((INamedTypeSymbol)result).TypeArguments.All(IsWhole);

        return target.Method.ReturnsVoid ? !target.Method.IsAsync : IsWhole(result);
    }

    private bool IsWhole(ITypeSymbol type) => _arrivals.IsAlike(type) && _json.FindLoss(type) is null;

    private (TaskParameter? Receiver, List<(string, TaskParameter)> State)? ReceiverOf(INamedTypeSymbol owner)
    {
        if (target.Method.IsStatic)
            return (null, []);

        var type = owner.WithNullableAnnotation(NullableAnnotation.NotAnnotated);
        var service = new TaskParameter(NewName(TaskClasses.Stem(owner)), type, TaskRole.Resource);
        if (InstanceState.Lost(call, CompilationFacts.Of(site.Model.Compilation).Source, cancellationToken) is not { } lost)
            return (service, []);
        if (!Mends)
            return null;

        var instance = call.Job.Instance!.IsImplicit && MemberUses.IsThis(call.Instance) ? "this" : call.Job.Instance.Syntax.ToString();
        if (!call.Instance!.Type.IsSameAs(owner))
            instance = $"(({site.Model.TypeName(type, site.Node)}){instance})";
        if (_arrivals.AlwaysShips(owner))
            return (service with { Role = TaskRole.Capture, Value = instance }, []);

        return call.Instance is not IObjectCreationOperation
            && lost.Members.All(member => IsSettable(member) && _arrivals.AlwaysShips(member.ValueType()!))
                ? (service, [.. lost.Members.Select(member => (member.Name, CaptureOf(member, instance)))])
                : null;
    }

    private static bool IsSettable(ISymbol member) => member
        is IPropertySymbol { SetMethod: { DeclaredAccessibility: Accessibility.Public, IsInitOnly: false } }
        or IFieldSymbol { DeclaredAccessibility: Accessibility.Public, IsReadOnly: false };

    private TaskParameter CaptureOf(ISymbol member, string instance) =>
        new(NewName(member.Name), member.ValueType()!, TaskRole.Capture) { Value = $"{instance}.{Names.Escape(member.Name)}" };

    private TaskParameter? ParameterFor(IArgumentOperation argument)
    {
        var parameter = target.Method.Parameters[argument.Parameter!.Ordinal];
        if (parameter.RefKind != RefKind.None)
            return null;
        if (parameter.Type.Is(KnownTypes.CancellationToken))
            return new(parameter.Name, parameter.Type, TaskRole.Token);
        if (HangfireTypes.IsSupplied(parameter.Type))
            return new(parameter.Name, parameter.Type.WithNullableAnnotation(NullableAnnotation.NotAnnotated), TaskRole.Resource);

        var source = JobAttributes.SourceOf(parameter, target.Method);
        var isLeftOut = PlainCall.IsNull(argument.Value)
            && (parameter.Type.Is("Hangfire.ExceptionInfo") || !_arrivals.Ships(parameter.Type));
        if (isLeftOut && source is null)
            return new(parameter.Name, parameter.Type, TaskRole.Null) { Value = parameter.Type.IsDeclaredNullable() ? "null" : "default!" };

        // The job may lack the job parameter, and a resource is then null only if it is declared so.
        var optional = parameter.Type.WithNullableAnnotation(NullableAnnotation.Annotated);
        if (isLeftOut)
            return optional.IsDeclaredNullable() ? new(parameter.Name, optional, TaskRole.Resource) { Source = source } : null;

        return CapturedType(argument) is { } type
            && !argument.Value.Evaluated().Any(use => call.Lambda.Symbol.Parameters.Any(use.Referenced().IsSameAs))
                ? new(parameter.Name, type, TaskRole.Capture) { Value = ValueOf(argument), Source = source }
                : null;
    }

    private ITypeSymbol? CapturedType(IArgumentOperation argument)
    {
        var declared = argument.Parameter!.Type;
        if (PlainCall.IsNull(argument.Value))
            return declared;

        // A collection that is known by its class is no query, whatever interface the parameter has.
        var given = argument.Value.WithoutConversions().Type ?? declared;
        var isCollection = declared.TypeKind == TypeKind.Interface && JsonCollections.IsCollection(declared);
        if (JsonArgument.FindLoss(argument, _json) is null)
            return _arrivals.Ships(declared) && _arrivals.IsAlike(isCollection ? given : declared) ? declared : null;

        // A closure holds exactly its declared classes, so a subclass is captured as itself.
        return Mends ? new[] { declared, given }.FirstOrDefault(_arrivals.AlwaysShips) : null;
    }

    private string ValueOf(IArgumentOperation argument) => argument switch
    {
        { ArgumentKind: ArgumentKind.DefaultValue, Parameter: { } omitted } => JobAttribute.Constant(
            omitted.HasExplicitDefaultValue ? omitted.ExplicitDefaultValue : null,
            omitted.Type,
            type => site.Model.TypeName(type, site.Node)),
        { ArgumentKind: ArgumentKind.ParamArray, Value: IArrayCreationOperation { Initializer: { } items } } =>
            $"[{string.Join(", ", items.ElementValues.Select(item => item.Syntax))}]",
        { Syntax: ArgumentSyntax written } => written.Expression.ToString(),
        _ => (argument.Value.Syntax.FirstAncestorOrSelf<ArgumentSyntax>() is { } outer && outer.Parent?.Parent == call.Job.Syntax
            ? outer.Expression
            : argument.Value.Syntax).ToString(),
    };

    private string NewName(string wish)
    {
        var name = Names.Unique(Names.Camel(wish), _names.Contains);
        _names.Add(name);
        return name;
    }
}
