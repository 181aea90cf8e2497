using MessagePack;

public interface ILevy { int Of(int price); int Rate { get; } void Note(int price); }
public interface IRounding { int Round(int price); }
public interface IMaker<T> { T Make(); }

[Union(0, typeof(Tally))]
public interface ISink { void Accept(int value); }

public sealed class Tally : ISink
{
    public int Total { get; private set; }
    public void Accept(int value) => Total += value;
}

public sealed class Levy : ILevy
{
    private static int s_total;

    int ILevy.Rate => Job.Rate();

    public int Of(int price) => price * Job.Rate();
    public void Note(int price) => s_total += price;
}

public sealed class Up : IRounding { public int Round(int price) => price + Job.Rate(); }
public sealed class Exact : IRounding { public int Round(int price) => price; }
public sealed class Numbers : IMaker<int> { public int Make() => Job.Rate(); }
public sealed class Words : IMaker<string> { public string Make() => ""; }

public abstract class Stage
{
    public int Run(int price) => Core(price);
    protected abstract int Core(int price);
}

public sealed class Taxed : Stage { protected override int Core(int price) => price * Job.Rate(); }
public sealed class Free : Stage { protected override int Core(int price) => price; }

public sealed class Titles
{
    private static string s_prefix = "";

    public Titles() => s_prefix = "Part";

    public string Name(int part) => $"{s_prefix} {part}";
}

public sealed class Catalogue(Titles titles)
{
    public string Name(int part) => titles.Name(part);
}

public sealed class Region
{
    private static string s_code = "";

    public Region(string code) => s_code = code;

    public string Name(int part) => $"{s_code} {part}";
}

public static partial class Job
{
    private static readonly IRounding Shared = new Up();
    private static int s_rate;

    public static void Configure(int rate) => s_rate = rate;
    public static int Rate() => s_rate;

    private static int Apply(IRounding rounding, int price) => rounding.Round(price);
    private static IRounding MakeUp() => new Up();

    public sealed class Till
    {
        private readonly IRounding _rounding = new Up();

        public Till(IRounding rounding) => _rounding = rounding;

        public int Round(int price) => _rounding.Round(price);
    }

    [DistributedTask] public static int OnlyOne(int x, [Resource] ILevy levy) => levy.Of(x); // warning SAFE102
    [DistributedTask] public static int Property(int x, [Resource] ILevy levy) => levy.Rate; // warning SAFE102
    [DistributedTask] public static void Writes(int x, [Resource] ILevy levy) => levy.Note(x); // warning SAFE103
    [DistributedTask] public static void Captured(int x, [Capture] ISink sink) => sink.Accept(x); // warning SAFE104
    [DistributedTask] public static int Generic(int x, [Resource] IMaker<int> maker) => maker.Make(); // warning SAFE102
    [DistributedTask] public static int Template(int x) => new Taxed().Run(x); // warning SAFE102
    [DistributedTask] public static int Sealed(int x, [Resource] Taxed stage) => stage.Run(x); // warning SAFE102
    [DistributedTask] public static int Passed(int x) => Apply(new Up(), x); // warning SAFE102
    [DistributedTask] public static int Field(int x) => Shared.Round(x); // warning SAFE102
    [DistributedTask] public static int Factory(int x, [Resource(nameof(MakeUp))] IRounding made) => made.Round(x); // warning SAFE102
    [DistributedTask] public static int AlsoDirectly(int x, [Resource] ILevy levy) => levy.Of(x) + s_rate; // error SAFE102

    [DistributedTask] public static string OtherArgument(int x, [Resource] IMaker<string> maker) => maker.Make();
    [DistributedTask] public static int OtherTemplate(int x) => new Free().Run(x) + Apply(new Exact(), x);
    [DistributedTask] public static int Replaced(int x) => new Till(new Exact()).Round(x);
    [DistributedTask] public static int Either(int x, [Resource] IRounding rounding) => rounding.Round(x);

    [DistributedTask] public static string Service(int x, [Resource] Titles titles) => titles.Name(x);
    [DistributedTask] public static string Injected(int x, [Resource] Catalogue catalogue) => catalogue.Name(x);
    [DistributedTask] public static string MadeHere(int x) => new Titles().Name(x);
    [DistributedTask] public static string Shipped(int x, [Capture] Titles titles) => titles.Name(x); // error SAFE102
    [DistributedTask] public static string FromArgument(int x, [Resource] Region region) => region.Name(x); // error SAFE102
}
