using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Contracts;

/// <summary>Guesses which new task a vanished one has become. The error stands either way: a guess only adds the fix.</summary>
internal static class RenameFinder
{
    /// <summary>The old id of each task that seems renamed, by its new id.</summary>
    public static Dictionary<string, string> Find(ContractBook book)
    {
        var guesses =
            from oldId in book.MissingIds
            where OpenIdOf(oldId) is null
            let released = book.Released(oldId)
            from task in book.Tasks
            where book.Released(task.Key).Count == 0
            let name = task.First().DottedName()
            let current = book.Current(task.Key)
            let keepsMethodName = oldId.Split('.').Last() == task.First().Name
            let readsOldShapes = current is not null && released.All(shape => shape.BrokenBy(current).Count == 0)
                && released.Any(shape => new ShapeDiff(shape.Shape, current.Shape, isByPosition: false).Lost.Count == 0)
            where keepsMethodName || readsOldShapes
            orderby readsOldShapes descending, keepsMethodName descending,
                Math.Max(Likeness(oldId, name), Likeness(oldId, task.Key)) descending
            select (OldId: oldId, NewId: task.Key);

        var ofUses =
            from oldId in book.MissingIds
            let oldOpenId = OpenIdOf(oldId)
            where oldOpenId is not null
            from use in book.Uses.Select(same => same.First())
            where use.IsOwn && book.Released(use.Id).Count == 0
                && use.Id[use.OpenId.Length..] == oldId[oldOpenId.Length..]
                && book.Current(use.Id) is { } current && book.Released(oldId).All(shape => shape.BrokenBy(current).Count == 0)
                && !book.Uses.Any(same => same.First().OpenId == oldOpenId)
            orderby Likeness(oldId, use.Id) descending
            select (OldId: oldId, NewId: use.Id);

        var renames = new Dictionary<string, string>();
        foreach (var (oldId, newId) in guesses.Concat(ofUses))
        {
            if (!renames.ContainsKey(newId) && !renames.ContainsValue(oldId))
                renames[newId] = oldId;
        }

        return renames;
    }

    /// <summary>The part before the type arguments, if the id has any.</summary>
    public static string? OpenIdOf(string id) => id.IndexOf('<') is > 0 and var end && id[^1] == '>' ? id[..end] : null;

    private static int Likeness(string a, string b) => Triples(a).Intersect(Triples(b)).Count();

    private static IEnumerable<string> Triples(string name) =>
        Enumerable.Range(0, Math.Max(0, name.Length - 2)).Select(i => name.Substring(i, 3));
}
