using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.CodeFixes.Editing;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Flow.Library;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.CodeFixes.Resources;

/// <summary>The code in a task that makes, sets up and disposes one connection.</summary>
internal sealed class PerRowConnection(ExpressionSyntax creation, ITypeSymbol type, IMethodSymbol task, SemanticModel model)
{
    private readonly SortedSet<int> _inputs = [];
    private readonly ConnectionUses _uses = new(CompilationFacts.Of(model.Compilation).Source);

    public ExpressionSyntax Creation => creation;

    public ITypeSymbol Type => type;

    public string Name { get; private set; } = "";

    /// <summary>The declaration or <c>using</c> that holds the creation, if the connection has a variable.</summary>
    public StatementSyntax? Statement { get; private set; }

    /// <summary>The task's parameters that the factory needs too.</summary>
    public IEnumerable<IParameterSymbol> Inputs => _inputs.Select(ordinal => task.Parameters[ordinal]);

    public List<StatementSyntax> SetUp { get; } = [];

    public bool Awaits => SetUp.Prepend<SyntaxNode>(creation).SelectMany(PartsOf).Any(part => part is IAwaitOperation);

    /// <summary>Statements that move to the factory, or whose job the engine takes over.</summary>
    public List<StatementSyntax> Obsolete { get; } = [];

    /// <summary>Null if the connection depends on the row, or is set up in a way that could not be done just once.</summary>
    public static PerRowConnection? Find(SyntaxNode site, IMethodSymbol task, SemanticModel model)
    {
        if (site is not (BaseObjectCreationExpressionSyntax or InvocationExpressionSyntax)
            || model.GetTypeInfo(site).Type is not { } type
            || !(site is BaseObjectCreationExpressionSyntax || Connections.IsOrWraps(type)))
        {
            return null;
        }

        var connection = new PerRowConnection(
            (ExpressionSyntax)site, type.WithNullableAnnotation(NullableAnnotation.NotAnnotated), task, model);
        return connection.TryTakeInputs(site, null) && connection.TryTakeVariable() ? connection : null;
    }

    private bool TryTakeVariable()
    {
        var taken = Names.DeclaredIn(creation.FirstAncestorOrSelf<MethodDeclarationSyntax>()!);
        if (creation.Parent?.Parent is not VariableDeclaratorSyntax { Parent: VariableDeclarationSyntax declaration } variable)
        {
            Name = Names.Escape(Names.Unique(Names.Camel(type.Name), taken.Contains));
            return creation.Parent is not (UsingStatementSyntax or AssignmentExpressionSyntax);
        }

        (Name, Statement) = (variable.Identifier.Text, declaration.Parent as StatementSyntax);
        var following = Statement switch
        {
            UsingStatementSyntax { Statement: BlockSyntax block } => block.Statements,
            LocalDeclarationStatementSyntax { Parent: BlockSyntax block } => block.Statements.SkipWhile(s => s != Statement).Skip(1),
            _ => [],
        };
        var local = model.GetDeclaredSymbol(variable);
        ConnectionUse UseIn(IOperation part) => _uses.Of(part, root => root.Referenced().IsSameAs(local));
        bool Only(ConnectionUse use, StatementSyntax statement) =>
            statement is ExpressionStatementSyntax
            && PartsOf(statement).Aggregate(ConnectionUse.None, (all, part) => all | UseIn(part)) == use;

        var method = creation.FirstAncestorOrSelf<MethodDeclarationSyntax>()!;
        SetUp.AddRange(following.TakeWhile(statement => Only(ConnectionUse.SetUp, statement) && TryTakeInputs(statement, local)));
        Obsolete.AddRange(SetUp);
        Obsolete.AddRange(method.DescendantNodes().OfType<StatementSyntax>()
            .Where(statement => statement.Parent is BlockSyntax && Only(ConnectionUse.End, statement)));

        // What is left runs for each row on the same connection, so it must leave that as it was.
        return declaration.Variables.Count == 1
            && Statement is UsingStatementSyntax or LocalDeclarationStatementSyntax
            && method.DescendantTokens().Count(token => token.Text == Name && token.Parent is not SimpleNameSyntax) == 1
            && PartsOf(method).Where(part => !Obsolete.Exists(statement => statement.Span.Contains(part.Syntax.Span)))
                .All(part => UseIn(part) is ConnectionUse.None or ConnectionUse.Work);
    }

    private IEnumerable<IOperation> PartsOf(SyntaxNode code) => model.GetOperation(code)?.Evaluated() ?? [];

    /// <summary>Whether the code needs nothing but what a factory can also be given.</summary>
    private bool TryTakeInputs(SyntaxNode code, ISymbol? connection)
    {
        var operations = model.GetOperation(code)?.Evaluated().ToList();
        var outer = operations?.Select(operation => operation.Referenced()).Where(used => used is ILocalSymbol or IParameterSymbol)
            .Where(used => !code.Span.Contains(used!.Locations[0].SourceSpan) && !SymbolEqualityComparer.Default.Equals(used, connection))
            .ToList();
        if (outer is null
            || operations!.Any(part => part is IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance })
            || !outer.All(
                used => used is IParameterSymbol input && input.GetRole() is not (ParameterRole.Input or ParameterRole.Partition)))
        {
            return false;
        }

        _inputs.UnionWith(outer.Cast<IParameterSymbol>().Select(input => input.Ordinal));
        return true;
    }
}
