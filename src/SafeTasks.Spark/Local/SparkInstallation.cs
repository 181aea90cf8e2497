namespace SafeTasks.Spark;

/// <summary>Checks that this machine has what a private Spark needs.</summary>
internal static class SparkInstallation
{
    private const string Remedy =
        "Unpack Spark 4.0 or 4.1 from spark.apache.org, or install the pyspark package, and set SPARK_HOME to the folder that " +
        "holds its bin and jars.";

    public static string Submit(string home) => Path.Combine(home, "bin", "spark-submit");

    /// <summary>Makes a home of links to the real one, because executor processes write to the folder "work" in theirs.</summary>
    public static string Mirror(string home, string folder)
    {
        var mirror = Directory.CreateDirectory(Path.Combine(folder, "home")).FullName;
        foreach (var entry in new DirectoryInfo(home).EnumerateFileSystemInfos().Where(entry => entry.Name != "work"))
            File.CreateSymbolicLink(Path.Combine(mirror, entry.Name), entry.FullName);
        return mirror;
    }

    /// <summary>Gives the full path of Spark's folder, which is SPARK_HOME unless one is named.</summary>
    public static string Find(string? home) => Find(home, Environment.GetEnvironmentVariable);

    public static string Find(string? home, Func<string, string?> variable)
    {
        if (OperatingSystem.IsWindows())
            throw new SparkException("A private Spark needs Linux or macOS. Run under WSL, or connect to a Spark Connect server.");

        home ??= variable("SPARK_HOME");
        if (string.IsNullOrEmpty(home))
            throw new SparkException($"SPARK_HOME is not set. {Remedy}");
        if (!File.Exists(Submit(home)))
            throw new SparkException($"'{home}' has no bin/spark-submit, so it is not Spark's folder. {Remedy}");

        // Spark's scripts look for Java in this order.
        if (variable("JAVA_HOME") is { Length: > 0 } javaHome)
        {
            if (!File.Exists(Path.Combine(javaHome, "bin", "java")))
                throw new SparkException($"JAVA_HOME is '{javaHome}', which has no bin/java. Set it to the folder of Java 17 or 21.");
        }
        else if (!IsOnPath("java"))
        {
            throw new SparkException("Spark needs Java, and there is none on PATH. Install Java 17 or 21, or set JAVA_HOME.");
        }

        return IsOnPath("bash")
            ? Path.GetFullPath(home)
            : throw new SparkException("Spark's scripts need bash, and there is none on PATH. Install it.");

        bool IsOnPath(string program) => (variable("PATH") ?? "").Split(':').Any(folder => File.Exists(Path.Combine(folder, program)));
    }
}
