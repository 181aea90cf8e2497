namespace SafeTasks.Contracts.Tests;

/// <summary>Users store bytes like format3.txt, so every later version must read them. Never regenerate it.</summary>
public sealed class ThirdFormatTests
{
    private static readonly byte[] Stored =
        Convert.FromHexString(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Fixtures", "format3.txt")).Trim());

    private static readonly (Release Old, Release New) Releases = Release.OfTask(
        "[Capture] Order order, [Capture] (int Width, int Height) size, [Capture] Dictionary<string, «int→long»[]> counts",
        """
        public enum State { Open, Paid, Sent }
        [Union(0, typeof(Card)), Union(1, typeof(Cash))] public interface IPayment;
        public record Card(«string Holder, int Last4→int Last4, string Holder») : IPayment;
        public record Cash(decimal Tendered) : IPayment;
        public class Line { [Key("order")] public Order? Order; «[Key("fax")] public string Fax = "1";→» [Key("sku")] public string Sku = "a"; }
        public class Order
        {
            public Order() => Lines = [new() { Order = this }];
            [Key(2)] public State State = State.Paid;
            «→public bool IsGift;»
            public IPayment Payment = new Card(Holder: "h", Last4: 1234);
            public Cash? Change;
            public List<Line> Lines;
        }
        """,
        "new(), (3, 4), new() { [\"k\"] = [1, -2] }").Versions();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void They_open_before_and_after_edits(bool isEdited)
    {
        var build = new Deployed(isEdited ? Releases.New : Releases.Old);

        Assert.Equal(build.Write(), build.Rewrite(Stored));
    }
}
