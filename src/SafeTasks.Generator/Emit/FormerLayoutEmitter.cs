using SafeTasks.Generator.Model;

namespace SafeTasks.Generator.Emit;

/// <summary>Prints the part of a task's definition that opens what SafeTasks 0.1 stored.</summary>
internal static class FormerLayoutEmitter
{
    public static void Print(CodeWriter code, string closureName, FormerLayoutModel former)
    {
        code.Line("// SafeTasks 0.1 laid out these captures otherwise. What it stored still opens.");
        code.Line("protected override string FormerShapeText => \"\"\"");
        code.Lines(former.Shape.Split('\n').Select(line => "    " + line));
        code.Indented("\"\"\";");
        code.BlankLine();
        using (code.Open($"protected override {closureName} ReadFormer(ref {Names.Reader} reader, {Names.ReadContext} context)"))
        {
            LayoutEmitter.Read(code, new LayoutModel(IsMap: false, former.Slots, Fields: []));
            code.List($"return new {closureName}", [.. former.Slots.Select(slot => slot.Local)], ";");
        }
    }
}
