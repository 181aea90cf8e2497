using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using SafeTasks.Generator.Emit;
using SafeTasks.Generator.Lowering.Formatters;
using SafeTasks.Generator.Lowering.Generic;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Tasks.Generic;

namespace SafeTasks.Generator;

/// <summary>The steps that find and print the uses of generic tasks. A project that neither has nor names one binds nothing.</summary>
internal static class TaskUseFiles
{
    /// <summary>Gives what the uses add to the assembly's formatters, shapes and catalog.</summary>
    public static IncrementalValueProvider<List<Contribution>> Add(
        IncrementalGeneratorInitializationContext context,
        IncrementalValueProvider<List<Contribution>> written,
        IncrementalValueProvider<List<TaskModel>> tasks,
        IncrementalValueProvider<string> assembly)
    {
        var found = written.Combine(tasks).Combine(context.CompilationProvider)
            .Select(static (input, token) => Find(input.Left.Left, input.Left.Right, input.Right, token));
        var uses = found.Select(static (parts, _) => parts.Select(part => part.Use).OfType<TaskUseModel>());
        TaskGenerator.AddFiles(context, uses, use => use.File.HintName, TaskUseEmitter.Print);

        context.RegisterSourceOutput(
            found.Select(static (parts, _) => new EquatableArray<TaskNeed>([.. parts.SelectMany(part => part.Needs)])),
            static (output, needs) =>
            {
                if (needs.Count > 0)
                    output.AddSource(PublishedNeeds.FileName, TaskUseEmitter.PrintNeeds(needs));
            });
        context.RegisterSourceOutput(
            uses.Select(static (all, _) => new EquatableArray<string>([.. all.Select(use => use.Definition)])).Combine(assembly),
            static (output, all) =>
            {
                if (all.Left.Count > 0)
                    output.AddSource("GenericTasks.g.cs", TaskUseEmitter.PrintAll(all.Right, all.Left));
            });
        return found;
    }

    private static List<Contribution> Find(
        List<Contribution> written, List<TaskModel> tasks, Compilation compilation, CancellationToken cancellationToken)
    {
        if (compilation.SyntaxTrees.FirstOrDefault()?.Options is not CSharpParseOptions options
            || options.LanguageVersion < LanguageVersion.CSharp12)
        {
            return [];
        }

        var libraries = PublishedNeeds.Libraries(compilation);
        var outlined = new Lazy<Compilation>(() => Outlines.AddTo(
            compilation, tasks.Where(task => task.Generic is not null || task.Definition?.IsInline != true), options));
        var needs = new NeedFinder(compilation.SyntaxTrees, outlined, cancellationToken)
            .Find(written.SelectMany(part => part.Needs), libraries.SelectMany(PublishedNeeds.In));
        if (needs.Count == 0)
            return [];

        List<Contribution> uses = [.. TaskUse.Among(needs, outlined.Value).Select(use => TaskUseModelBuilder.Build(use, libraries.Count))];
        var entry = uses.Count == 0 ? null : TaskUseEmitter.EntryOf(FormatterSite.AssemblyName(compilation));
        return [.. uses, new() { Entry = entry, Needs = [.. needs] }];
    }
}
