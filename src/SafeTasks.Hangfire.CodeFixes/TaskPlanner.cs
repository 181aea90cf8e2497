using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.FindSymbols;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.CodeFixes.Editing;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.Symbols;
using SafeTasks.Hangfire.Analyzers;
using SafeTasks.Hangfire.Analyzers.Instances;
using SafeTasks.Hangfire.Analyzers.Json;

namespace SafeTasks.Hangfire.CodeFixes;

/// <summary>Decides the parameters of a plain call's task. There is no plan where a task would not compile, or not do the same.</summary>
internal sealed class TaskPlanner(PlainCall call, FixSite site, CancellationToken cancellationToken)
{
    private readonly SourceCode _source = CompilationFacts.Of(site.Model.Compilation).Source;
    private readonly HashSet<string> _names = new(call.Job.TargetMethod.Parameters.Select(p => p.Name), StringComparer.OrdinalIgnoreCase);

    private IMethodSymbol Method => call.Job.TargetMethod;

    public static Task<PlannedTask?> PlanAsync(PlainCall call, FixSite site, CancellationToken cancellationToken) =>
        new TaskPlanner(call, site, cancellationToken).PlanAsync();

    private async Task<PlannedTask?> PlanAsync()
    {
        var arguments = call.Job.Arguments.OrderBy(argument => argument.Parameter?.Ordinal).Select(ParameterFor).ToList();
        if ((OwnerOf() ?? await OnlyClassAsync().ConfigureAwait(false)) is not { } owner
            || Method is { IsAsync: true, ReturnsVoid: true } or { MethodKind: not MethodKind.Ordinary }
            || arguments.Contains(null)
            || ReceiverOf(owner) is not var (receiver, state))
        {
            return null;
        }

        var solution = site.Document.Project.Solution;
        var attributes = await JobAttributes.OfAsync(call, owner, solution, cancellationToken).ConfigureAwait(false);
        return attributes is null ? null : new PlannedTask(owner, Method, receiver, arguments!, state, attributes);
    }

    /// <summary>The type to ask the container for. Hangfire uses the object's class, so that must be certain or injected.</summary>
    private INamedTypeSymbol? OwnerOf()
    {
        if (Method.IsStatic)
            return Method.ContainingType;
        if (call.NamedType is not null || call.Instance is null)
            return call.NamedType as INamedTypeSymbol;

        var origin = InstanceState.OriginOf(call.Instance, _source);
        var isVirtual = Method.IsAbstract || Method.IsVirtual || Method.IsOverride;
        var isKeyed = site.Node.FirstAncestorOrSelf<TypeDeclarationSyntax>()?.DescendantNodes().OfType<ParameterSyntax>().Any(parameter =>
            site.Model.GetDeclaredSymbol(parameter, cancellationToken) is IParameterSymbol declared
            && declared.HasAttribute(KnownTypes.FromKeyedServices)
            && origin.Type.IsSameAs(declared.Type));
        var isCertain = origin switch
        {
            IObjectCreationOperation or { Type.IsSealed: true } => true,
            IInstanceReferenceOperation => !origin.Type!.IsAbstract,
            IParameterReferenceOperation use when IsOfHandler(use.Parameter) => isKeyed != true,
            _ when JobReceiver.IsInjected(origin) => isKeyed != true,
            _ => !isVirtual && origin.Type?.IsAbstract == false,
        };
        return isCertain ? origin.Type as INamedTypeSymbol : null;
    }

    /// <summary>An object of uncertain origin still has a certain class if just one implements its interface.</summary>
    private async Task<INamedTypeSymbol?> OnlyClassAsync()
    {
        if (call is not { NamedType: null, Instance.Type: INamedTypeSymbol { DeclaringSyntaxReferences.IsEmpty: false } contract })
            return null;

        var classes = await JobAttributes.ClassesOfAsync(contract, site.Document.Project.Solution, cancellationToken).ConfigureAwait(false);
        return contract.IsAbstract && classes is [{ IsGenericType: false } only]
            ? SymbolFinder.FindSimilarSymbols(only, site.Model.Compilation, cancellationToken).FirstOrDefault()
            : null;
    }

    // A minimal API's lambda gets services as parameters. A lambda over a list of handlers, or any other method, may be given anything.
    private bool IsOfHandler(IParameterSymbol parameter)
    {
        var lambda = call.Api.Ancestors().OfType<IAnonymousFunctionOperation>()
            .FirstOrDefault(function => function.Symbol.IsSameAs(parameter.ContainingSymbol));
        var argument = lambda?.Ancestors().OfType<IArgumentOperation>().FirstOrDefault();
        return argument?.Parameter?.Type.SpecialType == SpecialType.System_Delegate;
    }

    private (TaskParameter? Receiver, List<(string, TaskParameter)> State)? ReceiverOf(INamedTypeSymbol owner)
    {
        if (Method.IsStatic)
            return (null, []);

        var type = owner.WithNullableAnnotation(NullableAnnotation.NotAnnotated);
        var service = new TaskParameter(NewName(TaskClasses.Stem(owner)), type, TaskRole.Resource);
        if (InstanceState.Lost(call, _source, cancellationToken) is not { } lost)
            return (service, []);

        // The plain job lost this state, and the task is meant to have it.
        var instance = call.Job.Instance!.IsImplicit && MemberUses.IsThis(call.Instance) ? "this" : call.Job.Instance.Syntax.ToString();
        if (!call.Instance!.Type.IsSameAs(owner))
            instance = $"(({site.Model.TypeName(type, site.Node)}){instance})";
        if (Ships(owner))
            return (service with { Role = TaskRole.Capture, Value = instance }, []);
        if (call.Instance is IObjectCreationOperation || !lost.Members.All(member => IsSettable(member) && Ships(member.ValueType()!)))
            return null;

        return (service, [.. lost.Members.Select(member => (member.Name, CaptureOf(member, instance)))]);
    }

    private static bool IsSettable(ISymbol member) => member
        is IPropertySymbol { SetMethod: { DeclaredAccessibility: Accessibility.Public, IsInitOnly: false } }
        or IFieldSymbol { DeclaredAccessibility: Accessibility.Public, IsReadOnly: false };

    private TaskParameter CaptureOf(ISymbol member, string instance) =>
        new(NewName(member.Name), member.ValueType()!, TaskRole.Capture) { Value = $"{instance}.{Names.Escape(member.Name)}" };

    private TaskParameter? ParameterFor(IArgumentOperation argument)
    {
        var parameter = argument.Parameter!;
        if (parameter.RefKind != RefKind.None)
            return null;
        if (parameter.Type.Is(KnownTypes.CancellationToken))
            return new(parameter.Name, parameter.Type, TaskRole.Token);
        if (HangfireTypes.IsSupplied(parameter.Type))
            return new(parameter.Name, parameter.Type.WithNullableAnnotation(NullableAnnotation.NotAnnotated), TaskRole.Resource);

        var source = parameter.GetAttributes().Where(mark => mark.AttributeClass?.IsOrInherits(HangfireTypes.FromParameter) == true)
            .Select(mark => new JobAttribute(mark)).FirstOrDefault();
        if (source is not null && (parameter.Type.Is("Hangfire.ExceptionInfo") || !Ships(parameter.Type)))
            return new(parameter.Name, parameter.Type, TaskRole.Resource) { Source = source };

        // A closure holds exactly its declared classes, so a subclass is captured as itself.
        var given = argument.Value.WithoutConversions().Type;
        var isSubclass = given is not null && !JsonCollections.IsCollection(parameter.Type)
            && given.SelfAndBases().Skip(1).Any(parameter.Type.IsSameAs);
        var type = new[] { isSubclass ? given : null, parameter.Type, given }.FirstOrDefault(option => option is not null && Ships(option));
        if (type is null && PlainCall.IsNull(argument.Value))
            return new(parameter.Name, parameter.Type, TaskRole.Null) { Value = parameter.Type.IsDeclaredNullable() ? "null" : "default!" };
        if (type is null || argument.Value.Evaluated().Any(use => call.Lambda.Symbol.Parameters.Any(use.Referenced().IsSameAs)))
            return null;

        return new(parameter.Name, type, TaskRole.Capture) { Value = ValueOf(argument), Source = source };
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

    private bool Ships(ITypeSymbol type)
    {
        var rules = ShippingRules.For(site.Model.Compilation);
        return TypeChecker.FindObstacle(rules.PlanFor(type), rules) is null;
    }

    private string NewName(string wish)
    {
        var name = Names.Unique(Names.Camel(wish), _names.Contains);
        _names.Add(name);
        return name;
    }
}
