namespace SafeTasks.Shapes;

/// <summary>Which stored member gives each member of this build its value. The compiler and the worker both ask here.</summary>
internal sealed class MemberMatch
{
    private readonly Composite _now;
    private readonly Composite _captures;

    /// <param name="stored">The members of an object as they were written.</param>
    /// <param name="now">The type that reads it.</param>
    /// <param name="captures">The root of this build's shape.</param>
    public MemberMatch(IReadOnlyList<ShapeMember> stored, Composite now, Composite captures)
    {
        (Stored, _now, _captures) = (stored, now, captures);
        var indexes = Enumerable.Range(0, stored.Count).ToLookup(index => stored[index].Name);
        var namesakes = now.Members.ToLookup(member => member.Name);
        Sources = [.. now.Members.Select(member => SourceOf(member, [.. indexes[member.Name]], [.. namesakes[member.Name]]))];
        Lost = [.. stored.Where(member => !namesakes.Contains(member.Name) && !IsSaidRemoved(member))];
        CheckNewMembers([.. now.Members.Where(member => !indexes.Contains(member.Name))]);
    }

    public IReadOnlyList<ShapeMember> Stored { get; }

    /// <summary>For each member of this build, its index in <see cref="Stored"/>, or -1.</summary>
    public int[] Sources { get; }

    /// <summary>Those that this build lacks, with no word from the user. They were removed, or a newer build has added them.</summary>
    public List<ShapeMember> Lost { get; }

    public List<Mismatch> Mismatches { get; } = [];

    private bool AreCaptures => _now == _captures;

    // A class and its base class may each have a member of one name. Then only their places tell them apart.
    private int SourceOf(ShapeMember member, List<int> candidates, List<ShapeMember> namesakes)
    {
        if (candidates.Count == 0)
            return -1;

        static long GroupOf(ShapeMember any) => any.Key / ShapeMember.GroupSize;
        var isCertain = (candidates.Count, namesakes.Count) is (1, 1)
            || candidates.Select(index => GroupOf(Stored[index])).SequenceEqual(namesakes.Select(GroupOf));
        if (!isCertain)
        {
            Mismatches.Add(new(member, "cannot be told from another member of that name in the class or its base classes",
                "Leave the stored ones in their classes, and give a new one another name"));
            return -1;
        }

        var source = candidates[namesakes.IndexOf(member)];
        if (Mismatch.OfType(Stored[source], member) is { } mismatch)
            Mismatches.Add(mismatch);
        return source;
    }

    private bool IsSaidRemoved(ShapeMember member) =>
        _now.Removed.Contains(member.Name) || _captures.Removed.Contains($"{_now.Label}.{member.Name}");

    private void CheckNewMembers(List<ShapeMember> added)
    {
        // A tuple's items are named for their places, so after a removal another value would have the name.
        if (_now.Label is "ValueTuple" or "Tuple")
        {
            Mismatches.AddRange(Lost.Concat(added).Take(1).Select(item => new Mismatch(
                item, added.Count > 0 ? "is new" : "was removed", "Keep the tuple's items. A record can gain and lose members")));
        }
        else if (Lost.Count > 0 && added.Count > 0)
        {
            Mismatches.AddRange(Lost.Select(member => MayBeRenamed(member, added)));
        }
        else
        {
            var remedy = AreCaptures
                ? "Give it a default value or make it nullable"
                : "Give its parameter a default value and store that unchanged, or give it an initializer that uses nothing private and no "
                    + "parameter. In another project, an initializer also needs [Shippable] on the type";
            var what = AreCaptures
                ? "is new, and stored closures have no value for it"
                : $"is new to stored closures, and {Mismatch.NoValue}";
            Mismatches.AddRange(added.Where(member => !member.IsOptional)
                .Select(member => new Mismatch(member, what, remedy) { IsMissing = true }));
        }
    }

    private Mismatch MayBeRenamed(ShapeMember lost, List<ShapeMember> added)
    {
        var likeliest = added.OrderBy(member => !Widening.Holds(member.Type!, lost.Type!)).ThenBy(member => member.Key != lost.Key).First();
        var (name, successor) = (Mismatch.NameOf(lost, AreCaptures), Mismatch.NameOf(likeliest, AreCaptures));
        var attribute = _now.Kind == CompositeKind.Map ? "Key" : "ShipsAs";
        return new(lost, $"is gone, and '{successor}' is new",
            $"If it was renamed, mark its successor [{attribute}({Mismatch.Quote(name)})]. "
            + $"If not, mark the task [NoLongerShips({Mismatch.Quote(AreCaptures ? name : $"{_now.Label}.{name}")})]");
    }
}
