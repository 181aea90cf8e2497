using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.CodeFixes.Editing;
using SafeTasks.CodeFixes.Resources;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;
using SafeTasks.Generator.Tasks.Inline;

namespace SafeTasks.CodeFixes.Captures;

/// <summary>Carries out a <see cref="LiftPlan"/>: changes the signatures, the bodies, the calls and the closures.</summary>
internal sealed class Lifter(LiftPlan plan, SourceEdits edits)
{
    public async Task RunAsync(CancellationToken cancellationToken)
    {
        foreach (var method in plan.Methods)
        {
            ChangeDeclaration(method);

            var allUpdated = true;
            foreach (var use in await References.ToMethodAsync(edits.Solution, method.Symbol, cancellationToken).ConfigureAwait(false))
                allUpdated &= TryUpdate(use, method);
            if (!allUpdated)
                KeepOldSignature(method);

            if (!method.Symbol.IsTask())
                continue;
            var position = method.Symbol.Parameters.Take(method.Symbol.InsertionIndex()).Count(p => p.GetRole() == ParameterRole.Capture);
            var creations = await References.ToClosureAsync(edits.Solution, method.Symbol, cancellationToken).ConfigureAwait(false);
            foreach (var creation in creations)
                edits.InsertArguments(creation.Arguments, position, ClosureArguments(method, creation.Model, creation.Arguments));
        }
    }

    /// <summary>The method with the type arguments that this use gives it.</summary>
    private static IMethodSymbol UsedAs(MethodUse use, LiftedMethod method) =>
        InlineCall.MethodIn(use.Expression, use.Model, CancellationToken.None) ?? method.Symbol;

    private void ChangeDeclaration(LiftedMethod method)
    {
        foreach (var declaration in edits.Declarations(method.Symbol))
        {
            if (plan.RemovesThis)
                edits.MakeStatic(declaration);

            // The attributes of a partial method's halves are merged, so only one half may have them.
            var isMarked = method.Symbol.IsTask() && declaration == method.Syntax;
            var model = method.Model.Compilation.GetSemanticModel(declaration.SyntaxTree);
            var parameters =
                from parameter in method.Parameters
                let type = parameter.Member.ValueType()!
                let role = model.AttributeName(type.IsCommonService() ? KnownTypes.Resource : KnownTypes.Capture, declaration)
                select $"{(isMarked ? $"[{role}] " : "")}{model.TypeName(type, declaration)} {parameter.Name}";
            edits.InsertItems(declaration.ParameterList, declaration.ParameterList.Parameters, method.Symbol.InsertionIndex(), parameters);
        }

        foreach (var use in method.Uses.Where(use => use.Member is not IMethodSymbol))
            edits.Replace(use.Operation.Syntax, method.NameFor(use.Member!)!);
    }

    private bool TryUpdate(MethodUse use, LiftedMethod method)
    {
        var (model, expression) = use;
        var receiver = plan.RemovesThis && expression is MemberAccessExpressionSyntax access ? access.Expression : null;
        if (method.Symbol.IsTask() && TaskExtraction.IsOperatorArgument(expression, model))
        {
            var closure = TaskExtraction.ClosureName(UsedAs(use, method), model, expression);
            var values = ClosureArguments(method, model, expression, receiver).Select(argument => argument.Value).OfType<string>();
            edits.Replace(expression, $"new {closure}({string.Join(", ", values)})");
            return true;
        }

        var arguments = method.Parameters.Select(p => (p.Name, Value: ValueOf(p.Member, receiver, model, expression))).ToList();
        if (arguments.Any(argument => argument.Value is null)
            || (arguments.Count > 0 && (use.Call is null || expression is MemberBindingExpressionSyntax)))
        {
            return false;
        }

        if (receiver is not null)
            edits.Replace(receiver, model.TypeName(UsedAs(use, method).ContainingType, expression));
        if (use.Call is { } call)
        {
            var isReduced = model.GetSymbolInfo(call).Symbol is IMethodSymbol { MethodKind: MethodKind.ReducedExtension };
            edits.InsertArguments(call.ArgumentList, method.Symbol.InsertionIndex() - (isReduced ? 1 : 0), arguments);
        }

        return true;
    }

    private List<(string Name, string? Value)> ClosureArguments(
        LiftedMethod task, SemanticModel model, SyntaxNode at, ExpressionSyntax? receiver = null) =>
    [
        .. from parameter in task.Parameters
           where !parameter.Member.ValueType()!.IsCommonService()
           let value = ValueOf(parameter.Member, receiver, model, at) ?? FromOnlyInstance(parameter.Member, model, at)
           select (Names.Pascal(parameter.Name.TrimStart('@')), value ?? ConstantOf(parameter.Member)),
    ];

    /// <summary>An expression for the member at that place, or null if it is out of reach there.</summary>
    private string? ValueOf(ISymbol member, ExpressionSyntax? receiver, SemanticModel model, SyntaxNode at)
    {
        var name = Names.Escape(member.Name);
        if (receiver is not (null or ThisExpressionSyntax))
        {
            var isRepeatable = receiver is IdentifierNameSyntax;
            return isRepeatable && member is not IParameterSymbol && model.IsAccessible(at.SpanStart, member) ? $"{receiver}.{name}" : null;
        }

        if (plan.Containing(at)?.NameFor(member) is { } parameter)
            return parameter;
        if (member is not IParameterSymbol && !model.IsAccessible(at.SpanStart, member))
            return null;

        var isInScope = model.LookupSymbols(at.SpanStart, name: member.Name).Contains(member, SymbolEqualityComparer.Default);
        if (member.IsStatic)
            return isInScope ? name : $"{model.TypeName(member.ContainingType, at)}.{name}";
        return !HasInstance(model, at, member.ContainingType)
            ? null : isInScope ? name : member is IParameterSymbol ? null
            : $"this.{name}";
    }

    private static bool HasInstance(SemanticModel model, SyntaxNode at, INamedTypeSymbol type)
    {
        var member = model.GetEnclosingSymbol(at.SpanStart);
        while (member is IMethodSymbol { MethodKind: MethodKind.AnonymousFunction or MethodKind.LocalFunction, IsStatic: false })
            member = member.ContainingSymbol;
        return member is IMethodSymbol { IsStatic: false }
            && member.ContainingType.SelfAndBases().Contains(type, SymbolEqualityComparer.Default);
    }

    /// <summary>The member of the one job that a closure's maker has at hand.</summary>
    private string? FromOnlyInstance(ISymbol member, SemanticModel model, SyntaxNode at) =>
        model.LookupSymbols(at.SpanStart)
            .Where(variable => variable is ILocalSymbol or IParameterSymbol && variable.Locations[0].SourceSpan.Start < at.SpanStart)
            .Where(variable => SymbolEqualityComparer.Default.Equals(variable.ValueType(), member.ContainingType))
            .ToList() is [var job]
            ? ValueOf(member, SyntaxFactory.IdentifierName(Names.Escape(job.Name)), model, at)
            : null;

    /// <summary>The literal that a read-only field always has, for a closure that is made where no instance exists.</summary>
    private static string? ConstantOf(ISymbol member) =>
        member is IFieldSymbol { IsReadOnly: true, DeclaringSyntaxReferences: [var declaration] }
        && member.ContainingType.InstanceConstructors.All(constructor => constructor.IsImplicitlyDeclared)
        && declaration.GetSyntax() is VariableDeclaratorSyntax { Initializer.Value: LiteralExpressionSyntax literal }
            ? literal.ToString()
            : null;

    /// <summary>Callers that cannot name the state, and delegates, go on using an overload that supplies it.</summary>
    private void KeepOldSignature(LiftedMethod method)
    {
        var syntax = method.Syntax;
        var modifiers = syntax.Modifiers.Where(modifier => modifier.Kind() is not (SyntaxKind.PartialKeyword or SyntaxKind.AsyncKeyword));
        var parameters = syntax.ParameterList.Parameters.Select(p => method.Symbol.IsTask() ? p.WithAttributeLists([]).WithoutTrivia() : p);
        var arguments = method.Symbol.Parameters
            .Select(p => $"{p.RefKind switch { RefKind.Ref => "ref ", RefKind.Out => "out ", _ => "" }}{Names.Escape(p.Name)}").ToList();
        arguments.InsertRange(method.Symbol.InsertionIndex(), method.Parameters.Select(p => p.Member switch
        {
            { IsStatic: true } => $"{method.Model.TypeName(p.Member.ContainingType, syntax)}.{p.Member.Name}",
            _ when p.Member is not IParameterSymbol && arguments.Contains(p.Member.Name) => $"this.{p.Member.Name}",
            _ => Names.Escape(p.Member.Name),
        }).ToList());

        var name = $"{syntax.Identifier}{syntax.TypeParameterList}";
        var head =
            $"{string.Concat(modifiers.Select(modifier => $"{modifier} "))}{syntax.ReturnType} {name}({string.Join(", ", parameters)})";
        edits.AddAfter(
            syntax, $"{head}{string.Concat(syntax.ConstraintClauses.Select(c => $" {c}"))} => {name}({string.Join(", ", arguments)});");
    }
}
