using SafeTasks.Generator.Model;

namespace SafeTasks.Generator.Emit;

/// <summary>Prints the part of a task's definition that opens what released versions stored.</summary>
internal static class ReleasedLayoutEmitter
{
    public static void Print(CodeWriter code, string closureName, EquatableArray<ReleasedLayoutModel> layouts)
    {
        var versions = string.Join(" and ", layouts.Select(layout => layout.Version));
        code.Line($"// SafeTasks {versions} laid out these captures otherwise. What was stored still opens.");
        code.Lines(["protected override string[] ReleasedShapeTexts =>", "["]);
        foreach (var layout in layouts)
            code.Lines(((string[])["\"\"\"", .. layout.Shape.Split('\n'), "\"\"\","]).Select(line => "    " + line));
        code.Line("];");
        code.BlankLine();

        var parameters = $"int layout, ref {Names.Reader} reader, {Names.ReadContext} context";
        using var method = code.Open($"protected override {closureName} ReadReleased({parameters})");
        for (var index = 0; index < layouts.Count; index++)
        {
            using var branch = code.Open(FormattableString.Invariant($"if (layout == {index}) // {layouts[index].Version}"));
            LayoutEmitter.Read(code, new LayoutModel(IsMap: false, layouts[index].Slots, Fields: []));
            code.List($"return new {closureName}", [.. layouts[index].Slots.Select(slot => slot.Local)], ";");
        }

        code.Line("throw context.Corrupt();");
    }
}
