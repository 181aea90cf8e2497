using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Flow;

namespace SafeTasks.Hangfire.Analyzers.Json;

/// <summary>What a project's own source shows of the settings that Hangfire's serializer will have.</summary>
internal sealed class JsonSettings
{
    private readonly HashSet<string> _words = [];
    private readonly HashSet<string> _converted = [];

    public JsonSettings(Compilation compilation)
    {
        foreach (var root in compilation.SyntaxTrees.Select(tree => tree.GetRoot()))
        {
            var words = new HashSet<string>(Words(root));
            if (words.Contains("Hangfire") || words.Contains("Newtonsoft") || words.Contains("AddHangfire"))
                _words.UnionWith(words);
            if (words.Contains("JsonConverter") && words.Contains("WriteJson"))
                _converted.UnionWith(root.DescendantNodes().OfType<ClassDeclarationSyntax>().SelectMany(ConvertedBy));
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
    public bool Converts(ITypeSymbol type) => _converted.Contains(type.Name);

    private static IEnumerable<string> Words(SyntaxNode node) =>
        node.DescendantTokens().Where(token => token.IsKind(SyntaxKind.IdentifierToken)).Select(token => token.ValueText);

    private static IEnumerable<string> ConvertedBy(ClassDeclarationSyntax type)
    {
        if (type.BaseList is null || !Words(type.BaseList).Contains("JsonConverter"))
            return [];

        var tests = type.Members.OfType<MethodDeclarationSyntax>().Where(method => method.Identifier.ValueText == "CanConvert");
        var named = tests.SelectMany(test => test.DescendantNodes().OfType<TypeOfExpressionSyntax>());
        return Words(type.BaseList).Concat(named.SelectMany(Words));
    }
}
