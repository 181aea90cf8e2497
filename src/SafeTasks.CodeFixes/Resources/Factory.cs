using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.CodeFixes.Editing;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.CodeFixes.Resources;

/// <summary>A resource factory that a fix is about to write.</summary>
/// <param name="Type">The resource's type.</param>
/// <param name="Variable">The resource's name, which <see cref="SetUp"/> uses.</param>
/// <param name="Creation">The expression that makes it.</param>
internal sealed record Factory(ITypeSymbol Type, string Variable, string Creation)
{
    public IReadOnlyList<string> Parameters { get; init; } = [];

    /// <summary>Statements that run before the resource is handed over.</summary>
    public IReadOnlyList<string> SetUp { get; init; } = [];

    public bool IsAsync { get; init; }

    public string Accessibility { get; init; } = "private";

    public static string Attribute(string factory, SemanticModel model, SyntaxNode at) =>
        $"{model.AttributeName(KnownTypes.Resource, at)}(nameof({factory}))";

    /// <summary>Writes the factory below the task, and gives its name.</summary>
    public string AddAfter(MethodDeclarationSyntax task, SemanticModel model, SourceEdits edits)
    {
        var name = Names.Unique(
            $"Create{Names.Pascal(Variable.TrimStart('@'))}", candidate => !model.LookupSymbols(task.SpanStart, name: candidate).IsEmpty);
        var type = model.TypeName(Type.WithNullableAnnotation(NullableAnnotation.NotAnnotated), task);
        var result = IsAsync ? $"async {model.TypeName("System.Threading.Tasks.Task", task)}<{type}>" : type;
        var head = $"{Accessibility} static {result} {name}({string.Join(", ", Parameters)})";
        var declared = Creation.StartsWith("new(", StringComparison.Ordinal) ? type : "var";
        string[] block = [head, "{", $"{declared} {Variable} = {Creation};", .. SetUp, $"return {Variable};", "}"];
        edits.AddAfter(task, SetUp.Count == 0 ? $"{head} => {Creation};" : string.Join(task.SyntaxTree.NewLine(), block));
        return name;
    }
}
