using Google.Protobuf;
using Google.Protobuf.Reflection;
using Google.Protobuf.WellKnownTypes;
using NodaTime;
using NodaTime.Calendars;
using NodaTime.TimeZones;
using static SafeTasks.Serialization.Tests.Everyday.Carriers;

namespace SafeTasks.Serialization.Tests.Everyday;

public sealed class LibraryTests
{
    [Fact]
    public void A_message_keeps_fields_that_this_build_does_not_know()
    {
        byte[] newer = [0x08, 5, 0x7A, 2, (byte)'h', (byte)'i'];

        Assert.Equal(newer, Ship(new() { Stamp = Timestamp.Parser.ParseFrom(newer) }).Stamp.ToByteArray());
    }

    [Fact]
    public void Messages_and_their_collections_arrive()
    {
        var sent = new Parcel
        {
            Dynamic = Value.Parser.ParseJson("""{"z":[1,null,{"y":"text"}],"a":false}"""),
            Options = new FieldOptions { Packed = false },
            ByteString = ByteString.CopyFrom(1, 2),
            Repeated = [new Timestamp { Nanos = 1 }, new Timestamp()],
            Map = new() { ["z"] = 1, ["a"] = 2 },
        };

        var arrived = Ship(sent);

        Assert.Equal(sent.Dynamic.ToString(), arrived.Dynamic.ToString());
        Assert.True(arrived.Options.HasPacked);
        Assert.Equal((sent.ByteString, sent.Repeated), (arrived.ByteString, arrived.Repeated));
        Assert.Equal(sent.Map.ToList(), arrived.Map.ToList());
    }

    [Fact]
    public void A_message_that_protobuf_would_change_or_never_finish_is_refused()
    {
        var cycle = Value.ForList();
        cycle.ListValue.Values.Add(cycle);
        var vast = Enumerable.Range(0, 40).Aggregate(Value.ForNull(), (inner, _) => Value.ForList(inner, inner));

        AssertRefused(new() { Dynamic = Value.ForString("\ud800") }, "Dynamic", "would change this message");
        AssertRefused(new() { Dynamic = cycle }, "Dynamic", "holds itself");
        AssertRefused(new() { Dynamic = vast }, "Dynamic", "passes the limit", new() { MaxClosureBytes = 10_000 });
    }

    [Fact]
    public void State_that_a_partial_class_adds_to_a_message_is_an_error()
    {
        var protobuf = Microsoft.CodeAnalysis.MetadataReference.CreateFromFile(typeof(IMessage).Assembly.Location);
        var project = new TestProject("""
            using Google.Protobuf;

            public sealed partial class Ping : IMessage
            {
                private int count_;
                public static MessageParser Parser => null!;
                public Google.Protobuf.Reflection.MessageDescriptor Descriptor => null!;
                public int CalculateSize() => count_++;
                public void MergeFrom(CodedInputStream input) { }
                public void WriteTo(CodedOutputStream output) { }
            }

            public sealed partial class Ping
            {
                public int Attempts { get; set; }
            }

            public static partial class Jobs
            {
                [DistributedTask] static void Send([Capture] Ping ping) { } // error SAFE202
            }
            """);

        var result = (project with { References = project.References.Add(protobuf) }).Build().Verify();

        Assert.Contains("Ping.Attempts", Assert.Single(result.Messages));
    }

    [Fact]
    public void Calendars_eras_and_zones_arrive_as_the_workers_own()
    {
        Assert.All(CalendarSystem.Ids.Select(CalendarSystem.ForId), known => Assert.Same(known, Ship(new() { Calendar = known }).Calendar));
        Assert.All([Era.AnnoMundi, Era.AnnoMartyrum, Era.Common], known => Assert.Same(known, Ship(new() { Era = known }).Era));
        Assert.All(
            [
                DateTimeZone.Utc, DateTimeZoneProviders.Tzdb["Europe/Berlin"], DateTimeZoneProviders.Tzdb["Etc/GMT+5"],
                DateTimeZoneProviders.Tzdb["UTC"], DateTimeZoneProviders.Tzdb["Etc/UTC"], DateTimeZoneProviders.Bcl["Europe/Berlin"],
                DateTimeZone.ForOffset(Offset.FromHours(2)),
            ],
            known => Assert.Same(known, Ship(new() { NodaZone = known }).NodaZone));
    }

    [Fact]
    public void Other_zones_are_made_again_or_refused()
    {
        var odd = DateTimeZone.ForOffset(Offset.FromSeconds(-1234));
        var plant = TimeZoneInfo.CreateCustomTimeZone("Plant", TimeSpan.FromHours(3), "Plant", "Plant");

        Assert.Equal(odd, Ship(new() { NodaZone = odd }).NodaZone);
        Assert.Equal(plant, ((BclDateTimeZone)Ship(new() { NodaZone = BclDateTimeZone.FromTimeZoneInfo(plant) }).NodaZone).OriginalZone);
        AssertRefused(new() { NodaZone = TzdbDateTimeZoneSource.Default.ForId("Europe/Berlin") }, "NodaZone", "could not find it");
    }

    [Fact]
    public void Only_a_task_that_ships_such_a_type_gets_its_adapter()
    {
        var json = Microsoft.CodeAnalysis.MetadataReference.CreateFromFile(typeof(Newtonsoft.Json.Linq.JToken).Assembly.Location);

        Assert.DoesNotContain("Newtonsoft", Generate("string"));
        Assert.Contains("class JTokenAdapter", Generate("Newtonsoft.Json.Linq.JArray"));

        string Generate(string type) =>
            new TestProject($"public static partial class Jobs {{ [DistributedTask] static void Run([Capture] {type} body) {{ }} }}")
            {
                References = TestProject.DefaultReferences.Add(json),
            }.Build().Verify().GeneratedCode;
    }
}
