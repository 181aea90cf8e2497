using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;
using SafeTasks.Hangfire.Analyzers.Json;
using SafeTasks.Shapes;

namespace SafeTasks.Hangfire.Analyzers.Contracts;

/// <summary>
/// Describes the JSON of one job's arguments. A value is a scalar's name, <c>[item]</c>, <c>{key:value}</c>, the <c>@label</c> of a
/// part, or one of the words below. It ends in <c>?</c> if it may be null where a struct could take its place.
/// </summary>
internal sealed class JsonShapes(JsonRules rules, Subtypes subtypes)
{
    public const string Unknown = "unknown";
    public const string Any = "any";
    public const string Custom = "custom";

    // The kinds of part.
    public const string Object = "object";
    public const string Numbers = "enum";
    public const string Names = "names";
    public const string Classes = "classes";

    /// <summary>Among <see cref="Classes"/>, the value that is written without the name of its class.</summary>
    public const string Unnamed = "-";

    private const int MostParts = 256;
    private const int DeepestCollection = 8;

    private readonly Dictionary<string, string> _labels = [];
    private readonly List<ITypeSymbol> _types = [];

    public List<StoredPart> Parts { get; } = [];

    /// <summary>The types that have been described.</summary>
    public IEnumerable<ITypeSymbol> Types => _types;

    public static string ScalarName(ITypeSymbol type) => type is IArrayTypeSymbol ? "Bytes" : ShapeText.Escape(type.Name);

    /// <param name="type">The declared type.</param>
    /// <param name="use">What the member's attributes say.</param>
    /// <param name="classes">The classes that the value can have, if more is known than its type.</param>
    /// <param name="depth">How many collections it is in.</param>
    public string Describe(ITypeSymbol type, JsonUse use, Func<List<INamedTypeSymbol>>? classes = null, int depth = 0)
    {
        var plain = type.NullableUnderlying() ?? type;
        var form = use.IsConverted ? JsonForm.Custom : rules.Settings.FormOf(plain);
        var mark = type.IsDeclaredNullable() && (plain.IsValueType || form == JsonForm.Object) ? "?" : "";
        var named = NamedClasses(plain, form, use, classes);
        if (named.Count == 0)
            return Unlabelled(plain, form, use, depth) + mark;

        var choices = named.Select(choice => (Name: StoredTypes.NameOf(choice), Type: choice)).ToList();
        if (!plain.IsAbstract && !named.Exists(plain.IsSameAs))
            choices.Add((Unnamed, plain));
        return Part(Classes, plain, string.Join(" ", choices.Select(choice => choice.Name)), () => choices
            .OrderBy(choice => choice.Name, StringComparer.Ordinal)
            .Select(choice => (choice.Name, Unlabelled(choice.Type, rules.Settings.FormOf(choice.Type), use, depth)))) + mark;
    }

    /// <summary>The classes whose names the JSON holds. Unseen settings must name them if the type is abstract.</summary>
    private List<ITypeSymbol> NamedClasses(ITypeSymbol type, JsonForm form, JsonUse use, Func<List<INamedTypeSymbol>>? classes)
    {
        var namesItself = form == JsonForm.List ? rules.Settings.NamesEveryArray : rules.Settings.NamesEveryObject;
        if (form is JsonForm.List or JsonForm.Map)
            return namesItself && !type.IsAbstract ? [type] : [];
        if (form is not (JsonForm.Object or JsonForm.Any) || !(use.HasTypeNames || (rules.Settings.HasTypeNames ?? type.IsAbstract)))
            return [];

        return
        [
            .. (classes?.Invoke() ?? subtypes.ClassesOf(type))
                .Where(found => rules.Settings.FormOf(found) == JsonForm.Object && (namesItself || !found.IsSameAs(type))),
        ];
    }

    private string Unlabelled(ITypeSymbol type, JsonForm form, JsonUse use, int depth)
    {
        _types.Add(type);
        string Inner(ITypeSymbol? item) => item is null ? Any : Describe(item, use, depth: depth + 1);

        return form switch
        {
            JsonForm.Any => Any,
            JsonForm.Custom => Custom,
            JsonForm.Scalar => ScalarName(type),
            JsonForm.Enum => Enumeration(type, use.HasEnumNames || JsonUse.Of(type).HasEnumNames || rules.Settings.HasEnumNames),
            JsonForm.List when depth < DeepestCollection => $"[{Inner(JsonForms.ItemOf(type))}]",
            JsonForm.Map when depth < DeepestCollection && JsonForms.ItemOf(type) is INamedTypeSymbol { Arity: 2 } pair =>
                $"{{{Key(pair.TypeArguments[0])}:{Inner(pair.TypeArguments[1])}}}",
            JsonForm.Object when type is INamedTypeSymbol { IsAbstract: false } own && rules.SlotsOf(own) is { CanBeMade: true } slots =>
                Part(Object, type, "", () => slots.Stored.OrderBy(slot => slot.Name, StringComparer.Ordinal)
                    .Select(slot => (slot.Name, Describe(slot.Type, JsonUse.Of(slot.Symbol))))),
            _ => Unknown,
        };
    }

    // A key is text, whatever the settings say of enums.
    private string Key(ITypeSymbol key) =>
        key.TypeKind == TypeKind.Enum ? Enumeration(key, hasNames: true) : JsonRules.IsScalar(key) ? ScalarName(key) : Unknown;

    private string Enumeration(ITypeSymbol type, bool hasNames) => Part(hasNames ? Names : Numbers, type, "", () =>
        JsonForms.ValuesOf(type).Select(value => (Name: hasNames ? JsonForms.TextOf(value) : value.Name, JsonForms.NumberOf(value)))
            .OrderBy(value => value.Name, StringComparer.Ordinal));

    private string Part(string kind, ITypeSymbol type, string variant, Func<IEnumerable<(string, string)>> members)
    {
        var key = $"{kind} {StoredTypes.NameOf(type)} {variant}";
        if (_labels.TryGetValue(key, out var label))
            return label;
        if (Parts.Count == MostParts)
            return Unknown;

        label = $"@{ShapeText.Escape(type.Name is "" ? "Array" : type.Name)}";
        var taken = Parts.Count(other => other.Label.Split('.')[0] == label);
        var part = new StoredPart(kind, taken == 0 ? label : FormattableString.Invariant($"{label}.{taken + 1}"), []);
        _labels[key] = part.Label;
        Parts.Add(part);
        part.Members.AddRange(members());
        return part.Label;
    }
}
