using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using SafeTasks.Generator.Emit;
using SafeTasks.Generator.Lowering.Formatters;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator;

/// <summary>A generator does not see its own output. Code that names a closure is bound in a compilation with an outline of each.</summary>
internal static class Outlines
{
    // The pipeline keeps a task's model for as long as the task does not change, so an outline is parsed once.
    private static readonly ConditionalWeakTable<TaskModel, SyntaxTree> Parsed = new();

    public static Compilation AddTo(Compilation compilation, IEnumerable<TaskModel> tasks, ParseOptions options) =>
        compilation.AddSyntaxTrees(
        [
            .. tasks.Select(task => OutlineOf(task, options)),
            Parse("Catalog.g.cs", CatalogEmitter.PrintTasks(FormatterSite.AssemblyName(compilation), []), options),
        ]);

    private static SyntaxTree OutlineOf(TaskModel task, ParseOptions options)
    {
        var outline = Parsed.GetValue(task, _ => Parse(task.File.HintName, TaskEmitter.Print(task with { Definition = null }), options));
        return outline.Options == options ? outline : Parse(task.File.HintName, outline.ToString(), options);
    }

    private static SyntaxTree Parse(string name, string text, ParseOptions options) =>
        CSharpSyntaxTree.ParseText(text, (CSharpParseOptions)options, $"outlines/{TypeOrigins.OwnFolder}{name}");
}
