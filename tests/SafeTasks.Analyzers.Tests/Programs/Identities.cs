public sealed class Member
{
    public static readonly Member Guest = new();

    public int Id { get; set; }
    public Member? Mentor { get; set; }
    public Rank Rank { get; set; } = Rank.Low;
    public List<Member> Friends { get; } = [];

    public bool Knows(Member other) => Friends.Contains(other);
}

public sealed class Rank
{
    public static readonly Rank Low = new(1), High = new(2);

    private Rank(int level) => Level = level;

    public int Level { get; }
}

public sealed class Unit(string symbol)
{
    public static Unit Metre { get; } = new("m");
    public static Unit Second { get; } = new("s");

    public string Symbol => symbol;
}

public sealed class Account
{
    public int Id { get; set; }

    public override bool Equals(object? obj) => ReferenceEquals(this, obj) || (obj is Account other && other.Id == Id);
    public override int GetHashCode() => Id;
}

public sealed record Code(string Text);

public sealed record Team(string Name, Member Lead);

public sealed record Title(string Name, Rank Rank);

public sealed class ById : IEqualityComparer<Member>
{
    public bool Equals(Member? x, Member? y) => x == y || x?.Id == y?.Id;
    public int GetHashCode(Member obj) => obj.Id;
}

public static partial class Apart
{
    private static bool Has<T>(IEnumerable<T> all, T one) => all.Contains(one);
    private static bool Same(Member a, Member b) => a == b;

    [DistributedTask] public static bool Operator(Member m, [Capture] Member c) => m != c; // warning SAFE207
    [DistributedTask] public static bool Reference(Code m, [Capture] Code c) => ReferenceEquals(m, c); // warning SAFE207
    [DistributedTask] public static bool NoOperator(Account m, [Capture] Account c) => m == c; // warning SAFE207
    [DistributedTask] public static bool Instance(Member m, [Capture] Member c) => c.Equals(m); // warning SAFE207
    [DistributedTask] public static bool Static(Member m, [Capture] Member c) => Equals(m, c); // warning SAFE207
    [DistributedTask] public static bool Default(Member m, [Capture] Member c) =>
        EqualityComparer<Member>.Default.Equals(m, c); // warning SAFE207
    [DistributedTask] public static bool Arrays(byte[] m, [Capture] byte[] c) => m == c; // warning SAFE207
    [DistributedTask] public static bool InRecord(Team m, [Capture] Team c) => m == c; // warning SAFE207
    [DistributedTask] public static bool InTuple(Member m, [Capture] Member c) => (m.Mentor, 1) == (c, 1); // warning SAFE207
    [DistributedTask] public static bool Added(Member m, [Capture] Member[] c) => c.ToHashSet().Add(m); // warning SAFE207
    [DistributedTask] public static bool InList(Member m, [Capture] List<Member> c) => c.Contains(m); // warning SAFE207
    [DistributedTask] public static bool InArray(Member m, [Capture] Member[] c) => c.Contains(m); // warning SAFE207
    [DistributedTask] public static int Index(Member m, [Capture] IList<Member> c) => c.IndexOf(m); // warning SAFE207
    [DistributedTask] public static int ArrayIndex(Member m, [Capture] Member[] c) => Array.IndexOf(c, m); // warning SAFE207
    [DistributedTask] public static bool InSet(Member m, [Capture] Broadcast<HashSet<Member>> c) => c.Value.Contains(m); // warning SAFE207
    [DistributedTask] public static bool Overlaps(Member m, [Capture] HashSet<Member> c) => c.Overlaps(m.Friends); // warning SAFE207
    [DistributedTask] public static int Indexer(Member m, [Capture] Dictionary<Member, int> c) => c[m]; // warning SAFE207
    [DistributedTask] public static bool Try(Member m, [Capture] Dictionary<Member, int> c) => c.TryGetValue(m, out _); // warning SAFE207
    [DistributedTask] public static int OrDefault(Member m, [Capture] Dictionary<Member, int> c) =>
        c.GetValueOrDefault(m); // warning SAFE207
    [DistributedTask] public static bool Keys(Member m, [Capture] Dictionary<Member, int> c) => c.Keys.Contains(m); // warning SAFE207
    [DistributedTask] public static bool Pairs(Member m, [Capture] Dictionary<Member, int> c) => c.Any(p => p.Key == m); // warning SAFE207
    [DistributedTask] public static bool Value(Member m, [Capture] Dictionary<int, Member> c) => c.ContainsValue(m); // warning SAFE207
    [DistributedTask] public static int Tuple(Member m, [Capture] Dictionary<(Member, int), int> c) => c[(m, 1)]; // warning SAFE207
    [DistributedTask] public static int Copied(Member m, [Capture] List<Member> c) => c.ToDictionary(x => x, x => 1)[m]; // warning SAFE207
    [DistributedTask] public static bool Lambda(Member m, [Capture] List<Member> c) => c.Any(x => x == m.Mentor); // warning SAFE207
    [DistributedTask] public static int Except(Member m, [Capture] List<Member> c) => m.Friends.Except(c).Count(); // warning SAFE207
    [DistributedTask] public static int Group(Member m, [Capture] List<Member> c) => m.Friends.Count(c.Contains); // warning SAFE207
    [DistributedTask] public static int Joined(Member m, [Capture] Member[] c) => m.Friends.Concat(c).Distinct().Count(); // warning SAFE207
    [DistributedTask] public static bool Removed(Member m, [Capture] Member c) => m.Friends.Remove(c); // warning SAFE207
    [DistributedTask] public static bool Method(Member m, [Capture] Member c) => c.Knows(m); // warning SAFE207
    [DistributedTask] public static bool Generic(Member m, [Capture] Member[] c) => Has(c, m); // warning SAFE207
    [DistributedTask] public static bool Helper(Team m, [Capture] Team c) => Same(m.Lead, c.Lead); // warning SAFE207
    [DistributedTask] public static bool Broadcast([Capture] Member a, [Capture] Broadcast<Member> b) => a == b.Value; // warning SAFE207

    [DistributedTask]
    public static IEnumerable<int> Join([Partition] IEnumerable<Member> rows, [Capture] List<Team> teams) =>
        from row in rows join team in teams on row equals team.Lead select row.Id; // warning SAFE207
}

public static partial class Together
{
    private static bool Has<T>(IEnumerable<T> all, T one) => all.Contains(one);

    [DistributedTask] public static bool Ids(Member m, [Capture] List<Member> c) => c.Any(x => x.Id == m.Id);
    [DistributedTask] public static bool Null(Member m, [Capture] Member? c) => m.Mentor == null || c != null;
    [DistributedTask] public static bool Record(Code m, [Capture] HashSet<Code> c) => c.Contains(m) || c.First() == m;
    [DistributedTask] public static bool Overridden(Account m, [Capture] Account[] c) => c.Contains(m) || m.Equals(c[0]) || Has(c, m);
    [DistributedTask] public static bool Comparer(Member m, [Capture] List<Member> c) => c.Contains(m, new ById());
    [DistributedTask] public static bool OwnSet(Member m, [Capture] List<Member> c) => c.ToHashSet(new ById()).Contains(m);
    [DistributedTask] public static bool OwnEquals(Member m, [Capture] Member c) => new ById().Equals(m, c);
    [DistributedTask] public static bool Enumeration(Member m, [Capture] HashSet<Rank> c) => c.Contains(m.Rank) || m.Rank == c.First();
    [DistributedTask] public static bool EnumerationInRecord(Title m, [Capture] Title c) => m == c;
    [DistributedTask] public static bool OpenEnumeration(Unit m, [Capture] Unit c) => m == c;
    [DistributedTask] public static bool Sentinel(Member m) => m == Member.Guest;
    [DistributedTask] public static bool WithinRow(Member m) => m.Friends.Contains(m.Mentor!);
    [DistributedTask] public static bool WithinClosure(int x, [Capture] Member a, [Capture] List<Member> b) => b.Contains(a);
    [DistributedTask] public static bool WithinBroadcast(int x, [Capture] Broadcast<Member> b) => b.Value.Knows(b.Value.Mentor!);
    [DistributedTask] public static bool ShortCut(Member m, [Capture] Member c) => m == c || m.Id == c.Id;
    [DistributedTask] public static bool FoundById(Member m, [Capture] List<Member> c) => c.IndexOf(c.First(x => x.Id == m.Id)) > 0;
    [DistributedTask] public static bool ByKey(Member m, [Capture] Dictionary<int, Member> c) => c[m.Id].Friends.Contains(c[0]);
    [DistributedTask] public static int JoinById(Member m, [Capture] Member[] c) =>
        m.Friends.Join(c, a => a.Id, b => b.Id, (a, b) => a).Count();
    [DistributedTask] public static bool Fallback(Member m, [Capture] Member c) => (m.Mentor ?? c) == c;
}
