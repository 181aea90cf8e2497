using Microsoft.Extensions.Logging;
using SafeTasks.CompilerServices;
using SafeTasks.Shapes;

namespace SafeTasks.Serialization;

/// <summary>How the shape of stored captures relates to this build's.</summary>
internal abstract class Succession(Shape stored, Shape now)
{
    private readonly Dictionary<(Composite, Composite), int[]> _sources = [];

    public Shape Stored => stored;

    public Shape Now => now;

    /// <summary>The index of the released version's layout that reads the captures, unless the current one does.</summary>
    public int? Released { get; protected init; }

    public static Succession Of(Envelope envelope, TaskDefinition task, ReadContext context) =>
        envelope.IsChecked ? new ByName(StoredShapes.Read(envelope.Shapes), task, context) : ByPosition.Find(envelope, task);

    public abstract IReadOnlyList<ShapeMember> MembersOf(Composite written);

    /// <summary>For each member of <paramref name="reading"/>, its index among those written, or -1.</summary>
    public int[] SourcesOf(Composite written, Composite reading) =>
        _sources.TryGetValue((written, reading), out var known) ? known : _sources[(written, reading)] = Match(written, reading);

    public abstract WireType SuccessorOf(ShapeMember @case, Composite reading);

    public abstract void RequireEnumValue(long value, Composite written, Composite reading);

    protected abstract int[] Match(Composite written, Composite reading);
}

/// <summary>Formats 1 and 2 name no member. Their fingerprint only shows which of this build's were there already.</summary>
internal sealed class ByPosition(Shape shape, ShapeMatch match) : Succession(shape, shape)
{
    public static ByPosition Find(Envelope envelope, TaskDefinition task)
    {
        // Several shapes may fit, since one can be another with members appended. Bytes must then open as they did where they were written.
        var released = task.ReleasedShapes.Select((shape, index) => (Shape: shape, Index: (int?)index));
        var layouts = (envelope.IsPlain ? released.Reverse() : released).Append((task.Shape, Index: null))
            .Select(layout => (layout.Shape, layout.Index, Match: ShapeFingerprint.Match(layout.Shape, envelope.Fingerprint))).ToList();
        var (written, index, match) = layouts.FirstOrDefault(layout => layout.Match.Refusal is null, layouts[^1]);
        if (match.Refusal is null)
            return new(written, match) { Released = index };

        throw new SafeTaskSerializationException(task.Id, "",
            $"the fingerprint of the bytes does not fit this build: {match.Refusal}. Formats 1 and 2 survive only appended members.")
        {
            MayNeedNewerBuild = !layouts.Exists(layout => layout.Match.IsEarlierShape),
        };
    }

    public override IReadOnlyList<ShapeMember> MembersOf(Composite written) => match.StoredMembers.GetValueOrDefault(written, []);

    public override WireType SuccessorOf(ShapeMember @case, Composite reading) => @case.Type!;

    public override void RequireEnumValue(long value, Composite written, Composite reading)
    {
    }

    protected override int[] Match(Composite written, Composite reading)
    {
        var kept = MembersOf(written).ToList();
        return [.. reading.Members.Select(member => kept.IndexOf(member))];
    }
}

/// <summary>Only what the closure holds has to fit.</summary>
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
        owner == Now.Root ? Mismatch.NameOf(member, isCapture: true) : $"{owner.Label}.{Mismatch.NameOf(member, isCapture: false)}";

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
