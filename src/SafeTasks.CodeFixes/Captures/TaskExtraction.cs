using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.CodeFixes.Editing;
using SafeTasks.CodeFixes.Resources;
using SafeTasks.Generator.Analyzers.Flow;
using SafeTasks.Generator.Analyzers.HiddenCaptures;
using SafeTasks.Generator.Parsing;

namespace SafeTasks.CodeFixes.Captures;

/// <summary>Declares the task for one delegate. If it needs <c>this</c>, a second step turns that into parameters too.</summary>
internal sealed class TaskExtraction(FixSite site, ExpressionSyntax function, string operatorName)
{
    private const string TopLevelOwner = "Tasks";

    private SemanticModel Model => site.Model;

    private bool TakesPartition => operatorName.Contains("Partition");

    private string DefaultName => operatorName switch
    {
        "Filter" => "KeepRow",
        "FlatMap" => "ExpandRow",
        "MapPartitions" => "MapPartition",
        "ForEachAsync" => "HandleRow",
        "ForEachPartitionAsync" => "HandlePartition",
        "ReduceAsync" or "ReduceByKey" => "Combine",
        "RunAsync" => "RunJob",
        _ => "MapRow",
    };

    public static bool IsOperatorArgument(ExpressionSyntax expression, SemanticModel model) =>
        expression.Parent is ArgumentSyntax { Parent.Parent: InvocationExpressionSyntax call }
        && model.GetSymbolInfo(call).Symbol?.ContainingType is { ContainingNamespace.Name: nameof(SafeTasks) };

    public static string ClosureName(INamedTypeSymbol owner, string task, SemanticModel model, SyntaxNode at) =>
        SymbolEqualityComparer.Default.Equals(model.GetEnclosingSymbol(at.SpanStart)?.ContainingType, owner)
            ? Names.ClosureOf(task)
            : $"{model.TypeName(owner, at)}.{Names.ClosureOf(task)}";

    public Fix? Offer(CancellationToken cancellationToken)
    {
        var group = DelegateArgumentAnalyzer.MethodIn(function, Model, cancellationToken);
        if (group is not null && CanBeTheTask(group))
            return Declare(group);

        var signature = function is AnonymousFunctionExpressionSyntax
            ? Model.GetSymbolInfo(function, cancellationToken).Symbol as IMethodSymbol
            : group is null
                ? null
                : (Model.GetTypeInfo(function, cancellationToken).ConvertedType as INamedTypeSymbol)?.DelegateInvokeMethod;
        var captures = DelegateCaptures.Of(function, Model, cancellationToken);
        var owner = Model.GetEnclosingSymbol(function.SpanStart, cancellationToken)?.ContainingType;
        return signature is null || owner is null or { IsGenericType: true } || captures.CallsOuterLocalFunction
            || !signature.Parameters.Concat(captures.Variables).Select(v => v.ValueType()!).Append(signature.ReturnType).All(CanBeNamed)
                ? null
                : Extract(signature, captures, owner);
    }

    private static bool CanBeNamed(ITypeSymbol type) => type switch
    {
        IArrayTypeSymbol array => CanBeNamed(array.ElementType),
        INamedTypeSymbol named => named is { IsAnonymousType: false, TypeKind: not TypeKind.Error } && named.TypeArguments.All(CanBeNamed),
        _ => false,
    };

    private bool CanBeTheTask(IMethodSymbol method) =>
        method is { MethodKind: MethodKind.Ordinary, IsGenericMethod: false, ContainingType.IsGenericType: false }
        && method is { IsVirtual: false, IsOverride: false, IsAbstract: false }
        && CompilationFacts.Of(Model.Compilation).Source.HasBody(method)
        && (method.IsStatic || function is SimpleNameSyntax or MemberAccessExpressionSyntax { Expression: ThisExpressionSyntax })
        && method.Parameters.All(parameter => parameter.GetRole() != ParameterRole.Capture)
        && (method.IsTask() || method.ContainingType.GetMembers(method.Name).Length == 1);

    private Fix Declare(IMethodSymbol method)
    {
        var declaration = (MethodDeclarationSyntax)SourceCode.Canonical(method).DeclaringSyntaxReferences[0].GetSyntax();
        var model = Model.Compilation.GetSemanticModel(declaration.SyntaxTree);
        return new(method.IsTask() ? $"Pass the closure of '{method.Name}'" : $"Make '{method.Name}' a task", edits =>
        {
            edits.Replace(function, $"new {ClosureName(method.ContainingType, method.Name, Model, function)}()");
            if (method.IsTask())
                return;
            edits.AddAttribute(declaration, model.AttributeName(KnownTypes.DistributedTask, declaration));
            edits.MakePartial(declaration.Ancestors().OfType<TypeDeclarationSyntax>());
            if (TakesPartition && declaration.ParameterList.Parameters is [var rows, ..])
                edits.AddAttribute(rows, model.AttributeName(KnownTypes.Partition, declaration));
        })
        {
            ThenAsync = method.IsStatic ? null : RemoveThis(method.ContainingType, method.Name),
        };
    }

    private Fix Extract(IMethodSymbol signature, DelegateCaptures captures, INamedTypeSymbol owner)
    {
        var member = function.FirstAncestorOrSelf<MemberDeclarationSyntax>()!;
        var isTopLevel = member is GlobalStatementSyntax;
        var name = Names.Unique(DefaultName, candidate => isTopLevel
            ? Model.Compilation.GlobalNamespace.GetTypeMembers(TopLevelOwner).Any(type => type.MemberNames.Contains(candidate))
            : candidate == owner.Name || !Model.LookupSymbols(function.SpanStart, name: candidate).IsEmpty);
        var usesThis = captures.InstanceUses.Count > 0;
        var modifiers = $"{(isTopLevel ? "public" : "private")}{(usesThis ? "" : " static")}{(signature.IsAsync ? " async" : "")} partial";
        var newLine = function.SyntaxTree.NewLine();
        var task =
            $"[{Model.AttributeName(KnownTypes.DistributedTask, member)}]{newLine}{modifiers} {Method(name, signature, captures, member)}";
        var arguments = captures.Variables.Where(variable => !Services.IsCommon(variable.ValueType()!)).Select(v => Names.Escape(v.Name));

        return new($"Extract the task '{name}'", edits =>
        {
            edits.Replace(
                function, $"new {(isTopLevel ? $"{TopLevelOwner}." : "")}{Names.ClosureOf(name)}({string.Join(", ", arguments)})");
            edits.MakePartial(function.Ancestors().OfType<TypeDeclarationSyntax>());
            if (isTopLevel)
                AddToTopLevelOwner(edits, (CompilationUnitSyntax)member.Parent!, task);
            else
                edits.AddAfter(member, task);
        })
        {
            ThenAsync = usesThis ? RemoveThis(owner, name) : null,
        };
    }

    private static void AddToTopLevelOwner(SourceEdits edits, CompilationUnitSyntax file, string task)
    {
        var newLine = file.SyntaxTree.NewLine();
        var owner = file.Members.OfType<ClassDeclarationSyntax>().FirstOrDefault(type => type.Identifier.Text == TopLevelOwner);
        if (owner is { Members: [.., var last] })
        {
            edits.MakePartial([owner]);
            edits.AddAfter(last, task);
        }
        else
        {
            edits.AddAfter(file.Members.Last(), string.Join(newLine, $"internal static partial class {TopLevelOwner}", "{", task, "}"));
        }
    }

    private string Method(string name, IMethodSymbol signature, DelegateCaptures captures, SyntaxNode at)
    {
        // A method group has no parameter names to keep, and a method may not have two discards.
        var taken = new HashSet<string>(captures.Variables.Select(variable => variable.Name));
        var inputs = signature.Parameters.Select(p => (p.Type, Name: Names.Escape(Names.Unique(
            function is AnonymousFunctionExpressionSyntax && p.Name.Length > 0 ? p.Name : TakesPartition ? "rows" : "row",
            candidate => !taken.Add(candidate))))).ToList();

        var mark = TakesPartition ? $"[{Model.AttributeName(KnownTypes.Partition, at)}] " : "";
        var parameters = inputs.Select(input => $"{mark}{Model.TypeName(input.Type, at)} {input.Name}").Concat(
            from variable in captures.Variables
            let type = TypeAtUse(variable)
            let role = Model.AttributeName(Services.IsCommon(type) ? KnownTypes.Resource : KnownTypes.Capture, at)
            select $"[{role}] {Model.TypeName(type, at)} {Names.Escape(variable.Name)}");
        var body = function switch
        {
            AnonymousFunctionExpressionSyntax { Block: { } block } => $"{function.SyntaxTree.NewLine()}{block.Indentation()}{block}",
            AnonymousFunctionExpressionSyntax lambda => $" => {lambda.ExpressionBody};",
            _ => $" => {function}({string.Join(", ", inputs.Select(input => input.Name))});",
        };
        return $"{Model.TypeName(signature.ReturnType, at)} {name}({string.Join(", ", parameters)}){body}";
    }

    // A local declared with var is always nullable, whatever it holds.
    private ITypeSymbol TypeAtUse(ISymbol variable) =>
        function.DescendantNodesAndSelf().OfType<IdentifierNameSyntax>()
            .FirstOrDefault(use => SymbolEqualityComparer.Default.Equals(Model.GetSymbolInfo(use).Symbol, variable)) is { } first
        && Model.GetTypeInfo(first).Nullability.FlowState == NullableFlowState.NotNull
        && variable.ValueType() is { IsReferenceType: true } type
            ? type.WithNullableAnnotation(NullableAnnotation.NotAnnotated)
            : variable.ValueType()!;

    private Func<Solution, CancellationToken, Task<Solution>> RemoveThis(INamedTypeSymbol owner, string name) => async (solution, token) =>
    {
        var compilation = (await solution.GetProject(site.Document.Project.Id)!.GetCompilationAsync(token).ConfigureAwait(false))!;
        var type = DocumentationCommentId.GetFirstSymbolForDeclarationId(
            owner.GetDocumentationCommentId()!, compilation) as INamedTypeSymbol;
        if (type?.GetMembers(name).OfType<IMethodSymbol>().FirstOrDefault(KnownTypes.IsTask) is not { } task
            || LiftPlan.ForThis([task], compilation) is not { } plan)
        {
            return solution;
        }

        var edits = new SourceEdits(solution);
        await new Lifter(plan, edits).RunAsync(token).ConfigureAwait(false);
        return await edits.ApplyAsync(token).ConfigureAwait(false);
    };
}
