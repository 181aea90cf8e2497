using SafeTasks.Shapes;

namespace SafeTasks.Serialization;

/// <summary>Formats 1 and 2 name no member. Their fingerprint only shows which of this build's were there already.</summary>
internal sealed class ByPosition(Shape shape, ShapeMatch match) : Succession(shape, shape)
{
    public static ByPosition Find(Envelope envelope, TaskDefinition task)
    {
        // Several shapes may fit, since one can be another with members appended. Bytes must then open as they did where they were written.
        var released = task.ReleasedShapes.Select((shape, index) => (Shape: shape, Index: (int?)index));
        var layouts = (envelope.IsPlain ? released.Reverse() : released).Append((task.Shape, Index: null))
            .Select(layout => (Shape: layout.Shape.WithoutSubtypes(), layout.Index))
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
