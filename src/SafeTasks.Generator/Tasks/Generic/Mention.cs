using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Tasks.Generic;

/// <summary>A place where source names a generic member or type, and so gives it type arguments.</summary>
internal sealed class Mention(SimpleNameSyntax syntax, SemanticModel model, ISymbol symbol, List<ITypeSymbol> arguments)
{
    public SimpleNameSyntax Syntax => syntax;

    public SemanticModel Model => model;

    public ISymbol Symbol => symbol;

    public List<ITypeSymbol> Arguments => arguments;

    public NeedOwner Target { get; } = NeedOwners.Of(symbol);

    public static Mention? At(SimpleNameSyntax name, SemanticModel model, CancellationToken cancellationToken) =>
        model.GetSymbolInfo(name, cancellationToken).Symbol
            is { } named and (INamedTypeSymbol or IMethodSymbol or IPropertySymbol)
        && named.AllTypeArguments() is [_, ..] arguments
        && !named.Containers().Append(named).Any(level => level is INamedTypeSymbol { IsUnboundGenericType: true })
            ? new(name, model, named, arguments)
            : null;
}
