namespace SafeTasks.Serialization.Tests;

/// <summary>The less usual ways in which a class keeps its instances, caches its hash code and restores its members.</summary>
public sealed class HabitTests
{
    internal const string Program = """
        using Habits;
        public static partial class Test
        {
            [DistributedTask] static partial void Statics([Capture] (Clock, Suit, Unit[], Policy[], Plan) all) { }
            [DistributedTask] static partial void Hashes([Capture] (Made, Terse, Keyed, Document) all) { }
            [DistributedTask] static partial void Callbacks([Capture] Doubler doubler, [Capture] Greeter greeter) { }
            [DistributedTask] static partial void Others([Capture] Profile profile, [Capture] Shelter shelter) { }
            [DistributedTask] static partial void Entities([Capture] Account[] accounts) { }

            static T Trip<T>(T closure, Action between) where T : ITaskClosure<T>
            {
                var bytes = SafeTaskSerializer.Serialize(closure);
                between();
                return SafeTaskSerializer.Deserialize<T>(bytes);
            }

            public static string[] Run()
            {
                var statics = new StaticsClosure(
                    (Clock.Instance, Suit.All[1], [Unit.Of("m"), Unit.Of("kg")], [KnownPolicies.Strict, new("strict")], Plan.Free));
                var (clock, suit, units, policies, plan) = Trip(statics, () => Unit.Forget("kg")).All;
                var hashes = new HashesClosure((Made.Of(10), new(20), new(30), new(40)));
                _ = hashes.All.GetHashCode();
                var (made, terse, keyed, document) = Trip(hashes, () => Salt.Value = 2).All;
                var (doubler, greeter) = Trip(new CallbacksClosure(new(), new() { Name = "Al" }), () => { });
                var others = Trip(new OthersClosure(Profile.Use(7), new(3) { Animals = { new Cat() } }), () => Profile.Use(8));
                var account = new Account(1);
                var accounts = Trip(new EntitiesClosure([account, account]), () => { }).Accounts;
                accounts[0].Pay(5);
                return
                [
                    $"{clock == Clock.Instance} {suit == Suit.All[1]} {units[0] == Unit.Of("m")} {units[1].Symbol} {plan == Plan.Free}",
                    $"{policies[0] == KnownPolicies.Strict} {policies[1] == KnownPolicies.Strict}",
                    $"{made.GetHashCode()} {terse.GetHashCode()} {keyed.GetHashCode()} {document.Checksum}",
                    $"{doubler.Scale(4)} {doubler.WasLoaded} {greeter.Greet!()}",
                    $"{others.Profile.Id} {others.Shelter} {accounts[1].Balance}",
                ];
            }
        }
        """;

    private static readonly string[] Expected = ["True True True kg True", "True False", "12 22 32 41", "8 False hi Al", "7 Cat/3 5"];

    [Fact]
    public async Task They_hold_for_types_of_the_same_project() =>
        Assert.Equal(Expected, await new TestProject(Program, SampleProgram.Text("Habits")).Build().Verify().RunAsync<string[]>());

    [Fact]
    public async Task A_setter_restores_what_it_restores_under_MessagePack() => Assert.Equal("3 9 1", await new TestProject("""
        using MessagePack;

        [MessagePackObject]
        public sealed class Tile
        {
            private int _side;
            [Key(0)] public int Side { get => _side; set { if (_side == value) return; _side = value; Area = value * value; Edits += 1; } }
            [Key(1)] public int Edits { get; set; }
            [IgnoreMember] public int Area { get; private set; }
        }

        public static partial class Test
        {
            [DistributedTask] static partial void Lay([Capture] Tile tile) { }

            public static string Run()
            {
                var bytes = SafeTaskSerializer.Serialize(new LayClosure(new() { Side = 3 }));
                var tile = SafeTaskSerializer.Deserialize<LayClosure>(bytes).Tile;
                return $"{tile.Side} {tile.Area} {tile.Edits}";
            }
        }
        """).Build().Verify().RunAsync<string>());

    [Fact]
    public async Task They_hold_for_types_of_another_assembly()
    {
        var library = SampleProgram.PlainLibrary("using System; using System.Collections.Generic;" + SampleProgram.Text("Habits"));
        Assert.Equal(Expected, await new TestProject(Program).Referencing(library).Build().Verify().RunAsync<string[]>(library));
    }
}
