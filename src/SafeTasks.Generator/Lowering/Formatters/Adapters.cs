using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Lowering.Formatters;

/// <summary>The fixed classes that are generated only into assemblies that ship a type which needs them.</summary>
internal static class Adapters
{
    // Hangfire's generator cannot see whether the other one wrote the class, so it has its own.
    public static Import ClassOf(AdapterKind kind, ShippingRules rules) => new(
        $"{Names.GeneratedNamespace}.{FormatterSite.AssemblyName(rules.Compilation)}"
        + (rules.Version == ShippingRules.ForJobs ? "JobAdapters" : "Adapters"),
        $"{kind}Adapter",
        IsGenerated: true);

    public static AdapterModel ModelOf(AdapterKind kind, ITypeSymbol type, ShippingRules rules)
    {
        var library = (type.AllInterfaces.FirstOrDefault(face => face.Is("Google.Protobuf.IMessage")) ?? type).ContainingAssembly;
        var hasSystemZones = library.GetTypeByMetadataName("NodaTime.TimeZones.BclDateTimeZone") is not null;
        var name = ClassOf(kind, rules);
        return new(kind, rules.Compilation.RootOf(library), hasSystemZones)
        {
            File = new($"Adapters/{name.Name}.g.cs", name.Namespace, Containers: [], Imports: [], Usings: [], NamesRetiredCode: false),
        };
    }
}
