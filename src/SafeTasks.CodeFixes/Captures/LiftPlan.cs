using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.CodeFixes.Editing;
using SafeTasks.Generator.Flow;

namespace SafeTasks.CodeFixes.Captures;

/// <summary>A task or helper, and the members that it is to get as parameters.</summary>
internal sealed class LiftedMethod(IMethodSymbol symbol, MethodDeclarationSyntax syntax, SemanticModel model, List<StateUse> uses)
{
    private readonly HashSet<string> _taken = Names.DeclaredIn(syntax);

    public IMethodSymbol Symbol => symbol;

    public MethodDeclarationSyntax Syntax => syntax;

    public SemanticModel Model => model;

    public List<StateUse> Uses => uses;

    public List<(ISymbol Member, string Name)> Parameters { get; } = [];

    public string? NameFor(ISymbol member) => Parameters.Find(p => SymbolEqualityComparer.Default.Equals(p.Member, member)).Name;

    public bool Add(ISymbol member)
    {
        if (NameFor(member) is not null)
            return false;
        var name = Names.Unique(Names.Camel(member.Name), _taken.Contains);
        _taken.Add(name);
        Parameters.Add((member, Names.Escape(name)));
        return true;
    }
}

/// <summary>Which methods must take which members as parameters for some tasks to have no hidden state.</summary>
internal sealed class LiftPlan
{
    private LiftPlan(bool removesThis) => RemovesThis = removesThis;

    public bool RemovesThis { get; }

    public List<LiftedMethod> Methods { get; } = [];

    /// <summary>Null if the state is used in a way that a parameter could not stand in for.</summary>
    public static LiftPlan? ForThis(IEnumerable<IMethodSymbol> tasks, Compilation compilation) =>
        new LiftPlan(removesThis: true).Build(tasks, compilation, HiddenState.ThroughThis);

    public static LiftPlan? ForStatic(IMethodSymbol task, ISymbol state, Compilation compilation, CancellationToken cancellationToken)
    {
        var facts = CompilationFacts.Of(compilation);
        var plan = new LiftPlan(removesThis: false)
            .Build([task], compilation, (body, _) => HiddenState.ThroughStatic(body, state, facts, cancellationToken));
        return plan?.Methods[0].Parameters is { Count: > 0 } parameters
            && parameters.All(parameter => compilation.IsSymbolAccessibleWithin(parameter.Member.ValueType()!, task.ContainingType))
                ? plan
                : null;
    }

    public LiftedMethod? Containing(SyntaxNode node) => Methods.Find(method => method.Syntax.Contains(node));

    private LiftedMethod? Find(ISymbol symbol) =>
        Methods.Find(method => SymbolEqualityComparer.Default.Equals(method.Symbol, SourceCode.Canonical(symbol)));

    private LiftPlan? Build(
        IEnumerable<IMethodSymbol> tasks, Compilation compilation, Func<IOperation, IMethodSymbol, IEnumerable<StateUse>> usesIn)
    {
        for (var pending = new Queue<IMethodSymbol>(tasks); pending.Count > 0;)
        {
            var method = (IMethodSymbol)SourceCode.Canonical(pending.Dequeue());
            if (Find(method) is not null)
                continue;
            if (!HasFreeSignature(method) || method.DeclaringSyntaxReferences[0].GetSyntax() is not MethodDeclarationSyntax syntax)
                return null;

            var model = compilation.GetSemanticModel(syntax.SyntaxTree);
            if (model.GetOperation(syntax) is not { } body || usesIn(body, method).ToList() is var uses && !uses.All(IsPlainRead))
                return null;
            Methods.Add(new(method, syntax, model, uses));
            foreach (var helper in uses.Select(use => use.Member).OfType<IMethodSymbol>())
                pending.Enqueue(helper);
        }

        PassParametersUp();
        return this;
    }

    private void PassParametersUp()
    {
        for (var grew = true; grew;)
        {
            grew = false;
            foreach (var method in Methods)
            {
                var needed = method.Uses.SelectMany(
                    use => use.Member is IMethodSymbol helper ? Find(helper)!.Parameters.Select(p => p.Member) : [use.Member!]);
                foreach (var member in needed.ToList())
                    grew |= method.Add(member);
            }
        }
    }

    private static bool HasFreeSignature(IMethodSymbol method) =>
        method is { MethodKind: MethodKind.Ordinary, IsVirtual: false, IsOverride: false, IsAbstract: false }
        && method.DeclaringSyntaxReferences.Length == 1
        && !method.ContainingType.AllInterfaces.SelectMany(contract => contract.GetMembers(method.Name))
            .Select(method.ContainingType.FindImplementationForInterfaceMember)
            .Any(implementation => implementation is not null
                && SymbolEqualityComparer.Default.Equals(SourceCode.Canonical(implementation), method));

    // A write to a parameter would no longer reach the member, and a static lambda could not see the parameter.
    private static bool IsPlainRead(StateUse use) =>
        use.Member is not (null or IEventSymbol)
        && (use.Member is not IMethodSymbol || use.Operation is IInvocationOperation)
        && !IsWritten(use.Operation)
        && !use.Operation.Ancestors().Any(
            outer => outer is IAnonymousFunctionOperation { Symbol.IsStatic: true } or ILocalFunctionOperation { Symbol.IsStatic: true });

    private static bool IsWritten(IOperation operation) => operation.Parent switch
    {
        IAssignmentOperation assignment => assignment.Target == operation,
        IIncrementOrDecrementOperation or IArgumentOperation { Parameter.RefKind: not (RefKind.None or RefKind.In) } => true,
        ITupleOperation tuple => IsWritten(tuple),
        IMemberReferenceOperation part when operation.Type?.IsValueType == true => IsWritten(part),
        _ => false,
    };
}
