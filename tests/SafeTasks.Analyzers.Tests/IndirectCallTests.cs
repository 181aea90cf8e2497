namespace SafeTasks.Analyzers.Tests;

/// <summary>Code that runs although no ordinary call names it.</summary>
public class IndirectCallTests
{
    [Fact]
    public void ToString_and_Deconstruct_are_followed() => new TestProject("""
        public sealed record Money(int Cents) { public override string ToString() => Job.Symbol + Cents; }
        public sealed record Plain(int Cents);
        public sealed class Split
        {
            public List<int> Items { get; } = [];

            public void Deconstruct(out List<int> held, out List<int> items) => (held, items) = (Items, [.. Items]);
            public void Deconstruct(out string a, out int b, out int c) => (a, b, c) = (Job.Symbol, 0, 0);
        }

        public static partial class Job
        {
            public static string Symbol = "$";

            public static void Configure(string symbol) => Symbol = symbol;

            [DistributedTask] public static string Interpolated(Money m) => $"{m}"; // error SAFE102
            [DistributedTask] public static string Joined(Money m) => "total " + m; // error SAFE102
            [DistributedTask] public static string Harmless(Plain p) => $"{p}" + p;
            [DistributedTask] public static bool Matched(Split s) => s is ("", _, _); // error SAFE102
            [DistributedTask] public static void Held(int x, [Capture] Split s) { var (held, _) = s; held.Add(x); } // error SAFE104
            [DistributedTask] public static void Copied(int x, [Capture] Split s) { var (_, copy) = s; copy.Add(x); }
        }
        """).Build().Verify();

    [Fact]
    public void A_callback_that_an_initializer_sets_up_changes_statics_at_run_time() => new TestProject("""
        public static partial class Job
        {
            private static readonly Timer Clock = new(_ => s_ticks++, null, 0, 1000);
            private static readonly FileSystemWatcher Watcher = new();
            private static readonly List<int> Table = [];
            private static int s_ticks, s_rate, s_resets;

            static Job()
            {
                Reload();
                Watcher.Changed += (_, _) => Reload();
                Reset = () => s_resets++;
                Array.ForEach([1, 2], i => Table.Add(i));
            }

            public static Action Reset { get; }

            private static void Reload() => Store(2);

            private static void Store(int rate) => s_rate = rate;

            [DistributedTask] public static int Ticks() => s_ticks; // error SAFE102
            [DistributedTask] public static int Rate() => s_rate; // error SAFE102
            [DistributedTask] public static int Resets() => s_resets; // error SAFE102
            [DistributedTask] public static int FilledAtOnce() => Table.Count;
        }
        """).Build().Verify();

    [Fact]
    public void Extension_members_are_followed_in_static_form_and_by_reference() => new TestProject("""
        public static partial class Job
        {
            extension(List<int> list)
            {
                public void Put(int x) => list.Add(x);
                public void PutInCopy(int x) { list = [.. list]; list.Add(x); }
                public void CopyInto(List<int> other) => other.AddRange(list);
            }

            extension(ref int number)
            {
                public void Bump() => number++;
            }

            [DistributedTask] public static void Receiver(int x, [Capture] List<int> kept) => Put(kept, x); // error SAFE104
            [DistributedTask] public static void Argument(List<int> row, [Capture] List<int> kept) => CopyInto(row, kept); // error SAFE104
            [DistributedTask] public static void Read(List<int> row, [Capture] List<int> kept) => CopyInto(kept, row);
            [DistributedTask] public static void Rebound(int x, [Capture] List<int> kept) => kept.PutInCopy(x);
            [DistributedTask] public static void Element(int x, [Capture] int[] counts) => counts[x].Bump(); // error SAFE104
            [DistributedTask] public static void Copy(int x, [Capture] int[] counts) { var count = counts[x]; count.Bump(); }
        }
        """).Build().Verify();

    [Fact]
    public void A_chain_names_an_extension_member_by_its_class()
    {
        var build = new TestProject("""
            public static partial class Job
            {
                extension(List<int> list) { public void Put(int x) => list.Add(x); }

                [DistributedTask] public static void Keep(int x, [Capture] List<int> kept) => kept.Put(x); // error SAFE104
            }
            """).Build().Verify();

        Assert.Contains("through Job.Put.", Assert.Single(build.Messages), StringComparison.Ordinal);
    }

    [Fact]
    public void A_task_in_an_extension_block_is_one_mistake() => new TestProject("""
        public static partial class Job
        {
            extension(int x)
            {
                [DistributedTask] public int Twice() => 2 * x; // error SAFE001
            }
        }
        """).Build().Verify();
}
