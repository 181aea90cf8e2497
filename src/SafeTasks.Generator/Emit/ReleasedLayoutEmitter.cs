using SafeTasks.Generator.Model;

namespace SafeTasks.Generator.Emit;

/// <summary>Prints the part of a task's definition that opens what released versions stored.</summary>
internal static class ReleasedLayoutEmitter
{
    public static void Print(CodeWriter code, string closureName, EquatableArray<ReleasedLayoutModel> layouts)
    {
        code.Line($"// SafeTasks {string.Join(" and ", layouts.Select(layout => layout.Version))} laid out these captures otherwise. What was stored still opens.");
        code.Lines(["protected override string[] ReleasedShapeTexts =>", "["]);
        foreach (var layout in layouts)
            code.Lines(((string[])["\"\"\"", .. layout.Shape.Split('\n'), "\"\"\","]).Select(line => "    " + line));
        code.Line("];");
        code.BlankLine();

        using var method = code.Open($"protected override {closureName} ReadReleased(int layout, ref {Names.Reader} reader, {Names.ReadContext} context)");
        for (var index = 0; index < layouts.Count; index++)
        {
            using var branch = code.Open(FormattableString.Invariant($"if (layout == {index}) // {layouts[index].Version}"));
            LayoutEmitter.Read(code, new LayoutModel(IsMap: false, layouts[index].Slots, Fields: []));
            code.List($"return new {closureName}", [.. layouts[index].Slots.Select(slot => slot.Local)], ";");
        }

        code.Line("throw context.Corrupt();");
    }
}
