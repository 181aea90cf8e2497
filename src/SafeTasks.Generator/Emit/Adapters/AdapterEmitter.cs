using SafeTasks.Generator.Model;

namespace SafeTasks.Generator.Emit;

/// <summary>Prints the adapters. Their usings are inside their namespace, so nothing of the user's can hide a name.</summary>
internal static class AdapterEmitter
{
    public static string Print(AdapterModel adapter) => SourceFile.Print(adapter.File, "disable", adapter.Kind switch
    {
        AdapterKind.JToken => JTokenAdapterSource.Text(adapter.Root),
        AdapterKind.Protobuf => ProtobufAdapterSource.Text(adapter.Root),
        _ => DateTimeZoneAdapterSource.Text(adapter.Root, adapter.HasSystemZones),
    });
}
