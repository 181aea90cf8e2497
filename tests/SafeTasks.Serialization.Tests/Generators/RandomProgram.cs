using System.Text;
using CsCheck;

namespace SafeTasks.Serialization.Tests;

/// <summary>Declares random types, some in a library that knows nothing of SafeTasks, and a task that captures one of each.</summary>
internal sealed class RandomProgram
{
    private const string Header = """
        #nullable disable
        #pragma warning disable CS0108, CS0169, CS0414, CS0649, CS0628, CS9113
        using System.Collections.Concurrent;
        using System.Collections.Frozen;
        using System.Collections.Immutable;
        using System.Numerics;
        using MessagePack;

        """;

    private static readonly string[] Keys = ["int", "long", "string", "Guid", "char", "DateOnly", "(int, byte)"];

    private static readonly string[] Scalars =
    [
        .. Keys, "bool", "sbyte", "ushort", "uint", "ulong", "Int128", "BigInteger", "Half", "float", "double", "decimal", "Uri", "Version",
        "System.Text.Rune", "DateTime", "DateTimeOffset", "TimeOnly", "TimeSpan", "int?", "DateTime?", "byte[]", "double[]",
    ];

    /// <summary>In these, $ is any type and # is a key.</summary>
    private static readonly string[] Containers =
    [
        "$[]", "$[,]", "List<$>", "Queue<$>", "Stack<$>", "LinkedList<$>", "ImmutableArray<$>", "ImmutableArray<$>?", "ImmutableList<$>",
        "IReadOnlyList<$>", "IList<$>", "IEnumerable<#>", "HashSet<#>", "SortedSet<#>", "FrozenSet<#>", "Dictionary<#, $>",
        "SortedDictionary<#, $>", "IReadOnlyDictionary<#, $>", "ConcurrentDictionary<#, $>", "($, $)", "($ A, $ B)?", "Tuple<$, $>",
        "KeyValuePair<#, $>",
    ];

    /// <summary>In these, $ is the member's type and @ its name.</summary>
    private static readonly string[] PlainMembers =
    [
        "public $ @;", "public readonly $ @;", "public $ @ { get; set; }", "public $ @ { get; init; }", "public $ @ { get; }",
        "public $ @ { get; private set; }", "public required $ @ { get; init; }",
    ];

    private static readonly string[] HiddenMembers =
    [
        "private $ _@;", "private readonly $ _@;", "internal $ @;", "private $ @ { get; set; }", "public $ @ { private get; set; }",
        "public $ @ { get; set => field = default; }", "public $ @ { get => field is var _ ? default : field; init; }",
        "private $ _@; public $ @ { get => _@; set => _@ = default; }",
        "private $ _@; public required $ @ { get => _@; init => _@ = default; }",
    ];

    private readonly PCG _random;
    private readonly List<string> _usable = [];
    private readonly List<(string Name, string Kind)> _bases = [];
    private readonly List<string> _interfaces = [];
    private readonly List<string> _keys = [.. Keys];
    private int _members;

    /// <param name="random">The source of choices.</param>
    /// <param name="keyTypes">How many <see cref="RandomKeys"/> each of the two assemblies declares.</param>
    public RandomProgram(PCG random, int keyTypes = 0)
    {
        _random = random;
        Library = Header + DeclareKeys("LK", keyTypes) + string.Join("\n", Enumerable.Range(0, 7).Select(i => Declare($"L{i}")));
        var types = DeclareKeys("AK", keyTypes) + string.Join("\n", Enumerable.Range(0, 9).Select(i => Declare($"A{i}")));
        App = $$"""
            {{Header}}{{types}}
            public static partial class Test
            {
                [DistributedTask]
                public static partial int Ship({{string.Join(", ", _usable.Select((type, i) => $"[Capture] {type} c{i}"))}}) => 0;

                public static Type Run() => typeof(ShipClosure);
            }
            """;
    }

    public string Library { get; }

    public string App { get; }

    private bool OneIn(int chances) => _random.Below(chances) == 0;

    private string AnyType(IReadOnlyList<string> extra, int depth = 0) => _random.Below(depth < 2 ? 5 : 3) switch
    {
        0 when _usable.Count > 0 => _random.Pick(_usable),
        1 when extra.Count > 0 => _random.Pick(extra),
        < 3 => _random.Pick(Scalars),
        _ => string.Concat(_random.Pick(Containers).Select(c => c switch
        {
            '$' => AnyType(extra, depth + 1),
            '#' => _random.Pick(_keys),
            _ => c.ToString(),
        })),
    };

    private string DeclareKeys(string prefix, int count) => string.Concat(Enumerable.Range(0, count).Select(i =>
    {
        var name = $"{prefix}{i}";
        _keys.Add(name);
        _usable.AddRange(name, $"{_random.Pick("HashSet", "FrozenSet", "List")}<{name}>");
        return RandomKeys.Declare(name, _random);
    }));

    private string Declare(string name)
    {
        var isInLibrary = name[0] == 'L';
        var (declaration, use) = _random.Below(10) switch
        {
            8 or 9 => (Hierarchy(name, isInLibrary), name),
            0 => ($"public enum {name} : {_random.Pick("byte", "short", "int", "ulong")} {{ A, B = 7 }}", name),
            1 => (Union(name, isInLibrary), name),
            2 or 3 => (Object($"{name}<T>", isInLibrary), $"{name}<{AnyType([])}>"),
            _ => (Object(name, isInLibrary), name),
        };
        _usable.Add(use);
        return declaration;
    }

    private string Union(string name, bool isInLibrary) =>
        $"[Union(0, typeof({name}A)), Union(3, typeof({name}B))] public interface {name};\n"
        + Object(name + "A", isInLibrary, contract: name) + Object(name + "B", isInLibrary, contract: name);

    /// <summary>An interface with no list. Any later type, of either assembly, may implement it too.</summary>
    private string Hierarchy(string name, bool isInLibrary)
    {
        _interfaces.Add(name);
        var leaf = _random.Pick("public sealed record", "internal sealed class", "internal struct");
        return $"public interface {name};\n{leaf} {name}Leaf : {name} {{ public {AnyType([])} Value; }}\n"
            + $"public static class {name}Holder {{ private sealed record Inner({AnyType([name])} Value) : {name}; }}\n"
            + Object(name + "A", isInLibrary, contract: name);
    }

    private string Object(string name, bool isInLibrary, string? contract = null)
    {
        var kind = _random.Pick("class", "class", "record", "struct", "record struct");
        var isClass = !kind.EndsWith("struct", StringComparison.Ordinal);
        var isGeneric = name.EndsWith('>');
        var extra = new[] { isClass ? name : $"{name}[]", isGeneric ? "T" : null, contract }.OfType<string>().ToList();
        var baseType = _bases.FindAll(candidate => candidate.Kind == kind) is [_, ..] bases && OneIn(2) ? _random.Pick(bases).Name : null;

        var body = new StringBuilder();
        var parameters = Enumerable.Range(0, _random.Below(3)).Select(_ => (Type: AnyType(extra), Name: $"P{_members++}")).ToList();
        var list = $"({string.Join(", ", parameters.Select(parameter => $"{parameter.Type} {parameter.Name}"))})";

        // A record's copy constructor can be neither primary nor silent about its base.
        var isLikeCopyConstructor = parameters is [var only] && only.Type == name;
        baseType = isLikeCopyConstructor ? null : baseType;
        var hasPrimary = parameters.Count > 0 && !isLikeCopyConstructor && OneIn(2);
        if (hasPrimary && !kind.StartsWith("record", StringComparison.Ordinal))
            body.AppendJoin("", parameters.Select(parameter => Keep(parameter.Type, parameter.Name)));
        if (!hasPrimary && parameters.Count > 0)
        {
            // One constructor only stores. Another changes a value, which shows if it ever runs.
            var stores = parameters.Select(parameter => $"this.{parameter.Name} = {(OneIn(4) ? "default" : parameter.Name)};");
            body.AppendJoin("", parameters.Select(parameter => $"    public {parameter.Type} {parameter.Name} {{ get; }}\n"));
            body.Append("    public ").Append(name.Split('<')[0]).Append(list).Append(" { ").AppendJoin(" ", stores).Append(" }\n");
        }

        AppendMembers(
            body, extra, isInLibrary, canInitialize: isClass || parameters.Count > 0, canHide: isInLibrary || (!isGeneric && baseType is null));
        if (isClass && !isGeneric && contract is null && parameters.Count == 0)
            _bases.Add((name, kind));

        var joined = contract is null && !isGeneric && _interfaces.Count > 0 && OneIn(2) ? _random.Pick(_interfaces) : null;
        var supertypes = string.Join(", ", new[] { baseType, contract, joined }.OfType<string>());
        return $"public partial {kind} {name}{(hasPrimary ? list : "")}{(supertypes.Length > 0 ? " : " : "")}{supertypes}\n{{\n{body}}}\n";
    }

    private string Keep(string type, string parameter) => _random.Below(3) switch
    {
        0 => $"    public {type} Kept{parameter} {{ get; }} = {parameter};\n",
        1 => $"    public {type} Kept{parameter} = {parameter} is var _ ? default({type}) : {parameter};\n",
        _ => $"    public {type} Get{parameter}() => {parameter};\n",
    };

    private void AppendMembers(StringBuilder body, List<string> extra, bool isInLibrary, bool canInitialize, bool canHide)
    {
        for (var count = _random.Below(5); count > 0; count--)
        {
            var template = _random.Pick(OneIn(2) ? PlainMembers : HiddenMembers);
            var key = OneIn(6) ? $"[Key({_members})] " : "";
            body.Append("    ").Append(key).AppendLine(template.Replace("@", $"M{_members++}").Replace("$", AnyType(extra)));
        }

        if (canInitialize && OneIn(3))
            body.AppendLine("    public List<int> Seeded { get; } = [1, 2];");
        if (canInitialize && !isInLibrary && OneIn(3))
            body.AppendLine(FormattableString.Invariant($"    [IgnoreMember] private readonly int _left = {RandomValues.LeftBehind};"));
        if (canHide && OneIn(isInLibrary ? 2 : 4))
        {
            var holder = _random.Pick("List<Inner>", "Inner", "Dictionary<int, Inner[]>", "(Inner, int)[]");
            var kind = _random.Pick("sealed record", "sealed record", holder == "Inner" ? "record" : "record struct");
            body.AppendLine(FormattableString.Invariant($"    private {holder} _inner; private {kind} Inner({AnyType(extra)} Value, int N);"));
        }
    }
}
