using System.Diagnostics;
using System.Runtime.Loader;
using System.Text.Json;

namespace SafeTasks.Serialization.Tests;

/// <summary>Reads closures in a process of its own, where every string has another hash code. This assembly is that program too.</summary>
internal static class SecondProcess
{
    /// <summary>The answers of each closure to the <see cref="Questions"/>. The last assembly's <c>Test.Run</c> gives their type.</summary>
    public static List<List<string>> Ask(List<byte[]> assemblies, List<byte[]> closures) =>
        JsonSerializer.Deserialize<List<List<string>>>(Run(nameof(Ask), new Request(assemblies, closures), heapBytes: null))!;

    /// <summary>What <see cref="ChecksumTests.ReadDamaged"/> says in a process that has only so much memory.</summary>
    public static string ReadDamaged(long heapBytes) => Run(nameof(ReadDamaged), request: null, heapBytes);

    private static string Run(string command, Request? request, long? heapBytes)
    {
        var start = new ProcessStartInfo("dotnet", [typeof(SecondProcess).Assembly.Location, command])
        {
            Environment = { ["DOTNET_GCHeapHardLimit"] = $"{heapBytes:X}" },
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var process = Process.Start(start)!;
        var errors = process.StandardError.ReadToEndAsync();
        JsonSerializer.Serialize(process.StandardInput.BaseStream, request);
        process.StandardInput.Close();
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Assert.True(process.ExitCode == 0, errors.Result);
        return output;
    }

    private static void Main(string[] args)
    {
        var request = JsonSerializer.Deserialize<Request>(Console.OpenStandardInput());
        Console.Write(args is [nameof(Ask)] ? Answer(request!) : ChecksumTests.ReadDamaged());
    }

    private static string Answer(Request request)
    {
        var context = new AssemblyLoadContext("Program");
        var app = request.Assemblies.ConvertAll(image => context.LoadFromStream(new MemoryStream(image)))[^1];
        var closureType = (Type)app.GetType("Test")!.GetMethod("Run")!.Invoke(null, null)!;
        var task = (TaskDefinition)typeof(TaskDefinition).GetMethod("Of")!.MakeGenericMethod(closureType).Invoke(null, null)!;
        var answers = request.Closures.ConvertAll(bytes => Questions.Ask(SafeTaskSerializer.Deserialize(bytes, new TaskCatalog([task]))));
        return JsonSerializer.Serialize(answers);
    }

    private sealed record Request(List<byte[]> Assemblies, List<byte[]> Closures);
}
