using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator;
using SafeTasks.Generator.Emit;
using SafeTasks.Generator.Lowering;

namespace SafeTasks.Hangfire.Analyzers.Exact;

/// <summary>Writes what <c>[assembly: ExactJobArguments]</c> needs: formatters, a definition for each call, and their start.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class ExactGenerator : IIncrementalGenerator
{
    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        var calls = context.SyntaxProvider
            .CreateSyntaxProvider(static (node, _) => PlainCall.MayBe(node), static (target, _) => target.Node)
            .Collect()
            .Combine(context.CompilationProvider)
            .Select(static (input, cancellationToken) => Build(input.Left, input.Right, cancellationToken));
        TaskGenerator.AddFiles(
            context, calls.Select(static (all, _) => all.AsEnumerable()), call => call.File.HintName, ExactEmitter.Print);
        TaskGenerator.AddFiles(
            context,
            calls.Select(static (all, _) => all.SelectMany(call => call.Formatters)),
            formatter => formatter.File.HintName,
            FormatterEmitter.Print);

        context.RegisterSourceOutput(
            calls.Select(static (all, _) => (
                Class: all.FirstOrDefault()?.ShapesClass.Split('.')[^1],
                Entries: ShapeEntries.Merge(all.SelectMany(call => call.Shapes)))),
            static (output, table) =>
            {
                if (table.Class is not null)
                    output.AddSource("Shapes.g.cs", ShapesEmitter.Print(table.Class, table.Entries, lost: []));
            });

        var servers = context.SyntaxProvider
            .CreateSyntaxProvider(static (node, _) => MayStartServer(node), static (_, _) => true)
            .Collect();
        context.RegisterSourceOutput(
            calls.Combine(servers).Combine(context.CompilationProvider)
                .Select(static (input, _) => StartOf(input.Right, input.Left.Left, hasServer: !input.Left.Right.IsEmpty)),
            static (output, start) =>
            {
                if (start is not null)
                    output.AddSource("ExactJobs.g.cs", ExactEmitter.Print(start));
            });
    }

    private static bool CanGenerate(Compilation compilation) =>
        compilation is CSharpCompilation { LanguageVersion: >= LanguageVersion.CSharp12 } && HangfireTypes.AreInUse(compilation);

    private static bool MayStartServer(SyntaxNode node) =>
        node is IdentifierNameSyntax { Identifier.ValueText: "AddHangfireServer" or "UseHangfireServer" or "BackgroundJobServer" };

    private static List<CallModel> Build(ImmutableArray<SyntaxNode> nodes, Compilation compilation, CancellationToken cancellationToken)
    {
        if (!ExactCall.AreOnIn(compilation.Assembly) || !CanGenerate(compilation))
            return [];

        var rules = ArgumentRules.Of(compilation);
        var seen =
            from inTree in nodes.GroupBy(node => node.SyntaxTree)
            let model = compilation.GetSemanticModel(inTree.Key)
            from node in inTree
            from call in PlainCall.In(model.GetOperation(node, cancellationToken))
            select ExactCall.Of(call, rules);
        return
        [
            .. seen.Where(call => !PlainData.IsAllOf(call, rules)).Concat(ExactCall.ListedIn(rules))
                .Where(call => call.Stored.Count > 0)
                .GroupBy(call => call.ClassName, (_, same) => CallModelBuilder.Build(same.First(), rules))
                .OfType<CallModel>()
                .OrderBy(call => call.ClassName, StringComparer.Ordinal),
        ];
    }

    // A server with no calls of its own starts too, so that it warns of the exact arguments which it cannot read.
    private static StartModel? StartOf(Compilation compilation, List<CallModel> calls, bool hasServer)
    {
        if (!CanGenerate(compilation))
            return null;

        var marked = ExactCall.MarkedReferencesOf(compilation).Select(assembly => assembly.Name).ToList();
        var isProgram = compilation.Options.OutputKind is OutputKind.ConsoleApplication or OutputKind.WindowsApplication;
        return hasServer || ExactCall.AreOnIn(compilation.Assembly) || (isProgram && marked.Count > 0)
            ? new(ExactCall.NamespaceIn(compilation), [.. marked], [.. calls.Select(ExactEmitter.RegistrationOf)])
            : null;
    }
}
