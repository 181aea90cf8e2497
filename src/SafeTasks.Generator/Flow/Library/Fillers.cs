using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow.Changes;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Library;

/// <summary>The library methods that fill an object that they are given: binders, serializers, loaders and caches.</summary>
internal static class Fillers
{
    private const string Binder = "Microsoft.Extensions.Configuration.ConfigurationBinder";

    private static readonly string[] Caches = ["Microsoft.Extensions.Caching.Memory.IMemoryCache", "System.Runtime.Caching.ObjectCache"];

    private static readonly HashSet<string> OfCaches = ["Add", "AddOrGetExisting", "CreateEntry", "GetOrCreate", "GetOrCreateAsync", "Set"];

    // A row without a parameter fills its receiver.
    private static readonly (string Type, string? Parameter, string[] Methods)[] Known =
    [
        (Binder, "instance", ["Bind"]),
        ("Newtonsoft.Json.JsonConvert", "target", ["PopulateObject"]),
        ("Newtonsoft.Json.JsonSerializer", "target", ["Populate"]),
        ("AutoMapper.IMapperBase", "destination", ["Map"]),
        ("Google.Protobuf.MessageExtensions", "message", ["MergeFrom"]),
        ("System.Reflection.MemberInfo", "obj", ["SetValue"]),
        ("System.Data.Common.DataAdapter", "dataSet", ["Fill"]),
        ("System.Data.Common.DataAdapter", "dataTable", ["Fill"]),
        ("System.Data.DataSet", null, ["Load", "Merge", "ReadXml"]),
        ("System.Data.DataTable", null, ["ReadXml"]),
        ("System.Xml.Xsl.XslCompiledTransform", null, ["Load"]),
        ("System.Xml.Schema.XmlSchemaSet", null, ["Add"]),
        ("System.Xml.XmlNode", null,
            ["AppendChild", "InsertAfter", "InsertBefore", "Load", "LoadXml", "PrependChild", "RemoveAll", "RemoveChild", "ReplaceChild"]),
        ("System.Security.Cryptography.AsymmetricAlgorithm", null,
            ["FromXmlString", "ImportFromPem", "ImportParameters", "ImportPkcs8PrivateKey", "ImportSubjectPublicKeyInfo"]),
    ];

    public static bool IsCache(ITypeSymbol type) => Caches.Any(type.IsOrInherits);

    /// <summary>What the call is presumed to change in the argument, and how.</summary>
    public static (Step Step, Change Change)? Find(Call call, Argument argument)
    {
        var method = call.Method;
        if (OfCaches.Contains(method.Name) && method.IsInFramework() && IsCache(call.DeclaredTypeOf(argument)))
            return (Step.Element, Change.Memo);
        if (argument.Parameter is null && TakesElements(method))
            return (Step.Element, Change.Add);

        var isKnown = Known.Any(row => row.Parameter == argument.Parameter?.Name
            && row.Methods.Contains(method.Name)
            && method.ContainingType.IsOrInherits(row.Type));
        return isKnown ? (Step.AnyMember, Change.Store) : null;
    }

    /// <summary>The classes whose properties the call sets from a configuration.</summary>
    public static IEnumerable<ITypeSymbol> TypesBoundBy(Call call) =>
        call.Method.Name is "Bind" or "Get" && call.Method.ContainingType.Is(Binder)
            ? call.Method.TypeArguments.Concat(call.Arguments.Where(given => given.Parameter?.Name == "instance").Select(call.TypeOf))
            : [];

    public static bool IsBindableStatic(ISymbol member) =>
        member is IPropertySymbol { IsStatic: true, ContainingType.IsStatic: false, SetMethod.DeclaredAccessibility: Accessibility.Public };

    /// <summary>Each library has its own words for adding. A collection's method that takes elements and returns nothing does.</summary>
    public static bool TakesElements(IMethodSymbol method)
    {
        if (!method.ReturnsVoid || method.FrameworkName() is not null || method.Parameters.LastOrDefault()?.Type is not { } given)
            return false;

        return method.ContainingType.AllInterfaces.Any(contract => contract.Is(KnownTypes.Sequence)
            && contract.TypeArguments[0] is var element
            && (given.IsSameAs(element) || (given.Is(KnownTypes.Sequence) && element.IsSameAs(Containers.ContentOf(given)))));
    }
}
