using SafeTasks.Generator.Contracts;
using SafeTasks.Shapes;

namespace SafeTasks.Hangfire.Analyzers.Contracts;

/// <summary>One parameter of a stored job.</summary>
/// <param name="Name">Its name, which Hangfire does not store.</param>
/// <param name="Type">Its type, as <see cref="StoredTypes"/> names it.</param>
/// <param name="Value">Its JSON, in the notation of <see cref="JsonShapes"/>.</param>
internal sealed record StoredArgument(string Name, string Type, string Value);

/// <summary>An object, an enum or a choice of classes in a job's JSON, with the value or number that each of its names has.</summary>
internal sealed record StoredPart(string Kind, string Label, List<(string Name, string Value)> Members);

/// <summary>What Hangfire stores for one plain call, and its text in the contracts file.</summary>
/// <param name="Id">The type and the method, as C# writes them.</param>
/// <param name="Type">The type that the job names.</param>
/// <param name="IsStandIn">Whether the job really names some class that derives from that type, and is out of sight.</param>
/// <param name="Arguments">Its arguments.</param>
/// <param name="Parts">What their values refer to.</param>
internal sealed record StoredJob(string Id, string Type, bool IsStandIn, List<StoredArgument> Arguments, List<StoredPart> Parts)
{
    public string Method => Id[(Id.LastIndexOf('.') + 1)..];

    public string Signature => $"{Method}({string.Join(", ", Arguments.Select(argument => StoredTypes.Display(argument.Type)))})";

    public static StoredJob From(CallEntry entry)
    {
        var job = new StoredJob(ShapeText.Unescape(entry.Id), "", false, [], []);
        foreach (var line in entry.Body.Select(line => line.Trim()))
        {
            var colon = line.LastIndexOf(": ", StringComparison.Ordinal);
            var value = colon < 0 ? null : line[(colon + 2)..];
            switch (value, (colon < 0 ? line : line[..colon]).Split([' '], 2), job.Parts)
            {
                case (null, [("on" or "via") and var word, var type], _):
                    job = job with { Type = type, IsStandIn = word == "via" };
                    break;
                case (null, [var kind, var label], _):
                    job.Parts.Add(new(kind, label, []));
                    break;
                case (not null, [var name, var type], []):
                    job.Arguments.Add(new(ShapeText.Unescape(name), type, value));
                    break;
                case (not null, _, [.., var part]):
                    part.Members.Add((part.Kind == JsonShapes.Classes ? line[..colon] : ShapeText.Unescape(line[..colon]), value));
                    break;
            }
        }

        return job;
    }

    public CallEntry ToEntry() => new(ShapeText.Escape(Id),
    [
        $"   {(IsStandIn ? "via" : "on")} {Type}",
        .. Arguments.Select(argument => $"     {ShapeText.Escape(argument.Name)} {argument.Type}: {argument.Value}"),
        .. Parts.SelectMany(part => part.Members
            .Select(member => $"     {(part.Kind == JsonShapes.Classes ? member.Name : ShapeText.Escape(member.Name))}: {member.Value}")
            .Prepend($"   {part.Kind} {part.Label}")),
    ]);

    /// <summary>The same for jobs that are stored alike.</summary>
    public string Essence() => (this with { Arguments = [.. Arguments.Select(argument => argument with { Name = "_" })] }).ToEntry().Tag;

    public bool HasParametersOf(StoredJob other) =>
        Arguments.Select(argument => argument.Type).SequenceEqual(other.Arguments.Select(argument => argument.Type));
}
