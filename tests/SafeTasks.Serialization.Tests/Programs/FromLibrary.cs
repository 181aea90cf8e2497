using Library;

[assembly: Shippable(typeof(Account))]
[assembly: Shippable(typeof(Tracked))]

public sealed class Product(string name) : Entity(name) { public override int Rank { get; set; } public int Mark => Protected++; }
public sealed class Parcel : Tracked { public string Label { get; init; } = ""; }

public static partial class Samples
{
    static Product Marked(Product product) => product.Mark > 0 ? product : product;

    static Order Records => new(1, new() { Name = "Ada", Tags = { "vip" } }, new List<Line> { new("a", 1.10m) }, Status.Closed);
    static Member DerivedRecord => new(3) { Name = "Bo" };
    static Page<Line> Generic => new([new("b", 2)], new([], null));
    static Fields StructWithPrivateField => new(4) { X = 5 };
    static (Entity, Entity.Nested) Classes => (new("e") { Rank = 2 }, new() { Id = Guid.AllBitsSet });
    static Product DerivedHere => Marked(new("p") { Rank = 3 });
    static Account VouchedFor => new("owner") { Balance = 5, Code = "c", WasSet = false };
    static Parcel DerivedFromVouchedFor => new() { Size = 6, Label = "l" };
}
