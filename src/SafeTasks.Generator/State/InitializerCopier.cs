using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.State;

/// <summary>A member's initializer, where a formatter repeats it: for a member left behind, or one that older bytes lack.</summary>
/// <param name="Member">The member.</param>
/// <param name="Host">The type that the formatter is nested in, if any.</param>
/// <param name="AtHand">The members whose values are known by then, and so can stand for the parameters that they store.</param>
internal sealed record Initializer(StateMember Member, INamedTypeSymbol? Host, IReadOnlyList<StateMember> AtHand)
{
    public bool CanBeCopied(StateRules rules) =>
        InitializerCopier.Copy(this, new TypeNames(isOblivious: false), _ => "_", rules) is not null;
}

/// <summary>Rewrites an initializer so that it means the same outside its class.</summary>
internal sealed class InitializerCopier(Initializer source, TypeNames names, Func<StateMember, string> localOf, StateRules rules)
    : CSharpSyntaxRewriter
{
    private readonly StateMember _member = source.Member;
    private readonly SemanticModel _model = rules.Compilation.GetSemanticModel(source.Member.Initializer!.SyntaxTree);
    private bool _failed;

    public override SyntaxNode? Visit(SyntaxNode? node)
    {
        if (node is null || _failed)
            return node;
        if (IsTiedToItsPlace(node))
            return Fail(node);
        if (node is not ExpressionSyntax expression || node is ArrayTypeSyntax or OmittedArraySizeExpressionSyntax)
            return base.Visit(node);

        var isQualified = (node.Parent as MemberAccessExpressionSyntax)?.Name == node
            || node.Parent is MemberBindingExpressionSyntax or NameColonSyntax or NameEqualsSyntax or ExpressionColonSyntax;
        if (!isQualified && PrintConstant(expression) is { } constant)
            return Verbatim(constant, expression);

        var symbol = _model.GetSymbolInfo(expression).Symbol;
        if (!CanUse(symbol, expression))
            return Fail(node);

        if (symbol is not null)
            names.NoteUseOf(symbol);
        return symbol switch
        {
            IMethodSymbol { MethodKind: MethodKind.ReducedExtension } method => PrintExtensionCall(method, expression),
            _ when isQualified => base.Visit(node),
            ITypeSymbol type when node is TypeSyntax or MemberAccessExpressionSyntax => Verbatim(Closed(type), expression),
            IParameterSymbol { ContainingSymbol: IMethodSymbol { MethodKind: MethodKind.Constructor } } parameter =>
                PrintParameter(parameter, expression),
            { IsStatic: true, ContainingType: { } owner } when node is SimpleNameSyntax =>
                Verbatim($"{Closed(owner)}.{base.Visit(node)}", expression),
            null when node is SimpleNameSyntax => Fail(node),
            _ => base.Visit(node),
        };
    }

    // In a hole, the colon of "global::" would start a format.
    public override SyntaxNode? VisitInterpolation(InterpolationSyntax node) => base.VisitInterpolation(node) is InterpolationSyntax hole
        ? hole.WithExpression(Verbatim($"({Flat(hole.Expression)})", hole.Expression))
        : null;

    /// <summary>An expression of the member's type, or null if the initializer uses something that the formatter cannot.</summary>
    public static string? Copy(Initializer source, TypeNames names, Func<StateMember, string> localOf, StateRules rules)
    {
        var member = source.Member;
        var initializer = member.Initializer!;
        if (!rules.IsAccessible(member.Type, source.Host) || !member.Type.CanBeField()
            || initializer.ContainsDirectives || initializer.ContainsDiagnostics)
        {
            return null;
        }

        // The commonest initializers need no binding.
        if (initializer is CollectionExpressionSyntax { Elements.Count: 0 })
            return "[]";
        if (initializer.IsKind(SyntaxKind.StringLiteralExpression) && member.Type.SpecialType == SpecialType.System_String)
            return StringLiteral.Of(((LiteralExpressionSyntax)initializer).Token.ValueText);

        var printer = new InitializerCopier(source, names, localOf, rules);
        var rewritten = printer.Visit(initializer)!;
        if (printer._failed)
            return null;

        var code = Flat(rewritten);
        var takesTargetType = initializer
            .DescendantNodesAndSelf(node => node is ParenthesizedExpressionSyntax or PostfixUnaryExpressionSyntax)
            .Any(node => node is ConditionalExpressionSyntax or SwitchExpressionSyntax or ImplicitObjectCreationExpressionSyntax);
        return initializer switch
        {
            InitializerExpressionSyntax => $"new {names.Plain(member.Type)} {code}",
            _ when !takesTargetType && printer._model.GetTypeInfo(initializer).Type.IsSameAs(member.Type) => code,
            _ => $"({names.Plain(member.Type)})({code})",
        };
    }

    /// <summary>Syntax that needs the usings or the unsafe context around it, or declares a name that may be taken.</summary>
    private static bool IsTiedToItsPlace(SyntaxNode node) => node switch
    {
        QueryExpressionSyntax or SizeOfExpressionSyntax { Type: not PredefinedTypeSyntax } or PointerTypeSyntax => true,
        BlockSyntax block => block.Statements.Any(statement => statement is LocalFunctionStatementSyntax),
        SingleVariableDesignationSyntax => !node.Ancestors().Any(ancestor => ancestor is AnonymousFunctionExpressionSyntax),
        InterpolatedStringTextSyntax or InterpolationFormatClauseSyntax => node.ToString().Contains("global::"),
        _ => false,
    };

    /// <summary>On one line, without comments.</summary>
    private static string Flat(SyntaxNode node) => node.ReplaceTokens(node.DescendantTokens(), (token, _) =>
        token.WithoutTrivia().WithTrailingTrivia(token.HasTrailingTrivia ? [SyntaxFactory.Space] : SyntaxTriviaList.Empty)).ToString();

    // The tree is only ever printed, so any text can pose as a name, which fits wherever a type or an expression does.
    private static IdentifierNameSyntax Verbatim(string code, ExpressionSyntax original) =>
        SyntaxFactory.IdentifierName(code).WithTriviaFrom(original);

    // A constant is printed as its value, so it may be private.
    private string? PrintConstant(ExpressionSyntax expression)
    {
        if (expression is LiteralExpressionSyntax { Token.Value: not string }
            || _model.GetConstantValue(expression) is not { HasValue: true, Value: { } value }
            || _model.GetTypeInfo(expression).Type is not { } type || !IsAccessible(type))
        {
            return null;
        }

        var code = Literals.Constant(value, type, names);
        return code[0] is '-' or '(' && expression.Parent is ExpressionSyntax ? $"({code})" : code;
    }

    // The formatter's file lacks the using directive that brings an extension method into scope.
    private SyntaxNode PrintExtensionCall(IMethodSymbol method, ExpressionSyntax original)
    {
        if (original is not InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax access } call
            || method.ReducedFrom!.Parameters[0].RefKind == RefKind.Ref
            || original.DescendantNodes().Any(node => node is MemberBindingExpressionSyntax or ElementBindingExpressionSyntax))
        {
            return Fail(original);
        }

        var typeArguments = access.Name is GenericNameSyntax generic ? Visit(generic.TypeArgumentList) : null;
        var parts = call.ArgumentList.Arguments.Prepend<SyntaxNode>(access.Expression);
        var arguments = string.Join(", ", parts.Select(part => Flat(Visit(part)!)));
        return Verbatim($"{Closed(method.ContainingType)}.{access.Name.Identifier.Text}{typeArguments}({arguments})", original);
    }

    private SyntaxNode PrintParameter(IParameterSymbol parameter, ExpressionSyntax original) =>
        source.AtHand.FirstOrDefault(other => other.Parameter?.OriginalDefinition.IsSameAs(parameter) == true) is { } stored
            ? Verbatim(localOf(stored), original)
            : Fail(original);

    // The initializer was written in terms of the owner's type parameters.
    private string Closed(ITypeSymbol type) => names.Plain(type is INamedTypeSymbol { IsUnboundGenericType: true }
        ? type
        : type.Substitute(rules.Compilation, parameter => _member.Owner.WithContainers()
            .First(level => level.OriginalDefinition.IsSameAs(parameter.DeclaringType)).TypeArguments[parameter.Ordinal]));

    private bool CanUse(ISymbol? symbol, ExpressionSyntax use) => CanBeAdded(use) && symbol switch
    {
        IMethodSymbol { MethodKind: MethodKind.AnonymousFunction or MethodKind.BuiltinOperator } => true,
        IFieldSymbol { IsExplicitlyNamedTupleElement: true } => use.Parent is NameColonSyntax,
        { ContainingType: { CanBeReferencedByName: false, IsAnonymousType: false } } => false, // In an extension block.
        IPropertySymbol property
            when use.Parent is AssignmentExpressionSyntax { Right: not InitializerExpressionSyntax } set && set.Left == use =>
            IsAccessible(property.SetMethod ?? (ISymbol)property),
        IPropertySymbol property => IsAccessible(property.GetMethod ?? (ISymbol)property),
        IMethodSymbol or IFieldSymbol or INamedTypeSymbol or IArrayTypeSymbol => IsAccessible(symbol),
        _ => true,
    };

    private bool CanBeAdded(ExpressionSyntax item) => !item.Parent.IsKind(SyntaxKind.CollectionInitializerExpression)
        || (_model.GetCollectionInitializerSymbolInfo(item).Symbol is IMethodSymbol { IsExtensionMethod: false } add && IsAccessible(add));

    private bool IsAccessible(ISymbol symbol) =>
        rules.IsAccessible(symbol, source.Host) && !symbol.IsInFileLocalType() && !rules.Origins.IsGenerated(symbol);

    private SyntaxNode Fail(SyntaxNode node)
    {
        _failed = true;
        return node;
    }
}
