using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Lowering;
using SafeTasks.Generator.Lowering.Formatters;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>A fixed class that is generated only into assemblies that ship a type which needs it.</summary>
internal sealed class AdapterPlan : GeneratedPlan
{
    public AdapterPlan(ITypeSymbol type, AdapterKind kind, Compilation compilation)
        : base(type)
    {
        var @namespace = $"{Names.GeneratedNamespace}.{FormatterSite.AssemblyName(compilation)}Adapters";
        Site = new FormatterSite(Host: null, @namespace, $"{kind}Adapter", "internal", $"Adapters/{kind}Adapter.g.cs");
        var library = type.AllInterfaces.FirstOrDefault(face => face.Is("Google.Protobuf.IMessage"))?.ContainingAssembly
            ?? type.ContainingAssembly;
        var hasSystemZones = library.GetTypeByMetadataName("NodaTime.TimeZones.BclDateTimeZone") is not null;
        Model = new AdapterModel(kind, compilation.RootOf(library), hasSystemZones)
        {
            Accessibility = Site.Accessibility,
            ClassName = Site.ClassName,
            Type = "",
            Display = "",
            File = new FileModel(Site.HintName, @namespace, Containers: [], Imports: [], Usings: [], NamesRetiredCode: false),
        };
    }

    public AdapterModel Model { get; }

    public string Reference(TypeNamer namer) => Site.Reference(namer);
}
