using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Lowering.Formatters;

/// <summary>The fixed classes that are generated only into assemblies that ship a type which needs them.</summary>
internal static class Adapters
{
    public static Import ClassOf(AdapterKind kind, Compilation compilation) =>
        new($"{Names.GeneratedNamespace}.{FormatterSite.AssemblyName(compilation)}Adapters", $"{kind}Adapter", IsGenerated: true);

    public static AdapterModel ModelOf(AdapterKind kind, ITypeSymbol type, Compilation compilation)
    {
        var library = (type.AllInterfaces.FirstOrDefault(face => face.Is("Google.Protobuf.IMessage")) ?? type).ContainingAssembly;
        var hasSystemZones = library.GetTypeByMetadataName("NodaTime.TimeZones.BclDateTimeZone") is not null;
        var name = ClassOf(kind, compilation);
        return new(kind, compilation.RootOf(library), hasSystemZones)
        {
            File = new($"Adapters/{name.Name}.g.cs", name.Namespace, Containers: [], Imports: [], Usings: [], NamesRetiredCode: false),
        };
    }
}
