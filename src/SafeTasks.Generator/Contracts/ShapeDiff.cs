using SafeTasks.Shapes;

namespace SafeTasks.Generator.Contracts;

/// <summary>Walks a recorded shape and the current one side by side, to name each change that strands stored closures.</summary>
internal sealed class ShapeDiff
{
    private const string GiveDefault = "give it a default value or make it nullable";

    private readonly List<BreakingChange> _changes = [];
    private readonly Dictionary<Composite, (Composite Current, string Path)> _successors = [];
    private readonly Dictionary<Composite, string> _claimed = [];

    public static List<BreakingChange> Between(Shape recorded, Shape current)
    {
        var diff = new ShapeDiff();
        diff.CompareMembers(recorded.Root, current.Root, path: "");
        return diff._changes;
    }

    private static string Display(WireType type) => ShapeText.Format(type, NameOf, showsNull: true);

    // The file numbers types that share a name, as in Item.2.
    private static string NameOf(Composite composite) => composite.Label.Split('.')[0];

    private static bool AreAlike(WireType? old, WireType? now) =>
        old is null || now is null
        || (old.Name == now.Name && old.Composite?.Kind == now.Composite?.Kind && old.Arguments.Count == now.Arguments.Count
            && old.Arguments.Zip(now.Arguments, AreAlike).All(alike => alike));

    private static bool LosesNull(WireType old, WireType now) =>
        (old.MayBeNull && !now.MayBeNull) || old.Arguments.Zip(now.Arguments, LosesNull).Any(loses => loses);

    private void CompareMembers(Composite old, Composite now, string path)
    {
        var oldByName = old.Members.ToLookup(member => member.Name);
        var nowByName = now.Members.ToLookup(member => member.Name);
        var added = now.Members.Where(member => !oldByName.Contains(member.Name)).ToList();
        Place At(ShapeMember member) => new(path, now, member);

        var isShiftExplained = false;
        foreach (var member in old.Members)
        {
            var place = At(member);
            var successor = nowByName[member.Name].OrderBy(namesake => namesake.Key != member.Key).FirstOrDefault();
            if (successor is null)
            {
                successor = added.Find(candidate => candidate.Key == member.Key);
                added.Remove(successor);
                if (!AreAlike(member.Type, successor?.Type) || successor is null)
                {
                    Report(place, "was removed", "Put it back, even if nothing uses it");
                    isShiftExplained = true;
                    continue;
                }

                var attribute = now.Kind == CompositeKind.Map ? "Key" : "ShipsAs";
                Report(place, $"is now called '{At(successor).Name}'",
                    $"If it was renamed, mark it [{attribute}({StringLiteral.Of(place.Name)})]");
            }
            else if (successor.Key != member.Key && !isShiftExplained)
            {
                var inserted = added.Find(candidate => candidate.Key < successor.Key && candidate.Key >= member.Key);
                ReportShift(place, successor, inserted is null ? null : At(inserted));
                added.Remove(inserted!);
                isShiftExplained = true;
            }

            CompareTypes(member.Type, successor.Type, place);
        }

        foreach (var member in added.Where(member => now.HasFields && !member.IsOptional))
        {
            Report(At(member), "is new, and stored closures have no value for it", path.Length == 0
                ? "Give it a default value or make it nullable"
                : "Make it nullable, or give it a default value or an initializer that uses nothing private. "
                    + "An initializer in another assembly counts only if its type is [Shippable]");
        }
    }

    private void ReportShift(Place place, ShapeMember successor, Place? inserted)
    {
        if (place.Owner.Kind == CompositeKind.Enum)
        {
            Report(place, FormattableString.Invariant($"was {place.Member.Key} and is now {successor.Key}"),
                "Give it its old number, and new values new numbers");
        }
        else if (inserted is null)
        {
            Report(place, "has moved", "Put it back in its old position");
        }
        else
        {
            var where = place.IsCapture ? "as the task's last capture" : "after the others";
            Report(inserted, $"was inserted before '{place.Name}'", $"Declare it {where}, and {GiveDefault}");
        }
    }

    private void CompareCases(Composite old, Composite now, string path)
    {
        foreach (var member in old.Members)
        {
            var (place, name) = (new Place(path, now, member), Display(member.Type!));
            var successor = now.Members.Find(candidate => candidate.Key == member.Key);
            var remedy = FormattableString.Invariant($"Keep [Union({member.Key}, typeof({name}))], and give new cases new keys");

            // Cases with the same members look alike to a fingerprint, so only their names show that they changed places.
            bool IsNamed(ShapeMember? other) => other is not null && Display(other.Type!) == name;
            var moved = now.Members.Find(other => IsNamed(other) && !IsNamed(old.Members.Find(earlier => earlier.Key == other.Key)));
            if (moved is not null && !IsNamed(successor))
            {
                Report(place, FormattableString.Invariant($"had the key {member.Key} and now has {moved.Key}"), remedy);
                return;
            }

            if (successor is null)
                Report(place, "was removed", remedy);
            else
                CompareTypes(member.Type, successor.Type, place);
        }
    }

    private void CompareTypes(WireType? old, WireType? now, Place place)
    {
        if (old is null || now is null)
            return;

        var what = Display(old) == Display(now)
            ? $"is still {Display(now)}, but that type gained or lost [Union] or string keys, or became another kind of type"
            : $"was {Display(old)} and is now {Display(now)}";
        if (!AreAlike(old, now))
        {
            Report(place, what, $"Keep its type. For the new type, append another {place.Noun}, and {GiveDefault}");
            return;
        }

        if (LosesNull(old, now))
            _changes.Add(new(place.Path, $"{place} {what}", "Keep it nullable", IsOnlyAboutNull: true));
        Descend(old, now, place);
    }

    private void Descend(WireType oldType, WireType nowType, Place place)
    {
        foreach (var (oldArgument, nowArgument) in oldType.Arguments.Zip(nowType.Arguments, (a, b) => (a, b)))
            Descend(oldArgument, nowArgument, place);
        if (oldType.Composite is not { } old || nowType.Composite is not { } now)
            return;

        // A fingerprint also covers which places share a type.
        if (_successors.TryGetValue(old, out var known))
        {
            if (known.Current != now)
                Report(place, $"no longer has the same type as '{known.Path}'", "Keep one type for both");
            return;
        }

        if (_claimed.TryGetValue(now, out var other))
        {
            Report(place, $"was {NameOf(old)} and now has the same type as '{other}'", "Keep the two types apart");
            return;
        }

        (_successors[old], _claimed[now]) = ((now, place.Path), place.Path);
        if (old.UnderlyingType != now.UnderlyingType)
            Report(place, $"was based on {old.UnderlyingType} and is now based on {now.UnderlyingType}", "Keep the enum's base type");
        foreach (var name in old.Instances.Except(now.Instances))
        {
            _changes.Add(new($"{place.Path}={name}", $"the static instance '{NameOf(now)}.{name}' in '{place.Path}' was removed",
                $"Put it back, or if it was renamed, mark it [ShipsAs({StringLiteral.Of(name)})]"));
        }

        if (now.Kind == CompositeKind.Union)
            CompareCases(old, now, place.Path);
        else
            CompareMembers(old, now, place.Path);
    }

    private void Report(Place place, string what, string remedy) => _changes.Add(new(place.Path, $"{place} {what}", remedy));

    /// <summary>A member, as the path from its capture reaches it.</summary>
    private sealed record Place(string Parent, Composite Owner, ShapeMember Member)
    {
        public bool IsCapture => Parent.Length == 0;

        public string Name =>
            Owner.Kind == CompositeKind.Union ? Display(Member.Type!) : IsCapture ? Identifiers.CamelCase(Member.Name) : Member.Name;

        public string Path => IsCapture ? Name : Owner.Kind == CompositeKind.Union ? $"{Parent}({Name})" : $"{Parent}.{Name}";

        public string Noun => Owner.Kind switch
        {
            CompositeKind.Union => "union case",
            CompositeKind.Enum => "enum value",
            _ => IsCapture ? "capture" : "member",
        };

        public override string ToString() => IsCapture ? $"the capture '{Name}'" : $"the {Noun} '{NameOf(Owner)}.{Name}' in '{Parent}'";
    }
}
