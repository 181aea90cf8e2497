using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow.Changes;
using SafeTasks.Generator.Flow.Library;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Walking;

/// <summary>
/// Runs through one method in order and hands each operation to the part that knows its kind. The parts keep the
/// <see cref="Origins"/> of each variable in <see cref="Variables"/>, and note each <see cref="Effect"/> in <see cref="Log"/>.
/// </summary>
internal sealed class BodyWalker
{
    public BodyWalker(ISymbol code, SourceCode source, Func<ISymbol, Summary> summaryOf)
    {
        Code = code;
        Source = source;
        Variables = new(code.ContainingType);
        Values = new(this);
        Assignments = new(this);
        Locations = new(this);
        Calls = new(this);
        Callees = new(this, summaryOf);
        Overrides = new(this);
        LibraryCalls = new(this);
        Functions = new(this);
        Branches = new(this);
        Loops = new(this);
        Patterns = new(this);
    }

    public ISymbol Code { get; }

    public SourceCode Source { get; }

    public Variables Variables { get; }

    public EffectLog Log { get; } = new();

    public ValueWalker Values { get; }

    public AssignmentWalker Assignments { get; }

    public LocationFinder Locations { get; }

    public CallWalker Calls { get; }

    public CalleeEffects Callees { get; }

    public OverrideWalker Overrides { get; }

    public LibraryCallWalker LibraryCalls { get; }

    public FunctionWalker Functions { get; }

    public BranchWalker Branches { get; }

    public LoopWalker Loops { get; }

    public PatternWalker Patterns { get; }

    public bool IsConstructor => Code is IMethodSymbol { MethodKind: MethodKind.Constructor };

    /// <summary>Inside a type's own equality, a hash code or a test for the same object is only a short cut.</summary>
    public bool IsComparison => Code.FrameworkName() is "Equals" or "Compare" or "CompareTo"
        || Code.Name is WellKnownMemberNames.EqualityOperatorName or WellKnownMemberNames.InequalityOperatorName;

    private IReadOnlyList<IParameterSymbol> Parameters => (Code as IMethodSymbol)?.Parameters ?? [];

    public Summary Summarize(IReadOnlyList<IOperation> bodies) => Summarize(bodies, () =>
    {
        if (IsConstructor)
            BeginConstruction((IMethodSymbol)Code, bodies);
        foreach (var body in bodies)
            Visit(body);
    });

    /// <summary>Summarises a method group as a call, where it is written, that passes on the method's own parameters.</summary>
    public Summary SummarizeCallOf(IMethodReferenceOperation group) => Summarize([group], () =>
        Functions.Returns = Functions.Run(group, [.. Parameters.Select(parameter => Variables[parameter])]));

    /// <summary>Notes the operation's effects and gives the origins of its value.</summary>
    public Origins Visit(IOperation? operation)
    {
        if (operation is null)
            return Origins.None;

        RuntimeHelpers.EnsureSufficientExecutionStack();
        var value = Values.Visit(operation) ?? Assignments.Visit(operation) ?? Calls.Visit(operation) ?? Functions.Visit(operation)
            ?? Branches.Visit(operation) ?? Loops.Visit(operation) ?? VisitChildren(operation);
        return value.Count == 0 || operation.Type is null || operation.Type.CanChange() ? value : Origins.None;
    }

    public Origins VisitChildren(IOperation operation)
    {
        foreach (var child in operation.ChildOperations)
            Visit(child);
        return Origins.None;
    }

    private Summary Summarize(IReadOnlyList<IOperation> bodies, Action walk)
    {
        foreach (var parameter in Parameters)
            Variables[parameter] = parameter.RefKind == RefKind.Out ? Origins.None : Origins.Of(new(parameter));
        if (!IsConstructor)
            Variables.This = Origins.Of(new(Code.ContainingType));

        try
        {
            walk();
        }
        catch (InsufficientExecutionStackException)
        {
            // Code nested thousands deep must not take the compiler down. What was found so far still holds.
        }

        foreach (var parameter in Parameters.Where(parameter => parameter.RefKind == RefKind.Out))
            Functions.AddOutput(parameter.Ordinal, Variables[parameter]);

        var effects = ChangeClassifier.Classify(Source, Code, bodies, Log.Effects);
        return new(effects, IsConstructor ? Variables.This : Functions.Returns, Functions.Outputs, [.. Callees.All]);
    }

    private void BeginConstruction(IMethodSymbol constructor, IReadOnlyList<IOperation> bodies)
    {
        // A primary constructor's parameter becomes a hidden field, or a record's property, of the same name.
        foreach (var parameter in constructor.Parameters.Where(parameter => parameter.IsOfPrimaryConstructor()))
            Variables.This += Variables[parameter].HeldAt(Step.To(parameter));

        if (!bodies.Any(body => body is IConstructorBodyOperation { Initializer: not null })
            && constructor.ContainingType.BaseType?.InstanceConstructors.FirstOrDefault(c => c.Parameters.IsEmpty) is { } implicitBase
            && Source.HasBody(implicitBase)
            && constructor.Locations is [{ SourceTree: { } tree } location, ..])
        {
            Variables.This += Callees.Apply(new(implicitBase, tree.GetRoot().FindNode(location.SourceSpan), null, []));
        }
    }
}
