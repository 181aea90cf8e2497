namespace SafeTasks.Generator.Model;

/// <summary>The types that only some formatters name, and that are imported where they are used.</summary>
internal static class ObjectNames
{
    private const string Services = "SafeTasks.CompilerServices";

    public static readonly Import Type = new("System", "Type");
    public static readonly Import EverydayFormatters = new(Services, "EverydayFormatters");
    public static readonly Import Cycles = new(Services, "Cycles");
    public static readonly Import StaticInstances = new(Services, "StaticInstances");
    public static readonly Import Subtype = new(Services, "Subtype");
    public static readonly Import SubtypeList = new(Services, "ISubtypeList");
    public static readonly Import SubtypeFormatter = new(Services, "SubtypeFormatter");
    public static readonly Import FieldCheck = new(Services, "FieldCheck");
    public static readonly Import HiddenType = new(Services, "HiddenType");
    public static readonly Import HiddenField = new(Services, "HiddenField");
    public static readonly Import InheritedItems = new(Services, "InheritedItems");
}
