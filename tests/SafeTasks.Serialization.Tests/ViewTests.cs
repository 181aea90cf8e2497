using System.Collections.ObjectModel;
using System.Collections.Specialized;
using System.ComponentModel;
using MessagePack;
using static SafeTasks.Serialization.Tests.Views;

namespace SafeTasks.Serialization.Tests;

/// <summary>Two members that show the same items still do on the worker, and nobody misses a change without being told.</summary>
public sealed class ViewTests
{
    private const int FormatPosition = 1;

    [Fact]
    public void Windows_stay_on_their_array()
    {
        int[] numbers = [1, 2, 3, 4];
        byte[] bytes = [1, 2, 3];
        var sent = new SliceClosure(numbers.AsMemory(1, 2), numbers, new(numbers, 2, 2), bytes, bytes.AsMemory(1));

        var arrived = Wire.Trip(sent);
        arrived.Memory.Span[1] = 30;
        arrived.Bytes![2] = 9;

        Wire.AssertShips(sent);
        Assert.Equal([1, 2, 30, 4], arrived.Array!);
        Assert.Equal([30, 4], arrived.Segment.ToArray());
        Assert.Equal([2, 9], arrived.Tail.ToArray());
        Assert.Contains("format 2 cannot hold a memory or segment", Wire.Refusal(sent, StoredForm.Unchecked).Reason);
    }

    [Fact]
    public void Windows_that_overlap_share_only_the_items_that_they_cover()
    {
        var pool = Enumerable.Range(0, 10_000).ToArray();
        var overlapping = new SliceClosure(pool.AsMemory(10, 3), null, new(pool, 12, 2), null, default);
        var apart = overlapping with { Segment = new(pool, 13, 2) };

        var arrived = Wire.Trip(overlapping);
        arrived.Memory.Span[2] = -1;

        Assert.Equal([10, 11, -1, 13], arrived.Segment.Array!);
        Assert.Equal([-1, 13], arrived.Segment.ToArray());
        Assert.Equal(1, SafeTaskSerializer.Serialize(apart, StoredForm.Unchecked)[FormatPosition]);
    }

    [Fact]
    public void A_tree_whose_branches_are_windows_on_its_own_array_arrives()
    {
        var twigs = new Twig[3];
        (twigs[0], twigs[1], twigs[2]) = (new(0, new(twigs, 1, 2)), new(1, default), new(2, default));
        var boughs = new Bough[2];
        (boughs[0], boughs[1]) = (new(0, boughs.AsMemory(1)), new(1, default));

        var arrived = Wire.Trip(new GrowClosure(twigs, Part: default, boughs));
        var part = Wire.Trip(new GrowClosure(Twigs: [], twigs, Boughs: [])).Part;

        Assert.Equal([1, 2, 1, 2], arrived.Twigs[0].Twigs.Concat(part[0].Twigs).Select(twig => twig.Id));
        Assert.Same(arrived.Boughs[1], arrived.Boughs[0].Boughs.Span[0]);
    }

    [Fact]
    public void A_collection_stays_around_its_list()
    {
        List<int> list = [1];

        var arrived = Wire.Trip(new WrapClosure(new(list), list, new(list)));
        arrived.Before.Add(2);

        Assert.Equal([1, 2], arrived.List);
        Assert.Equal([1, 2], arrived.After);
    }

    [Fact]
    public void A_covariant_member_is_the_collection_whichever_comes_first()
    {
        List<Circle> circles = [new(1)];
        var sent = new DrawClosure(circles, circles, circles);

        var arrived = Wire.Trip(sent);

        Assert.Same(arrived.Circles, arrived.Before);
        Assert.Same(arrived.Circles, arrived.After);
        Assert.Equal(3, SafeTaskSerializer.Describe(sent).Members.Count(member => member.Bytes > 0));
        Assert.Equal([new Circle(1)], Wire.Trip(new DrawClosure(circles, null, null)).Before!);
    }

    [Fact]
    public void The_copies_that_version_0_2_stored_still_open()
    {
        var catalog = SafeTasks.Generated.SafeTasksSerializationTestsTasks.Catalog;
        var lines = SampleProgram.Text("views-0.2").Split('\n', StringSplitOptions.RemoveEmptyEntries);
        var stored = lines.Select(line => SafeTaskSerializer.Deserialize(Convert.FromHexString(line), catalog)).ToList();
        var (slice, wrap, draw) = ((SliceClosure)stored[0], (WrapClosure)stored[1], (DrawClosure)stored[2]);
        var (cart, tally) = (((ShopClosure)stored[3]).Cart, ((TallyClosure)stored[4]).Tally);

        Assert.Equal([2, 3, 1, 2, 3, 4, 3, 4], [.. slice.Memory.Span, .. slice.Array!, .. slice.Segment]);
        Assert.Equal([1, 2, 3, 2, 3], [.. slice.Bytes!, .. slice.Tail.Span]);
        Assert.Equal([1, 1, 1], [.. wrap.Before, .. wrap.List, .. wrap.After]);
        Assert.Equal(Enumerable.Repeat(new Circle(1), 3), draw.Before!.Concat(draw.Circles!).Concat(draw.After!));
        Assert.Equal((5, 5, 1, 5), (cart.Total, cart.Prices.Single(), tally.Changes, tally.Single()));
    }

    [Fact]
    public void Damaged_views_give_a_refusal_or_a_value()
    {
        int[] numbers = [1, 2, 3];
        var genuine = SafeTaskSerializer.Serialize(new SliceClosure(numbers, numbers, numbers, null, default));
        for (var bit = 0; bit < 8 * genuine.Length; bit++)
        {
            byte[] bytes = [.. genuine];
            bytes[bit / 8] ^= (byte)(1 << (bit % 8));
            var error = Record.Exception(() => SafeTaskSerializer.Deserialize<SliceClosure>(StoredForm.Reseal(bytes)));
            Assert.True(error is null or SafeTaskSerializationException);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_change_that_the_owner_would_miss_is_refused(bool throughClosure)
    {
        var cart = new Cart(throughClosure);
        cart.Prices.Add(5);

        var arrived = Wire.Trip(Wire.Trip(new ShopClosure(cart))).Cart;

        Assert.Equal((5, 5), (arrived.Total, arrived.Prices.Single()));
        Assert.EndsWith("Prices", Assert.Throws<SafeTaskSerializationException>(() => arrived.Prices.Add(1)).Path);
    }

    [Fact]
    public void So_is_one_to_a_collection_class_that_subscribes_to_itself()
    {
        var arrived = Wire.Trip(new TallyClosure([5])).Tally;

        Assert.Equal((1, 5), (arrived.Changes, arrived.Single()));
        Assert.Throws<SafeTaskSerializationException>(() => arrived.Add(1));
    }

    [Fact]
    public void So_is_one_that_a_subscriber_later_in_the_value_would_miss()
    {
        ObservableCollection<int> prices = [];

        var arrived = Wire.Trip(new MeterClosure(prices, new Gauge().Watch(prices))).Prices;

        Assert.Throws<SafeTaskSerializationException>(() => arrived.Add(1));
    }

    [Fact]
    public void An_owner_that_subscribes_again_is_told()
    {
        var arrived = Wire.Trip(new ShopClosure(new Cart(throughClosure: false) { SubscribesAgain = true })).Cart;

        arrived.Prices.Add(7);

        Assert.Equal(7, arrived.Total);
    }

    [Fact]
    public void A_handler_that_only_passes_the_news_on_is_no_loss()
    {
        var shown = new Basket();
        shown.PropertyChanged += (_, change) => Assert.NotNull(change.PropertyName);

        var arrived = Wire.Trip(new ShowClosure(Till: null, shown)).Basket;
        arrived.Prices.Add(7);

        Assert.Equal(7, arrived.Total);
    }

    [Fact]
    public void It_is_one_if_the_news_would_reach_an_object_that_ships()
    {
        var till = new Till(new Basket());

        var arrived = Wire.Trip(new ShowClosure(till, till.Basket)).Basket;

        Assert.Throws<SafeTaskSerializationException>(() => arrived.Prices.Add(7));
    }

    [Fact]
    public void So_is_a_handler_that_changes_state_through_an_override_or_a_collection()
    {
        var arrived = Wire.Trip(new AuditClosure(new LoggedBasket())).Basket;

        Assert.Throws<SafeTaskSerializationException>(() => arrived.Prices.Add(7));
    }

    [Fact]
    public void A_subscriber_that_does_not_ship_is_no_loss()
    {
        var shown = new Cart(throughClosure: false);

        var arrived = Wire.Trip(new WatchClosure(shown.Prices, Cart: null)).Prices;
        arrived.Add(1);

        Assert.Equal([1], arrived);
    }
}

public static partial class Views
{
    [DistributedTask]
    public static void Slice(
        [Capture] Memory<int> memory,
        [Capture] int[]? array,
        [Capture] ArraySegment<int> segment,
        [Capture] byte[]? bytes,
        [Capture] ReadOnlyMemory<byte> tail)
    { }

    [DistributedTask]
    public static void Wrap([Capture] Collection<int> before, [Capture] List<int> list, [Capture] Collection<int> after) { }

    [DistributedTask]
    public static void Draw(
        [Capture] IReadOnlyList<IFigure>? before, [Capture] List<Circle>? circles, [Capture] IReadOnlyCollection<IFigure>? after)
    { }

    [DistributedTask] public static void Shop([Capture] Cart cart) { }

    [DistributedTask] public static void Tally([Capture] TallyCollection tally) { }

    [DistributedTask] public static void Watch([Capture] ObservableCollection<int> prices, [Capture] Cart? cart) { }

    [DistributedTask] public static void Show([Capture] Till? till, [Capture] Basket basket) { }

    [DistributedTask] public static void Audit([Capture] LoggedBasket basket) { }

    [DistributedTask] public static void Meter([Capture] ObservableCollection<int> prices, [Capture] Gauge gauge) { }

    [DistributedTask] public static void Grow([Capture] Twig[] twigs, [Capture] ArraySegment<Twig> part, [Capture] Bough[] boughs) { }

    public readonly record struct Twig(int Id, ArraySegment<Twig> Twigs);

    public sealed record Bough(int Id, ReadOnlyMemory<Bough> Boughs);

    public sealed class Gauge
    {
        public int Changes { get; private set; }

        public Gauge Watch(ObservableCollection<int> prices)
        {
            prices.CollectionChanged += (_, _) => Changes++;
            return this;
        }
    }

    [Union(0, typeof(Circle))]
    public interface IFigure;

    public sealed record Circle(int Radius) : IFigure;

    public sealed class Cart : IMessagePackSerializationCallbackReceiver
    {
        [IgnoreMember]
        private NotifyCollectionChangedEventHandler? _handler;

        public Cart(bool throughClosure)
        {
            if (throughClosure)
                SubscribeWith(factor: 1);
            else
                Prices.CollectionChanged += (_, _) => Total = Prices.Sum();
        }

        public ObservableCollection<int> Prices { get; } = [];

        public int Total { get; private set; }

        public bool SubscribesAgain { get; init; }

        public void OnBeforeSerialize() { }

        public void OnAfterDeserialize()
        {
            if (SubscribesAgain)
                SubscribeWith(factor: 1);
        }

        private void SubscribeWith(int factor)
        {
            _handler = (_, _) => Total = factor * Prices.Sum();
            Prices.CollectionChanged += _handler;
        }
    }

    public abstract class ViewModel : INotifyPropertyChanged
    {
        protected ViewModel() => Prices.CollectionChanged += (_, _) => OnPropertyChanged(nameof(Total));

        [field: IgnoreMember]
        public event PropertyChangedEventHandler? PropertyChanged;

        public ObservableCollection<int> Prices { get; } = [];

        public int Total => Prices.Sum();

        protected virtual void OnPropertyChanged(string name) => PropertyChanged?.Invoke(this, new(name));
    }

    public sealed class Basket : ViewModel;

    public sealed class LoggedBasket : ViewModel
    {
        public List<string> Log { get; } = [];

        protected override void OnPropertyChanged(string name) => Log.Add(name);
    }

    public sealed class Till
    {
        public Till(Basket basket)
        {
            Basket = basket;
            basket.PropertyChanged += (_, _) => Due = Basket.Total;
        }

        public Basket Basket { get; }

        public int Due { get; private set; }
    }

    public sealed class TallyCollection : ObservableCollection<int>
    {
        public TallyCollection() => CollectionChanged += (_, _) => Changes++;

        public int Changes { get; private set; }
    }
}
