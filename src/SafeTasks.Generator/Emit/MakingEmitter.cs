using SafeTasks.Generator.Model;

namespace SafeTasks.Generator.Emit;

/// <summary>Prints how a reader makes an object from the members that it has read.</summary>
internal static class MakingEmitter
{
    public static void Print(CodeWriter code, MakingModel making, ObjectFormatterModel formatter)
    {
        (string? Comment, string[] Statements)[] steps =
        [
            (null, [.. making.Sent.Select(Statement)]),
            ("These do not come from the bytes. The summary above says why.", [.. making.MadeAnew.Select(Statement)]),
            ("The type's own code restores what does not ship.",
            [
                .. making.Setters.Select(Statement),
                .. making.Callbacks.Select(callback => $"context.AfterReading(value, {callback});"),
                .. formatter.HasCallbacks ? ["context.AfterReading(ref value);"] : Array.Empty<string>(),
            ]),
            ("It must not change what was sent.", [.. making.SentAgain.Select(Statement)]),
            (null, formatter.Renewal is { } renewal ? RenewalCall(renewal, formatter) : []),
        ];
        var isWhole = steps.All(step => step.Statements.Length == 0);
        var creation = $"{(isWhole ? "return" : "var value =")} {making.Creation}";

        code.BlankLine();
        if (making.Why is not null)
            code.Line("// " + making.Why);
        if (making.Initializers.Count == 0)
        {
            code.Line(creation + ";");
        }
        else
        {
            using (code.Open(creation, close: "};"))
                code.Lines(making.Initializers.Select(initializer => initializer + ","));
        }

        foreach (var (comment, statements) in steps.Where(step => step.Statements.Length > 0))
        {
            if (comment is not null)
            {
                code.BlankLine();
                code.Line("// " + comment);
            }

            code.Lines(statements);
        }

        if (!isWhole)
            code.Line("return value;");
    }

    public static void PrintRenewal(CodeWriter code, RenewalModel renewal, ObjectFormatterModel formatter)
    {
        var type = formatter.Header.Type;
        string[] start = [$"if ({string.Join(" && ", renewal.Hashes.Select(hash => $"{hash.Getter} == default"))})", "    return;"];

        code.Line("// The reader takes the hash code from a twin, which is right only if a twin comes to the same one here.");
        using (code.Open($"private static void {RenewalModel.Check}({type} value, {Names.WriteContext} context)"))
        {
            code.Lines([.. start, $"var twin = {renewal.Twin};"]);
            foreach (var hash in renewal.Hashes)
            {
                code.Line($"if ({hash.Getter} != {hash.FromTwin.Value})");
                code.Line($"    throw context.StaleHashCode({StringLiteral.Of(hash.Name)});");
            }
        }

        code.Line("// Hash codes differ between processes, and only the constructor computes this one.");
        using (code.Open($"private static void {RenewalModel.Renew}({(formatter.IsClass ? "" : "ref ")}{type} value)"))
            code.Lines([.. start, $"var twin = {renewal.Twin};", .. renewal.Hashes.Select(hash => Statement(hash.FromTwin))]);
    }

    // A struct is copied into its place at once, so it cannot wait.
    private static string[] RenewalCall(RenewalModel renewal, ObjectFormatterModel formatter) => (formatter, renewal) switch
    {
        ({ IsClass: true }, { MayMeetBlanks: true }) =>
            [$"context.AfterReading(value, static complete => {RenewalModel.Renew}(({formatter.Header.Type})complete));"],
        ({ IsClass: true }, _) => [$"{RenewalModel.Renew}(value);"],
        (_, { MayMeetBlanks: true }) =>
            [$"context.RequireNoCycle({StringLiteral.Of(renewal.Hashes[0].Name)});", $"{RenewalModel.Renew}(ref value);"],
        _ => [$"{RenewalModel.Renew}(ref value);"],
    };

    private static string Statement(StoreModel store) => store.Way switch
    {
        StoreWay.Variable => $"{store.Target} = {store.Value};",
        StoreWay.Reflected => $"{store.Target}.Set(ref value, {store.Value});",
        _ => $"{store.Target}.Restore({store.Value}, context);",
    };
}
