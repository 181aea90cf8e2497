using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.CodeFixes.Editing;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.CodeFixes.Resources;

/// <summary>Has the worker make what could not be shipped to it.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
internal sealed class CaptureToResourceFix() : FixProvider("SAFE201", "SAFE203")
{
    private const string ConnectionString = "connectionString";

    protected override async Task<Fix?> OfferAsync(FixSite site, CancellationToken cancellationToken)
    {
        if (site.Property("Remedy") != "Resource"
            || site.Node.FirstAncestorOrSelf<ParameterSyntax>() is not { Parent.Parent: MethodDeclarationSyntax declaration } syntax
            || site.Model.GetDeclaredSymbol(syntax, cancellationToken) is not { ContainingSymbol: IMethodSymbol task } capture
            || !task.IsTask()
            || capture.FindAttribute(KnownTypes.Capture)?.ApplicationSyntaxReference?.GetSyntax(cancellationToken) is not { } attribute)
        {
            return null;
        }

        var position = task.Parameters.Take(capture.Ordinal).Count(parameter => parameter.GetRole() == ParameterRole.Capture);
        var uses = (await References.ToClosureAsync(site.Document.Project.Solution, task, cancellationToken).ConfigureAwait(false))
            .Select(creation => (Creation: creation, Argument: FindArgument(creation.Arguments, position, capture.Name)))
            .Where(use => use.Argument is not null)
            .ToList();
        var original = uses is [var only] ? FindCreation(only.Argument!.Expression, only.Creation.Model, declaration) : null;
        var factory = capture.Type.IsCommonService() ? null : ChooseFactory(capture, original, site.Model, declaration);

        return new(factory is null ? $"Take '{capture.Name}' from the worker's services" : $"Make '{capture.Name}' on the worker", edits =>
        {
            edits.Replace(attribute, factory is null
                ? site.Model.AttributeName(KnownTypes.Resource, declaration)
                : Factory.Attribute(factory.AddAfter(declaration, site.Model, edits), site.Model, declaration));
            foreach (var (creation, argument) in uses)
            {
                var arguments = creation.Arguments.Arguments.Where(other => other != argument).Select(other => other.ToString());
                if (factory?.Parameters.Count > 0 && !task.Parameters.Any(parameter => parameter.Name == ConnectionString))
                    arguments = arguments.Append($"{Names.Pascal(ConnectionString)}: {argument!.Expression}.ConnectionString");
                edits.Replace(creation.Arguments, $"({string.Join(", ", arguments)})");
            }
        });
    }

    private static ArgumentSyntax? FindArgument(ArgumentListSyntax list, int position, string capture) =>
        list.Arguments.FirstOrDefault(
            a => string.Equals(a.NameColon?.Name.Identifier.ValueText, capture, StringComparison.OrdinalIgnoreCase))
        ?? (list.Arguments.ElementAtOrDefault(position) is { NameColon: null } positional ? positional : null);

    /// <summary>Null for a type that only the host can know how to make.</summary>
    private static Factory? ChooseFactory(IParameterSymbol capture, string? original, SemanticModel model, SyntaxNode at)
    {
        var (type, name) = (capture.Type, Names.Escape(capture.Name));
        var constructors = (type as INamedTypeSymbol)?.InstanceConstructors.Where(
            c => !type.IsAbstract && model.IsAccessible(at.SpanStart, c)) ?? [];
        if (type.IsOrInherits("System.Data.IDbConnection")
            && constructors.Any(c => c.Parameters is [{ Type.SpecialType: SpecialType.System_String }]))
        {
            return new(type, name, $"new({ConnectionString})")
            {
                Parameters = [$"[{model.AttributeName(KnownTypes.Capture, at)}] string {ConnectionString}"],
                SetUp = [$"{name}.Open();"],
            };
        }

        if (original is not null)
            return new(type, name, original);

        // The engine disposes a resource, so it gets a writer of its own in place of Console.Out.
        if (type.Is("System.IO.TextWriter"))
        {
            var (writer, console) = (model.TypeName("System.IO.StreamWriter", at), model.TypeName("System.Console", at));
            return new(type, name, $"new {writer}({console}.OpenStandardOutput()) {{ AutoFlush = true }}");
        }

        return constructors.Any(constructor => constructor.Parameters.IsEmpty) ? new(type, name, "new()") : null;
    }

    /// <summary>How the driver made the object, if the same text would make it in a static method beside the task.</summary>
    private static string? FindCreation(ExpressionSyntax argument, SemanticModel model, MethodDeclarationSyntax task)
    {
        var value = argument is BaseObjectCreationExpressionSyntax
            ? argument
            : model.GetSymbolInfo(argument).Symbol?.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax() switch
            {
                VariableDeclaratorSyntax variable => variable.Initializer?.Value,
                PropertyDeclarationSyntax property => property.Initializer?.Value,
                _ => null,
            };
        if (value is not BaseObjectCreationExpressionSyntax || value.SyntaxTree != task.SyntaxTree || model.SyntaxTree != task.SyntaxTree)
            return null;

        var isSameType = value.FirstAncestorOrSelf<TypeDeclarationSyntax>() == task.Parent;
        var used = model.GetOperation(value)!.Evaluated();
        return used.All(operation => operation switch
        {
            IInstanceReferenceOperation use => use.ReferenceKind != InstanceReferenceKind.ContainingTypeInstance,
            ILocalReferenceOperation or IParameterReferenceOperation => false,
            IMemberReferenceOperation { Member.IsStatic: true } or IInvocationOperation { TargetMethod.IsStatic: true } =>
                isSameType || operation.Syntax.ToString().Contains("."),
            _ => true,
        }) ? value.ToString() : null;
    }
}
