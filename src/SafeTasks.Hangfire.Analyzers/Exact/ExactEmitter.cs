using SafeTasks.Generator;
using SafeTasks.Generator.Emit;
using SafeTasks.Generator.Model;

namespace SafeTasks.Hangfire.Analyzers.Exact;

/// <summary>Prints the definition of each form of call, and the module initializer that registers them.</summary>
internal static class ExactEmitter
{
    public static string Print(CallModel call)
    {
        var code = new CodeWriter();
        code.Line($"/// <summary>The exact arguments of <c>{SourceFile.Xml($"{call.Owner}.{call.Method}")}</c>.</summary>");
        code.Line(Names.GeneratedCode);
        code.Line($"internal sealed class {call.ClassName}() : {Names.Service("JobArgumentsDefinition")}(Identity,");
        code.Lines(["[", .. call.Arguments.Select(argument => $"    {argument},"), "])"]);
        using (code.Open())
        {
            DefinitionEmitter.PrintIdentity(code, call.Id, call.Method, call.Shape, call.ShapesClass);
            if (call.MayShareObjects)
                code.Arrow("protected override bool MayShareObjects", "true");
            if (call.IsPlain)
                code.Arrow("protected override bool IsPlain", "true");
        }

        return SourceFile.Print(call.File, "disable", code.ToString());
    }

    public static string RegistrationOf(CallModel call) =>
        $"{StringLiteral.Of(call.Owner)}, {StringLiteral.Of(call.Method)}, {StringLiteral.Of(call.Id)}, () => new {call.ClassName}()";

    public static string Print(StartModel start)
    {
        var code = new CodeWriter();
        code.Line("/// <summary>Makes Hangfire store and restore exact arguments, with no call in the app.</summary>");
        code.Line(Names.GeneratedCode);
        using (code.Open("file static class ExactJobs"))
        {
            code.Line("[global::System.Runtime.CompilerServices.ModuleInitializer]");
            using (code.Open("internal static void Start()"))
            {
                code.Lines(start.Calls.Select(call => $"{ArgumentRules.Runtime}.Add({call});"));
                code.List($"{ArgumentRules.Runtime}.Start", [.. start.Assemblies.Select(StringLiteral.Of)], ";");
            }
        }

        return SourceFile.Print(new("", start.Namespace, [], [], [], NamesRetiredCode: false), "disable", code.ToString());
    }
}
