using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.CodeFixes.Editing;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.CodeFixes.Declarations;

/// <summary>Leaves behind the member that keeps a type from shipping, or that other serializers leave out.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
internal sealed class AddIgnoreMemberFix() : FixProvider("SAFE201", "SAFE202", "SAFE203", "SAFE208")
{
    protected override async Task<Fix?> OfferAsync(FixSite site, CancellationToken cancellationToken)
    {
        if (site.Property("Remedy") == "Partial"
            || await site.RelatedAsync(0, cancellationToken).ConfigureAwait(false) is not { Node: var node, Model: var model }
            || model.GetDeclaredSymbol(node, cancellationToken) is not { } member
            || member.HasAttribute(KnownTypes.IgnoreMember))
        {
            return null;
        }

        var (type, initializer) = node switch
        {
            VariableDeclaratorSyntax { Parent: VariableDeclarationSyntax field } variable => (field.Type, variable.Initializer),
            PropertyDeclarationSyntax property => (property.Type, property.Initializer),
            ParameterSyntax { Parent.Parent: RecordDeclarationSyntax } parameter => (parameter.Type, null),
            _ => (null, null),
        };
        if (type is null)
            return null;

        // Without an initializer to run on the worker, the member arrives as null, and its type has to admit that.
        var hasValue = initializer?.Value is not (null or PostfixUnaryExpressionSyntax or IdentifierNameSyntax);
        var suffix = !hasValue && type is not NullableTypeSyntax && model.GetTypeInfo(type, cancellationToken).Type?.IsValueType == false
            && model.GetNullableContext(type.SpanStart).AnnotationsEnabled() ? "?" : "";
        var attribute = model.AttributeName(KnownTypes.IgnoreMember, node);
        return new($"Leave '{member.Name}' behind with [IgnoreMember]", edits =>
        {
            if (node is VariableDeclaratorSyntax variable)
            {
                edits.AddAttribute(variable, attribute, suffix);
                return;
            }

            edits.AddAttribute(node, node is ParameterSyntax ? $"property: {attribute}" : attribute);
            edits.Insert(type.SyntaxTree, type.Span.End, suffix);
        });
    }
}
