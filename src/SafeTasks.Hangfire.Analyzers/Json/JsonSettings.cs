using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Hangfire.Analyzers.Json;

/// <summary>What a project's own source shows of the settings that Hangfire's serializer will have.</summary>
internal sealed class JsonSettings
{
    private const string Recommended = "UseRecommendedSerializerSettings";
    private const string Defaults = "DefaultSettings";
    private const string TypeResolver = "UseTypeResolver";

    private static readonly string[] Replacing = ["UseSerializerSettings", "SetSerializerSettings"];
    private static readonly string[] Configuring = ["AddHangfire", "GlobalConfiguration", Recommended, .. Replacing];
    private static readonly HashSet<string> Telling = [.. Configuring, Defaults, TypeResolver, "JsonConverter"];

    private readonly HashSet<string> _calls = [];
    private readonly HashSet<ISymbol> _converted = new(SymbolEqualityComparer.Default);
    private readonly SettingsCode _resolver;
    private readonly bool _arePartlyHidden;

    /// <summary>What the settings' code names of Newtonsoft.Json, such as <c>Converters</c> or <c>TypeNameHandling.All</c>.</summary>
    private readonly HashSet<string> _options;

    public JsonSettings(Compilation compilation)
    {
        var source = CompilationFacts.Of(compilation).Source;
        var code = new SettingsCode(source);
        _resolver = new(source);
        var names = compilation.SyntaxTrees.SelectMany(tree => tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>());
        foreach (var name in names.Where(name => Telling.Contains(name.Identifier.ValueText)))
            Note(name, source.ModelOf(name.SyntaxTree), code);

        _arePartlyHidden = code.IsPartlyHidden;
        var types = code.Used.OfType<INamedTypeSymbol>().Concat(code.Used.OfType<IMethodSymbol>().Select(method => method.ContainingType))
            .SelectMany(type => type.SelfAndBases()).ToList();
        _options = [.. code.Used.Concat(types).Where(JsonRules.IsOfNewtonsoft).Select(OptionName)];
        _converted.UnionWith(types.Where(type => type.Is("Newtonsoft.Json.JsonConverter")).SelectMany(type => type.TypeArguments));
        HasOwnResolver = _options.Contains("ContractResolver")
            && (_arePartlyHidden || types.Exists(type => !JsonRules.IsOfNewtonsoft(type) && type.IsOrInherits(JsonContract.Resolver)));
    }

    /// <summary>Whether the JSON names the class of an object that is not of the declared type. Null if that is not in sight.</summary>
    public bool? HasTypeNames =>
        _options.Contains("TypeNameHandling.Auto") || NamesEveryObject ? true
        : _options.Contains("TypeNameHandling.None") ? false
        : _arePartlyHidden || _options.Contains("TypeNameHandling") ? null
        : _calls.Contains(Recommended) ? (_calls.Overlaps(Replacing) ? null : true)
        : _calls.Overlaps(Configuring) ? false
        : null;

    public bool NamesEveryObject => _options.Contains("TypeNameHandling.All") || _options.Contains("TypeNameHandling.Objects");

    public bool NamesEveryArray => _options.Contains("TypeNameHandling.All") || _options.Contains("TypeNameHandling.Arrays");

    public bool HasEnumNames => _options.Contains(JsonUse.EnumNamer);

    /// <summary>Whether the reader ends by giving its default to each member that the JSON lacks.</summary>
    public bool ResetsAbsentMembers => _options.Contains("DefaultValueHandling")
        ? _options.Contains("DefaultValueHandling.Populate") || _options.Contains("DefaultValueHandling.IgnoreAndPopulate")
        : _calls.Contains(Recommended);

    public bool RefusesUnknownMembers => _options.Contains("MissingMemberHandling.Error");

    /// <summary>What stands between the words of a member's name, if anything.</summary>
    public string? Separator => _options.Select(JsonSlots.SeparatorOf).FirstOrDefault(separator => separator is not null);

    /// <summary>Whether code of the app's own chooses which members are read.</summary>
    public bool HasOwnResolver { get; }

    /// <summary>Whether the settings change how every type is read, so that nothing can be said about any.</summary>
    public bool AreUnknowable => HasOwnResolver || _options.Contains("ConstructorHandling") || _options.Contains("ObjectCreationHandling");

    /// <summary>The string literals in the code that the project gives to <c>UseTypeResolver</c>.</summary>
    public IEnumerable<string> ResolverTexts => _resolver.Texts;

    /// <summary>Whether the project has a converter for the type, and may add it to the settings.</summary>
    public bool Converts(ITypeSymbol type) =>
        (_options.Contains("Converters") || _arePartlyHidden || !_calls.Overlaps(Configuring))
        && type.SelfAndBases().Any(part => part.SpecialType == SpecialType.None && _converted.Contains(part.OriginalDefinition));

    private static string OptionName(ISymbol symbol) =>
        symbol.ContainingType is { TypeKind: TypeKind.Enum } choice ? $"{choice.Name}.{symbol.Name}" : symbol.Name;

    private static IEnumerable<ITypeSymbol> TestedBy(ClassDeclarationSyntax converter, SemanticModel model) =>
        from method in converter.Members.OfType<MethodDeclarationSyntax>()
        where method.Identifier.ValueText == "CanConvert" && method.Modifiers.Any(SyntaxKind.OverrideKeyword)
        from test in method.DescendantNodes().OfType<TypeOfExpressionSyntax>()
        let type = model.GetTypeInfo(test.Type).Type
        where type is not null
        select type;

    private static IEnumerable<SyntaxNode> ValuesGivenTo(SimpleNameSyntax setting) =>
        (setting.Parent is MemberAccessExpressionSyntax access && access.Name == setting ? access.Parent : setting.Parent) switch
        {
            InvocationExpressionSyntax call => call.ArgumentList.Arguments.Reverse().Take(1),
            AssignmentExpressionSyntax assignment => [assignment.Right],
            _ => [],
        };

    private void Note(SimpleNameSyntax name, SemanticModel model, SettingsCode code)
    {
        if (model.GetSymbolInfo(name).Symbol is not { } used || !(JsonRules.IsOfNewtonsoft(used) || HangfireTypes.Declare(used)))
            return;

        _calls.Add(used.Name);
        if (used is INamedTypeSymbol converter && name.FirstAncestorOrSelf<BaseListSyntax>()?.Parent is ClassDeclarationSyntax own)
            _converted.UnionWith(converter.TypeArguments.Concat(TestedBy(own, model)).Select(type => type.OriginalDefinition));

        var setsSettings = used.Name is Recommended or Defaults || Replacing.Contains(used.Name);
        var target = setsSettings ? code : used.Name == TypeResolver ? _resolver : null;
        foreach (var value in ValuesGivenTo(name))
            target?.Add(value);
    }
}
