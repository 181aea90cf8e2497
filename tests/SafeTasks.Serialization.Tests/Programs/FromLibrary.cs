using Library;

public sealed class Product(string name) : Entity(name) { public override int Rank { get; set; } public int Mark => Protected++; }
public sealed partial class Parcel : Tracked<int> { public string Label { get; init; } = ""; }
public sealed record Own(int N);

public static partial class Samples
{
    static Product Marked(Product product) => product.Mark > 0 ? product : product;
    static Lines Touched(Lines lines) { lines.Touch(); return lines; }

    static Order Records => new(1, new() { Name = "Ada", Tags = { "vip" } }, new List<Line> { new("a", 1.10m) }, Status.Closed);
    static Member DerivedRecord => new(3) { Name = "Bo" };
    static Page<Line> Generic => new([new("b", 2)], new([], null));
    static Fields StructWithPrivateField => new(4) { X = 5 };
    static (Entity, Entity.Nested) Classes => (new("e") { Rank = 2 }, new() { Id = Guid.AllBitsSet });
    static Product DerivedHere => Marked(new("p") { Rank = 3 });
    static Account PrivateState => new("owner") { Balance = 5, Code = "c" };
    static Parcel PrivateStateInGenericBase => new() { Size = 6, Label = "l" };
    static Day?[] InternalFieldType => [new Day(7), null];
    static Ledger<Own> InternalTypesInGeneric => new Ledger<Own>().Add(new(1)).Add(new(2));
    static Ledger<long> AnotherArgument => new Ledger<long>().Add(1);
    static Lines DerivedCollection => Touched([new("c", 3)]);
}
