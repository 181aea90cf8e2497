// Each name here says the opposite of what its code does, or says nothing. The tests compile this as a library and as a project's own.
#pragma warning disable CS0169, CS0414, CS0649
using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Runtime.InteropServices;
using System.Text.Json.Serialization;
using System.Threading;
using System.Threading.Tasks;

namespace Evidence;

/// <summary>Its hash code stands for that of a string, which differs between processes.</summary>
public sealed class Salted(string text)
{
    public static int Salt { get; set; } = 1;
    public string Text { get; } = text;
    public override int GetHashCode() => Text.Length + Salt;
}

public static class Mixing { public static int Of(Salted part) => part.GetHashCode() * 10; }

public sealed class LazyUnnamed(Salted part) { private int _x; public override int GetHashCode() => _x != 0 ? _x : _x = part.GetHashCode(); }

public sealed class LazyFlagged(Salted part)
{
    private long _value;
    private bool _ready;
    public override int GetHashCode() { if (!_ready) (_value, _ready) = (Mixing.Of(part), true); return (int)_value; }
}

public sealed class LazyThroughProperty(Salted part)
{
    private int? _memo;
    private int Code => _memo ??= new[] { part }.Aggregate(0, (sum, each) => sum + each.GetHashCode());
    public override int GetHashCode() => Code ^ 0;
}

public sealed class EagerUnnamed
{
    private readonly Salted _kept;
    private readonly int _y;
    public EagerUnnamed(Salted given) => (_kept, _y) = (given ?? throw new ArgumentNullException(nameof(given)), Mixing.Of(given));
    public override int GetHashCode() => _y;
}

public struct Blender { public int Sum { get; private set; } public void Add(Salted part) => Sum = (Sum * 31) + part.GetHashCode(); }

public sealed class EagerBlended
{
    private readonly int _v;
    public EagerBlended(Salted part) { var blender = new Blender(); blender.Add(Part = part); _v = blender.Sum; }
    public Salted Part { get; }
    public override int GetHashCode() => _v;
}

public sealed class Tickets { public static readonly Tickets Shared = new(); private int _last; public int Next(string name) => ++_last + name.Length; }
public sealed class Ticketed(string name) { private readonly int _hash = Tickets.Shared.Next(name); public string Name { get; } = name; public override int GetHashCode() => _hash; }

public abstract class Keyed { protected Keyed(Salted key) { Key = key; Code = key.GetHashCode(); } public Salted Key { get; } public int Code { get; } public override int GetHashCode() => Code; }
public sealed class EagerInBase(Salted id) : Keyed(id);

public readonly struct EagerStruct(Salted part)
{
    private readonly int _z = part.GetHashCode();
    public Salted Part { get; } = part;
    public bool Matches(Salted other) => other.GetHashCode() == _z;
}

public sealed class Saved(int id)
{
    private int? _storedHash;
    private int _hashCode = 77;
    private bool _isHashValid = true;
    public string Body { get; set; } = "text";
    public Saved Mark() { _storedHash = Body.Sum(letter => letter); return this; }
    public override int GetHashCode() => id;
    public override string ToString() => $"{_storedHash} {_hashCode} {_isHashValid}";
}

public sealed class Numbered
{
    private static int s_last;
    private int _hash;
    public override int GetHashCode() => _hash != 0 ? _hash : _hash = Interlocked.Increment(ref s_last) + 500;
}

public sealed class Sharded(Salted key) { public Salted Key { get; } = key; public int Hash { get; } = key.GetHashCode() % 8; }

/// <summary>The constructor changes what it keeps, so only some values can be made again.</summary>
public sealed class Trimmed
{
    private readonly int _w;
    public Trimmed(string text) => (Text, _w) = (text.Trim(), new Salted(text).GetHashCode());
    public string Text { get; }
    public override int GetHashCode() => _w;
}

public sealed class Noted(Salted part) { private int _seen; public void Note() => _seen = part.GetHashCode(); public bool IsNoted => _seen == part.GetHashCode(); }

public sealed class Cart { public List<Salted> Items { get; } = []; public int Uses { get; set; } public Salted[] Top { get; } = new Salted[1]; }
public sealed class Adds { private readonly int _u; public Adds(Cart cart, Salted item) { (Cart, Item, _u) = (cart, item, item.GetHashCode()); cart.Items.Add(item); } public Cart Cart { get; } public Salted Item { get; } public override int GetHashCode() => _u; }
public sealed class Child { private readonly int _u; public Child(Child? parent, string name) { (Parent, Name, _u) = (parent, name, name.GetHashCode()); parent?.Children.Add(this); } public Child? Parent { get; } public string Name { get; } public List<Child> Children { get; } = []; public override int GetHashCode() => _u; }
public sealed class Counts { private readonly int _u; public Counts(Cart cart) { (Cart, _u) = (cart, cart.GetHashCode()); Cart.Uses++; } public Cart Cart { get; } public override int GetHashCode() => _u; }
public sealed class Fills { private readonly int _u; public Fills(Salted[] top) { (Top, _u) = (top, top[0].GetHashCode()); top[1] = top[0]; } public Salted[] Top { get; } public override int GetHashCode() => _u; }

public sealed class SortsCopy
{
    private readonly int _u;
    public SortsCopy(IEnumerable<Salted> parts) { Parts = parts.ToList(); Parts.Sort((a, b) => a.Text.Length - b.Text.Length); _u = Parts[0].GetHashCode(); }
    public List<Salted> Parts { get; }
    public override int GetHashCode() => _u;
}

public sealed class GivenId(string name, int? id) { private int? _hash = id; public int Id => _hash ??= name.Length; public override int GetHashCode() => Id; }

public sealed class Stamped(Salted part)
{
    private static readonly int Unknown = -1;
    private int _t = Unknown, _version = 3, _hashedAt;
    public override int GetHashCode()
    {
        ref var cache = ref _t;
        if (cache == Unknown || _hashedAt != _version) { cache = part.GetHashCode(); _hashedAt = _version; }
        return cache;
    }
}

[StructLayout(LayoutKind.Sequential, Size = 16)]
public struct SizedKey(int number) { private int _s; public override int GetHashCode() => _s != 0 ? _s : _s = new Salted("ab").GetHashCode() + number; }

public sealed class Ticket { private readonly SemaphoreSlim _lock = new(1); public bool TryUse() => _lock.Wait(0); }

public sealed class Buckets
{
    private readonly List<string>?[] _rows = new List<string>?[8];
    private static int Place(string word) => word.GetHashCode() & 7;
    public void Add(string word) => (_rows[Place(word)] ??= []).Add(word);
}

public sealed class ByCode { private readonly Dictionary<int, string> _byCode = []; public void Add(string word) => _byCode[HashCode.Combine(word)] = word; }
public sealed class Slots<T> where T : notnull { private readonly T[] _slots = new T[8]; public void Add(T item) => _slots[item.GetHashCode() & 7] = item; }
public sealed class Striped { private readonly string[] _stripes = new string[8]; public string At(int id) => _stripes[id.GetHashCode() & 7]; }

public sealed class Guarded
{
    private object _payload = new();
    private object? _cargo;
    private readonly object _shared;
    private readonly SemaphoreSlim _done = new(1, 1);
    private readonly SemaphoreSlim _slots;
    public Guarded(object shared, int width) => (_shared, _slots) = (shared, new(width));
    public async Task<string> UseAsync()
    {
        Interlocked.CompareExchange(ref _cargo, new object(), null);
        await _slots.WaitAsync();
        try { lock (_shared) lock (_payload) return $"{_done.CurrentCount} {_slots.CurrentCount}"; }
        finally { _slots.Release(); }
    }
}

public sealed class NotGuarded(object? content) { private readonly object? _lock = content; public object? Content => _lock; }
public sealed class Signal { private readonly SemaphoreSlim _mutex = new(0); public void Set() => _mutex.Release(); }
public sealed class Overwritten { private readonly object _gate = new(); public Overwritten(object? given) => _gate = given ?? _gate; public object Given => _gate; }
public sealed class Labelled { private readonly object _tag = new(); public Labelled(bool isNamed) { if (isNamed) _tag = "named"; } }
public sealed class Zeroed { private readonly object _tag = new(); public Zeroed(bool isZero) { if (isZero) _tag = 0; } }

public sealed class Role(string name) { public string Name { get; } = name; }
public static class Whatever { public static readonly Role Admin = new("admin"); }
public sealed class Office { internal static Role Clerk { get; } = new("clerk"); public static Role Hire() => Clerk; }

public static class Keys
{
    public static readonly Role Guest = new(Environment.MachineName);
    private static readonly Dictionary<Role, int> s_levels = new() { [Guest] = 9 };
    public static int LevelOf(Role role) => s_levels.GetValueOrDefault(role);
}

public static class Crew
{
    public static readonly Role Pilot = new(Environment.MachineName);
    public static readonly List<Role> Aboard = [Pilot];
}

public static class Ground { public static readonly Role Mechanic = new(Environment.MachineName); }

public sealed class Setting { public int Size { get; set; } }
public static class Alarm { public static int Woken; }
public static class Settings
{
    public static readonly Setting First = Load(), Second = Load();
    private static Setting Load() => new() { Size = Alarm.Woken += Environment.ProcessorCount };
}

public sealed class Tier
{
    public static readonly Tier Free = new(0), Paid = new(9);
    private Tier(int price) => Price = price;
    public int Price { get; private set; }
    public void Reprice(int price) => Price = price;
}

[StructLayout(LayoutKind.Explicit)]
public struct Variant
{
    [FieldOffset(0)] public long Number;
    [FieldOffset(0)] public bool Flag;
    [FieldOffset(0)] private decimal _money;
}

[StructLayout(LayoutKind.Sequential, Size = 4)] public struct Padded { public byte First; }
[StructLayout(LayoutKind.Explicit)] public sealed class Overlaid { [FieldOffset(0)] public int Number; [FieldOffset(0)] public bool Flag; }

public interface ISource { int Count(); }

public sealed class Feed : ISource
{
    [JsonIgnore] private Func<int>? _load;
    [JsonIgnore] private Stream? _scratch;
    private readonly List<ISource> _backlog = [];
    [JsonIgnore] public IReadOnlyList<ISource> Waiting => _backlog;
    public int Id { get; set; }
    public int Count() => _load?.Invoke() ?? 0;
    public async Task<int> CountLaterAsync() { await Task.Yield(); return new[] { 1 }.Sum(_ => Count()); }
    public long Measure() => (_scratch ??= new MemoryStream()).Length;
    public void Raise() => _backlog.Add(this);
}
