using System.Collections;
using System.Collections.Immutable;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json;
using Hangfire.Common;
using Hangfire.Storage;
using Shop;

// Each line sends one value through Hangfire's real serializer. Run gives the lines whose value did not come back the same.
public static class Test
{
    private static readonly List<int> Lossy = [];

    public static void Take<T>(T value)
    {
    }

    public static List<int> Run()
    {
        var line = new Line("pen", 2.50m, new List<string> { "blue" });
        var dto = new Dto { Id = 1, Name = "n", Lines = [line], Day = DayOfWeek.Friday };
        var filled = new GetOnlyList { Items = { 1 }, Counts = { ["a"] = 2 }, Inner = { Id = 3 } };
        var tuple = (Id: 1, Line: line);
        var badTuple = (Id: 1, Order: new Order().Add("a"));
        var byPoint = new Dictionary<Point, int> { [new(1, 2)] = 3 };
        var byDay = new Dictionary<DayOfWeek, Line> { [DayOfWeek.Monday] = line };
        var caseless = new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase) { ["a"] = 1 };
        var ofOrders = new Dictionary<Guid, Order> { [Guid.NewGuid()] = new Order().Add("a") };
        var page = new Page { Total = 9 };
        var basket = new Basket([new() { Value = new Order().Add("a") }]);
        var drawing = new Drawing([new Circle(1)]);
        var element = JsonDocument.Parse("[1]").RootElement;
        var numbers = new List<int> { 1, 2 };
        var pending = new Pending();
        pending.Steps.Enqueue(1);

        Try(Job.FromExpression(() => Take(dto)));
        Try(Job.FromExpression(() => Take(new[] { line })));
        Try(Job.FromExpression(() => Take(new Point(1, 2))));
        Try(Job.FromExpression(() => Take(new Money(1.5m, "EUR"))));
        Try(Job.FromExpression(() => Take(new Immutable(1, "n"))));
        Try(Job.FromExpression(() => Take(new Derives("n"))));
        Try(Job.FromExpression(() => Take(new Backed { Number = 2 })));
        Try(Job.FromExpression(() => Take(filled)));
        Try(Job.FromExpression(() => Take(new Exposed().With(1))));
        Try(Job.FromExpression(() => Take(new Marked().Set())));
        Try(Job.FromExpression(() => Take(new Chosen(1))));
        Try(Job.FromExpression(() => Take(new Renamed(1))));
        Try(Job.FromExpression(() => Take(new Constant())));
        Try(Job.FromExpression(() => Take(new Cached { Id = 1 })));
        Try(Job.FromExpression(() => Take(new Dated(DateTime.UtcNow))));
        Try(Job.FromExpression(() => Take(new Customer(1, "n"))));
        Try(Job.FromExpression(() => Take(new Ping())));
        Try(Job.FromExpression(() => Take(new Measured().Show())));
        Try(Job.FromExpression(() => Take(new Tree { Children = { new Tree { Value = 1 } } })));
        Try(Job.FromExpression(() => Take(new Box<Line> { Value = line })));
        Try(Job.FromExpression(() => Take(new Names { "a" })));
        Try(Job.FromExpression(() => Take(Hidden.Make())));
        Try(Job.FromExpression(() => Take(new Contract().Set())));
        Try(Job.FromExpression(() => Take(new Rebuilt { N = 2 }.Done())));
        Try(Job.FromExpression(() => Take(new Code("c"))));
        Try(Job.FromExpression(() => Take(new Sku("s"))));
        Try(Job.FromExpression(() => Take(tuple)));
        Try(Job.FromExpression(() => Take(byDay)));
        Try(Job.FromExpression(() => Take(Tuple.Create(Guid.NewGuid(), TimeSpan.FromDays(1), DateTimeOffset.Now, new DateOnly(2020, 1, 2)))));
        Try(Job.FromExpression(() => Take(new HashSet<int>(numbers))));
        Try(Job.FromExpression(() => Take(new Queue<int>(numbers))));
        Try(Job.FromExpression(() => Take(numbers.ToImmutableList())));
        Try(Job.FromExpression(() => Take(new byte[] { 1, 2 })));
        Try(Job.FromExpression(() => Take<IEnumerable<int>>(numbers)));
        Try(Job.FromExpression(() => Take<object>("text")));
        Try(Job.FromExpression(() => Take<Order?>(null)));
        Try(Job.FromExpression(() => Take(new Fresh { Inner = dto, Made = dto })));
        Try(Job.FromExpression(() => Take(new Swapped { B = numbers })));
        Try(Job.FromExpression(() => Take(new Sized { Items = numbers })));
        Try(Job.FromExpression(() => Take(new Replaced())));
        Try(Job.FromExpression(() => Take(new Assigned(1))));

        Try(Job.FromExpression(() => Take(new Seeded()))); // needs source
        Try(Job.FromExpression(() => Take(new Added()))); // needs source
        Try(Job.FromExpression(() => Take(new Keyed().Without()))); // needs source
        Try(Job.FromExpression(() => Take(new Roles { All = new HashSet<int>() }))); // needs source
        Try(Job.FromExpression(() => Take(new Recipients { To = numbers.GetRange(0, 1) }))); // needs source
        Try(Job.FromExpression(() => Take(new Copied()))); // needs source
        Try(Job.FromExpression(() => Take(new Sharing { Inner = dto }))); // needs source
        Try(Job.FromExpression(() => Take(new Unchanging { Inner = new Immutable(1, "n") }))); // needs source
        Try(Job.FromExpression(() => Take(pending)));
        Try(Job.FromExpression(() => Take(new Order().Add("a"))));
        Try(Job.FromExpression(() => Take(new Wrapped().With(1))));
        Try(Job.FromExpression(() => Take(new Aggregate(1).With(1))));
        Try(Job.FromExpression(() => Take(new PrivateSet().Ship())));
        Try(Job.FromExpression(() => Take(InternalSet.Make())));
        Try(Job.FromExpression(() => Take(new TwoWays(1))));
        Try(Job.FromExpression(() => Take(new NoWay(1))));
        Try(Job.FromExpression(() => Take(Factory.Make())));
        Try(Job.FromExpression(() => Take(new Misnamed(1.5m))));
        Try(Job.FromExpression(() => Take(new Safe().Open()))); // needs source
        Try(Job.FromExpression(() => Take(new Secretive(1))));
        Try(Job.FromExpression(() => Take(new Stamped()))); // needs source
        Try(Job.FromExpression(() => Take(new Defaults()))); // needs source
        Try(Job.FromExpression(() => Take(new ReadOnlyField(1))));
        Try(Job.FromExpression(() => Take(new OtherJson().Set())));
        Try(Job.FromExpression(() => Take(new Forgotten { Added = 1 })));
        Try(Job.FromExpression(() => Take(page)));
        Try(Job.FromExpression(() => Take(new Bag())));
        Try(Job.FromExpression(() => Take(new Counter().Next())));
        Try(Job.FromExpression(() => Take(new Invoice().Save())));
        Try(Job.FromExpression(() => Take(basket)));
        Try(Job.FromExpression(() => Take(badTuple)));
        Try(Job.FromExpression(() => Take(byPoint)));
        Try(Job.FromExpression(() => Take(caseless)));
        Try(Job.FromExpression(() => Take(ofOrders)));
        Try(Job.FromExpression(() => Take(new Stack<int>(numbers))));
        Try(Job.FromExpression(() => Take(element)));
        Try(Job.FromExpression(() => Take(System.Net.IPAddress.Loopback)));
        Try(Job.FromExpression(() => Take(new ReadOnlyMemory<byte>(new byte[] { 1 }))));
        Try(Job.FromExpression(() => Take(numbers.ToLookup(number => number))));
        Try(Job.FromExpression(() => Take<Stream>(new MemoryStream())));
        Try(Job.FromExpression(() => Take<object>(5)));
        Try(Job.FromExpression(() => Take<object>(Guid.NewGuid())));

        Try(Job.FromExpression(() => Take<IShape>(new Circle(1))));
        Try(Job.FromExpression(() => Take(drawing)));
        Try(Job.FromExpression(() => Take<Animal>(new Dog { Tricks = 2 })));
        Try(Job.FromExpression(() => Take<object>(line)));
        Try(Job.FromExpression(() => Take(numbers.Where(number => number > 1))));
        return Lossy;
    }

    private static void Try(Job job, [CallerLineNumber] int line = 0)
    {
        try
        {
            var arrived = InvocationData.SerializeJob(job).DeserializeJob().Args[0];
            if (Dump(arrived) != Dump(job.Args[0]))
                Lossy.Add(line);
        }
        catch (Exception exception) when (exception is JobLoadException or Newtonsoft.Json.JsonException)
        {
            Lossy.Add(line);
        }
    }

    // Every field, private or not. Of the framework's collections, the items and the comparer.
    private static string Dump(object? value)
    {
        if (value is null or IFormattable or string or bool or JsonElement)
            return $"{value?.GetType().Name} {(value is DateTime time ? time.ToString("O") : value)}";

        var items = value is IEnumerable sequence ? sequence.Cast<object?>().Select(Dump) : [];
        var parts = items.Append((value as Dictionary<string, int>)?.Comparer.Equals("a", "A").ToString()).ToList();
        for (var type = value.GetType(); type is not null && (value is not IEnumerable || type.Namespace == "Shop"); type = type.BaseType)
        {
            var fields = type.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly);
            parts.AddRange(fields.Select(field => $"{type.Name}.{field.Name}={Dump(field.GetValue(value))}"));
        }

        return $"({string.Join(", ", parts)})";
    }
}
