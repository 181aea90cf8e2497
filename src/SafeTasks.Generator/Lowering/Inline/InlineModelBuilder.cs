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
        var namer = new TypeNamer(call.Model.Compilation);
        var builder = new InterceptorBuilder(call, sites, namer);
        var methods = sites.Select(site => MethodOf(site, namer) with { Factory = builder.FactoryOf(site) }).ToList();
        var interceptor = builder.Build(location);

        // The rows' type may be behind an alias that the user's file has no need for.
        var root = call.Syntax.SyntaxTree.GetCompilationUnitRoot(cancellationToken);
        var file = ScopeOf("", root.Externs, root.Usings, call.Model);
        var externs = namer.Aliases.Select(alias => $"extern alias {alias};");
        var model = new InlineCallModel(
            sites[0].HintName(".Call"),
            [.. CodeContext.DefinitionsOf(root.SyntaxTree).Select(directive => directive.ToString().Trim())],
            [file with { Directives = [.. externs.Union(file.Directives)] }, .. NamespacesAround(call)],
            sites[0].HostDeclarations,
            [.. methods],
            interceptor);
        return [.. sites.Select(TaskModelBuilder.Build), new Contribution { Call = model }];
    }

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

    private static InlineMethodModel MethodOf(InlineSite site, TypeNamer namer)
    {
        var task = site.Inline;
        var signature = task.Signature;
        var names = ParameterNames(task);
        var body = (task.Syntax as AnonymousFunctionExpressionSyntax)?.Body ?? task.Syntax;
        var code = BodyCopier.Copy(task, body, namer);
        var position = body.GetLocation().GetMappedLineSpan();
        var modifiers = (CodeContext.IsUnsafe(task.Syntax) ? "unsafe " : "") + (signature.IsAsync ? "async " : "");
        return new InlineMethodModel
        {
            ClassName = site.ClassName,
            ClassDeclaration = site.ClassDeclaration,
            Summary = $"{task.Subject} in {task.Call.Home.Member.ContainingType.Name}.{task.Call.Home.MemberName}, as a task.",
            IsObsolete = CodeContext.IsObsolete(task.Call.Syntax, task.Call.Model),
            Signature = $"private static {modifiers}{namer.Declared(signature.ReturnType)} {Identifiers.Escape(site.MethodName)}",
            Parameters = [.. signature.Parameters.Select(parameter => $"{namer.Declared(parameter.Type)} {names[parameter.Ordinal]}")],
            Constants =
            [
                .. task.Copy.Constants.Select(constant => $"private const {namer.Declared(constant.Type)} "
                    + $"{Identifiers.Escape(constant.Name)} = {Literals.Constant(constant.Value, constant.Type, namer)};"),
            ],
            Initialized =
            [
                .. task.Call.Home.Initialized.Where(type => site.IsGeneric || !type.IsOpen()).Select(type => TypeOf(type, task, namer)),
            ],
            OverflowContext = CodeContext.OverflowAround(task.Syntax),
            Kind = body switch
            {
                BlockSyntax => BodyKind.Block,
                ThrowExpressionSyntax => BodyKind.Statement,
                _ when signature.ReturnsVoid || (signature.IsAsync && FactoryResolver.Awaited(signature.ReturnType) is null) =>
                    BodyKind.Statement,
                _ => BodyKind.Value,
            },
            Code = task.Group is null ? code : $"{Callable(task, code, namer)}({string.Join(", ", names)})",
            Path = PathOf(position.Path, task),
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

    // A call may choose another overload than a conversion to a delegate does, or other type arguments.
    private static string Callable(InlineTask task, string group, TypeNamer namer) =>
        task.Call.Model.GetMemberGroup(task.Syntax) is [IMethodSymbol { IsGenericMethod: false }]
            ? group
            : $"(({namer.Declared(task.Parameter.Type)}){group})";

    private static string TypeOf(INamedTypeSymbol type, InlineTask task, TypeNamer namer) =>
        task.Call.Home.Reaches(type) && !type.Parts().Any(DeclarationFacts.IsInFileLocalType)
            ? $"typeof({namer.Plain(type)})"
            : $"global::System.Type.GetType({StringLiteral.Of(RuntimeNames.Qualified(type))}, throwOnError: true)";

    // With a path map, generated code must not depend on the folder that the build runs in.
    private static string? PathOf(string written, InlineTask task)
    {
        var resolver = task.Call.Model.Compilation.Options.SourceReferenceResolver;
        var path = resolver?.NormalizePath(written, task.Syntax.SyntaxTree.FilePath) ?? written;
        return path.Length == 0 || path.Any(c => c is '"' or '\u2028' or '\u2029' || char.IsControl(c)) ? null : path;
    }
}
