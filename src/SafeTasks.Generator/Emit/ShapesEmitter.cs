using SafeTasks.Generator.Model;

namespace SafeTasks.Generator.Emit;

/// <summary>Prints the shapes of all the types that an assembly's closures can hold.</summary>
internal static class ShapesEmitter
{
    public static string Print(string className, EquatableArray<string> entries, EquatableArray<LostMembersModel> lost)
    {
        var code = new CodeWriter();
        code.Line("/// <summary>The members of each type that a closure can hold. Stored closures are matched against these.</summary>");
        code.Line(Names.GeneratedCode);
        using (code.Open($"internal static class {className}"))
        {
            PrintConstant(code, "public", "Text", entries);
            var creation = "public static readonly global::SafeTasks.CompilerServices.TypeShapes Types = new(Text)";
            if (lost.Count == 0)
                code.Line(creation + ";");
            else
                PrintLostMembers(code, creation, lost);
        }

        return SourceFile.Print(new("", Names.GeneratedNamespace, [], [], [], NamesRetiredCode: false), "enable", code.ToString());
    }

    // A shape escapes all punctuation in names, so it cannot end the literal.
    public static void PrintConstant(CodeWriter code, string accessibility, string name, IEnumerable<string> entries)
    {
        code.Line("// A constant, because hot reload cannot change one: an edit to a layout restarts the program.");
        code.Line($"{accessibility} const string {name} = \"\"\"");
        code.Lines(entries.DefaultIfEmpty("").SelectMany(entry => entry.Split('\n')).Select(line => "    " + line));
        code.Indented("\"\"\";");
        code.BlankLine();
    }

    private static void PrintLostMembers(CodeWriter code, string creation, EquatableArray<LostMembersModel> tasks)
    {
        using var initializer = code.Open(creation, close: "};");
        code.Line("// What safetasks.contracts records and the code no longer has. Any other unknown member is a newer build's.");
        using var members = code.Open("LostMembers =", close: "},");
        foreach (var (id, lost) in tasks)
            code.Line($"[{StringLiteral.Of(id)}] = [{string.Join(", ", lost.Select(StringLiteral.Of))}],");
    }
}
