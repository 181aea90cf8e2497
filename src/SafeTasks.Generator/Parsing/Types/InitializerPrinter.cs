using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Parsing.Naming;

namespace SafeTasks.Generator.Parsing.Types;

/// <summary>Repeats a member's initializer in its formatter: for a member left behind, or one that older bytes lack.</summary>
internal sealed class InitializerPrinter : CSharpSyntaxRewriter
{
    private readonly ObjectPlan _plan;
    private readonly StateMember _member;
    private readonly TypeNamer _namer;
    private readonly ShippingRules _rules;
    private readonly SemanticModel _model;
    private bool _failed;

    private InitializerPrinter(ObjectPlan plan, StateMember member, TypeNamer namer, ShippingRules rules)
    {
        (_plan, _member, _namer, _rules) = (plan, member, namer, rules);
        _model = rules.Compilation.GetSemanticModel(member.Initializer!.SyntaxTree);
    }

    /// <summary>The value of a member that is not in the bytes, or null if nothing says what it should be.</summary>
    public static string? WhenAbsent(ObjectPlan plan, StateMember member, TypeNamer namer, ShippingRules rules) => member switch
    {
        { Parameter.HasExplicitDefaultValue: true } => Literals.DefaultOf(member.Parameter, namer),
        { HasInitialValue: true } => Print(plan, member, namer, rules),
        _ => member.DeclaredType.IsDeclaredNullable() ? "default" : null,
    };

    /// <summary>An expression of the member's type, or null if the initializer uses something that the formatter cannot.</summary>
    public static string? Print(ObjectPlan plan, StateMember member, TypeNamer namer, ShippingRules rules)
    {
        if (!rules.IsAccessible(member.Type, plan.Site.Host))
            return null;

        // The commonest initializers need no binding.
        switch (member.Initializer)
        {
            case LiteralExpressionSyntax { Token.Value: string text } literal when literal.IsKind(SyntaxKind.StringLiteralExpression) && member.Type.SpecialType == SpecialType.System_String:
                return Literals.Text(text);
            case CollectionExpressionSyntax { Elements.Count: 0 }:
                return "[]";
        }

        var printer = new InitializerPrinter(plan, member, namer, rules);
        var rewritten = printer.Visit(member.Initializer)!;
        if (printer._failed || member.Initializer!.ContainsDirectives || member.Initializer.ContainsDiagnostics)
            return null;

        var code = rewritten.ReplaceTrivia(rewritten.DescendantTrivia(), (_, _) => SyntaxFactory.Space).ToString().Trim();
        var isExact = printer._model.GetTypeInfo(member.Initializer).Type.IsSameAs(member.Type) && member.Initializer is not ConditionalExpressionSyntax;
        return isExact && member.Initializer is not ImplicitObjectCreationExpressionSyntax ? code : $"({namer.Plain(member.Type)})({code})";
    }

    public override SyntaxNode? Visit(SyntaxNode? node)
    {
        if (node is QueryExpressionSyntax || (node is InterpolatedStringTextSyntax && node.ToString().Contains("global::")))
            return Fail(node);
        if (node is not ExpressionSyntax expression || _failed)
            return base.Visit(node);

        // A constant is printed as its value, so it may be private.
        if (expression is not LiteralExpressionSyntax { Token.Value: not string } && expression.Parent is not MemberAccessExpressionSyntax
            && _model.GetConstantValue(expression) is { HasValue: true } constant && _model.GetTypeInfo(expression).Type is { } type && IsAccessible(type))
        {
            return Verbatim(Literals.Constant(constant.Value, type, _namer), expression);
        }

        var symbol = _model.GetSymbolInfo(expression).Symbol;
        if (symbol is IMethodSymbol { MethodKind: MethodKind.ReducedExtension } || (symbol is { Kind: SymbolKind.Method or SymbolKind.Field or SymbolKind.Property or SymbolKind.NamedType }
            and not IMethodSymbol { MethodKind: MethodKind.AnonymousFunction or MethodKind.BuiltinOperator } && !IsAccessible(symbol)))
        {
            return Fail(node);
        }

        if (symbol is not null)
            _namer.NoteWarningsOf(symbol);
        var isQualified = (expression.Parent as MemberAccessExpressionSyntax)?.Name == expression || expression.Parent is MemberBindingExpressionSyntax or NameColonSyntax;
        return symbol switch
        {
            ITypeSymbol named when expression is TypeSyntax or MemberAccessExpressionSyntax && !isQualified => Verbatim(Closed(named), expression),
            IParameterSymbol { ContainingSymbol: IMethodSymbol { MethodKind: MethodKind.Constructor } } parameter when !isQualified => PrintParameter(parameter, expression),
            { IsStatic: true, ContainingType: { } owner } when expression is SimpleNameSyntax && !isQualified =>
                Verbatim($"{Closed(owner)}.{base.Visit(node)}", expression),
            null when expression is SimpleNameSyntax => Fail(node),
            _ => base.Visit(node),
        };
    }

    // The tree is only ever printed, so any text can pose as a name, which fits wherever a type or an expression does.
    private static IdentifierNameSyntax Verbatim(string code, ExpressionSyntax original) => SyntaxFactory.IdentifierName(code).WithTriviaFrom(original);

    // The initializer was written in terms of the owner's type parameters.
    private string Closed(ITypeSymbol type) => _namer.Plain(type.Substitute(_rules.Compilation, parameter =>
        _member.Owner.Containers().Append(_member.Owner).First(level => level.OriginalDefinition.IsSameAs(parameter.DeclaringType)).TypeArguments[parameter.Ordinal]));

    // Only a member left behind is made after all others are read, so only it can use them.
    private SyntaxNode PrintParameter(IParameterSymbol parameter, ExpressionSyntax original) =>
        _member.IsLeftBehind && _plan.Members.Find(other => other.Parameter?.OriginalDefinition.IsSameAs(parameter) == true) is { } stored
            ? Verbatim(stored.Local, original)
            : Fail(original);

    private bool IsAccessible(ISymbol symbol) => _rules.IsAccessible(symbol, _plan.Site.Host) && (symbol as INamedTypeSymbol ?? symbol.ContainingType)?.IsFileLocal != true;

    private SyntaxNode Fail(SyntaxNode node)
    {
        _failed = true;
        return node;
    }
}
