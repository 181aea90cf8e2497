namespace SafeTasks.Behaviour;

/// <summary>A task that the cluster tests also declare in two other assemblies, to stand for three builds of one program.</summary>
public static partial class ThirdBuild
{
    public const string Id = "skew.same-shape";

    [DistributedTask(Id)]
    public static string SameShape(int x) => "third";
}
