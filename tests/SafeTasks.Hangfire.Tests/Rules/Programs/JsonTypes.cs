using System.Collections;
using System.Collections.Immutable;
using System.Collections.ObjectModel;
using System.ComponentModel;
using System.Globalization;
using System.Runtime.Serialization;
using Newtonsoft.Json;

#pragma warning disable CS0067, CS0414, CS9113
namespace Shop;

// Types that arrive whole.
public class Dto { public int Id { get; set; } public string? Name { get; init; } public List<Line> Lines { get; set; } = []; public DayOfWeek? Day; }
public record Line(string Name, decimal Price, IReadOnlyList<string> Tags) { public decimal Tax => Price / 5; }
public readonly record struct Point(int X, int Y);
public readonly struct Money { public Money(decimal amount, string unit) { Amount = amount; Unit = unit; } public decimal Amount { get; } public string Unit { get; } }
public class Immutable(int id, string name) { public int Id { get; } = id; public string Name => name; }
public class Derives { private readonly string _upper; public Derives(string name) { Name = name; _upper = name.ToUpperInvariant(); } public string Name { get; } public bool Is(string other) => _upper == other; }
public class Backed { private int _n; private bool _dirty; public int Number { get => _n; set { _n = value; Touch(); } } private void Touch() => _dirty = true; }
public class GetOnlyList { public List<int> Items { get; } = []; public Dictionary<string, int> Counts { get; } = new(); public Dto Inner { get; } = new(); }
public class Exposed { private readonly List<int> _all = []; public IReadOnlyList<int> Items => _all; public Exposed With(int item) { _all.Add(item); return this; } }
public class Marked { [JsonProperty] private int _n; [JsonProperty] public string? Text { get; private set; } public Marked Set() { _n = 1; Text = "t"; return this; } }
public class Chosen { public Chosen() { } [JsonConstructor] public Chosen(int id) => Id = id; public int Id { get; } }
public class Renamed(int key) { [JsonProperty("key")] public int Id { get; } = key; }
public class Constant { private readonly object _gate = new(); public string Kind { get; } = "k"; public const int Max = 3; public static int Made { get; private set; } public event Action? Changed; }
public class Cached { private string? _text; public int Id { get; set; } public int Length() => Text.Length; private string Text => _text ??= Id.ToString(); }
public class Dated(DateTime start) { private readonly DateTime _start = start; public DateTime Start => _start; public DateTime End() => _start.AddDays(1); }
public abstract class Entity(int id) { public int Id { get; } = id; }
public class Customer(int id, string name) : Entity(id) { public string Name { get; } = name; }
public abstract class Message { protected Message(string kind) => Kind = kind; public string Kind { get; } }
public class Ping() : Message("ping");
public class Tree { public int Value { get; set; } public List<Tree> Children { get; set; } = []; }
public class Box<T> { public T? Value { get; set; } }
public class Names : List<string>;
public class Hidden { private Hidden() { } public int Id { get; set; } public static Hidden Make() => new() { Id = 4 }; }
[DataContract] public class Contract { [DataMember] public int Id { get; private set; } public Contract Set() { Id = 2; return this; } }
public class Rebuilt { private int _twice; public int N { get; set; } public Rebuilt Done() { After(default); return this; } [OnDeserialized] private void After(StreamingContext context) => _twice = 2 * N; }
[JsonConverter(typeof(CodeConverter))] public class Code(string text) { public override string ToString() => text; }
public class CodeConverter : JsonConverter<Code>
{
    public override void WriteJson(JsonWriter writer, Code? value, JsonSerializer serializer) => writer.WriteValue(value!.ToString());
    public override Code ReadJson(JsonReader reader, Type type, Code? old, bool hasOld, JsonSerializer serializer) => new((string)reader.Value!);
}
[TypeConverter(typeof(SkuConverter))] public class Sku(string text) { public override string ToString() => text; }
public class SkuConverter : TypeConverter
{
    public override bool CanConvertFrom(ITypeDescriptorContext? context, Type type) => type == typeof(string);
    public override object ConvertFrom(ITypeDescriptorContext? context, CultureInfo? culture, object value) => new Sku((string)value);
}
public class Ruler { public int AddTo(int n) => n + 1; public void Append(int n) => Console.WriteLine(n); }
public class Measured { private readonly Ruler _ruler = new(); private readonly int _now = Now; private const int Now = 1; public Measured Show() { _ruler.Append(_now); return this; } }
public class Fresh { public Dto Inner { get; set; } = new() { Id = 1 }; public Dto Made { get; set; } = Default; private static Dto Default => new(); }
public class Swapped { public string[] A { get; set; } = ["a"]; public IReadOnlyList<int> B { get; set; } = []; public ImmutableList<int> C { get; set; } = [1]; public Queue<int> D { get; set; } = new([1]); public IList<int> E { get; set; } = new[] { 1 }; }
public class Sized { public List<int> Items { get; set; } = new(4); public Dictionary<int, int> Map { get; set; } public Sized() { Map = []; Items.Clear(); } }
public class Replaced { [JsonProperty(ObjectCreationHandling = ObjectCreationHandling.Replace)] public List<int> Items { get; set; } = [1]; }
public record Assigned(int Id) { public List<int> Items { get; set; } = [1]; }

// Types that do not.
public class Seeded { public List<int> Items { get; set; } public Seeded() { Items = [1]; } }
public class Added { public List<int> Items { get; } = []; public Added() => Items.Add(1); }
public class Keyed { public Dictionary<int, int> Map { get; set; } = []; public Keyed() => Map[1] = 1; public Keyed Without() { Map.Clear(); return this; } }
public class Roles { public HashSet<int> All { get; set; } = new() { 1 }; }
public class Recipients { public IReadOnlyList<int> To { get; set; } = [1, 2]; }
public class Copied { private static readonly int[] Usual = [1]; public List<int> Items { get; set; } = Usual.ToList(); }
public class Sharing { private static readonly Dto None = new(); public Dto Inner { get; set; } = None; private bool _isNone; [OnDeserialized] private void After(StreamingContext context) => _isNone = Inner == None; }
public class Unchanging { public Immutable Inner { get; set; } = new(0, ""); }
public class Pending { public Queue<int> Steps { get; } = new(); }
public class Dial { private int _turns; public void Turn() => _turns++; }
public class Safe { private readonly Dial _dial = new(); public Safe Open() { _dial.Turn(); return this; } }
public class Order { private readonly List<string> _items = []; public int Count => _items.Count; public Order Add(string item) { _items.Add(item); return this; } }
public class Wrapped { private readonly List<int> _items = []; public ReadOnlyCollection<int> Items => _items.AsReadOnly(); public Wrapped With(int item) { _items.Add(item); return this; } }
public class Aggregate(int id) { private readonly List<int> _items = []; public int Id { get; } = id; public IReadOnlyList<int> Items => _items; public Aggregate With(int item) { _items.Add(item); return this; } }
public class PrivateSet { public string? Status { get; private set; } public PrivateSet Ship() { Status = "shipped"; return this; } }
public class InternalSet { public int Id { get; internal set; } public static InternalSet Make() => new() { Id = 1 }; }
public class TwoWays { public TwoWays() { } public TwoWays(int id) => Id = id; public int Id { get; } }
public class NoWay { public NoWay(int id) => Id = id; public NoWay(string id) => Id = id.Length; public int Id { get; } }
public class Factory { private Factory(int id) => Id = id; public int Id { get; } public static Factory Make() => new(3); }
public class Misnamed { public Misnamed(decimal value) => Amount = value; public decimal Amount { get; } }
public class Secretive(int seed) { public int Next() => seed + 1; }
public class Stamped { public Guid Id { get; } = Guid.NewGuid(); }
public class Defaults { public List<string> Tags { get; set; } = ["new"]; }
public class ReadOnlyField { public readonly int Id; public ReadOnlyField() { } public ReadOnlyField(int id) => Id = id; }
public class OtherJson { [System.Text.Json.Serialization.JsonInclude] public int Id { get; private set; } public OtherJson Set() { Id = 1; return this; } }
[DataContract] public class Forgotten { [DataMember] public int Id { get; set; } public int Added { get; set; } }
public class Page : List<int> { public int Total { get; set; } }
public class Bag : IEnumerable<int> { public IEnumerator<int> GetEnumerator() { yield return 1; } IEnumerator IEnumerable.GetEnumerator() => GetEnumerator(); }
public struct Counter { private int _count; public readonly int Count => _count; public Counter Next() { _count++; return this; } }
public class Tracked { public int Version { get; protected set; } }
public class Invoice : Tracked { public Invoice Save() { Version++; return this; } }
public record Basket(ImmutableArray<Box<Order>> Boxes);

// Types that arrive only if the JSON names their class.
public interface IShape;
public record Circle(double Radius) : IShape;
public record Drawing(List<IShape> Shapes);
public class Animal { public string? Name { get; set; } }
public class Dog : Animal { public int Tricks { get; set; } }
