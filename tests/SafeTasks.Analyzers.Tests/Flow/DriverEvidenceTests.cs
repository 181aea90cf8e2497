namespace SafeTasks.Analyzers.Tests.Flow;

/// <summary>Whether a setting is an error depends on who could call the code that changes it.</summary>
public class DriverEvidenceTests
{
    private const string Settings = """
        namespace Shop.Pricing
        {
            public static class Own
            {
                private static int s_public, s_internal, s_default, s_property;

                static Own() => Reset();

                public static int Property { get => s_property; set => s_property = value; }
                public static int Sum => s_internal + s_default;

                public static void Set(int x) => s_public = x;
                public static int Get() => s_public;
                public static void Reset() => s_default = 1;
                internal static void SetInternal(int x) => s_internal = x;
            }

            public static class Quotes
            {
                public static int Make() => Own.Get();
            }
        }

        namespace Vendor
        {
            public static class Format
            {
                private static int s_unused, s_used, s_chained, s_dead, s_beforeRun;

                public static void SetUnused(int x) => s_unused = x;
                public static void SetUsed(int x) => s_used = x;
                public static void SetChained(int x) => s_chained = x;
                public static int Unused() => s_unused;
                public static int Used() => s_used;
                public static int Chained() => s_chained;
                public static int Dead() => s_dead;
                public static int BeforeRun() => s_beforeRun;
                public static void SetBeforeRun(int x) => s_beforeRun = x;
                private static void SetDead(int x) => s_dead = x;
            }

            public static class Presets
            {
                public static void Compact() => Format.SetChained(1);

                public static Task<int> RunAsync(SafeTaskEngine engine)
                {
                    Format.SetBeforeRun(1);
                    return engine.RunAsync(new Shop.Jobs.Job.DeadClosure());
                }
            }
        }
        """;

    [Fact]
    public void In_a_library_a_setter_counts_if_the_projects_own_code_leads_to_it() => new TestProject(Settings, """
        namespace Shop.Jobs;

        internal sealed class Startup
        {
            public void Configure() => Vendor.Format.SetUsed(2);
        }

        public static partial class Job
        {
            [DistributedTask] public static int ForTheHost() => Pricing.Own.Get(); // warning SAFE102
            [DistributedTask] public static int Buried() => Pricing.Quotes.Make(); // suggestion SAFE107
            [DistributedTask] public static int NoSignOfUse() => Pricing.Own.Sum; // suggestion SAFE107
            [DistributedTask] public static int Property() => Pricing.Own.Property; // warning SAFE102
            [DistributedTask] public static int Used() => Vendor.Format.Used(); // error SAFE102
            [DistributedTask] public static int Unused() => Vendor.Format.Unused(); // warning SAFE102
            [DistributedTask] public static int Chained() => Vendor.Format.Chained(); // warning SAFE102
            [DistributedTask] public static int SetByADriver() => Vendor.Format.BeforeRun(); // error SAFE102
            [DistributedTask] public static int Dead() => Vendor.Format.Dead();
        }
        """) { WithSuggestions = true }.Build().Verify();
}
