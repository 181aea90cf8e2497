using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Symbols;
using SafeTasks.Generator.Tasks.Inline;

namespace SafeTasks.Generator.Lowering.Inline;

/// <summary>Models what an inline call adds to a declared task: a method made from each function, and the interceptor.</summary>
internal static class InlineModelBuilder
{
    private static readonly ConditionalWeakTable<UsingDirectiveSyntax, string> Repeated = new();

    public static IEnumerable<Contribution> Build(InlineCall call, NameScope classNames, CancellationToken cancellationToken)
    {
        if (call.Model.GetInterceptableLocation(call.Syntax, cancellationToken) is not { } location)
            return [];

        var sites = call.Tasks.Select(task => new InlineSite(task, classNames)).ToList();
        var interceptor = new InterceptorBuilder(call, sites);
        var root = call.Syntax.SyntaxTree.GetCompilationUnitRoot(cancellationToken);
        var model = new InlineCallModel(
            sites[0].HintName(".Call"),
            [.. root.GetLeadingTrivia().Where(IsDefinition).Select(directive => directive.ToString().Trim())],
            [ScopeOf("", root.Externs, root.Usings, call.Model), .. NamespacesAround(call)],
            sites[0].HostDeclarations,
            [.. sites.Select(site => MethodOf(site) with { Factory = interceptor.FactoryOf(site) })],
            interceptor.Build(location));
        return [.. sites.Select(TaskModelBuilder.Build), new Contribution([], Call: model)];
    }

    // They decide whether calls to [Conditional] methods are made.
    private static bool IsDefinition(SyntaxTrivia trivia) =>
        trivia.GetStructure() is DefineDirectiveTriviaSyntax { IsActive: true } or UndefDirectiveTriviaSyntax { IsActive: true };

    private static IEnumerable<UsingScope> NamespacesAround(InlineCall call) =>
        call.Syntax.Ancestors().OfType<BaseNamespaceDeclarationSyntax>().Reverse()
            .Select(scope => ScopeOf(TextOf(scope.Name), scope.Externs, scope.Usings, call.Model));

    private static UsingScope ScopeOf(
        string name, SyntaxList<ExternAliasDirectiveSyntax> externs, SyntaxList<UsingDirectiveSyntax> usings, SemanticModel model)
    {
        // A file-local type is declared in the directive's own file, so the answer holds for as long as the node lives.
        bool IsRepeatable(UsingDirectiveSyntax directive) => directive.GlobalKeyword.IsKind(SyntaxKind.None)
            && !directive.ContainsDiagnostics
            && (model.GetSymbolInfo(directive.NamespaceOrType).Symbol as ITypeSymbol)?.Parts()
                .Any(part => part is INamedTypeSymbol { IsFileLocal: true }) != true;

        var repeated = usings.Select(directive => Repeated.GetValue(directive, _ => IsRepeatable(directive) ? TextOf(directive) : ""));
        return new(name, [.. externs.Select(TextOf), .. repeated.Where(text => text.Length > 0)]);
    }

    private static string TextOf(SyntaxNode node) =>
        node.ReplaceTrivia(node.DescendantTrivia(), (_, _) => default).NormalizeWhitespace().ToString();

    private static InlineMethodModel MethodOf(InlineSite site)
    {
        var task = site.Inline;
        var signature = task.Signature;
        var namer = new TypeNamer(task.Call.Model.Compilation);
        var names = ParameterNames(task);
        var body = (task.Syntax as AnonymousFunctionExpressionSyntax)?.Body ?? task.Syntax;
        var position = body.GetLocation().GetMappedLineSpan();
        var modifiers = (IsUnsafe(task.Syntax) ? "unsafe " : "") + (signature.IsAsync ? "async " : "");
        return new InlineMethodModel
        {
            ClassDeclaration = site.ClassDeclaration,
            Summary = $"{task.Subject} in {task.Call.Home.Member.ContainingType.Name}.{task.Call.Home.MemberName}, as a task.",
            IsObsolete = IsInObsoleteCode(task),
            Signature = $"private static {modifiers}{namer.Declared(signature.ReturnType)} {site.MethodName}",
            Parameters = [.. signature.Parameters.Select(parameter => $"{namer.Declared(parameter.Type)} {names[parameter.Ordinal]}")],
            Constants =
            [
                .. BodyCopier.ConstantsOf(task).Select(constant => $"const {namer.Declared(constant.Type)} "
                    + $"{Identifiers.Escape(constant.Name)} = {Literals.Constant(constant.Value, constant.Type, namer)};"),
            ],
            OverflowContext = OverflowContext.Around(task.Syntax),
            Kind = body switch
            {
                BlockSyntax => BodyKind.Block,
                ThrowExpressionSyntax => BodyKind.Statement,
                _ when signature.ReturnsVoid || (signature.IsAsync && FactoryResolver.Awaited(signature.ReturnType) is null) =>
                    BodyKind.Statement,
                _ => BodyKind.Value,
            },
            Code = BodyCopier.Copy(task, body) + ArgumentsOfGroup(task, names, namer),

            // With a path map, generated code must not depend on the folder that the build runs in.
            Path = task.Call.Model.Compilation.Options.SourceReferenceResolver?.NormalizePath(position.Path, body.SyntaxTree.FilePath)
                ?? position.Path,
            Line = position.StartLinePosition.Line + 1,
            Column = position.StartLinePosition.Character,
        };
    }

    private static List<string> ParameterNames(InlineTask task)
    {
        var invented = new NameScope(task.Syntax.DescendantTokens().Select(token => token.ValueText));
        return
        [
            .. task.Signature.Parameters.Select(parameter => task.Lambda is not null && task.NameOf(parameter) == parameter.Name
                ? Identifiers.Escape(parameter.Name)
                : invented.Take(task.NameOf(parameter))),
        ];
    }

    // With arguments of exactly its own types, a call finds the overload that the delegate did.
    private static string ArgumentsOfGroup(InlineTask task, List<string> names, TypeNamer namer)
    {
        if (task.Group is null)
            return "";

        var arguments = task.Group.Method.Parameters.Zip(task.Signature.Parameters, (taken, given) =>
            (TypeNames.Key(taken.Type) == TypeNames.Key(given.Type) ? "" : $"({namer.Plain(taken.Type)})") + names[given.Ordinal]);
        return $"({string.Join(", ", arguments)})";
    }

    private static bool IsInObsoleteCode(InlineTask task)
    {
        for (var scope = task.Call.Model.GetEnclosingSymbol(task.Call.Syntax.SpanStart); scope is not null; scope = scope.ContainingSymbol)
        {
            var property = (scope as IMethodSymbol)?.AssociatedSymbol ?? (scope as IFieldSymbol)?.AssociatedSymbol;
            if (scope.HasAttribute(KnownTypes.Obsolete) || property?.HasAttribute(KnownTypes.Obsolete) == true)
                return true;
        }

        return false;
    }

    private static bool IsUnsafe(SyntaxNode function) => function.Ancestors().Any(ancestor => ancestor switch
    {
        MemberDeclarationSyntax member => member.Modifiers.Any(SyntaxKind.UnsafeKeyword),
        LocalFunctionStatementSyntax local => local.Modifiers.Any(SyntaxKind.UnsafeKeyword),
        _ => ancestor is UnsafeStatementSyntax,
    });
}
