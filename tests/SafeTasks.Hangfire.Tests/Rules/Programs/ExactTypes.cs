using System.Collections.Concurrent;
using System.Runtime.Serialization;
using System.Text;
using Hangfire;
using Hangfire.Server;
using Newtonsoft.Json;

namespace Exact;

public sealed class Order
{
    private readonly List<string> _items = [];
    public int Id { get; private set; }
    public string Note { get; set; } = "note";

    // Neither the getter that throws without the items nor the stamp of each new object makes the job look edited.
    public string First => _items[0];
    public long Stamp { get; } = System.Diagnostics.Stopwatch.GetTimestamp();

    public static Order Of(int id, params string[] items)
    {
        var order = new Order { Id = id };
        order._items.AddRange(items);
        return order;
    }

    public void Add(string item) => _items.Add(item);
    public override string ToString() => $"order {Id} [{string.Join(" ", _items)}] {Note}";
}

public enum Level { Low, High }

public sealed record Address(string Street, int Number);

public class Animal
{
    protected int Legs;
    public Animal With(int legs) { Legs = legs; return this; }
    public override string ToString() => $"{GetType().Name} on {Legs}";
}

public sealed class Dog : Animal;

public sealed class Cat : Animal;

public interface IHasToken { [JsonIgnore] string? Token { get; } }

public sealed class Account : IHasToken
{
    [NonSerialized] private string? _pin;
    private string? _key;
    private int _logins;

    public Account(string name, string password)
    {
        (Name, Password) = (name, password);
        Cache = [name];
    }

    public string Name { get; }
    [JsonIgnore] public string Password { get; }
    [JsonIgnore] public List<string> Cache { get; }
    [JsonIgnore] public string? Key { get => _key; set => _key = value; }
    [JsonIgnore] public bool IsNew => _logins == 0;
    [IgnoreDataMember] public string Hint { get; set; } = "none";
    public string? Token { get; set; }
    public int PasswordLength => Password.Length;

    public Account LogIn(string secret)
    {
        (_pin, Key, Hint, Token, _logins) = (secret, secret, secret, secret, _logins + 1);
        return this;
    }

    public override string ToString() => $"{Name} {_logins} {Cache[0]} {Hint} [{Password}{_pin}{Key}{Token}]";
}

public sealed class Vault
{
    private byte[] _code = [];
    private int _changes;

    [JsonIgnore] public string Code => Encoding.UTF8.GetString(_code);
    [JsonIgnore] public string Label => $"{_changes} change";

    public Vault Set(string code)
    {
        (_code, _changes) = (Encoding.UTF8.GetBytes(code), _changes + 1);
        return this;
    }

    public override string ToString() => $"{Label} [{Code}]";
}

public sealed class Page
{
    private bool _isLoaded;
    private string? _text;
    private int _visits;

    [JsonIgnore]
    public string? Text
    {
        get
        {
            if (!_isLoaded)
                Load();
            return _text;
        }
    }

    public Page Visit()
    {
        _visits += Text is null ? 0 : 1;
        return this;
    }

    public override string ToString() => $"{Text} {_visits}";

    private void Load()
    {
        _text = "loaded";
        _isLoaded = true;
    }
}

[DataContract]
public sealed class Contracted
{
    [DataMember] public Stack<int> Steps { get; set; } = new();
    public string? Secret { get; set; }
    public override string ToString() => $"{string.Join(" ", Steps)} [{Secret}]";
}

public sealed class Masker : JsonConverter<string>
{
    public override void WriteJson(JsonWriter writer, string? value, JsonSerializer serializer) => writer.WriteValue("***");
    public override string ReadJson(JsonReader reader, Type type, string? old, bool has, JsonSerializer serializer) => $"{reader.Value}";
}

public sealed class Card { [JsonConverter(typeof(Masker))] public string? Number { get; set; } }

public sealed class Shy
{
    public string? Text { get; set; }
    public bool ShouldSerializeText() => false;
}

public sealed class Mirrored
{
    [JsonIgnore] public string Plain { get; set; } = "";
    public string Backwards { get => new([.. Plain.Reverse()]); set => Plain = new([.. value.Reverse()]); }
}

public sealed class Wallet
{
    private Card? _card;
    private Shy? _shy;
    private Mirrored? _mirrored;

    public Wallet Fill(string secret)
    {
        (_card, _shy, _mirrored) = (new() { Number = secret }, new() { Text = secret }, new() { Plain = secret });
        return this;
    }

    public override string ToString() => $"{_card?.Number} [{_shy?.Text}] {_mirrored?.Plain.Length}";
}

public sealed class Sealed
{
    private int _uses;
    public string? Text { get; set; }
    public Sealed Use() { _uses++; return this; }
    public override string ToString() => $"{Text} {_uses}";
}

public sealed class Locked
{
    private Action? _unlock;
    private int _turns;
    public int Id { get; set; }
    public Locked Lock() { _unlock = () => { }; _turns++; return this; }
    public override string ToString() => $"lock {Id} {_unlock is null}";
}

public interface IWork
{
    void Bill(string name, Order order);
}

public sealed class Work : IWork
{
    public void Bill(string name, Order order) => Console.WriteLine($"{name}: {order}");
    public void Show<T>(string name, T value) => Console.WriteLine($"{name}: {value}");
    public void Box(string name, object value) => Console.WriteLine($"{name}: {value.GetType().Name} {value.ToString()!.Split('\n')[0]}");
    public void Pop(string name, Stack<int> stack) => Console.WriteLine($"{name}: {stack.Pop()}");
    public void Find(string name, Dictionary<string, int> map) => Console.WriteLine($"{name}: {map.ContainsKey("KEY")}");
    public void Look(string name, ConcurrentDictionary<string, int> map) => Console.WriteLine($"{name}: {map.ContainsKey("KEY1")}");
    public void Bag(string name, Dictionary<string, object> map) => Console.WriteLine($"{name}: {map["id"].GetType().Name}");
    public void Pair(string name, Order first, List<Order> all) => Console.WriteLine($"{name}: {ReferenceEquals(first, all[0])}");
    public void Feed(string name, Animal animal, Order order) => Console.WriteLine($"{name}: {animal}, {order}");
    public void Open(string name, Locked locked, Order order) => Console.WriteLine($"{name}: {locked}, {order}");
    public void Plain(string name, int id, Guid key, Level level, int[] ids, Address address) => Console.WriteLine($"{name}: {address}");
    public Address Locate() => new("Result", 1);

    public Task Next(string name, [FromResult] Address result, Order order, PerformContext context, CancellationToken token)
    {
        Console.WriteLine($"{name}: {result.Street}, {order}, {context is not null && token.CanBeCanceled}");
        return Task.CompletedTask;
    }

    public void Flaky(string name, Order order, PerformContext context)
    {
        order.Add("tried");
        if (context.GetJobParameter<int>("RetryCount") == 0)
            throw new InvalidOperationException("The first try fails.");
        Bill(name, order);
    }
}
