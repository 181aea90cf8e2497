using System.Globalization;
using System.Text.RegularExpressions;
using SafeTasks.Shapes;

namespace SafeTasks.Generator.Contracts;

/// <summary>
/// The text of <c>safetasks.contracts</c>. Every line of an entry starts with the entry's tag, so no two entries share a line:
/// a diff shows whole entries, and keeping both sides of a merge conflict is always right.
/// </summary>
internal static class ContractsFile
{
    public const string Name = "safetasks.contracts";

    private const string FormatLine = "format 1";

    /// <summary>Ends the entry of a shape that was first stored with the names of its members.</summary>
    private const string NamesLine = "matched by name";

    private static readonly string[] Preamble =
    [
        "# The closures that this project's tasks have shipped. The build fails if it could not read one of them.",
        "# Record new shapes:  dotnet build -p:UpdateTaskContracts=true",
        "# Give up old shapes: dotnet build -p:RetireTaskContracts=TASK_ID",
        FormatLine,
    ];

    private static readonly Regex Header = new(@"^(?<tag>[0-9a-f]{8})\s+(?<retired>retired\s+)?(?<kind>job|task)\s+(?<id>.+)$");
    private static readonly Regex MergeMarker = new(@"^(<{7}|={7}|>{7}|\|{7})");

    // What the round trip through a line of text, and through MSBuild, would not keep.
    private static readonly Regex Fragile = new(@"^\s|\s$|[%\\\p{C}\p{Zl}\p{Zp}]");

    /// <summary>By id, and a task's shapes from small to large, which is mostly the order of their release.</summary>
    public static string Format(IEnumerable<Contract> contracts) => string.Join("\n", Preamble.Concat(contracts
        .OrderBy(contract => contract.TaskId, StringComparer.Ordinal)
        .ThenBy(contract => !contract.IsRetired)
        .ThenBy(contract => contract.Shape.Walk().Sum(composite => composite.Members.Count))
        .ThenBy(contract => contract.Tag, StringComparer.Ordinal)
        .SelectMany(LinesOf))) + "\n";

    /// <summary>Entries may come in any order, and more than once, as a merge leaves them.</summary>
    /// <exception cref="ShapeFormatException">The file is damaged.</exception>
    public static List<Contract> Parse(IEnumerable<string> text)
    {
        var lines = text.Select((line, number) => new Line(line.TrimStart('\uFEFF').Trim(), number))
            .Where(line => line.Text.Length > 0 && line.Text[0] != '#').ToList();
        if (lines.Find(line => MergeMarker.IsMatch(line.Text)) is { } marker)
            throw marker.Fault("it has a merge marker. Keep the lines of both sides, and delete the markers");
        if (lines is [{ Text: not FormatLine } first, ..])
        {
            throw first.Fault(Regex.IsMatch(first.Text, @"^format \d+$")
                ? $"it is in {first.Text}, and this version of SafeTasks reads {FormatLine}. Update the SafeTasks package"
                : Damage($"expected '{FormatLine}'"));
        }

        var entries = new List<(Line Header, List<Line> Body)>();
        foreach (var line in lines.Where(line => line.Text != FormatLine))
        {
            if (Header.IsMatch(line.Text))
                entries.Add((line, []));
            else if (entries is [.., var (head, body)] && line.Text.StartsWith(head.Text[..Contract.TagLength], StringComparison.Ordinal))
                body.Add(line);
            else
                throw line.Fault(Damage("expected the tag of the entry above, or a new entry such as '0123abcd job Shop.Mail.Send'"));
        }

        return
        [
            .. entries.Select(entry => ParseEntry(entry.Header, entry.Body)).GroupBy(contract => (contract.TaskId, contract.Tag))
                .Select(copies => copies.OrderBy(copy => copy.IsRetired).ThenBy(copy => copy.HasNames).First()),
        ];
    }

    private static IEnumerable<string> LinesOf(Contract contract)
    {
        var id = Fragile.Replace(contract.TaskId, match => "%" + ((int)match.Value[0]).ToString("X4", CultureInfo.InvariantCulture));
        var body = ShapeText.Format(contract.Shape) + (contract.HasNames ? "\n" + NamesLine : "");
        return
        [
            "",
            $"{contract.Tag} {(contract.IsRetired ? "retired " : "")}{(contract.IsJob ? "job" : "task")} {id}",
            .. body.Split('\n').Select(line => $"{contract.Tag}   {line}"),
        ];
    }

    private static Contract ParseEntry(Line header, List<Line> body)
    {
        var hasNames = body.RemoveAll(line => line.Text[Contract.TagLength..].Trim() == NamesLine) > 0;
        Shape shape;
        try
        {
            shape = ShapeTable.Parse(string.Join("\n", body.Select(line => line.Text[Contract.TagLength..])));
        }
        catch (ShapeFormatException error)
        {
            throw (error.Line < body.Count ? body[error.Line] : header).Fault(Damage(error.Message));
        }

        var parts = Header.Match(header.Text).Groups;
        var contract = new Contract(ShapeText.Unescape(parts["id"].Value), parts["kind"].Value == "job", shape)
        {
            HasNames = hasNames,
            IsRetired = parts["retired"].Success,
            Line = header.Number,
        };
        return contract.Tag == parts["tag"].Value
            ? contract
            : throw header.Fault(Damage("the entry that starts here no longer matches its tag, so a line of it was changed or lost"));
    }

    private static string Damage(string reason) => $"{reason}. Restore the file from version control";

    private sealed record Line(string Text, int Number)
    {
        public ShapeFormatException Fault(string reason) => new(Number, reason);
    }
}
