using System.Collections.Concurrent;
using System.Collections.Frozen;
using System.Collections.Immutable;
using System.Collections.ObjectModel;
using MessagePack;

// A team is found by its players, who lead back to it, and it is a key in the collections of other teams.

public sealed class Player : IComparable<Player>
{
    public required string Name { get; init; }
    public required Team Team { get; init; }
    public int CompareTo(Player? other) => string.CompareOrdinal(Name, other?.Name);
}

public sealed class Squad : HashSet<Player>;

public sealed class Bench : List<Player>;

public sealed class Table : Dictionary<Team, int>;

public sealed class Register : KeyedCollection<Team, Player>
{
    protected override Team GetKeyForItem(Player item) => item.Team;
}

public sealed class Team : IComparable<Team>, IMessagePackSerializationCallbackReceiver
{
    [IgnoreMember] private string? _restored;

    public int Kind { get; init; }

    public HashSet<Team> Rivals { get; } = [];
    public SortedSet<Team> Ranking { get; } = [];
    public ConcurrentDictionary<Team, int> Points { get; } = [];
    public ImmutableHashSet<Team> Seen { get; set; } = [];
    public FrozenSet<Team>? Frozen { get; set; }
    public ILookup<Team, int>? Games { get; set; }
    public Table Table { get; } = [];
    public Register Register { get; } = [];

    public HashSet<Player> Players { get; } = [];
    public SortedSet<Player> Sorted { get; } = [];
    public Dictionary<(int, Player), int> Shirts { get; } = [];
    public Squad Squad { get; } = [];
    public Bench Bench { get; } = [];

    public string Roster => Kind switch
    {
        0 => Players.Single().Name,
        1 => Sorted.Min!.Name,
        2 => string.Concat(Shirts.Keys.Select(shirt => shirt.Item2.Name)),
        3 => string.Concat(Squad.Select(player => player.Name)),
        4 => string.Concat(Bench.Select(player => player.Name)),
        _ => _restored ?? "",
    };

    public void Sign(string name)
    {
        var player = new Player { Name = name, Team = this };
        Players.Add(player);
        Sorted.Add(player);
        Shirts[(1, player)] = 1;
        Squad.Add(player);
        Bench.Add(player);
        OnAfterDeserialize();
    }

    public void OnBeforeSerialize() { }
    public void OnAfterDeserialize() => _restored = Players.Single().Name;
    public int CompareTo(Team? other) => string.CompareOrdinal(Roster, other?.Roster);
    public override int GetHashCode() => Roster.GetHashCode();
    public override bool Equals(object? obj) => obj is Team other && other.Roster == Roster;
}

public static partial class Test
{
    public static (string[], string[]) Run()
    {
        var sent = Enumerable.Range(0, 6).Select(League).ToArray();
        var arrived = sent.Select(team => SafeTaskSerializer.Deserialize<TakeClosure>(SafeTaskSerializer.Serialize(new TakeClosure(team))));
        return ([.. sent.Select(Ask)], [.. arrived.Select(closure => Ask(closure.Team))]);
    }

    [DistributedTask]
    private static void Take([Capture] Team team) { }

    private static Team League(int kind)
    {
        var teams = Enumerable.Range(0, 7).Select(_ => new Team { Kind = kind }).ToArray();
        foreach (var (number, team) in teams.Index())
            team.Sign($"player {number}");

        foreach (var team in teams)
        {
            team.Rivals.UnionWith(teams);
            team.Ranking.UnionWith(teams);
            (team.Seen, team.Frozen, team.Games) = ([.. teams], teams.ToFrozenSet(), teams.ToLookup(other => other, _ => 1));
            foreach (var other in teams)
            {
                team.Points[other] = team.Table[other] = 1;
                team.Register.Add(other.Players.Single());
            }
        }

        return teams[0];
    }

    private static string Ask(Team first) => string.Join(' ', first.Rivals.SelectMany(team => first.Rivals.Select(other =>
    {
        var twin = new Team { Kind = other.Kind };
        twin.Sign(other.Roster);
        return $"{team.Rivals.Contains(twin)} {team.Ranking.Contains(twin)} {team.Points.ContainsKey(twin)} {team.Seen.Contains(twin)} "
            + $"{team.Frozen!.Contains(twin)} {team.Games!.Contains(twin)} {team.Table.ContainsKey(twin)} {team.Register.Contains(twin)}";
    })));
}
