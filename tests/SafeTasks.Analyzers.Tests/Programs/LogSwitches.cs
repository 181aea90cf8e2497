using System.Diagnostics;
using Microsoft.Extensions.Logging;

public static partial class Job
{
    private static bool s_isVerbose;
    private static int s_limit;
    private static string s_region = "";
    private static ILogger? s_log;

    private static bool IsVerbose => s_isVerbose;

    public static void Configure(ILogger log) => (s_isVerbose, s_limit, s_region, s_log) = (true, 1, "eu", log);

    private static void Note(ILogger log, int x)
    {
        if (!s_isVerbose)
            return;
        log.LogDebug("{Row}", x);
    }

    private static void Show(int x) => Debug.WriteLine(x);
    private static bool Save(int x) => x > s_limit;

    [DistributedTask] public static void Switch(int x, [Resource] ILogger log) { if (IsVerbose) log.LogTrace("{Row}", x); }
    [DistributedTask] public static void Threshold(int x, [Resource] ILogger log) { if (x > s_limit) log.LogWarning("slow"); }
    [DistributedTask] public static void Argument(int x, [Resource] ILogger log) => log.LogInformation("{Region}", s_region);
    [DistributedTask] public static void EarlyExit(int x, [Resource] ILogger log) => Note(log, x);
    [DistributedTask] public static void Copied(int x) { var isOn = s_isVerbose; if (isOn) Show(x); }
    [DistributedTask] public static void Helper(int x) { if (s_isVerbose) Show(x); }
    [DistributedTask] public static void Printed(int x) { if (s_isVerbose) Console.WriteLine(x); }

    [DistributedTask] public static void Filter(int x) { if (x > s_limit) Console.WriteLine(x); } // error SAFE102
    [DistributedTask] public static bool Kept(int x) { var isOn = s_isVerbose; if (isOn) Show(x); return isOn; } // error SAFE102
    [DistributedTask] public static void Logger(int x) => s_log!.LogTrace("{Row}", x); // error SAFE102
    [DistributedTask] public static void Works(int x, [Resource] ILogger log) { if (!Save(x)) log.LogError("lost"); } // error SAFE102
    [DistributedTask] public static int Otherwise(int x) { if (s_isVerbose) Show(x); else x++; return x; } // error SAFE102
    [DistributedTask] public static int Counts(int x) { if (s_isVerbose) Show(x++); return x; } // error SAFE102
    [DistributedTask] public static void Skips(string x) { if (s_isVerbose) return; File.Delete(x); } // error SAFE102
}
