using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Layouts;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.Symbols;
using SafeTasks.Shapes;

namespace SafeTasks.Generator.Tasks;

/// <summary>All that the declaration of one task says, for the generator and the analyzers alike.</summary>
internal sealed class ParsedTask
{
    private readonly bool _isStatic;

    public ParsedTask(IMethodSymbol method, Compilation compilation)
    {
        Method = method;
        Rules = ShippingRules.For(compilation);
        ClosureName = ClosureNameOf(method);
        Id = IdOf(method);
        RoleOf = ParameterRoles.GetRole;
        Signature = TaskSignature.Of(method, RoleOf);
        Resources = new ResourceGraph(method, compilation);
        Captures = new CaptureList(method, Resources.Factories, ClosureName);
        NameClash = DeclarationProblems.FindNameClash(method, ClosureName);
        RowOptions = RowOptions.Of(method);
        var fundamental = DeclarationProblems.Find(method) ?? Signature.Problem ?? NameClash
            ?? RowOptions.FindProblem($"The task '{method.Name}'", method, Signature);
        Problems = [.. fundamental is null ? [] : new[] { fundamental }, .. Resources.Problems, .. Captures.Problems];
        _isStatic = method.IsStatic;
    }

    /// <summary>An inline task, whose parameters have no marks, and which the generator makes a static method.</summary>
    public ParsedTask(
        string id, IMethodSymbol signature, Func<IParameterSymbol, ParameterRole> roleOf, CaptureList captures, string closureName,
        Compilation compilation)
    {
        Method = signature;
        Rules = ShippingRules.For(compilation);
        ClosureName = closureName;
        Id = id;
        RoleOf = roleOf;
        Signature = TaskSignature.Of(signature, roleOf);
        Resources = new ResourceGraph(signature, compilation);
        Captures = captures;
        Problems = Signature.Problem is { } problem ? [problem] : [];
        _isStatic = true;
    }

    public IMethodSymbol Method { get; }

    public ShippingRules Rules { get; }

    public string Id { get; }

    public Func<IParameterSymbol, ParameterRole> RoleOf { get; }

    public string ClosureName { get; }

    public TaskSignature Signature { get; }

    public ResourceGraph Resources { get; }

    public CaptureList Captures { get; }

    public RowOptions RowOptions { get; init; } = RowOptions.Default;

    public Problem? NameClash { get; }

    public IReadOnlyList<Problem> Problems { get; }

    /// <summary>An instance method has no problem of its own here: SAFE101 is reported where it uses <c>this</c>.</summary>
    public bool CanRun => Problems.Count == 0 && _isStatic && Captures.All.All(capture => capture.Parameter.Type.IsStorable());

    public static string ClosureNameOf(IMethodSymbol task) => task.Name + "Closure";

    /// <summary>Whether a declared task depends on type parameters: its own, or those of the types around it.</summary>
    public static bool IsGeneric(IMethodSymbol task) => task.AllTypeArguments().Count > 0;

    public static string IdOf(IMethodSymbol task) =>
        task.FindAttribute(KnownTypes.DistributedTask)?.ConstructorArguments is [{ Value: string id }] ? id : task.DottedName();

    /// <summary>The half of the method that carries <c>[DistributedTask]</c>, which is the one that the user wrote.</summary>
    public static IMethodSymbol MarkedHalf(IMethodSymbol task)
    {
        var attribute = task.FindAttribute(KnownTypes.DistributedTask)?.ApplicationSyntaxReference;
        return Halves(task).FirstOrDefault(half => half.DeclaringSyntaxReferences.Any(
            declaration => declaration.SyntaxTree == attribute?.SyntaxTree && declaration.Span.Contains(attribute.Span))) ?? task;
    }

    /// <summary>Whether the user wrote the half with a body, and the half without.</summary>
    public static (bool Body, bool Definition) WrittenHalves(IMethodSymbol method)
    {
        var halves = Halves(method)
            .SelectMany(half => half.DeclaringSyntaxReferences)
            .Where(reference => !TypeOrigins.IsOwnOutput(reference.SyntaxTree))
            .Select(reference => reference.GetSyntax()).OfType<MethodDeclarationSyntax>().ToList();
        return (halves.Any(HasBody), halves.Any(half => !HasBody(half) && !half.Modifiers.Any(SyntaxKind.ExternKeyword)));

        static bool HasBody(MethodDeclarationSyntax half) => half.Body is not null || half.ExpressionBody is not null;
    }

    public static TypePlan PlanFor(IParameterSymbol capture, ShippingRules rules) =>
        CustomFormatters.FromAttribute(capture.Type, capture.FindAttribute(KnownTypes.MessagePackFormatter), rules)
        ?? rules.PlanFor(capture.Type);

    /// <summary>A capture that cannot ship has the type <c>Refused</c>.</summary>
    public static WireType WireTypeOf(IParameterSymbol capture, ShippingRules rules) =>
        PlanFor(capture, rules) is var plan && TypeChecker.FindObstacle(plan, rules) is null
            ? rules.Shapes.WireTypeOf(plan).DeclaredAs(capture.Type)
            : new WireType("Refused");

    public TypePlan PlanFor(Capture capture) => PlanFor(capture.Parameter, Rules);

    /// <summary>The shape of the closure. An open one leaves the types to each use of a generic task.</summary>
    public Shape BuildShape(bool isOpen = false)
    {
        var root = new Composite(CompositeKind.Object, "captures");
        root.Members.AddRange(Captures.All.Select(capture => new ShapeMember(
            capture.Key, capture.WireName, isOpen ? new WireType("Open") : WireTypeOf(capture.Parameter, Rules), capture.IsOptional)));
        root.Removed.AddRange(Halves(Method).SelectMany(half => half.RemovedMembers()).Distinct()
            .Select(name => name.Contains('.') ? name : CaptureList.PropertyName(name, closureName: "")));
        return new Shape(root);
    }

    /// <summary>The closure as released versions laid it out, where they planned it otherwise.</summary>
    public IEnumerable<ReleasedLayout> ReleasedLayouts(Shape current) =>
        ReleasedLayout.Of([.. Captures.All.Select(capture => (PlanFor(capture), capture.Parameter.Type))], current, Rules);

    private static IEnumerable<IMethodSymbol> Halves(IMethodSymbol method) =>
        new[] { method, method.PartialImplementationPart, method.PartialDefinitionPart }.OfType<IMethodSymbol>();
}
