using System.Diagnostics;
using System.Globalization;
using System.Reflection;

namespace SafeTasks.Benchmarks.Harness;

/// <summary>Starts this program again, for what must not share a process: a benchmark, a cold start or a peak of memory.</summary>
internal static class NewProcess
{
    public const string Flag = "--call";

    /// <summary>Runs with these arguments, and returns the exit code.</summary>
    public static async Task<int> RunAsync(IEnumerable<string> arguments)
    {
        using var process = Start(arguments, readsOutput: false);
        await process.WaitForExitAsync();
        return process.ExitCode;
    }

    /// <summary>Calls a static method in a new process, and returns its result.</summary>
    public static async Task<double> CallAsync(Func<Task<double>> staticMethod)
    {
        var method = staticMethod.Method;
        using var process = Start([Flag, method.DeclaringType!.FullName!, method.Name], readsOutput: true);
        var output = await process.StandardOutput.ReadToEndAsync();
        await process.WaitForExitAsync();
        return process.ExitCode == 0
            ? double.Parse(output, CultureInfo.InvariantCulture)
            : throw new InvalidOperationException($"{method.Name} ended its process with exit code {process.ExitCode}.");
    }

    /// <summary>The new process's side of <see cref="CallAsync"/>.</summary>
    public static async Task<int> ServeAsync(string typeName, string methodName)
    {
        var type = Type.GetType(typeName, throwOnError: true)!;
        var method = type.GetMethod(methodName, BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Static)!;
        Console.WriteLine(await method.CreateDelegate<Func<Task<double>>>()());
        return 0;
    }

    private static Process Start(IEnumerable<string> arguments, bool readsOutput)
    {
        var host = Environment.ProcessPath!;
        if (Path.GetFileNameWithoutExtension(host) == "dotnet")
            arguments = arguments.Prepend(typeof(NewProcess).Assembly.Location);

        return Process.Start(new ProcessStartInfo(host, arguments) { RedirectStandardOutput = readsOutput })!;
    }
}
