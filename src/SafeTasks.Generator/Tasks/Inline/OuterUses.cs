using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Tasks.Inline;

/// <summary>A place where a function names something that is declared outside it. The symbol is null for <c>this</c> itself.</summary>
internal sealed record OuterUse(SyntaxNode Syntax, ISymbol? Symbol)
{
    /// <summary>Whether it is a name that only the scope gives a meaning, and that is no alias.</summary>
    public bool IsUnqualified { get; init; }

    public static bool StandsAlone(SimpleNameSyntax name) => name.Parent switch
    {
        MemberAccessExpressionSyntax access => access.Name != name,
        QualifiedNameSyntax qualified => qualified.Right != name,
        var parent => parent is not (MemberBindingExpressionSyntax or AliasQualifiedNameSyntax),
    };
}

/// <summary>All that a lambda or method group takes from around it, in source order.</summary>
internal sealed class OuterUses
{
    private readonly SyntaxNode _function;
    private readonly SemanticModel _model;

    public OuterUses(SyntaxNode function, IOperation operation, SemanticModel model, CancellationToken cancellationToken)
    {
        _function = function;
        _model = model;

        // The function's operation leaves out the attributes and default values of the functions inside it.
        var declared = function.DescendantNodes()
            .Where(node => node is AttributeSyntax or EqualsValueClauseSyntax { Parent: ParameterSyntax })
            .Select(node => model.GetOperation(node, cancellationToken)).OfType<IOperation>();
        var named = new HashSet<SyntaxNode>();
        for (var pending = new Stack<IOperation>([.. declared.Reverse(), operation]); pending.Count > 0;)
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
            NoteName(name, model.GetSymbolInfo(name, cancellationToken));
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
        }

        foreach (var member in ImpliedMembers.Of(operation, _model))
        {
            if (member is not IMethodSymbol { MethodKind: MethodKind.LocalFunction })
                Implied.Add(member);
            else if (IsOutside(member))
                LocalFunctions.Add(new(operation.Syntax, member));
        }
    }

    private void NoteName(SimpleNameSyntax name, SymbolInfo info)
    {
        // With a dynamic argument, any of several overloads may run. The most derived type has them all.
        var overloads = info.CandidateReason == CandidateReason.LateBound ? info.CandidateSymbols : [];
        var symbol = info.Symbol ?? overloads.OrderBy(overload => overload.ContainingType.SelfAndBases().Count()).LastOrDefault();
        if (symbol is IMethodSymbol { MethodKind: MethodKind.Constructor } ofAttribute)
            symbol = ofAttribute.ContainingType;
        if (symbol is null || !IsMemberOrType(symbol) || (name.IsVar && symbol.Name != "var"))
            return;

        var isUnqualified = OuterUse.StandsAlone(name) && _model.GetAliasInfo(name) is null;
        Names.Add(new(name, symbol) { IsUnqualified = isUnqualified });
        Implied.AddRange(isUnqualified ? overloads : []);
    }

    private void NoteThis(IOperation self)
    {
        switch (self.Parent)
        {
            case IInvocationOperation { TargetMethod.MethodKind: MethodKind.LocalFunction }:
            case IMethodReferenceOperation { Method.MethodKind: MethodKind.LocalFunction }:
                break;
            case IMemberReferenceOperation use:
                Instance.Add(new(use.Syntax, use.Member));
                break;
            case IInvocationOperation call:
                Instance.Add(new(call.Syntax, call.TargetMethod));
                break;

            // The compiler passes 'this' to any call that it binds at run time, also where every overload is static.
            case IDynamicMemberReferenceOperation late when self.IsImplicit:
                Instance.AddRange(_model.GetMemberGroup(late.Syntax).Where(overload => !overload.IsStatic)
                    .Select(overload => new OuterUse(late.Syntax, overload)));
                break;
            default:
                Instance.Add(new(self.Syntax, null));
                break;
        }
    }
}
