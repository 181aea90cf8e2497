using System.Globalization;
using System.Net;
using System.Text.Json.Nodes;
using System.Xml.Linq;

namespace SafeTasks.Serialization.Tests.Everyday;

public sealed partial class SharingTests
{
    [Fact]
    public void Nodes_of_one_tree_arrive_in_one_tree_whatever_their_declared_types()
    {
        var xml = XElement.Parse("<r k='v'><a/></r>");
        var json = JsonNode.Parse("""{"a":[1]}""")!.AsObject();

        var markup = Wire.Trip(new MarkupClosure(xml.Element("a")!, xml.Attribute("k")!));
        var data = Wire.Trip(new DataClosure(json["a"]!.AsArray(), json));

        Assert.Same(markup.Element.Parent, markup.Attribute.Parent);
        Assert.Same(data.Root["a"], data.Items);
    }

    [Fact]
    public void Many_siblings_ship_their_tree_once()
    {
        var root = new XElement("r", Enumerable.Range(0, 20_000).Select(i => new XElement("a", i)));
        var closure = new SiblingsClosure([.. root.Elements().Reverse()]);

        var bytes = SafeTaskSerializer.Serialize(closure);

        Assert.InRange(bytes.Length, 0, 30 * 20_000);
        var arrived = SafeTaskSerializer.Deserialize<SiblingsClosure>(bytes);
        Assert.Equal(closure.Items.Select(item => item.Value), arrived.Items.Select(item => item.Value));
    }

    [Fact]
    public void Mutable_values_that_are_reached_twice_arrive_as_one()
    {
        var (culture, endPoint) = (new CultureInfo("de-DE"), new IPEndPoint(IPAddress.Loopback, 1));

        var arrived = Wire.Trip(new TwiceClosure(culture, culture.NumberFormat, endPoint, endPoint));

        Assert.Same(arrived.Culture.NumberFormat, arrived.Numbers);
        Assert.Same(arrived.First, arrived.Second);
    }

    [Fact]
    public void A_lookup_in_a_cycle_finds_keys_that_arrive_after_it()
    {
        var (ann, bob) = (new Person { Name = "Ann" }, new Person { Name = "Bob" });
        ann.Reports = new[] { bob }.ToLookup(_ => ann);
        bob.Team = new[] { ann, bob }.GroupBy(_ => ann).Single();

        var arrived = Wire.Trip(new StaffClosure(ann)).Head;

        var report = Assert.Single(arrived.Reports[new Person { Name = "Ann" }]);
        Assert.Same(arrived, report.Team.Key);
        Assert.Equal(["Ann", "Bob"], report.Team.Select(member => member.Name));
    }

    [DistributedTask]
    private static partial int Markup([Capture] XElement element, [Capture] XAttribute attribute) => 0;

    [DistributedTask]
    private static partial int Data([Capture] JsonArray items, [Capture] JsonObject root) => 0;

    [DistributedTask]
    private static partial int Siblings([Capture] XElement[] items) => 0;

    [DistributedTask]
    private static partial int Twice(
        [Capture] CultureInfo culture, [Capture] NumberFormatInfo numbers, [Capture] IPEndPoint first, [Capture] EndPoint second) => 0;

    [DistributedTask]
    private static partial int Staff([Capture] Person head) => 0;

    public sealed class Person
    {
        public required string Name { get; init; }

        public ILookup<Person, Person>? Reports { get; set; }

        public IGrouping<Person, Person>? Team { get; set; }

        public override bool Equals(object? obj) => obj is Person other && other.Name == Name;

        public override int GetHashCode() => Name.Length;
    }
}
