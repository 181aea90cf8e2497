using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.CodeFixes.Editing;
using SafeTasks.CodeFixes.Resources;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;
using SafeTasks.Generator.Tasks.Inline;

namespace SafeTasks.CodeFixes.Captures;

/// <summary>Declares the task for one delegate. If it needs <c>this</c>, a second step turns that into parameters too.</summary>
internal sealed class TaskExtraction(Document document, InlineTask inline)
{
    private const string TopLevelOwner = "Tasks";

    private SemanticModel Model => inline.Call.Model;

    private ExpressionSyntax Function => inline.Syntax;

    private bool IsMisfit => Operators.IsForMisfits(inline.Call.Operator);

    private bool TakesPartition => inline.Call.Operator.Name.Contains("Partition");

    private string DefaultName => inline.Call.Operator.Name switch
    {
        "Filter" => "KeepRow",
        "FlatMap" => "ExpandRow",
        "MapPartitions" => "MapPartition",
        "ForEachAsync" => "HandleRow",
        "ForEachPartitionAsync" => "HandlePartition",
        "ReduceAsync" or "ReduceByKey" => "Combine",
        "AggregateAsync" => inline.Parameter.Name == "add" ? "AddRow" : "Combine",
        "RunAsync" => "RunJob",
        _ => "MapRow",
    };

    public static bool IsOperatorArgument(ExpressionSyntax expression, SemanticModel model) =>
        expression.Parent is ArgumentSyntax { Parent.Parent: InvocationExpressionSyntax call }
        && model.GetSymbolInfo(call).Symbol?.ContainingType is { ContainingNamespace.Name: nameof(SafeTasks) };

    public static string ClosureName(IMethodSymbol task, SemanticModel model, SyntaxNode at)
    {
        var name = Names.ClosureOf(task.Name) + ListOf(task.TypeArguments.Select(argument => model.TypeName(argument, at)));
        return task.ContainingType.IsSameAs(model.GetEnclosingSymbol(at.SpanStart)?.ContainingType)
            ? name
            : $"{model.TypeName(task.ContainingType, at)}.{name}";
    }

    public Fix? Offer()
    {
        var call = inline.Call;
        if (inline.Group?.Method is { } group && call.Captures is null && CanBeTheTask(group) && (group.IsTask() || !IsMisfit))
            return Declare(group);

        // The two tasks of AggregateAsync share their captures, so one of them cannot take those away.
        var hasResources = inline.Lambda?.Symbol.Parameters.Any(parameter => parameter.GetRole() == ParameterRole.Resource) == true;
        if (inline is { Lambda: null, Group: null } || (IsMisfit && !hasResources) || (call.Captures is not null && call.Tasks.Count > 1))
            return null;

        var uses = inline.Uses;
        List<ISymbol> captures =
        [
            .. uses.Variables.Concat(uses.LocalConstants).OrderBy(use => use.Syntax.SpanStart)
                .Select(use => use.Symbol!).Distinct(SymbolEqualityComparer.Default),
        ];
        var owner = call.Home.Member.ContainingType;
        var types = captures.Select(variable => variable.ValueType()!).Concat(inline.SignatureTypes);
        var generics = TypeParametersOf([.. types, .. inline.NeededTypes]);

        // An override inherits its constraints, so there are none to copy.
        var isInherited = generics.Exists(parameter => parameter.DeclaringMethod is { IsOverride: true }
            or { MethodKind: MethodKind.ExplicitInterfaceImplementation });
        return isInherited || uses.LocalFunctions.Count > 0 || !types.All(CanBeNamed)
            ? null
            : Extract(inline.Signature, captures, generics, usesThis: uses.Instance.Count > 0, owner);
    }

    private static string ListOf(IEnumerable<string> types) => string.Join(", ", types) is [_, ..] list ? $"<{list}>" : "";

    private static string ConstraintsOf(ITypeParameterSymbol parameter) => string.Concat(
        from reference in parameter.DeclaringSyntaxReferences.Take(1)
        from clause in reference.GetSyntax().Parent!.Parent!.ChildNodes().OfType<TypeParameterConstraintClauseSyntax>()
        where clause.Name.Identifier.ValueText == parameter.Name
        select $" {clause}");

    private static bool CanBeNamed(ITypeSymbol type) => type switch
    {
        IArrayTypeSymbol array => CanBeNamed(array.ElementType),
        INamedTypeSymbol named => named is { IsAnonymousType: false, TypeKind: not TypeKind.Error } && named.TypeArguments.All(CanBeNamed),
        _ => type is ITypeParameterSymbol,
    };

    /// <summary>The type parameters of the methods around the function that these types need, also through constraints.</summary>
    private List<ITypeParameterSymbol> TypeParametersOf(IEnumerable<ITypeSymbol> types) =>
        [.. TypeScopes.ParametersIn(types).Where(parameter => parameter.DeclaringMethod is not null && inline.Uses.IsOutside(parameter))];

    private bool CanBeTheTask(IMethodSymbol method) =>
        method is { MethodKind: MethodKind.Ordinary, IsVirtual: false, IsOverride: false, IsAbstract: false }
        && method.AllTypeArguments().All(CanBeNamed)
        && CompilationFacts.Of(Model.Compilation).Source.HasBody(method)
        && (method.IsStatic || Function is SimpleNameSyntax or MemberAccessExpressionSyntax { Expression: ThisExpressionSyntax })
        && method.Parameters.All(parameter => parameter.GetRole() != ParameterRole.Capture)
        && (method.IsTask() || method.ContainingType.GetMembers(method.Name).Length == 1);

    private Fix Declare(IMethodSymbol method)
    {
        var declaration = (MethodDeclarationSyntax)SourceCode.Canonical(method).DeclaringSyntaxReferences[0].GetSyntax();
        var model = Model.Compilation.GetSemanticModel(declaration.SyntaxTree);
        return new(method.IsTask() ? $"Pass the closure of '{method.Name}'" : $"Make '{method.Name}' a task", edits =>
        {
            edits.Replace(Function, $"new {ClosureName(method, Model, Function)}()");
            if (method.IsTask())
                return;
            edits.AddAttribute(declaration, model.AttributeName(KnownTypes.DistributedTask, declaration));
            edits.MakePartial(declaration.Ancestors().OfType<TypeDeclarationSyntax>());
            if (TakesPartition && declaration.ParameterList.Parameters is [var rows, ..])
                edits.AddAttribute(rows, model.AttributeName(KnownTypes.Partition, declaration));
        })
        {
            ThenAsync = method.IsStatic ? null : RemoveThis(method.ContainingType.OriginalDefinition, method.Name),
        };
    }

    private Fix Extract(
        IMethodSymbol signature, List<ISymbol> captures, List<ITypeParameterSymbol> generics, bool usesThis, INamedTypeSymbol owner)
    {
        var member = Function.FirstAncestorOrSelf<MemberDeclarationSyntax>()!;
        var isTopLevel = member is GlobalStatementSyntax;
        var name = Names.Unique(DefaultName, candidate => isTopLevel
            ? Model.Compilation.GlobalNamespace.GetTypeMembers(TopLevelOwner).Any(type => type.MemberNames.Contains(candidate))
            : candidate == owner.Name || !Model.LookupSymbols(Function.SpanStart, name: candidate).IsEmpty);
        var modifiers = $"{(isTopLevel ? "public" : "private")}{(usesThis ? "" : " static")}{(signature.IsAsync ? " async" : "")} partial";
        var newLine = Function.SyntaxTree.NewLine();
        var mark = Model.AttributeName(KnownTypes.DistributedTask, member) + inline.RowOptions.AsArguments();
        var typeList = ListOf(generics.Select(parameter => Names.Escape(parameter.Name)));
        var constraints = string.Concat(generics.Select(ConstraintsOf));
        var task = $"[{mark}]{newLine}{modifiers} {Method(name + typeList, constraints, signature, captures, member)}";
        var closure = (isTopLevel ? $"{TopLevelOwner}." : "") + Names.ClosureOf(name) + typeList;
        var declared = inline.Call.CapturesArgument();
        var arguments = captures.Where(variable => !variable.ValueType()!.IsCommonService()).Select(v => Names.Escape(v.Name));
        if (declared is not null && !inline.Call.Captures!.Type!.IsCommonService())
            arguments = arguments.Prepend(declared.Expression.ToString());

        return new($"Extract the task '{name}'", edits =>
        {
            edits.Replace(Function, $"new {closure}({string.Join(", ", arguments)})");
            if (declared is not null)
                edits.RemoveArgument(declared);
            edits.MakePartial(Function.Ancestors().OfType<TypeDeclarationSyntax>());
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

    private string Method(string name, string constraints, IMethodSymbol signature, List<ISymbol> captures, SyntaxNode at)
    {
        // A method group has no parameter names to keep, and a method may not have two discards.
        var taken = new HashSet<string>(captures.Select(variable => variable.Name));
        var inputs = signature.Parameters
            .Select(p => (Symbol: p, Name: Names.Escape(Names.Unique(IsMisfit ? p.Name : inline.NameOf(p), other => !taken.Add(other)))))
            .ToList();
        var parameters = inputs.Select(input => $"{MarkOf(input.Symbol, at)}{Model.TypeName(input.Symbol.Type, at)} {input.Name}").Concat(
            from variable in captures
            let type = TypeAtUse(variable)
            select $"{CaptureMark(type, at)}{Model.TypeName(type, at)} {Names.Escape(variable.Name)}");
        var body = Function switch
        {
            AnonymousFunctionExpressionSyntax { Block: { } block } => $"{Function.SyntaxTree.NewLine()}{block.Indentation()}{block}",
            AnonymousFunctionExpressionSyntax lambda => $" => {lambda.ExpressionBody};",
            _ => $" => {Function}({string.Join(", ", inputs.Select(input => input.Name))});",
        };
        return $"{Model.TypeName(signature.ReturnType, at)} {name}({string.Join(", ", parameters)}){constraints}{body}";
    }

    private string MarkOf(IParameterSymbol parameter, SyntaxNode at) => (IsMisfit ? parameter.GetRole() : inline.RoleOf(parameter)) switch
    {
        ParameterRole.Resource => $"{((ParameterSyntax)parameter.DeclaringSyntaxReferences[0].GetSyntax()).AttributeLists} ",
        ParameterRole.Capture => CaptureMark(parameter.Type, at),
        ParameterRole.Partition or ParameterRole.Input when TakesPartition => $"[{Model.AttributeName(KnownTypes.Partition, at)}] ",
        _ => "",
    };

    private string CaptureMark(ITypeSymbol type, SyntaxNode at) =>
        $"[{Model.AttributeName(type.IsCommonService() ? KnownTypes.Resource : KnownTypes.Capture, at)}] ";

    // A local declared with var is always nullable, whatever it holds.
    private ITypeSymbol TypeAtUse(ISymbol variable) =>
        Function.DescendantNodesAndSelf().OfType<IdentifierNameSyntax>()
            .FirstOrDefault(use => SymbolEqualityComparer.Default.Equals(Model.GetSymbolInfo(use).Symbol, variable)) is { } first
        && Model.GetTypeInfo(first).Nullability.FlowState == NullableFlowState.NotNull
        && variable.ValueType() is { IsReferenceType: true } type
            ? type.WithNullableAnnotation(NullableAnnotation.NotAnnotated)
            : variable.ValueType()!;

    private Func<Solution, CancellationToken, Task<Solution>> RemoveThis(INamedTypeSymbol owner, string name) => async (solution, token) =>
    {
        var compilation = (await solution.GetProject(document.Project.Id)!.GetCompilationAsync(token).ConfigureAwait(false))!;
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
