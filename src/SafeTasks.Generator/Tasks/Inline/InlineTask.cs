using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Tasks.Inline;

/// <summary>One delegate that is given to an operator: a task, unless it has a <see cref="Problem"/>.</summary>
internal sealed class InlineTask
{
    private readonly Lazy<Problem?> _problem;
    private readonly Lazy<InlineGenerics> _generics;

    public InlineTask(InlineCall call, IArgumentOperation argument, CancellationToken cancellationToken)
    {
        Call = call;
        Parameter = argument.Parameter!;
        var value = argument.Value;
        while (value is IConversionOperation or IDelegateCreationOperation or IParenthesizedOperation)
            value = value.ChildOperations.First();

        // An argument in parentheses has an implicit operation, which points at what is inside them.
        Syntax = InlineCall.WithoutParentheses(argument.Syntax.FirstAncestorOrSelf<ArgumentSyntax>()!.Expression);
        var function = value.Syntax == Syntax ? value : null;
        Lambda = function as IAnonymousFunctionOperation;
        Group = function as IMethodReferenceOperation;
        Uses = new OuterUses(Syntax, value, call.Model, cancellationToken);
        Copy = new CopyPlan(Syntax, Uses, call.Home);
        _generics = new(() => new(this));
        _problem = new(() => InlineProblems.Find(this) ?? InRowOptions());
    }

    public InlineCall Call { get; }

    /// <summary>The operator's parameter that takes it.</summary>
    public IParameterSymbol Parameter { get; }

    public ExpressionSyntax Syntax { get; }

    public IAnonymousFunctionOperation? Lambda { get; }

    public IMethodReferenceOperation? Group { get; }

    public OuterUses Uses { get; }

    public CopyPlan Copy { get; }

    public InlineGenerics Generics => _generics.Value;

    /// <summary>All that the copy has to name or call, whatever its type parameters.</summary>
    public IEnumerable<ISymbol> Needs =>
        [.. Copy.Named.Select(use => use.Symbol!), .. Uses.Implied, .. SignatureTypes, .. Copy.Constants.Select(constant => constant.Type)];

    /// <summary>The types that those lead to.</summary>
    public IEnumerable<ITypeSymbol> NeededTypes => Needs
        .Select(symbol => symbol as ITypeSymbol ?? (symbol.IsStatic || symbol.IsInFileLocalType() ? symbol.ContainingType : null))
        .OfType<ITypeSymbol>().SelectMany(SymbolFacts.Parts);

    public Problem? Problem => _problem.Value;

    /// <summary>A warning for a task that has no problem.</summary>
    public string? Doubt => InlineDoubts.Find(this);

    /// <summary>The code that runs: the lambda, or the method that the group names.</summary>
    public IMethodSymbol Function => Lambda?.Symbol ?? Group?.Method ?? Signature;

    /// <summary>The task's parameters and result. A method group's own may be wider.</summary>
    public IMethodSymbol Signature => Lambda?.Symbol ?? ((INamedTypeSymbol)Parameter.Type).DelegateInvokeMethod!;

    /// <summary>The delegate as the operator declares it, in terms of its type parameters.</summary>
    public IMethodSymbol Form => ((INamedTypeSymbol)Parameter.OriginalDefinition.Type).DelegateInvokeMethod!;

    public IEnumerable<ITypeSymbol> SignatureTypes => Signature.Parameters.Select(parameter => parameter.Type).Append(Signature.ReturnType);

    /// <summary>Those that the lambda is marked with, or the task that the group names.</summary>
    public RowOptions RowOptions => RowOptions.Of(Function);

    /// <summary>How a message starts.</summary>
    public string Subject => this switch
    {
        { Lambda: not null } => $"The lambda given to '{Call.Operator.Name}'",
        { Group: { } group } => $"The method '{group.Method.Name}' given to '{Call.Operator.Name}'",
        _ => $"The delegate given to '{Call.Operator.Name}'",
    };

    /// <summary>The role of a parameter of <see cref="Function"/> or <see cref="Signature"/>, which its position decides.</summary>
    public ParameterRole RoleOf(IParameterSymbol parameter) => Operators.RoleOf(Form.Parameters[parameter.Ordinal]);

    /// <summary>The name for a parameter of <see cref="Signature"/>: the user's own, if there is one.</summary>
    public string NameOf(IParameterSymbol parameter) => RoleOf(parameter) switch
    {
        _ when !parameter.IsDiscard && Lambda is not null && parameter.DeclaringSyntaxReferences.Length > 0 => parameter.Name,
        ParameterRole.Capture => "captures",
        ParameterRole.CancellationToken => "cancellationToken",
        ParameterRole.Partition => "rows",
        _ => "row",
    };

    public ParsedTask Parse(string id, string closureName)
    {
        var captures = Signature.Parameters.Where(parameter => RoleOf(parameter) == ParameterRole.Capture)
            .Select(parameter => new Capture(CaptureList.PropertyName(NameOf(parameter), closureName), Key: 0, [parameter]));
        return new(id, Signature, RoleOf, new CaptureList(captures), closureName, Call.Model.Compilation) { RowOptions = RowOptions };
    }

    // A declared task's mistake is reported where it is declared.
    private Problem? InRowOptions() => Lambda is null || RowOptions == RowOptions.Default
        ? null
        : RowOptions.FindProblem(Subject, Signature, TaskSignature.Of(Signature, RoleOf));
}
