using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace SafeTasks.Generator.Tasks.Inline;

/// <summary>A place where a function names something that is declared outside it. The symbol is null for <c>this</c> itself.</summary>
internal sealed record OuterUse(SyntaxNode Syntax, ISymbol? Symbol);

/// <summary>All that a lambda or method group takes from around it, in source order.</summary>
internal sealed class OuterUses
{
    private readonly SyntaxNode _function;

    public OuterUses(SyntaxNode function, IOperation operation, SemanticModel model, CancellationToken cancellationToken)
    {
        _function = function;
        var named = new HashSet<SyntaxNode>();
        for (var pending = new Stack<IOperation>([operation]); pending.Count > 0;)
        {
            var next = pending.Pop();
            Operations.Add(next);
            if (next is INameOfOperation)
            {
                named.Add(next.Syntax);
                continue;
            }

            Note(next);
            foreach (var child in next.ChildOperations.Reverse())
                pending.Push(child);
        }

        // Operations do not show every type that is named, nor how a name was written.
        foreach (var name in function.DescendantNodesAndSelf(node => !named.Contains(node)).OfType<SimpleNameSyntax>())
        {
            if (!name.IsVar && model.GetSymbolInfo(name, cancellationToken).Symbol is { } symbol && IsMemberOrType(symbol))
                Names.Add(new(name, symbol));
        }
    }

    /// <summary>The function's operations, without the operands of <c>nameof</c>.</summary>
    public List<IOperation> Operations { get; } = [];

    /// <summary>Locals and parameters of the surrounding method, which the compiler would capture.</summary>
    public List<OuterUse> Variables { get; } = [];

    /// <summary>Instance members and primary constructor parameters, which need <c>this</c>.</summary>
    public List<OuterUse> Instance { get; } = [];

    public List<OuterUse> LocalFunctions { get; } = [];

    public List<OuterUse> LocalConstants { get; } = [];

    /// <summary>The types and members that are named.</summary>
    public List<OuterUse> Names { get; } = [];

    /// <summary>The members that are used with no name of their own, such as constructors, setters and operators.</summary>
    public List<ISymbol> Implied { get; } = [];

    public bool IsOutside(ISymbol symbol)
    {
        for (var scope = symbol; scope is not (null or INamedTypeSymbol or INamespaceSymbol); scope = scope.ContainingSymbol)
        {
            if (scope.Locations.Any(at => at.SourceTree == _function.SyntaxTree && _function.Span.Contains(at.SourceSpan)))
                return false;
        }

        return true;
    }

    private static bool IsMemberOrType(ISymbol symbol) => symbol
        is ITypeSymbol or IFieldSymbol or IPropertySymbol or IEventSymbol or IMethodSymbol { MethodKind: not MethodKind.LocalFunction };

    private static IMethodSymbol? MethodOf(IOperation? operation) => operation switch
    {
        IInvocationOperation call => call.TargetMethod,
        IMethodReferenceOperation group => group.Method,
        IObjectCreationOperation creation => creation.Constructor,
        IBinaryOperation binary => binary.OperatorMethod,
        IUnaryOperation unary => unary.OperatorMethod,
        IConversionOperation conversion => conversion.OperatorMethod,
        IPropertyReferenceOperation use => IsAssigned(use) ? use.Property.SetMethod : use.Property.GetMethod,
        _ => null,
    };

    private static bool IsAssigned(IOperation target) => target.Parent switch
    {
        IAssignmentOperation assignment => assignment.Target == target,
        ITupleOperation tuple => IsAssigned(tuple),
        var parent => parent is IIncrementOrDecrementOperation,
    };

    private static bool IsOfPrimaryConstructor(IParameterSymbol parameter) =>
        parameter.ContainingSymbol.DeclaringSyntaxReferences.Any(declaration => declaration.GetSyntax() is TypeDeclarationSyntax);

    private void Note(IOperation operation)
    {
        switch (operation)
        {
            case ILocalReferenceOperation { Local: var local } when IsOutside(local):
                (local.IsConst ? LocalConstants : Variables).Add(new(operation.Syntax, local));
                break;
            case IParameterReferenceOperation { Parameter: var parameter } when IsOutside(parameter):
                (IsOfPrimaryConstructor(parameter) ? Instance : Variables).Add(new(operation.Syntax, parameter));
                break;
            case IFieldReferenceOperation { Field: { IsStatic: true, AssociatedSymbol: IPropertySymbol } backingField }:
                Variables.Add(new(operation.Syntax, backingField));
                break;
            case IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance }:
                NoteThis(operation);
                break;
            default:
                if (MethodOf(operation) is { MethodKind: not MethodKind.LocalFunction } member)
                    Implied.Add(member);
                else if (MethodOf(operation) is { } function && IsOutside(function))
                    LocalFunctions.Add(new(operation.Syntax, function));
                break;
        }
    }

    private void NoteThis(IOperation self)
    {
        if (MethodOf(self.Parent) is { MethodKind: MethodKind.LocalFunction })
            return;

        Instance.Add(self.Parent switch
        {
            IMemberReferenceOperation use => new(use.Syntax, use.Member),
            IInvocationOperation call => new(call.Syntax, call.TargetMethod),
            _ => new(self.Syntax, null),
        });
    }
}
