using SafeTasks.Generator.Model;

namespace SafeTasks.Generator.Emit;

/// <summary>Prints a list in a doc comment.</summary>
internal static class NoteEmitter
{
    public static void Print(CodeWriter code, string title, EquatableArray<string> items)
    {
        if (items.Count <= 1)
        {
            code.Line($"/// <para>{title}: {(items.Count == 0 ? "nothing" : SourceFile.Xml(items[0]))}.</para>");
            return;
        }

        code.Lines([$"/// <para>{title}:</para>", "/// <list type=\"bullet\">"]);
        code.Lines(items.Select(item => $"/// <item>{SourceFile.Xml(item)}</item>"));
        code.Line("/// </list>");
    }
}
