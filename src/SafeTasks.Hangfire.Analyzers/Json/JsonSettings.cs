using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Flow;

namespace SafeTasks.Hangfire.Analyzers.Json;

/// <summary>What a project's own source shows of the settings that Hangfire's serializer will have.</summary>
internal sealed class JsonSettings
{
    private static readonly HashSet<string> Telling =
    [
        "AddHangfire", "CamelCasePropertyNamesContractResolver", "ConstructorHandling", "ContractResolver", "DefaultSettings",
        "GlobalConfiguration", "JsonConverter", "ObjectCreationHandling", "SetSerializerSettings", "UseRecommendedSerializerSettings",
        "UseSerializerSettings",
    ];

    private readonly HashSet<string> _words = [];
    private readonly HashSet<ISymbol> _converted = new(SymbolEqualityComparer.Default);

    public JsonSettings(Compilation compilation)
    {
        var source = CompilationFacts.Of(compilation).Source;
        var names = compilation.SyntaxTrees.SelectMany(tree => tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>());
        foreach (var name in names.Where(name => Telling.Contains(name.Identifier.ValueText)))
        {
            var model = source.ModelOf(name.SyntaxTree);
            if (model.GetSymbolInfo(name).Symbol is not { } used || !(JsonRules.IsOfNewtonsoft(used) || IsOfHangfire(used)))
                continue;

            _words.Add(name.Identifier.ValueText);
            if (used is INamedTypeSymbol converter && name.FirstAncestorOrSelf<BaseListSyntax>()?.Parent is ClassDeclarationSyntax own)
                _converted.UnionWith(converter.TypeArguments.Concat(TestedBy(own, model)).Select(type => type.OriginalDefinition));
        }
    }

    /// <summary>Whether the JSON names each object's class. Null if the project does not show that.</summary>
    public bool? HasTypeNames =>
        HasOwnSettings ? null
        : _words.Contains("UseRecommendedSerializerSettings") ? true
        : _words.Contains("AddHangfire") || _words.Contains("GlobalConfiguration") ? false
        : null;

    /// <summary>Whether the settings change how every type is read, so that nothing can be said about any.</summary>
    public bool AreUnknowable =>
        (HasOwnSettings || _words.Contains("UseRecommendedSerializerSettings"))
        && (_words.Contains("ConstructorHandling")
            || _words.Contains("ObjectCreationHandling")
            || (_words.Contains("ContractResolver") && !_words.Contains("CamelCasePropertyNamesContractResolver")));

    private bool HasOwnSettings =>
        _words.Contains("UseSerializerSettings") || _words.Contains("SetSerializerSettings") || _words.Contains("DefaultSettings");

    /// <summary>Whether the project has a converter for the type, which it presumably adds to the settings.</summary>
    public bool Converts(ITypeSymbol type) => _converted.Contains(type.OriginalDefinition);

    private static bool IsOfHangfire(ISymbol symbol) =>
        symbol.ContainingAssembly?.Name is "Hangfire.Core" or "Hangfire.NetCore" or "Hangfire.AspNetCore";

    private static IEnumerable<ITypeSymbol> TestedBy(ClassDeclarationSyntax converter, SemanticModel model) =>
        from method in converter.Members.OfType<MethodDeclarationSyntax>()
        where method.Identifier.ValueText == "CanConvert" && method.Modifiers.Any(SyntaxKind.OverrideKeyword)
        from test in method.DescendantNodes().OfType<TypeOfExpressionSyntax>()
        let type = model.GetTypeInfo(test.Type).Type
        where type is not null
        select type;
}
