using SafeTasks.Shapes;

namespace SafeTasks.Generator.Contracts;

/// <summary>Walks a recorded shape and the current one side by side, and asks of each pair of types what a worker would ask.</summary>
internal sealed class ShapeDiff
{
    public const string WithoutNames = ", and what SafeTasks 0.1 or 0.2 stored survives only appended members";

    private readonly Queue<(Composite Old, Composite Now, string Path)> _waiting = new();
    private readonly HashSet<(Composite, Composite)> _met = [];
    private readonly Composite _captures;
    private readonly bool _isByPosition;

    /// <param name="recorded">The shape of stored closures.</param>
    /// <param name="current">The shape of the code.</param>
    /// <param name="isByPosition">Whether those closures may be in a format that names no members.</param>
    public ShapeDiff(Shape recorded, Shape current, bool isByPosition)
    {
        (_captures, _isByPosition) = (current.Root, isByPosition);
        _waiting.Enqueue((recorded.Root, current.Root, ""));
        while (_waiting.Count > 0)
        {
            var (old, now, path) = _waiting.Dequeue();
            if (now.HasFields)
                CompareMembers(old, now, path);
            else
                CompareChoices(old, now, path);
        }
    }

    /// <summary>The changes that strand stored closures.</summary>
    public List<BreakingChange> Changes { get; } = [];

    /// <summary>Each <c>Type.Member</c> that was removed.</summary>
    public List<string> Lost { get; } = [];

    private static bool LosesNull(WireType old, WireType now) =>
        (old.Exact.MayBeNull && now.Exact is { MayBeNull: false, Name: not WireType.Nullable })
        || old.NotNullable.Exact.Arguments.Zip(now.NotNullable.Exact.Arguments, LosesNull).Any(loses => loses);

    /// <summary>The first change other than an appended member.</summary>
    private static Mismatch? FindShift(Composite old, Composite now)
    {
        static string Layout(WireType type) => ShapeText.Format(type, inner => $"{inner.Composite!.Kind} {inner.Composite.UnderlyingType}");

        foreach (var member in old.Members)
        {
            var namesakes = now.Members.Where(other => other.Name == member.Name);
            var successor = namesakes.OrderBy(other => other.Key != member.Key).FirstOrDefault();
            if (successor is null)
                return new(member, "was removed", "Put it back, even if nothing uses it");
            if (successor.Key != member.Key)
                return new(member, "has moved", "Put it back in its old position, and declare new ones after the others");
            if (Layout(member.Type!) != Layout(successor.Type!))
                return new(member, "has another type", "Keep its type. For the new type, append another with a default value");
        }

        return null;
    }

    private void CompareMembers(Composite old, Composite now, string path)
    {
        var match = new MemberMatch(old.Members, now, _captures);
        Lost.AddRange(match.Lost.Select(member => $"{now.Label}.{member.Name}"));
        var mismatches = match.Mismatches;
        if (_isByPosition && mismatches.Count == 0 && FindShift(old, now) is { } shift)
            mismatches = [shift with { What = shift.What + WithoutNames }];
        mismatches.ForEach(mismatch => Report(mismatch, now, path));

        foreach (var name in old.Instances.Except(now.Instances))
        {
            Changes.Add(new($"{path}={name}", $"the static instance '{now.Label}.{name}' in '{path}' was removed",
                $"Put it back, or if it was renamed, mark it [ShipsAs({Mismatch.Quote(name)})]"));
        }

        foreach (var (member, source) in now.Members.Zip(match.Sources, (member, source) => (member, source)))
        {
            if (source >= 0 && Widening.Holds(member.Type!, old.Members[source].Type!))
                Follow(old.Members[source].Type!, member.Type!, new(path, now, member));
        }
    }

    private void CompareChoices(Composite old, Composite now, string path)
    {
        foreach (var member in old.Members)
        {
            ShapeMember? successor = null;
            var mismatch = now.Kind == CompositeKind.Enum
                ? Mismatch.OfEnumValue(member, old, now)
                : Mismatch.OfCase(member, now, out successor);

            if (mismatch is not null)
                Report(mismatch, now, path);
            else if (successor is not null)
                Follow(member.Type!, successor.Type!, new(path, now, member));

            // One value that is inserted renumbers all after it. A found subtype's key is its own.
            if (mismatch is not null && (now.Kind == CompositeKind.Enum || member.Name.Length == 0))
                return;
        }
    }

    private void Follow(WireType old, WireType now, Place place)
    {
        if (LosesNull(old, now))
        {
            var what = $"{place} was {ShapeText.Display(old)} and is now {ShapeText.Display(now)}";
            Changes.Add(new(place.Path, what, "Keep it nullable", IsOnlyAboutNull: true));
        }

        Descend(old, now, place);
    }

    private void Descend(WireType old, WireType now, Place place)
    {
        if (old.Name == WireType.Open)
            Descend(old.Subtypes, now.Subtypes, place);

        (old, now) = (old.NotNullable.Exact, now.NotNullable.Exact);
        for (var i = 0; i < old.Arguments.Count; i++)
            Descend(old.Arguments[i], now.Arguments[i], place);
        if ((old.Composite, now.Composite) is ({ } earlier, { } later) && _met.Add((earlier, later)))
            _waiting.Enqueue((earlier, later, place.Path));
    }

    private void Report(Mismatch mismatch, Composite owner, string path)
    {
        var place = new Place(path, owner, mismatch.Member);
        Changes.Add(new(place.Path, $"{place} {mismatch.What}", mismatch.Remedy));
    }

    /// <summary>A member, as the path from its capture reaches it.</summary>
    private sealed record Place(string Parent, Composite Owner, ShapeMember Member)
    {
        public string Path => IsCapture ? Name : Owner.Kind == CompositeKind.Union ? $"{Parent}({Name})" : $"{Parent}.{Name}";

        private bool IsCapture => Parent.Length == 0;

        private string Name => Mismatch.NameOf(Member, IsCapture);

        public override string ToString() =>
            IsCapture ? $"the capture '{Name}'" : $"the {Mismatch.NounFor(Owner)} '{Mismatch.FullNameOf(Member, Owner)}' in '{Parent}'";
    }
}
