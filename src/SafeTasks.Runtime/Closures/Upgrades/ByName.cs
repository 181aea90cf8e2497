using Microsoft.Extensions.Logging;
using SafeTasks.CompilerServices;
using SafeTasks.Shapes;

namespace SafeTasks.Serialization;

/// <summary>Format 3 names its members. Only what the closure holds has to fit.</summary>
internal sealed partial class ByName(Shape stored, TaskDefinition task, ReadContext context) : Succession(stored, task.Shape)
{
    private readonly Dictionary<(ShapeMember, Composite), WireType> _cases = [];
    private readonly HashSet<(long, Composite, Composite)> _enumValues = [];

    public override IReadOnlyList<ShapeMember> MembersOf(Composite written) => written.Members;

    public override WireType SuccessorOf(ShapeMember @case, Composite reading)
    {
        if (_cases.TryGetValue((@case, reading), out var known))
            return known;

        Require(Mismatch.OfCase(@case, reading, out var successor), reading);
        return _cases[(@case, reading)] = successor!.Type!;
    }

    public override void RequireEnumValue(long value, Composite written, Composite reading)
    {
        if (!_enumValues.Add((value, written, reading)))
            return;

        // An enum's name is a captured value, so the refusal leaves it out.
        if (Layout.NamesOf(value, written).Any(name => Mismatch.OfEnumValue(name, written, reading) is not null))
        {
            throw Refusal($"it holds a value of {reading.Label} that this build lacks, or has under another name or number. "
                + "Keep the names and numbers of stored values", mayBeNewer: true);
        }
    }

    protected override int[] Match(Composite written, Composite reading)
    {
        var match = new MemberMatch(written.Members, reading, Now.Root);
        Require(match.Mismatches.MinBy(mismatch => mismatch.IsMissing), reading);
        foreach (var lost in match.Lost)
        {
            if (task.LostMembers is { } recorded && !recorded.Contains($"{reading.Label}.{lost.Name}"))
            {
                var remedy = $"If it was removed, mark the task [NoLongerShips({Mismatch.Quote(NameOf(lost, reading))})]";
                Require(new(lost, "is unknown to this build and its contracts, so a newer build has probably added it", remedy), reading);
            }

            if (task.LostMembers is null && context.Options.Logger is { } logger)
                LogDropped(logger, task.Id, Envelope.Printable(NameOf(lost, reading)));
        }

        return match.Sources;
    }

    [LoggerMessage(LogLevel.Warning, "A stored closure of task {TaskId} has '{Member}', which this build lacks, and runs without it. "
        + "If it was not removed, a newer build wrote it. With a contracts file, such closures wait for a newer worker.")]
    private static partial void LogDropped(ILogger logger, string taskId, string member);

    private string NameOf(ShapeMember member, Composite owner) =>
        owner == Now.Root ? Mismatch.NameOf(member, isCapture: true) : Mismatch.FullNameOf(member, owner);

    private void Require(Mismatch? mismatch, Composite owner)
    {
        if (mismatch is var (member, what, remedy))
        {
            var noun = owner == Now.Root ? "capture" : Mismatch.NounFor(owner);
            string[] parts = [$"the {noun} '{NameOf(member, owner)}' ", what, ". ", remedy];
            throw Refusal(string.Concat(parts.Select(part => Envelope.Printable(part, longest: 400))), mayBeNewer: !mismatch.IsMissing);
        }
    }

    private SafeTaskSerializationException Refusal(string reason, bool mayBeNewer) =>
        new(task.Id, context.Corrupt().Path, $"the stored closure does not fit this build: {reason}.") { MayNeedNewerBuild = mayBeNewer };
}
