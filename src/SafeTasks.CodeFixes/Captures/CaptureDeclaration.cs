using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.CodeFixes.Editing;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.Symbols;
using SafeTasks.Generator.Tasks.Inline;

namespace SafeTasks.CodeFixes.Captures;

/// <summary>The edit that declares the captures of one call: a value alone, or several in a tuple with those declared already.</summary>
internal sealed class CaptureDeclaration
{
    private readonly InlineCall _call;
    private readonly HashSet<string> _taken;
    private readonly List<Value> _added;

    private CaptureDeclaration(InlineCall call, List<OuterUse> uses)
    {
        _call = call;
        _taken = [.. call.Tasks.SelectMany(task => task.Syntax.DescendantTokens())
            .Where(token => !uses.Any(use => use.Syntax.Span.Contains(token.Span))).Select(token => token.ValueText)];
        _added = [.. uses.GroupBy(use => use.Symbol, SymbolEqualityComparer.Default).Select(same => new Value(
            Take(same.Key is ILocalSymbol or IParameterSymbol ? same.Key.Name : Names.Camel(same.Key!.Name)),
            same.First().Syntax.ToString(),
            call.Model.GetTypeInfo(same.First().Syntax).Type!,
            [.. same.Select(use => use.Syntax)]))];
    }

    public string Title => $"Declare {string.Join(", ", _added.Select(value => $"'{value.Argument}'"))} as the first argument";

    /// <summary>Null unless the lambdas only read values, all of which ship.</summary>
    public static CaptureDeclaration? For(InlineCall call)
    {
        var uses = call.Tasks.SelectMany(task => task.Uses.Variables.Concat(task.Uses.Instance))
            .OrderBy(use => use.Syntax.SpanStart).ToList();
        var rules = ShippingRules.For(call.Model.Compilation);
        bool IsValueThatShips(OuterUse use) =>
            use.Symbol is ILocalSymbol or IParameterSymbol or IFieldSymbol or IPropertySymbol { IsIndexer: false }
            && use.Syntax is SimpleNameSyntax or MemberAccessExpressionSyntax
            && call.Model.GetOperation(use.Syntax) is { Type: { } type } read && !IsChanged(read)
            && TypeChecker.FindObstacle(rules.PlanFor(type), rules) is null;

        return uses.Count > 0 && uses.All(IsValueThatShips) && !Operators.IsForMisfits(call.Operator)
            && call.Operator.Parameters.All(parameter => !parameter.Type.IsOrInherits(KnownTypes.TaskClosure))
            && call.Tasks.All(task => task.Uses.LocalFunctions.Count == 0)
            && call.Tasks.Where((task, index) => index == 0 || task.Uses.Variables.Count + task.Uses.Instance.Count > 0)
                .All(task => task.Syntax is LambdaExpressionSyntax or AnonymousMethodExpressionSyntax { ParameterList: not null })
                ? new CaptureDeclaration(call, uses)
                : null;
    }

    public void Edit(SourceEdits edits)
    {
        List<Value> values = [.. Declared(), .. _added];
        var isTuple = values.Count > 1;
        var name = isTuple ? Names.Unique("c", _taken.Contains) : values[0].Name;
        var argument = isTuple ? $"({string.Join(", ", values.Select(value => value.Element))})" : values[0].Argument;
        var type = isTuple ? $"({string.Join(", ", values.Select(value => $"{TypeOf(value)} {value.Name}"))})" : TypeOf(values[0]);
        if (_call.CapturesArgument() is { } existing)
            edits.Replace(existing.Expression, argument);
        else
            edits.Insert(_call.Syntax.SyntaxTree, FirstArgument().SpanStart, $"{argument}, ");

        foreach (var task in _call.Tasks)
        {
            if (task == _call.Tasks[0] || CaptureOf(task) is not null || values.SelectMany(value => value.Uses).Any(task.Syntax.Contains))
                SetParameter(edits, task, name, type);
        }

        foreach (var value in values)
        {
            foreach (var use in value.Uses)
                edits.Replace(use, InferredName(use, value.Name) + (isTuple ? $"{name}.{value.Name}" : name));
        }
    }

    // A worker's copy would change, and the driver's variable would not.
    private static bool IsChanged(IOperation use) => use.Parent switch
    {
        IAssignmentOperation assignment => assignment.Target == use,
        IArgumentOperation argument => argument.Parameter?.RefKind is RefKind.Ref or RefKind.Out,
        ITupleOperation tuple => IsChanged(tuple),
        var parent => parent is IIncrementOrDecrementOperation,
    };

    private static IParameterSymbol? CaptureOf(InlineTask task) =>
        task.Lambda?.Symbol.Parameters.FirstOrDefault(parameter => task.RoleOf(parameter) == ParameterRole.Capture);

    /// <summary>Keeps the name that a tuple or an anonymous object took from the old expression.</summary>
    private static string InferredName(SyntaxNode use, string name) => (use.GetLastToken().Text, use.Parent) switch
    {
        var (old, _) when old == name => "",
        (var old, AnonymousObjectMemberDeclaratorSyntax { NameEquals: null }) => $"{old} = ",
        (var old, ArgumentSyntax { NameColon: null, Parent: TupleExpressionSyntax }) => $"{old}: ",
        _ => "",
    };

    /// <summary>What the call declares already: the elements of a tuple that is only ever taken apart, or else one value.</summary>
    private IEnumerable<Value> Declared()
    {
        if (_call.CapturesArgument()?.Expression is not { } argument || CaptureOf(_call.Tasks[0]) is not { } capture)
            return [];

        var uses = _call.Tasks.SelectMany(task => task.Uses.Operations.OfType<IParameterReferenceOperation>()
            .Where(use => use.Parameter.Name == CaptureOf(task)?.Name && use.Parameter.ContainingSymbol.IsSameAs(task.Function))).ToList();
        if (argument is not TupleExpressionSyntax tuple || capture.Type is not INamedTypeSymbol { IsTupleType: true } type
            || !type.TupleElements.All(element => element.IsExplicitlyNamedTupleElement)
            || !uses.All(use => use.Parent is IFieldReferenceOperation { Field.IsExplicitlyNamedTupleElement: true }))
        {
            var name = capture.Name == "_" ? Take("value") : Names.Escape(capture.Name);
            return [new(name, argument.ToString(), capture.Type, [.. uses.Select(use => use.Syntax)])];
        }

        var reads = uses.Select(use => (IFieldReferenceOperation)use.Parent!).ToLookup(read => read.Field.Name, read => read.Syntax);
        return type.TupleElements.Zip(tuple.Arguments, (element, value) =>
            new Value(Names.Escape(element.Name), value.Expression.ToString(), element.Type, [.. reads[element.Name]]));
    }

    private void SetParameter(SourceEdits edits, InlineTask task, string name, string type)
    {
        if (task.Syntax is SimpleLambdaExpressionSyntax { Parameter: var only })
        {
            edits.Replace(only, $"({only}, {name})");
            return;
        }

        var list = task.Syntax.ChildNodes().OfType<ParameterListSyntax>().Single();
        var isTyped = task.Syntax is AnonymousMethodExpressionSyntax || list.Parameters.Any(parameter => parameter.Type is not null);
        var text = isTyped ? $"{type} {name}" : name;
        if (CaptureOf(task) is { } existing)
            edits.Replace(list.Parameters[existing.Ordinal], text);
        else
            edits.InsertItems(list, list.Parameters, Operators.InputsOf(_call.Operator.Name), [text]);
    }

    // An extension method that is called as a static one has its dataset first.
    private ArgumentSyntax FirstArgument() => _call.Operator.IsExtensionMethod
        ? _call.Tasks[0].Syntax.FirstAncestorOrSelf<ArgumentSyntax>()!
        : _call.Syntax.ArgumentList.Arguments[0];

    private string TypeOf(Value value) => _call.Model.TypeName(value.Type, _call.Syntax);

    private string Take(string wanted) => Names.Escape(Names.Unique(wanted, name => !_taken.Add(name)));

    /// <param name="Name">What the lambda calls it.</param>
    /// <param name="Argument">The expression that the call passes.</param>
    /// <param name="Type">Its type.</param>
    /// <param name="Uses">Where the lambdas read it.</param>
    private sealed record Value(string Name, string Argument, ITypeSymbol Type, List<SyntaxNode> Uses)
    {
        public string Element => Name == Argument ? Argument : $"{Name}: {Argument}";
    }
}
