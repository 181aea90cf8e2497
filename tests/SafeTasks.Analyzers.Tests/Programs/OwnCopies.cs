public sealed class Invoice
{
    private readonly HashSet<decimal> _prices = [];
    private decimal? _total;
    private bool _isIndexed;

    public string State { get; set; } = "";
    public string Customer { get; set; } = "";
    public DateTime? SentAt { get; private set; }
    public List<Position> Positions { get; } = [];
    public Dictionary<int, decimal> Shares { get; } = [];

    public decimal Total => _total ??= Positions.Sum(position => position.Price);

    public decimal Share(int parts) => Shares.TryGetValue(parts, out var share) ? share : Shares[parts] = Total / parts;
    public void Close() => State = "closed";
    public void MarkSent() => SentAt ??= DateTime.UtcNow;

    public bool Costs(decimal price)
    {
        Index();
        return _prices.Contains(price);
    }

    private void Index()
    {
        if (_isIndexed)
            return;
        _prices.UnionWith(Positions.Select(position => position.Price));
        _isIndexed = true;
    }
}

public sealed class Position
{
    public decimal Price { get; set; }
}

public struct Window
{
    public int Start;
}

public static partial class Parameters
{
    [DistributedTask] public static string Trimmed(string row, [Capture] string tag) { tag = tag.Trim(); return row + tag; }
    [DistributedTask] public static int Defaulted(int row, [Capture] int? step) => row + (step ??= 1);
    [DistributedTask] public static int CountDown(int row, [Capture] int times) { while (times-- > 0) row *= 2; return row; }
    [DistributedTask] public static int Halved(int row, [Capture] int n) { for (; n > 1; n /= 2) row++; return row; }
    [DistributedTask] public static int Parsed(string row, [Capture] int n) => int.TryParse(row, out n) ? n : 0;
    [DistributedTask] public static int Struct(int row, [Capture] Window window) { window.Start += row; return window.Start; }
    [DistributedTask] public static int Sorted(int row, [Capture] List<int> a) { a = [.. a]; a.Sort(); return a[row]; }
    [DistributedTask] public static void Sum(int[] row, [Capture] int sum) { foreach (var x in row) sum += x; } // error SAFE104
    [DistributedTask] public static void Found(int row, [Capture] bool found) { if (row > 0) found = true; } // error SAFE104
    [DistributedTask] public static void Maximum(int row, [Capture] int most) => most = Math.Max(most, row); // error SAFE104
    [DistributedTask] public static int RowAfterRow(int row, [Capture] List<int> a) { a.Add(row); return a.Count; } // error SAFE104
}

public static partial class Getters
{
    [DistributedTask] public static decimal Lazy(int row, [Capture] Invoice invoice) => invoice.Total * row;
    [DistributedTask] public static decimal Memo(int row, [Capture] Invoice invoice) => invoice.Share(row);
    [DistributedTask] public static bool Prepared(int row, [Capture] Invoice invoice) => invoice.Costs(row);
    [DistributedTask] public static void OnlyOnce(int row, [Capture] Invoice invoice) => invoice.MarkSent(); // error SAFE104
    [DistributedTask] public static decimal SharedLazy(int row, [Capture] Broadcast<Invoice> invoice) => invoice.Value.Total;
    [DistributedTask] public static decimal SharedMemo(int row, [Capture] Broadcast<Invoice> b) => b.Value.Share(row); // warning SAFE104
}

public static partial class Jobs
{
    private static void Save(object entity) => Console.WriteLine(entity);

    private static void CloseAndSave(Invoice invoice)
    {
        invoice.Close();
        Save(invoice);
    }

    private static void SaveAndClose(Invoice invoice)
    {
        Save(invoice);
        invoice.Close();
    }

    [DistributedTask] public static void Saved([Capture] Invoice invoice) { invoice.State = "paid"; Save(invoice); }
    [DistributedTask] public static void InHelper([Capture] Invoice invoice) => CloseAndSave(invoice);
    [DistributedTask] public static Invoice Returned([Capture] Invoice invoice) { invoice.Close(); return invoice; }
    [DistributedTask] public static string Joined([Capture] List<string> a) { a.Add("x"); a.Add("y"); return string.Join(',', a); }
    [DistributedTask] public static void Drained([Capture] Queue<int> work) { while (work.TryDequeue(out var x)) Save(x); }
    [DistributedTask] public static int Reversed([Capture] int[] a) { Array.Reverse(a); return a[0]; }
    [DistributedTask] public static void TooLate([Capture] Invoice invoice) { Save(invoice); invoice.Close(); } // error SAFE104
    [DistributedTask] public static void TooLateInHelper([Capture] Invoice invoice) => SaveAndClose(invoice); // error SAFE104
    [DistributedTask] public static void OtherMember([Capture] Invoice i) { i.State = "paid"; Save(i.Customer); } // error SAFE104
    [DistributedTask] public static void Each([Capture] Invoice i) { foreach (var p in i.Positions) p.Price = 0; } // error SAFE104
    [DistributedTask] public static void Loop([Capture] List<int> a) { for (var i = 0; i < 3; i++) a.Add(i); } // error SAFE104
    [DistributedTask] public static void Fill([Capture] int[] a) { for (var i = 0; i < a.Length; i++) a[i] = i; } // error SAFE104
    [DistributedTask] public static void Requeued([Capture] Stack<int> s) { while (s.TryPop(out var x) && x > 0) s.Push(x - 1); }
    [DistributedTask] public static int Shared([Capture] Broadcast<List<int>> a) { a.Value.Sort(); return a.Value[0]; } // error SAFE104

    [DistributedTask]
    public static decimal Discounted([Capture] Invoice invoice)
    {
        foreach (var position in invoice.Positions)
            position.Price /= 2;
        return invoice.Positions.Sum(position => position.Price);
    }

    [DistributedTask]
    public static void Twice([Capture] Invoice invoice)
    {
        invoice.Close(); // error SAFE104
        invoice.Close();
    }
}
