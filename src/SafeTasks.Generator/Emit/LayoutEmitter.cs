using System.Globalization;
using SafeTasks.Generator.Model;

namespace SafeTasks.Generator.Emit;

/// <summary>Prints the member-by-member statements that a closure and an object share.</summary>
internal static class LayoutEmitter
{
    public static void Fields(CodeWriter code, IEnumerable<FormatterField> fields, bool isStatic = true)
    {
        code.BlankLine();
        foreach (var field in fields)
            code.Line($"private {(isStatic ? "static " : "")}readonly {Names.Formatter}<{field.Type}> {field.Name} = {field.Value};");
        code.BlankLine();
    }

    public static void Write(CodeWriter code, LayoutModel layout)
    {
        code.Line($"writer.Write{Container(layout)}Header({Length(layout)});");
        foreach (var slot in layout.Slots)
        {
            Gap(code, slot, "writer.WriteNil();");
            if (layout.IsMap)
                code.Line($"writer.Write({StringLiteral.Of(slot.WireName)});");
            code.Line(WriteOf(slot));
        }
    }

    public static void Read(CodeWriter code, LayoutModel layout)
    {
        code.Line($"context.Enter{Container(layout)}(ref reader, {Length(layout)});");
        foreach (var slot in layout.Slots)
        {
            Gap(code, slot, "reader.ReadNil();");
            if (layout.IsMap)
                code.Line($"context.ReadKey(ref reader, {StringLiteral.Of(slot.WireName)});");
            var read = ReadOf(slot);
            var value = slot.WhenAbsent is null ? read : $"context.IsAbsent(ref reader) ? {slot.WhenAbsent} : {read}";
            code.Line($"var {slot.Local} = {value};");
        }

        code.Line("context.Leave();");
    }

    private static string WriteOf(SlotModel slot)
    {
        var name = StringLiteral.Of(slot.Name);
        if (slot.Scalar is not { } scalar)
            return $"{slot.Formatter}.Write(ref writer, {slot.Getter}, context.At({name}));";

        var cast = scalar.Enum is var (_, integer) ? $"({integer}{(scalar.NullableType is null ? "" : "?")})" : "";
        return $"writer.Write({cast}{slot.Getter}, {name});";
    }

    private static string ReadOf(SlotModel slot)
    {
        var name = StringLiteral.Of(slot.Name);
        if (slot.Scalar is not { } scalar)
            return $"{slot.Formatter}.Read(ref reader, context.At({name}))";

        var read = $"{(scalar.Enum is var (type, _) ? $"({type})" : "")}reader.Read{scalar.Name}({name})";
        return scalar.NullableType is null ? read : $"reader.TryReadNil() ? default({scalar.NullableType}) : {read}";
    }

    private static void Gap(CodeWriter code, SlotModel slot, string statement)
    {
        if (slot.GapBefore > 1)
        {
            code.Line(FormattableString.Invariant($"for (var unusedKey = 0; unusedKey < {slot.GapBefore}; unusedKey++)"));
            code.Indented(statement);
        }
        else if (slot.GapBefore == 1)
        {
            code.Line(statement + " // An unused key.");
        }
    }

    private static string Container(LayoutModel layout) => layout.IsMap ? "Map" : "Array";

    private static string Length(LayoutModel layout) => layout.Length.ToString(CultureInfo.InvariantCulture);
}
